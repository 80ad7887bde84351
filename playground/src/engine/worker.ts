/** Runs one command after another in the engine, off the page's thread. */

import initialize, { addFile, clearFiles, run } from "../../generated/engine.js";
import { bytesOf } from "../work/bytes.ts";
import type { Bytes, Outcome, Request, Response, Walkthrough } from "./protocol.ts";

async function answer({ code, folder, command, input }: Request): Promise<Response> {
  // Only the first call does anything.
  const { memory } = await initialize({ module_or_path: code ?? new Uint8Array() });
  if (folder) {
    clearFiles();
    for (const [name, content] of folder) addFile(name, bytesOf(content));
  }
  const ran = run([...command], input);
  const outcome: Outcome = {
    status: ran.status,
    output: ran.output as Bytes,
    errors: ran.errors,
    walkthroughs: JSON.parse(ran.walkthroughs) as Walkthrough[],
    written: new Map(),
  };
  for (const file of ran.written) {
    outcome.written.set(file.name, file.content as Bytes);
    file.free();
  }
  ran.free();
  return { outcome, memoryBytes: memory.buffer.byteLength };
}

addEventListener("message", ({ data }: MessageEvent<Request>) => {
  answer(data).then(postMessage, (error: unknown) => {
    postMessage({ crash: String(error) } satisfies Response);
  });
});
