import { InvalidArgumentError } from "commander";
import type { FormantChange } from "../../../studio/transform/formants/formant-changes.js";
import { RANGES } from "../../../studio/transform/limits.js";
import { numberParser } from "../arguments.js";

const FORMANT_FIELDS = new Map<string, Exclude<keyof FormantChange, "formant">>([
  ["frequency", "frequencyRatio"],
  ["level", "gainDb"],
  ["width", "widthRatio"],
]);
const FORMANT_FORM = "Give a formant's number and its changes, such as 2:frequency=1.1,level=-3,width=0.8.";

export const FORMANT_HELP: string =
  `change formant n (${rangeText("formant")}), as n:frequency=X,level=DB,width=X or any of the three; ` +
  `frequency ${rangeText("frequencyRatio")}, level ${rangeText("gainDb")}, width ${rangeText("widthRatio")}; can be repeated`;

export function rangeText(name: keyof typeof RANGES): string {
  return RANGES[name].join(" to ");
}

/** For a flag whose value is optional, and which therefore takes a file name that follows it. */
export function amountParser(flag: string, name: keyof typeof RANGES): (text: string) => number {
  const [least, most] = RANGES[name];
  return (text) => {
    if (/\.[a-z]/i.test(text)) throw new InvalidArgumentError(`Put the file names before ${flag}.`);
    return numberParser(least, most)(text);
  };
}

/** Gathers the values of a repeated --formant, with one entry for each formant. */
export function collectFormant(text: string, earlier: readonly FormantChange[] = []): FormantChange[] {
  const [, number, list] = /^f?(\d+):(.+)$/.exec(text.toLowerCase().replaceAll(" ", "")) ?? [];
  if (list === undefined) throw new InvalidArgumentError(FORMANT_FORM);
  const formant = numberParser(...RANGES.formant, "a formant")(number);
  const change: FormantChange = { formant, ...earlier.find((other) => other.formant === formant) };
  for (const item of list.split(",")) {
    const [, name, value] = /^(\w+)=(.*)$/.exec(item) ?? [];
    const field = FORMANT_FIELDS.get(name);
    if (field === undefined) throw new InvalidArgumentError(FORMANT_FORM);
    const [least, most] = RANGES[field];
    change[field] = numberParser(least, most, `a ${name} ${field === "gainDb" ? "in dB" : "ratio"}`)(value);
  }
  return [...earlier.filter((other) => other.formant !== formant), change];
}
