/** "MLSMA", which is also the `signature` field of `proto/file.proto`. */
export const SIGNATURE = Uint8Array.of(0x4d, 0x4c, 0x53, 0x4d, 0x41);
