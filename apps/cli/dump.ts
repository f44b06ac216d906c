import { Inspector } from "../../decoder/inspector.js";
import { withMlmFile } from "./mlm-file.js";
import { print } from "./terminal.js";

export function printFrames(path: string, { voice }: { voice?: Uint8Array }): Promise<void> {
  return withMlmFile(path, async (pieces) => {
    const inspector = new Inspector(voice);
    for await (const piece of pieces) {
      const lines = inspector.push(piece).map((frame) => `${JSON.stringify(frame)}\n`);
      await print(lines.join(""));
    }
    inspector.end();
  });
}
