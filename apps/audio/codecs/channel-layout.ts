import type { Block } from "../audio-source.js";

/** For each channel in the order of WAV (left, right, centre, bass, …), its place in Vorbis's order, by their number. */
const VORBIS_PLACES: Record<number, number[]> = {
  3: [0, 2, 1],
  5: [0, 2, 1, 3, 4],
  6: [0, 2, 1, 5, 3, 4],
  7: [0, 2, 1, 6, 5, 3, 4],
  8: [0, 2, 1, 7, 5, 6, 3, 4],
};

/** So that `--channel N` means the same in every format. */
export function fromVorbisOrder(block: Block): Block {
  return VORBIS_PLACES[block.length]?.map((place) => block[place]) ?? block;
}

/** For decoders that give two channels for one. */
export function foldToMono([left, right = left]: Block): Block {
  return [left.map((sample, n) => (sample + right[n]) / 2)];
}
