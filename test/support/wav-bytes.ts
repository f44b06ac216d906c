export interface WavFields {
  tag?: number;
  channelCount?: number;
  sampleRate?: number;
  bits?: number;
}

/** A RIFF chunk, padded to an even length. `statedSize` lets it lie. */
export function chunk(id: string, body: Uint8Array, statedSize = body.length): Buffer {
  const header = Buffer.alloc(8, id, "latin1");
  header.writeUInt32LE(statedSize, 4);
  return Buffer.concat([header, body, Buffer.alloc(body.length % 2)]);
}

export function formatChunk({ tag = 1, channelCount = 1, sampleRate = 8000, bits = 16 }: WavFields = {}): Buffer {
  const frameBytes = Math.ceil(bits / 8) * channelCount;
  const body = Buffer.alloc(16);
  body.writeUInt16LE(tag, 0);
  body.writeUInt16LE(channelCount, 2);
  body.writeUInt32LE(sampleRate, 4);
  body.writeUInt32LE(sampleRate * frameBytes, 8);
  body.writeUInt16LE(frameBytes, 12);
  body.writeUInt16LE(bits, 14);
  return chunk("fmt ", body);
}

export function wavFile(...chunks: Uint8Array[]): Buffer {
  return chunk("RIFF", Buffer.concat([Buffer.from("WAVE"), ...chunks]));
}

export function floatWavFile(samples: Float32Array, sampleRate: number): Buffer {
  const data = new Uint8Array(samples.buffer, samples.byteOffset, samples.byteLength);
  return wavFile(formatChunk({ tag: 3, bits: 32, sampleRate }), chunk("data", data));
}
