/** Four times a full mixing desk. */
export const MAX_CHANNELS = 256;
/** One piece that must be held whole: a block of tags with its pictures, or the index of two days of MP4. */
export const MAX_HEADER_BYTES = 64 << 20;
/** Chunks, boxes or elements side by side in a header. */
export const MAX_HEADER_PARTS = 65_536;
/** Twice the largest block that FLAC allows, stored uncompressed. */
export const MAX_PACKET_BYTES = 4 << 20;
