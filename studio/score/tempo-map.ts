/** What both MIDI and MusicXML assume: 120 quarter notes a minute. */
export const DEFAULT_SECONDS_PER_QUARTER = 0.5;

export interface TempoChange {
  quarters: number;
  secondsPerQuarter: number;
}

/** In items that are in order of `positionOf`, the index of the last at or before `position`, or −1. */
export function indexAt<T>(items: readonly T[], position: number, positionOf: (item: T) => number): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (positionOf(items[middle]) <= position) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

/** Turns quarter notes from the start into seconds. Of two changes at one place, the later in the list holds. */
export function tempoMap(changes: readonly TempoChange[]): (quarters: number) => number {
  const spans = [{ quarters: 0, secondsPerQuarter: DEFAULT_SECONDS_PER_QUARTER, seconds: 0 }];
  const secondsIn = (span: (typeof spans)[number], quarters: number): number =>
    span.seconds + (quarters - span.quarters) * span.secondsPerQuarter;
  for (const change of changes.toSorted((a, b) => a.quarters - b.quarters)) {
    spans.push({ ...change, seconds: secondsIn(spans[spans.length - 1], change.quarters) });
  }
  return (quarters) => secondsIn(spans[indexAt(spans, quarters, (span) => span.quarters)], quarters);
}
