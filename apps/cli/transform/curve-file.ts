import { MelismaError, type MelismaErrorCode } from "../../../src/error.js";
import { decodeText } from "../../../studio/lyrics/decode-text.js";
import type { CurvePoint } from "../../../studio/transform/curve.js";
import type { Range } from "../../../studio/transform/limits.js";
import { withInputFile } from "../../files/input-file.js";

/** An hour of points 10 ms apart. */
const MAX_FILE_MB = 8;
const MAX_LINE_LENGTH = 1000;
const SHOWN_LENGTH = 40;
const FORM = 'give a time and a value on each line, such as "1:02.5, 1.2"';

const NUMBER = /^[-+]?(\d+([.,]\d*)?|[.,]\d+)(e[-+]?\d+)?$/i;
const CLOCK_TIME = /^\d+(:[0-5]?\d){1,2}([.,]\d*)?$/;
/** A spreadsheet's error, such as #N/A or #REF!, is no comment. */
const COMMENT = /(?:^\s*["']?|\s)#(?!N\/A|[A-Z/0]+[!?])|^\s*%|\/\//;
/** Each counts only outside quotes, where an even number of them follows. */
const SEPARATORS = [/\t+/, /;/, /\|/, /\s+/, /,/].map(
  ({ source }) => new RegExp(`${source}(?=[^"]*(?:"[^"]*"[^"]*)*$)`),
);
const TIME_HEADING = /^(t|s|ms|secs?|seconds)$|^time/i;
const IN_MILLISECONDS = /(^|[^a-z])(ms|msec|millis\w*)($|[^a-z])/i;

export function readCurveFile(path: string, range: Range): Promise<CurvePoint[]> {
  return withInputFile(path, async (reader) => {
    const bytes = await reader.peek((MAX_FILE_MB << 20) + 1);
    if (bytes.length > MAX_FILE_MB << 20) {
      throw new MelismaError("limit-exceeded", `is over ${MAX_FILE_MB} MB; give a curve with fewer points`);
    }
    return parseCurve(bytes, range);
  });
}

/** Lines of a time and a value, as people type them and as spreadsheets save them. Text may follow on a line. */
export function parseCurve(file: Uint8Array | string, [least, most]: Range): CurvePoint[] {
  const points: CurvePoint[] = [];
  let headings: string[] = [];
  for (const [index, line] of decodeText(file).normalize("NFKC").split("\n").entries()) {
    const fault = (cause: string, code: MelismaErrorCode = "unknown-format"): MelismaError =>
      new MelismaError(code, `line ${index + 1}: ${cause}`);
    if (line.length > MAX_LINE_LENGTH) throw fault(`is over ${MAX_LINE_LENGTH} characters long; ${FORM}`);
    const fields = fieldsOf(line.split(COMMENT)[0].replace(/[−–]/g, "-"));
    if (fields.every((field) => field === "")) continue;
    if (points.length === 0 && isHeading(fields)) {
      headings = fields.length > 1 ? fields : fields[0].split(/\s+(?![([])/);
      continue;
    }

    const timeColumn = TIME_HEADING.test(headings[1] ?? "") && !TIME_HEADING.test(headings[0]) ? 1 : 0;
    const [time = "", value = ""] = [fields[timeColumn], fields[1 - timeColumn]];
    if (fields.slice(2).some(isNumeric)) {
      throw fault("has more than two numbers; keep a time and a value, with a semicolon between if they hold commas");
    }
    if (!isNumeric(time)) throw fault(`${shown(time)} is not a time; ${FORM}`);
    if (!NUMBER.test(value)) throw fault(`${value ? `${shown(value)} is not a number` : "has no value"}; ${FORM}`);
    const unit = IN_MILLISECONDS.test(headings[timeColumn] ?? "") && !time.includes(":") ? 1000 : 1;
    const point = { seconds: numberOf(time) / unit, value: numberOf(value) };
    if (!(point.seconds >= (points.at(-1)?.seconds ?? 0) && Number.isFinite(point.seconds))) {
      throw fault(`the time ${shown(time)} is out of order; give times that rise from 0`);
    }
    if (point.value < least || point.value > most) {
      throw fault(`${shown(value)} is out of range; give values from ${least} to ${most}`, "invalid-argument");
    }
    points.push(point);
  }
  if (points.length === 0) throw new MelismaError("unknown-format", `has no points; ${FORM}`);
  return points;
}

/** A comma parts the fields only where nothing else does. Otherwise it is a decimal mark. */
function fieldsOf(line: string): string[] {
  const [byTabs, bySemicolons, byBars, bySpaces, byCommas] = SEPARATORS.map((separator) =>
    line
      .trim()
      .split(separator)
      .map((field) => field.trim().replace(/^(["'])\s*(.*?)\s*\1$/, "$2")),
  );
  const isPair = (fields: string[]): boolean =>
    fields.length > 1 && fields.slice(0, 2).every((field) => isNumeric(field) && !/^,|,$/.test(field));
  const ways = [bySemicolons, byTabs, byBars, bySpaces, byCommas];
  const isSplit = (fields: string[]): boolean => fields.length > 1 && (fields !== bySpaces || isNumeric(fields[0]));
  return ways.find(isPair) ?? [bySemicolons, byTabs, byBars, byCommas, bySpaces].find(isSplit) ?? byCommas;
}

/** A line with a number in either column is a point, so that a slip in the first one is not passed over. */
function isHeading(fields: string[]): boolean {
  return !fields.slice(0, 2).some(isNumeric) && !/^\S*\d\S*\s+[-+.]?\d\S*$/.test(fields[0]);
}

function isNumeric(field: string): boolean {
  return NUMBER.test(field) || CLOCK_TIME.test(field);
}

function numberOf(field: string): number {
  return field.split(":").reduce((sum, part) => 60 * sum + Number(part.replace(",", ".")), 0);
}

function shown(field: string): string {
  return `"${field.length > SHOWN_LENGTH ? `${field.slice(0, SHOWN_LENGTH)}…` : field}"`;
}
