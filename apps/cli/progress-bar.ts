import cliProgress from "cli-progress";

const { Format, Presets, SingleBar } = cliProgress;

const STEP_COUNT = 100_000;
/** The time left is judged from this many updates: enough to even out files that are skipped. */
const ESTIMATE_UPDATES = 2000;

/** One line on stderr. It leaves the terminal's modes alone, so a kill has nothing to restore. */
export class ProgressBar {
  readonly #bar = new SingleBar(
    {
      format: "{bar} {percentage}%  {label}, {eta_formatted} left",
      // With too little to go on, the library gives a word such as "NULL".
      formatTime: (seconds, ...rest) => (typeof seconds === "number" ? Format.TimeFormat(seconds, ...rest) : "?"),
      barsize: 30,
      etaBuffer: ESTIMATE_UPDATES,
      clearOnComplete: true,
      linewrap: true,
    },
    Presets.shades_classic,
  );

  show(share: number, label: string): void {
    const steps = Math.floor(share * STEP_COUNT);
    if (this.#bar.isActive) this.#bar.update(steps, { label });
    else this.#bar.start(STEP_COUNT, steps, { label });
  }

  /** Clears the line for other text, until the next `show`. */
  hide(): void {
    this.#bar.stop();
  }
}
