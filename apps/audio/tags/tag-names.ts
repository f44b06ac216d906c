/** Our keys, with what ID3v2.3 and 2.4, ID3v2.2, MP4, RIFF INFO and AIFF call them. No two formats share a code. */
const CODES: Record<string, string[]> = {
  title: ["TIT2", "TT2", "©nam", "INAM", "NAME"],
  artist: ["TPE1", "TP1", "©ART", "IART", "AUTH"],
  album: ["TALB", "TAL", "©alb", "IPRD"],
  date: ["TDRC", "TYER", "TYE", "©day", "ICRD"],
  comment: ["COMM", "COM", "©cmt", "ICMT", "ANNO"],
  genre: ["TCON", "TCO", "©gen", "gnre", "IGNR"],
  track: ["TRCK", "TRK", "trkn", "ITRK", "IPRT"],
  disc: ["TPOS", "TPA", "disk"],
  copyright: ["TCOP", "TCR", "cprt", "©cpy", "ICOP", "(c) "],
  albumartist: ["TPE2", "TP2", "aART"],
  composer: ["TCOM", "TCM", "©wrt", "IMUS"],
  lyricist: ["TEXT", "TXT", "IWRI"],
  conductor: ["TPE3", "TP3"],
  lyrics: ["USLT", "ULT", "©lyr"],
  description: ["desc", "©des"],
  subject: ["ISBJ"],
  subtitle: ["TIT3", "TT3"],
  grouping: ["TIT1", "TT1", "©grp"],
  language: ["TLAN", "TLA", "ILNG"],
  publisher: ["TPUB", "TPB"],
  engineer: ["IENG"],
  keywords: ["IKEY", "keyw"],
  location: ["©xyz"],
  bpm: ["TBPM", "TBP", "tmpo"],
  key: ["TKEY", "TKE"],
  isrc: ["TSRC", "TRC"],
};
const KEYS_BY_CODE = new Map(Object.entries(CODES).flatMap(([key, codes]) => codes.map((code) => [code, key])));

const SYNONYMS = new Map([
  ["tracknumber", "track"],
  ["part_number", "track"],
  ["discnumber", "disc"],
  ["year", "date"],
  ["date_recorded", "date"],
  ["creationdate", "date"],
  ["album_artist", "albumartist"],
  ["album artist", "albumartist"],
]);

/** Pictures, and notes on an encoding that the recording is leaving behind. */
const UNWANTED =
  /^(metadata_block_picture|coverart(mime)?|encoder(_options)?|tsse|tss|tlen|isft|©too|itun(smpb|norm|pgap)|encoding params|duration|bps|number_of_(frames|bytes)|_statistics_.*|major_brand|minor_version|compatible_brands|handler_name|vendor_id|waveformatextensible_channel_mask)$/i;

export function isUsualKey(key: string): boolean {
  return Object.hasOwn(CODES, key);
}

/** For a format with codes for keys. A code that we have no name for stands as it is; an unwanted one gives "". */
export function keyOfCode(code: string): string {
  return KEYS_BY_CODE.get(code) ?? (UNWANTED.test(code) ? "" : code);
}

/** For a format with names for keys, in any case. An unwanted one gives "". */
export function keyOfName(name: string): string {
  const key = name.toLowerCase();
  return SYNONYMS.get(key) ?? (UNWANTED.test(key) ? "" : key);
}

/** For a key that a user has made up, in a format that keeps its case. */
export function ownKey(name: string): string {
  return /^(iTun(SMPB|NORM|PGAP)|major_brand|minor_version|compatible_brands)$/.test(name) ? "" : name;
}
