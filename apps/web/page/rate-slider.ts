import { DEFAULT_BITRATE_KBPS, MAX_BITRATE_KBPS, MIN_BITRATE_KBPS } from "../../../src/limits.js";
import { byId, setText } from "./dom.js";

const RATES_KBPS = [MIN_BITRATE_KBPS, 0.75, 1, 1.5, 2, 3, 4, 6, 8, 12, 16, 24, MAX_BITRATE_KBPS];

/** A slider over the codec's rates, with its figure in `#ID-value`. */
export class RateSlider {
  readonly input: HTMLInputElement;

  constructor(id: string) {
    this.input = byId(id);
    this.input.max = String(RATES_KBPS.length - 1);
    this.input.valueAsNumber = RATES_KBPS.indexOf(DEFAULT_BITRATE_KBPS);
    const show = (): void => {
      setText(`${id}-value`, `${this.bitrateKbps} kb/s`);
      this.input.setAttribute("aria-valuetext", `${this.bitrateKbps} kilobits a second`);
    };
    this.input.addEventListener("input", show);
    show();
  }

  get bitrateKbps(): number {
    return RATES_KBPS[this.input.valueAsNumber];
  }
}
