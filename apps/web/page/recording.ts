import { CODEC_RATE_HZ } from "../../../src/clock.js";
import type { Report, Sound } from "../messages.js";
import { AbPlayer } from "./ab-player.js";
import { makeSound } from "./codec-worker.js";
import { byId, setText } from "./dom.js";
import { plainMessage } from "./plain-message.js";
import { RateSlider } from "./rate-slider.js";
import { openSound, toAudioBuffer } from "./sound-file.js";

/** The part of the page where a recording is coded and compared, or a .mlm file is played. */
export class RecordingPanel {
  readonly #player = new AbPlayer();
  readonly #rate = new RateSlider("file-rate");
  readonly #progress = byId<HTMLProgressElement>("progress");
  #work = new AbortController();
  #original: { file: File; buffer: AudioBuffer } | undefined;

  constructor() {
    const chooser = byId<HTMLInputElement>("recording-file");
    chooser.addEventListener("change", () => {
      this.#open(chooser.files?.[0]);
      // So that the same file can be chosen again.
      chooser.value = "";
    });
    this.#rate.input.addEventListener("change", () => this.#original && this.#run((signal) => this.#encode(signal)));
    // Anywhere on the page: the browser would open a stray file in its place, perhaps in mid-song.
    for (const type of ["dragover", "dragleave", "drop"] as const) {
      document.addEventListener(type, (event) => {
        if (!event.dataTransfer?.types.includes("Files")) return;
        byId("drop").classList.toggle("dragging", type === "dragover" && event.target !== byId("source-file"));
        if (event.target === byId("source-file")) return;
        event.preventDefault();
        if (type === "drop") this.#open(event.dataTransfer.files[0]);
      });
    }
  }

  #open(file: File | undefined): void {
    if (!file) return;
    this.#original = undefined;
    this.#player.unload();
    byId("result").hidden = true;
    byId("drop").scrollIntoView({ block: "nearest" });
    void this.#run(async (signal) => {
      setText("recording-state", `Reading ${file.name}…`);
      const sound = await openSound(file, signal);
      signal.throwIfAborted();
      if (sound.file) return this.#show(file, sound);
      this.#original = { file, buffer: toAudioBuffer(sound) };
      await this.#encode(signal);
    });
  }

  /** Abandons whatever was under way. */
  async #run(work: (signal: AbortSignal) => Promise<void>): Promise<void> {
    this.#work.abort();
    this.#work = new AbortController();
    const { signal } = this.#work;
    setText("recording-message", "");
    this.#progress.removeAttribute("value");
    this.#progress.hidden = false;
    // Until the work is done, the link would save the last rate's file.
    URL.revokeObjectURL(byId<HTMLAnchorElement>("save").href);
    byId("save").removeAttribute("href");
    try {
      await work(signal);
    } catch (error) {
      if (signal.aborted) return;
      setText("recording-state", "");
      setText("recording-message", plainMessage(error));
    }
    this.#progress.hidden = true;
  }

  async #encode(signal: AbortSignal): Promise<void> {
    if (!this.#original) return;
    const { file, buffer } = this.#original;
    const { bitrateKbps } = this.#rate;
    setText("recording-state", `Encoding at ${bitrateKbps} kb/s…`);
    const onReport = (report: Report): void => {
      if (report.type === "progress") this.#progress.value = report.share;
    };
    const samples = buffer.getChannelData(0);
    this.#show(file, await makeSound({ type: "encode", samples, bitrateKbps }, { signal, onReport }));
  }

  #show(file: File, sound: Sound): void {
    const { bytes, tags, damage } = sound.file as NonNullable<Sound["file"]>;
    const kbps = (8 * bytes.length) / (sound.samples.length / CODEC_RATE_HZ) / 1000;
    const size = `${formatSize(bytes.length)} at ${kbps.toFixed(1)}\u00a0kb/s`;
    setText("recording-name", file.name);
    setText("recording-state", this.#original ? `${formatSize(file.size)} became ${size}.` : `${size}.`);
    if (damage) setText("recording-message", `${file.name}: ${damage}. The rest can be played.`);
    byId("tags").replaceChildren(
      ...Object.entries(tags).flatMap(([key, value]) => [
        Object.assign(document.createElement("dt"), { textContent: key }),
        Object.assign(document.createElement("dd"), { textContent: value }),
      ]),
    );
    Object.assign(byId("save"), {
      href: URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" })),
      download: `${file.name.replace(/(?<=.)\.[^.]*$/, "")}.mlm`,
    });
    byId("coding").hidden = !this.#original;
    byId("result").hidden = false;
    this.#player.load(toAudioBuffer(sound), this.#original?.buffer);
  }
}

function formatSize(byteCount: number): string {
  if (byteCount < 1000) return `${byteCount} bytes`;
  return byteCount < 999_950 ? `${(byteCount / 1e3).toFixed(1)} kB` : `${(byteCount / 1e6).toFixed(1)} MB`;
}
