import { SIGNATURE } from "../../src/bitstream/signature.js";
import { MelismaError } from "../../src/error.js";
import { chooseTags, type InputOptions, type Listener, openRecording, type Recording } from "../audio/recording.js";
import { withInputFile } from "../files/input-file.js";
import { ReadMeter } from "../files/read-meter.js";
import { withMlmReader } from "./mlm-file.js";

/** Lends `use` the sound of an audio file or a .mlm file, told apart by their bytes, and the meter of its reading. */
export function withAnyRecording<T>(
  path: string,
  options: InputOptions & { voice?: Uint8Array },
  listener: Listener,
  use: (recording: Recording, meter: ReadMeter) => Promise<T>,
): Promise<T> {
  return withInputFile(path, async (given) => {
    const meter = new ReadMeter(given);
    const { reader } = meter;
    if (options.raw || !(await reader.peek(SIGNATURE.length)).equals(SIGNATURE)) {
      if (options.voice) listener.warn("--voice has no effect, as it is only for reading a .mlm file");
      return use(await openRecording(reader, options, listener), meter);
    }
    if ((options.channel ?? 1) > 1) {
      throw new MelismaError("invalid-argument", "has only one channel; leave out --channel");
    }
    const { openDecoding } = await import("./decode.js");
    return withMlmReader(path, reader, async (pieces) => {
      const decoded = await openDecoding(pieces, reader, { voice: options.voice });
      return use({ ...decoded, tags: chooseTags(decoded.tags, options) }, meter);
    });
  });
}
