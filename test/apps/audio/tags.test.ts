import { readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { TagCollector } from "../../../apps/audio/tags/tag-collector.js";
import { withAudioOutput } from "../../../apps/audio/write-audio.js";
import { MAX_TAG_BYTES, MAX_TAG_COUNT } from "../../../src/limits.js";
import { checkTags } from "../../../src/tags.js";
import { packGlides } from "../../support/ffmpeg.js";
import { scanAudio } from "../../support/parse-audio.js";
import { describeWithProgram } from "../../support/programs.js";
import { temporaryFolder } from "../../support/temporary-folder.js";
import { chunk, formatChunk, wavFile } from "../../support/wav-bytes.js";

const USUAL = { title: "Ave María 歌 🎵", artist: "AC/DC", date: "2024-03-01" };
const DATA = chunk("data", Buffer.alloc(4));
const parseTags = (file: Buffer, chunkBytes?: number) =>
  scanAudio(file, chunkBytes).then(({ tags, warnings }) => ({ tags, warnings }));
const bytes = (text: string): Buffer => Buffer.from(text, "latin1");
const info = (id: string, text: string): Buffer =>
  chunk("LIST", Buffer.concat([bytes("INFO"), chunk(id, bytes(text))]));

describeWithProgram("ffmpeg", "tags from FFmpeg", () => {
  const pack = (flags: string, tags: Record<string, string>): Buffer => packGlides(flags, { tags, length: 3000 });

  test.each([
    "-f aiff -write_id3v2 1",
    "-f flac",
    "-f mp3",
    "-f mp3 -id3v2_version 3 -write_id3v1 1",
    "-f adts -write_apetag 1",
    "-f ogg",
    "-f opus",
    "-f oga -c:a flac",
    "-f mp4 -movflags use_metadata_tags",
    "-f webm",
  ])("%s gives any key, and nothing about the encoder", async (flags) => {
    const tags = { ...USUAL, mood: "calm/slow" };
    expect(await parseTags(pack(flags, tags))).toEqual({ tags, warnings: [] });
  });

  test.each(["-f wav", "-f ipod", "-f mov -c:a aac"])("%s gives the usual keys, also from a pipe", async (flags) => {
    expect(await parseTags(pack(flags, USUAL), 100)).toEqual({ tags: USUAL, warnings: [] });
  });

  test("a cover is left out", async () => {
    const cover = "-filter_complex color=s=16x16:d=0.04 -c:v png -disposition:v attached_pic -f ipod";
    expect(await parseTags(pack(cover, USUAL))).toEqual({ tags: USUAL, warnings: [] });
  });

  test("ID3v1 is read where there is nothing else", async () => {
    const tag = bytes(`TAG${"Caf\xe9".padEnd(30)}${"Ann".padEnd(60, "\0")}1999${"\0".repeat(29)}\x07\xff`);
    const { tags } = await parseTags(Buffer.concat([pack("-f mp3", {}), tag]));
    expect(tags).toEqual({ title: "Café", artist: "Ann", date: "1999", track: "7" });
  });
});

describe("tags in WAV", () => {
  test("text that is not UTF-8 is Windows-1252", async () => {
    const { tags } = await parseTags(wavFile(formatChunk(), info("INAM", "Caf\xe9 \x93x\x94\0"), DATA));
    expect(tags).toEqual({ title: "Café “x”" });
  });

  test("those after the audio are read from a file, and missed aloud from a pipe", async () => {
    const file = wavFile(formatChunk({ bits: 8 }), chunk("data", Buffer.alloc(3)), info("IART", "Ann\0"));
    expect(await parseTags(file)).toEqual({ tags: { artist: "Ann" }, warnings: [] });
    expect(await parseTags(file, 7)).toEqual({ tags: {}, warnings: [expect.stringContaining("tags that come after")] });
  });

  test("BWF gives its description and date", async () => {
    const bext = chunk("bext", bytes(`${"Take 3".padEnd(320, "\0")}2024:03:0119-30-00`.padEnd(602, "\0")));
    const { tags } = await parseTags(wavFile(bext, formatChunk(), DATA));
    expect(tags).toEqual({ description: "Take 3", date: "2024-03-01", time: "19:30:00" });
  });

  test.each([
    ["2.2", "ID3\x02\0\0\0\0\0\x09TT2\0\0\x03\0\xffa"],
    ["2.3, unsynchronised, in big-endian UTF-16", "ID3\x03\0\x80\0\0\0\x13TIT2\0\0\0\x07\0\0\x01\xfe\xff\0\0\xff\0\0a"],
    ["2.4 with a second size", "ID3\x04\0\0\0\0\0\x12TIT2\0\0\0\x08\0\x03\0\0\0\x03\0\xff\0a"],
  ])("ID3v%s overrides INFO", async (_name, tag) => {
    const { tags } = await parseTags(wavFile(formatChunk(), chunk("id3 ", bytes(tag)), info("INAM", "?a"), DATA));
    expect(tags).toEqual({ title: "ÿa" });
  });

  test("a broken tag gives a warning, not a refusal", async () => {
    const tag = chunk("id3 ", bytes("ID3\x03\0\0\0\0\0\x0bTIT2\0\0\x7f\0\0\0\0"));
    expect(await parseTags(wavFile(formatChunk(), tag, DATA))).toEqual({
      tags: {},
      warnings: [expect.stringContaining("damaged")],
    });
  });
});

describe("Melisma's own output", () => {
  test.each(["wav", "flac"] as const)("gives back its tags from %s", async (container) => {
    const own = [
      ["__proto__", "x"],
      ["größe=", " a\r\nb \n"],
      ["encoder", "me"],
      ["year", "1"],
    ];
    const tags = { ...USUAL, genre: "Folk (17)", track: "3/12", comment: "é", ...Object.fromEntries(own) };
    const path = join(temporaryFolder(), "out");
    await withAudioOutput(path, { sampleRate: 8000, tags, format: { container, bits: 16 } }, (writer) =>
      writer.write(new Float32Array(9)),
    );
    const read = await parseTags(readFileSync(path), 50);
    expect([Object.entries(read.tags).sort(), read.warnings]).toEqual([Object.entries(tags).sort(), []]);
  });
});

describe("TagCollector", () => {
  test("joins the values of a repeated key, and lets overrides replace or remove in any case", () => {
    const collector = new TagCollector(() => {});
    collector.add(() => [
      ["artist", "Ann"],
      ["artist", "Bo"],
      ["MOOD", "calm"],
      ["date", "1999"],
    ]);
    expect(collector.take({ mood: "wild", date: "" })).toEqual({ artist: "Ann; Bo", mood: "wild" });
  });

  test("leaves out what is past the limits, with a warning, and keeps the title", () => {
    const warn = vi.fn();
    const collector = new TagCollector(warn);
    collector.add(() => Array.from({ length: 2000 }, (_, i) => [`k${i}`, "v"]));
    collector.add(() => [
      ["lyrics", "a".repeat(MAX_TAG_BYTES)],
      ["title", "A long \ud800 title"],
    ]);
    const tags = checkTags(collector.take({ mine: "x" }));
    expect([Object.keys(tags).length, tags.title, tags.mine, tags.lyrics]).toEqual([
      MAX_TAG_COUNT,
      "A long \ufffd title",
      "x",
      undefined,
    ]);
    expect(warn).toHaveBeenCalledExactlyOnceWith(expect.stringContaining("past the limit"));
  });
});
