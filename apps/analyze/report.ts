import type { AnalyzedPeriod } from "../../studio/voices/analysis/period-analyzer.js";
import type { TimeSpan } from "../plots/plot.js";

/** Turns periods into the text of a file, piece by piece. */
export interface Report {
  push(periods: AnalyzedPeriod[]): string;
  /** Takes the part of the recording that was analysed. */
  end(span: TimeSpan): string;
}
