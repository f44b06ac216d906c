// Our decoder in a page. It fetches its files, and posts its output in order.
import { answer } from "../../apps/conformance/answer.js";
import type { Exit, Request } from "../../conformance/runner/contract.js";

async function read(path: string): Promise<Uint8Array> {
  return new Uint8Array(await (await fetch(`/${encodeURIComponent(path)}`)).arrayBuffer());
}

async function answerInPage(request: Request): Promise<Exit> {
  const stopping = new AbortController();
  Object.assign(globalThis, { stopping });
  const unsent: BlobPart[] = [];
  let posted: Promise<unknown> = Promise.resolve();
  const write = (bytes: Uint8Array): void => {
    unsent.push(bytes.slice());
    posted = posted.then(
      () => unsent.length > 0 && fetch("/output", { method: "POST", body: new Blob(unsent.splice(0)) }),
    );
  };
  const exit = await answer(request, { read, write, stop: stopping.signal });
  await posted;
  return exit;
}

Object.assign(globalThis, { answerInPage });
