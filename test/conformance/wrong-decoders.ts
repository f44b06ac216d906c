import type { Level } from "../../conformance/runner/levels.js";
import type { Patch } from "./patched-decoder.js";

export interface WrongDecoder {
  fault: string;
  /** The rule that it breaks, and the level that must catch it. */
  section: string;
  level: Level;
  patch: Patch;
  /** What the failure must say, if not what is usual at that level. */
  says?: RegExp;
}

const ANSWER = "apps/conformance/answer.ts";
const CHECKS = "src/bitstream/message-checks.ts";
const GAPS = "decoder/gap-filler.ts";
const MIX = "decoder/synthesis/mix.ts";
const PARSER = "decoder/stream-parser.ts";
const RECONSTRUCTOR = "decoder/frame-reconstructor.ts";
const RECORDER = "src/bitstream/recorder.ts";
const SOURCE = "decoder/synthesis/voice-source.ts";
const VOICE = "src/model/voice-model.ts";
const WAVES = "decoder/synthesis/wave-layer.ts";
const WHOLE_FILE = "onAudio(decoder.push(await read(source)));\n    onAudio(decoder.end());";
const SAMPLES = "const all = [...decoder.push(await read(source)), ...decoder.end()];";

function at(level: Level): (section: string, fault: string, patch: Patch, says?: RegExp) => WrongDecoder {
  return (section, fault, patch, says) => ({ fault, section, level, patch, says });
}
const [parsing, synthesis, robustness, streaming] = (["parsing", "synthesis", "robustness", "streaming"] as const).map(
  at,
);

export const WRONG_DECODERS: WrongDecoder[] = [
  robustness("2.1", "a skipped checksum", ["src/bitstream/file-record.ts", "stored === checksum(message)", "true"]),
  robustness("2.1", "a cut-off file called damaged", [PARSER, '{ code: "truncated"', '{ code: "damaged"']),
  parsing("2.2", "unknown records refused", [PARSER, 'if (!kind && this.#lastKind !== "index") return undefined;', ""]),
  robustness("2.2", "records in any order", [PARSER, "if (!isInOrder)", "if (!kind)"]),
  robustness("2.3", "any version accepted", [CHECKS, "formatVersion !== FORMAT_VERSION", "false"]),
  robustness("2.3", "any model accepted", [CHECKS, "modelHash !== builtInModel().hash", "false"]),
  parsing("2.4", "tags dropped", [PARSER, "this.tags = message.tags ?? this.tags;", ""], /^tags\[/),
  robustness("2.5", "a hole in time accepted", [PARSER, "return Boolean(followsGap);", "return true;"]),
  synthesis("2.6", "output a sample late", [
    ANSWER,
    WHOLE_FILE,
    `${SAMPLES} onAudio(Float32Array.from(all, (_, n) => all[n - 1] ?? 0));`,
  ]),
  synthesis(
    "2.6",
    "output a sample short",
    [ANSWER, WHOLE_FILE, `${SAMPLES} onAudio(Float32Array.from(all.slice(0, -1)));`],
    /^length/,
  ),
  synthesis("2.6", "output clipped", [
    ANSWER,
    WHOLE_FILE,
    `${SAMPLES} onAudio(Float32Array.from(all, (x) => Math.max(-1, Math.min(x, 1))));`,
  ]),
  synthesis(
    "2.6",
    "the length rounded down",
    ["decoder/file-decoder.ts", "Math.round((length.sampleCount", "Math.floor((length.sampleCount"],
    /^length/,
  ),
  robustness("2.7", "the index unchecked", [PARSER, "sampleCount !== length.sampleCount || ", ""]),

  parsing("3.2", "the voice ignored", [
    CHECKS,
    "if (voice) return voice.model;",
    "if (voice) return builtInModel().model;",
  ]),
  parsing("3.2", "a voice's successors ignored", [VOICE, "SUCCESSOR_WORTH = 256", "SUCCESSOR_WORTH = 0"]),
  synthesis("3.2", "a voice's shape vectors not reflected", [VOICE, "voice.registers[register]?.normals ?? []", "[]"]),
  synthesis("3.2", "a voice's means in whole decibels", [
    VOICE,
    "MEAN_CHANGE_UNIT_DB = 0.5",
    "MEAN_CHANGE_UNIT_DB = 1",
  ]),
  robustness("3.3", "a voice file's checksum skipped", [
    "src/bitstream/sealed-file.ts",
    " && closing.getUint32(1, true) === checksum(body)",
    "",
  ]),

  parsing("4.1", "ones past the last byte", [
    "src/bitstream/range-decoder.ts",
    "this.#position++] : 0",
    "this.#position++] : 255",
  ]),
  parsing("4.3", "lengths rounded down", [
    "src/clock.ts",
    "periodCount * twoPeriods + PERIOD_UNITS_PER_TICK",
    "periodCount * twoPeriods",
  ]),
  parsing("4.5", "one wrong stride", ["src/model/steps.ts", "11, 13, 14, 16]", "11, 12, 14, 16]"]),
  parsing("4.6", "a slope rounded down", ["src/bitstream/track.ts", "slope = Math.trunc(", "slope = Math.floor("]),
  parsing("4.7", "a wrong context", ["src/bitstream/weight-contexts.ts", "frameCount < 3", "frameCount < 2"]),

  synthesis("5.2", "an LF asymmetry 1% too high", [
    "src/model/lf-shape.ts",
    "Math.PI / asymmetry",
    "Math.PI / (1.01 * asymmetry)",
  ]),
  synthesis("5.4", "history kept past a key packet", [RECONSTRUCTOR, "if (isKey) this.#history.clear();", ""]),
  synthesis("5.4", "prediction where there are no weights", [
    RECONSTRUCTOR,
    "if (!this.#usesWeights) this.#history.clear();",
    "",
  ]),
  synthesis("5.5", "a period off by one", [
    RECONSTRUCTOR,
    "spectrum = { period,",
    "spectrum = { period: period > 0 ? period - 1 : period,",
  ]),
  synthesis("5.5", "half a decibel of gain", [RECONSTRUCTOR, "gainToDb(frame.gain)", "gainToDb(frame.gain) + 0.5"]),
  synthesis("5.5", "no bend", [RECONSTRUCTOR, "pitchBend(this.#previousPeriod, period)", "0"]),
  synthesis("5.5", "no limit on a shape's total", [RECONSTRUCTOR, "MAX_TOTAL_DB = 3", "MAX_TOTAL_DB = 300"]),
  synthesis("5.6", "still in step after a gap", [RECONSTRUCTOR, "this.#isInStep = false;", ""]),
  synthesis("5.6", "the trend kept over a gap", [RECONSTRUCTOR, "this.#history.forgetTrend();", ""]),
  synthesis("5.6", "every gap bridged", [GAPS, " && ticks <= MAX_BRIDGE_TICKS", ""]),
  synthesis("5.6", "a note held for no whole periods", [GAPS, "wholePeriods(HOLD_TICKS, before)", "HOLD_TICKS"]),

  synthesis("6.1", "silence", [MIX, "voice[n] + bass[n] * level[n] + treble[n] * (1 + swing[n])", "0"]),
  synthesis("6.1", "no bass noise", [MIX, " + bass[n] * level[n]", ""]),
  synthesis("6.2", "phases that settle too soon", [
    "decoder/synthesis/harmonic-phases.ts",
    "SETTLING_MS = 100",
    "SETTLING_MS = 90",
  ]),
  synthesis("6.3", "no breath swing", [SOURCE, "BREATH_MODULATION = 0.15", "BREATH_MODULATION = 0"]),
  synthesis("6.3", "the spline's droop left in", ["decoder/synthesis/pulse-table.ts", " * (x / Math.sin(x)) ** 4", ""]),
  synthesis("6.4", "no interpolation", [
    SOURCE,
    "(before + share * (to.pulse.at(cycles) - before))",
    "to.pulse.at(cycles)",
  ]),
  synthesis("6.5", "a wrong noise seed", ["src/dsp/random.ts", "seed + 1", "seed"]),
  synthesis("6.6", "noise that may pass the level", [
    "decoder/synthesis/noise-band.ts",
    "Math.min(noiseDb[k], levelDb[k])",
    "noiseDb[k]",
  ]),

  synthesis("7.1", "no blocks in a gap", ["decoder/renderer.ts", "hasWaves ? [STAND_IN_BLOCK] : []", "[]"]),
  synthesis("7.2", "a plain sine window", ["src/wave/warped-transform.ts", "(SLOPE_MIX * Math.sin", "(0 * Math.sin"]),
  synthesis("7.3", "no skirts in the valleys", ["src/wave/sound-block.ts", "SKIRT = 0.003", "SKIRT = 0"]),
  synthesis("7.4", "transposed wave vectors", [
    "src/wave/wave-codebook.ts",
    "windowShape, true)",
    "windowShape, false)",
  ]),
  synthesis("7.4", "one window shape for all", [WAVES, "band, transform.windowShape)", "band, 0)"]),
  synthesis("7.4", "the band beyond the count left alone", [WAVES, "resolutions.length + 1", "resolutions.length"]),
  synthesis("7.5", "wave weights ignored", [WAVES, "model[n] + correction[n]", "model[n]"]),

  streaming(
    "8.1",
    "no subprotocol",
    ["apps/link/socket.ts", "NodeWebSocket(url, SUBPROTOCOL,", "NodeWebSocket(url, [],"],
    /subprotocol/,
  ),
  streaming(
    "8.1",
    "an echo in place of the hello",
    ["apps/link/connection.ts", "{ hello: { ...hello, ...this.#client.hello() } }", "{ echo: 1 }"],
    /not a hello/,
  ),
  streaming(
    "8.3",
    "rejoining as a newcomer",
    ["apps/link/listener.ts", "this.#performance?.start.performanceId ?? 0", "0"],
    /performance_id/,
  ),
  streaming("8.4", "repeated packets played", [RECORDER, "if (gapTicks < 0) return undefined;", ""]),
  streaming("8.4", "a late join not shifted", [
    RECORDER,
    "(this.#shiftTicks ?? packet.startTicks)",
    "(this.#shiftTicks ?? 0)",
  ]),
  streaming("8.6", "a lost sender taken for an end", [
    ANSWER,
    "await listener.done;",
    "await listener.done.catch(() => {});",
  ]),
];
