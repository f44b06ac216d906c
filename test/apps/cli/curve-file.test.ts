import { expect, test } from "vitest";
import { parseCurve } from "../../../apps/cli/transform/curve-file.js";

const RANGE = [-24, 24] as const;

test.each<[string, string | Uint8Array]>([
  ["commas", "0,1.5\n62.5,-2"],
  ["commas and spaces, under a header", "time, semitones\n0, 1.5\n62.5 , -2\n"],
  ["spaces, comments and m:ss", "# verse\n  0:00   +1.5 # flat\n\n1:02.5 −2 // sharp"],
  ["a European spreadsheet", "\ufeffsep=;\r\nMy song;;\r\n;;\r\nZeit;Wert;\r\n0;1,5;\r\n0:01:02,5;-2;\r\n"],
  ["spaces and decimal commas", "0 1,5\n62,5 -2"],
  ["quotes", '"time","value"\n"0","1,5"\n"62,5","-2"'],
  ["tabs in UTF-16", Buffer.from("\ufefftime\tvalue\r\n0\t1.5\r\n6.25e1\t-2\r\n", "utf16le")],
  ["labels", "0,1.5,verse 1; soft\n62.5,-2,chorus"],
  ["the time second, and in milliseconds", "Pitch,Time (ms)\n1.5,0\n-2,62500"],
])("a curve is read from %s", (_, file) => {
  expect(parseCurve(file, RANGE)).toEqual([
    { seconds: 0, value: 1.5 },
    { seconds: 62.5, value: -2 },
  ]);
});

test.each([
  ["time,value\n", "has no points"],
  ["0,1\n\n1,25", 'line 3: "25" is out of range; give values from -24 to 24'],
  ["2,1\n1,1", 'line 2: the time "1" is out of order'],
  ["0,5,1,5", "line 1: has more than two numbers"],
  ["O.5,1\n1,1", 'line 1: "O.5" is not a time'],
  ["O.5 1\n1 1", 'line 1: "O.5 1" is not a time'],
  ["0,1\n1:75,1", 'line 2: "1:75" is not a time'],
  ["0,1\n1,5%", 'line 2: "5%" is not a number'],
  ["0,1\n#REF!,2", 'line 2: "#REF!" is not a time'],
  ["0,1\n1", "line 2: has no value"],
  ["RIFF\x01\x02", "is not plain text"],
])("%j is refused", (text, message) => {
  expect(() => parseCurve(text, RANGE)).toThrow(message);
});
