/** Where the output first departs from what is expected. Everything counts from 0. */
export interface Place {
  packet?: number;
  frame?: number;
  block?: number;
  field?: string;
  /** Within a field that is a list. */
  index?: number;
  run?: number;
  sample?: number;
  seconds?: number;
}

export interface Failure {
  /** One line, which says all that the other fields do. It may quote the decoder. */
  message: string;
  /** Of the specification, where the fault itself points to one. */
  section?: string;
  place?: Place;
  /** The values at that place. */
  expected?: string;
  actual?: string;
  /** Whether it ended with a status that the contract does not know. */
  hasCrashed?: boolean;
  /** The run of samples that failed. */
  excerpt?: { firstSample: number; expected: Float32Array; actual: Float32Array };
}

const CHAPTER_FILES = [
  "README",
  "2-file",
  "3-model",
  "4-parsing",
  "5-sounds",
  "6-synthesis",
  "7-wave-weights",
  "8-link",
  "9-example",
];

/** The file that holds a section such as `4.5`, from the package's root. */
export function fileOfSection(section: string): string {
  return `docs/spec/${CHAPTER_FILES[Number.parseInt(section, 10) - 1] ?? CHAPTER_FILES[0]}.md`;
}
