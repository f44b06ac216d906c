// The songs and the voices of the benchmark. Each is made once, when a part first asks for it.
import { readdirSync, readFileSync } from "node:fs";
import { basename } from "node:path";
import { readAudio } from "../../apps/audio/read-audio.js";
import { buildInventory, type LabelledRecording, readLabels, readScore, type Score } from "../../studio/index.js";
import { streamSong } from "../../studio/sing/sing.js";
import { gather, openVoice } from "../../studio/sing/synthesis.js";
import type { Clip } from "../clips.js";

const CORPUS = "../shared/corpus";
const PJS_INVENTORY_COUNT = 30;
export const LONG_SONG = "../shared/scores/butterworth-when-i-was-one-and-twenty.musicxml";
const OTHER_ENGLISH_SONG = "../shared/scores/foster-jeanie-with-the-light-brown-hair.mxl";

export interface Song {
  name: string;
  score: Score;
}

export interface Singer {
  name: string;
  songs: Song[];
  /** Undefined for the built-in voice. */
  inventory(): Promise<Uint8Array | undefined>;
  sing(song: Song): Promise<Clip>;
}

export interface Material {
  builtIn: Singer;
  pjs: Singer;
  nit: Singer;
  arctic: Singer;
  /** The PJS songs that are in no inventory, and their real takes in the same order. */
  heldOut: Song[];
  realTakes(): Promise<LabelledRecording[]>;
  english: Song[];
  /** Every singer has it. */
  longSong: Song;
}

/** A trial takes only every nth song. */
export function gatherMaterial(every: number): Material {
  const some = <Item>(items: Item[]): Item[] => items.filter((_, i) => i % every === 0);
  const pjs = stemsIn("pjs");
  const heldOutStems = some(pjs.slice(PJS_INVENTORY_COUNT));
  const heldOut = heldOutStems.map((stem) => songAt(`${stem}.musicxml`));
  const english = some([songAt(LONG_SONG), songAt(OTHER_ENGLISH_SONG, 1)]);
  const [longSong] = english;
  return {
    builtIn: singer("Built in", [...heldOut, ...english]),
    pjs: singer("PJS", [...heldOut, ...english], pjs.slice(0, PJS_INVENTORY_COUNT)),
    nit: singer("NIT", [...heldOut, ...english], stemsIn("train/nit")),
    arctic: singer("ARCTIC", english, stemsIn("arctic")),
    realTakes: once(() => readTakes(heldOutStems)),
    ...{ heldOut, english, longSong },
  };
}

export function singersOf({ builtIn, pjs, nit, arctic }: Material): Singer[] {
  return [builtIn, pjs, nit, arctic];
}

function singer(name: string, songs: Song[], stems?: string[]): Singer {
  const inventory = once(async () => stems && buildInventory(await readTakes(stems)).bytes);
  const catalogue = once(async () => openVoice(await inventory()));
  const sung = new Map<Song, Clip>();
  const sing = async (song: Song): Promise<Clip> => {
    const clip = sung.get(song) ?? { name: song.name, ...gather(await streamSong(song.score, {}, await catalogue())) };
    sung.set(song, clip);
    return clip;
  };
  return { name, songs, inventory, sing };
}

function songAt(path: string, verse?: number): Song {
  return { name: basename(path), score: readScore(readFileSync(path), { verse }) };
}

/** The paths of a corpus's recordings, less their extension. */
function stemsIn(folder: string): string[] {
  const names = readdirSync(`${CORPUS}/${folder}`).filter((name) => name.endsWith(".flac"));
  return names.sort().map((name) => `${CORPUS}/${folder}/${basename(name, ".flac")}`);
}

function readTakes(stems: readonly string[]): Promise<LabelledRecording[]> {
  return Promise.all(
    stems.map(async (stem) => ({
      ...(await readAudio(`${stem}.flac`)),
      labels: readLabels(readFileSync(`${stem}.lab`)),
    })),
  );
}

function once<T>(make: () => Promise<T>): () => Promise<T> {
  let made: Promise<T> | undefined;
  return () => {
    made ??= make();
    return made;
  };
}
