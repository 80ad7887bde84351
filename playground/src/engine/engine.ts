/** The page's handle on a worker, which it ends to stop a command. */

import { signal } from "@preact/signals";
import { decompress } from "brotli/decompress";
import { workerSource } from "built";
import { fromBase64 } from "../work/bytes.ts";
import type { Files } from "../work/files.ts";
import type { Bytes, Command, Outcome, Request, Response } from "./protocol.ts";

/** WebAssembly never gives memory back, so a worker that has taken more is replaced. */
const MAX_IDLE_BYTES = 256 << 20;

const workerAddress = URL.createObjectURL(new Blob([workerSource], { type: "text/javascript" }));
let engine: Bytes | undefined;

/** The engine is within the page, so that the page works as a file too. Not all browsers can unpack brotli. */
function unpackEngine(): Bytes {
  return decompress(fromBase64(document.getElementById("engine")?.textContent ?? "")) as Bytes;
}

export function printed(output: Bytes): Outcome {
  return { status: 0, output, errors: "", walkthroughs: [], written: new Map() };
}

export function failed(message: string): Outcome {
  return { ...printed(new Uint8Array()), status: 1, errors: `error: ${message}\n` };
}

export class Engine {
  /** How many commands have not ended. */
  readonly pending = signal(0);
  #worker: Worker | undefined;
  /** The files that the worker has. */
  #files: Files | undefined;
  #last: Promise<unknown> = Promise.resolve();
  #stopper = new AbortController();

  /** Runs a `wmta` command, once those before it have ended. Whatever goes wrong is in the outcome. */
  async run(command: Command, files: Files, input = new Uint8Array()): Promise<Outcome> {
    const stopped = this.stopped;
    const outcome = this.#last
      .then(async () => this.#ask(command, files, input, stopped))
      .catch((error: unknown) => failed(`this browser cannot run the engine (${String(error)})`));
    this.#last = outcome;
    this.pending.value = this.pending.peek() + 1;
    await outcome;
    this.pending.value = this.pending.peek() - 1;
    return outcome;
  }

  /** Aborted by the next call of `stop`. */
  get stopped(): AbortSignal {
    return this.#stopper.signal;
  }

  /** Ends the command that runs, and those that wait. */
  stop(): void {
    this.#stopper.abort();
    this.#stopper = new AbortController();
  }

  async #ask(command: Command, files: Files, input: Bytes, stopped: AbortSignal): Promise<Outcome> {
    if (stopped.aborted) return failed("stopped");
    const code = this.#worker ? undefined : (engine ??= unpackEngine());
    const worker = (this.#worker ??= new Worker(workerAddress));
    const contents = [...files].map(([name, { content }]) => [name, content] as const);
    const folder = files === this.#files ? undefined : new Map(contents);
    this.#files = files;

    const listening = new AbortController();
    const response = await new Promise<Response | undefined>((resolve) => {
      const until = { signal: listening.signal };
      worker.addEventListener("message", (event) => resolve(event.data as Response), until);
      worker.addEventListener("error", (event) => resolve({ crash: event.message }), until);
      stopped.addEventListener("abort", () => resolve(undefined), until);
      worker.postMessage({ code, folder, command, input } satisfies Request);
    });
    listening.abort();

    if (!response || "crash" in response) {
      this.#dismissWorker();
      if (!response) return failed("stopped");
      return failed(
        `the engine gave up, most likely since a page has too little memory or stack for this (${response.crash}). Your files are as they were`,
      );
    }
    if (response.memoryBytes > MAX_IDLE_BYTES) this.#dismissWorker();
    if (response.outcome.written.size > 0) this.#files = undefined;
    return response.outcome;
  }

  #dismissWorker(): void {
    this.#worker?.terminate();
    this.#worker = this.#files = undefined;
  }
}

/** Compiles the open file while it is typed. */
export const background = new Engine();
/** Runs what the student asks for. */
export const foreground = new Engine();
