interface Stage<In, Out> {
  push(chunk: In): Out;
  end(): Out;
}

/** Makes a `TransformStream`'s insides out of an encoder or a decoder. Empty chunks are not passed on. */
export function chunkTransformer<In, Out extends { length: number }>(stage: Stage<In, Out>): Transformer<In, Out> {
  const pass = (chunk: Out, controller: TransformStreamDefaultController<Out>): void => {
    if (chunk.length > 0) controller.enqueue(chunk);
  };
  return {
    transform: (chunk, controller) => pass(stage.push(chunk), controller),
    flush: (controller) => pass(stage.end(), controller),
  };
}
