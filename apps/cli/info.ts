import { Inspector, type StreamSummary } from "../../decoder/inspector.js";
import { withMlmFile } from "./mlm-file.js";
import { escapeControls, jsonLine, print } from "./terminal.js";

const LABEL_WIDTH = 10;
const NEXT_LINE = `\n${" ".repeat(LABEL_WIDTH)}`;

export function summarizeFile(path: string): Promise<StreamSummary> {
  return withMlmFile(path, async (pieces) => {
    const inspector = new Inspector();
    for await (const piece of pieces) inspector.push(piece);
    return inspector.end();
  });
}

export async function printInfo(path: string, { json }: { json?: boolean }): Promise<void> {
  const summary = await summarizeFile(path);
  await print(json ? jsonLine(summary) : formatSummary(path, summary));
}

function formatSummary(path: string, summary: StreamSummary): string {
  const tagLines = Object.entries(summary.tags).map(([key, value]) => escapeControls(`${key}: ${value}`));
  const rows = {
    File: escapeControls(path),
    Duration: `${summary.durationSeconds.toFixed(3)} s (${summary.sampleCount} samples at ${summary.sampleRate} Hz)`,
    Size: `${summary.byteCount} bytes`,
    Bitrate: `${summary.bitrateKbps.toFixed(2)} kb/s (target ${summary.targetBitrateKbps})`,
    Bits: formatBits(summary),
    Frames: `${summary.frameCount} in ${summary.packetCount} packets`,
    Voiced: `${Math.round(100 * summary.voicedShare)}%`,
    Format: `version ${summary.formatVersion}`,
    Model: summary.model,
    ...(tagLines.length > 0 && { Tags: tagLines.join(NEXT_LINE) }),
  };
  return Object.entries(rows)
    .map(([label, value]) => `${label.padEnd(LABEL_WIDTH)}${value}\n`)
    .join("");
}

/** A line for each field. */
function formatBits({ bitsByField, byteCount }: StreamSummary): string {
  const width = String(8 * byteCount).length;
  const lines = Object.entries(bitsByField).map(([field, bits]) => {
    const percent = ((100 * bits) / (8 * byteCount)).toFixed(1);
    return `${field.padEnd(8)}${String(bits).padStart(width)} ${percent.padStart(5)}%`;
  });
  return lines.join(NEXT_LINE);
}
