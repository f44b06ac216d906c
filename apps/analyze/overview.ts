import type { AnalyzedPeriod } from "../../studio/voices/analysis/period-analyzer.js";
import type { Trust } from "../../studio/voices/analysis/trust.js";

/** More than a screen has room for. */
const MAX_KEPT = 3000;
const FIRST_CELL_SECONDS = 0.005;

/** What a page keeps of any number of periods: the first in each cell of time. Cells double in length as they fill up. */
export class Overview {
  periods: AnalyzedPeriod[] = [];
  periodCount = 0;
  readonly secondsByTrust: Record<Trust, number> = { high: 0, medium: 0, low: 0 };
  #cellSeconds = FIRST_CELL_SECONDS;

  add(period: AnalyzedPeriod): void {
    this.periodCount++;
    this.secondsByTrust[period.trust] += 1 / period.pitchHz;
    if (this.#opensCell(period, this.periods.at(-1))) this.periods.push(period);
    while (this.periods.length > MAX_KEPT) {
      this.#cellSeconds *= 2;
      this.periods = this.periods.filter((kept, i, all) => this.#opensCell(kept, all[i - 1]));
    }
  }

  #opensCell(period: AnalyzedPeriod, previous: AnalyzedPeriod | undefined): boolean {
    const cellOf = ({ closureSeconds }: AnalyzedPeriod): number => Math.floor(closureSeconds / this.#cellSeconds);
    return !previous || cellOf(period) > cellOf(previous);
  }
}
