/** Files within the fragment of an address, which a browser sends to no server. */

import type { Bytes } from "../engine/protocol.ts";
import { bytesOf, fromBase64, textOf, toBase64 } from "./bytes.ts";
import { type Files, type WorkFile, problemWithName } from "./files.ts";

/** The 1 is the version of the format: a list of `Entry`, as JSON, deflated, in base 64 for URLs. */
export const LINK_PREFIX = "link1=";

/** Browsers take twice as many. */
const MAX_CHARACTERS = 1_000_000;
const MAX_UNPACKED_BYTES = 16 << 20;
const MAX_FILES = 500;

interface Entry {
  name: string;
  flags: string;
  text?: string;
  base64?: string;
}

async function transformed(bytes: Bytes, by: GenericTransformStream): Promise<Bytes> {
  let length = 0;
  const bounded = new TransformStream<Bytes, Bytes>({
    transform(chunk, output): void {
      length += chunk.length;
      if (length > MAX_UNPACKED_BYTES) throw new Error("too long");
      output.enqueue(chunk);
    },
  });
  const stream = new Blob([bytes]).stream().pipeThrough<Bytes>(by).pipeThrough(bounded);
  return new Uint8Array(await new Response(stream).arrayBuffer());
}

export async function pack(files: Files): Promise<string> {
  const tooMuch = new Error("These files are too much for a link. Download them, and send those.");
  const length = [...files.values()].reduce((sum, { content }) => sum + content.length, 0);
  if (length > MAX_UNPACKED_BYTES || files.size > MAX_FILES) throw tooMuch;
  const entries = [...files].map(([name, { content, flags }]): Entry =>
    typeof content === "string"
      ? { name, flags, text: content }
      : { name, flags, base64: toBase64(content) },
  );
  const json = bytesOf(JSON.stringify(entries));
  if (json.length > MAX_UNPACKED_BYTES) throw tooMuch;
  const packed = toBase64(await transformed(json, new CompressionStream("deflate")));
  if (packed.length > MAX_CHARACTERS) throw tooMuch;
  return LINK_PREFIX + packed.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

function fileOf({ name, flags, text, base64 }: Record<string, unknown>): [string, WorkFile] {
  const content = typeof base64 === "string" ? fromBase64(base64) : text;
  const isContent = typeof content === "string" || content instanceof Uint8Array;
  if (
    typeof name !== "string" ||
    problemWithName(name) ||
    typeof flags !== "string" ||
    !isContent
  ) {
    throw new Error("no file");
  }
  return [name, { content: content as string | Bytes, flags }];
}

export async function unpack(fragment: string): Promise<Files> {
  try {
    const packed = fragment.slice(LINK_PREFIX.length).replaceAll("-", "+").replaceAll("_", "/");
    const json = await transformed(fromBase64(packed), new DecompressionStream("deflate"));
    const entries = JSON.parse(textOf(json)) as Record<string, unknown>[];
    if (entries.length > MAX_FILES) throw new Error("too many files");
    return new Map(entries.map(fileOf));
  } catch (cause) {
    throw new Error("This link is damaged, or was cut short. Ask for it again.", { cause });
  }
}
