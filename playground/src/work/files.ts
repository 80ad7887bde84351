/** A student's files, and the command that makes a machine of each. */

import type { Bytes, Command } from "../engine/protocol.ts";
import { split } from "../engine/words.ts";
import { asText } from "./bytes.ts";

export interface WorkFile {
  /** Bytes if it cannot be edited here. */
  readonly content: string | Bytes;
  /** What the commands that read it are given besides, such as `--dialect foma`. */
  readonly flags: string;
}

/** A change makes a new map. */
export type Files = ReadonlyMap<string, WorkFile>;

export const MAX_FILE_MEGABYTES = 64;
const MAX_EDITED_BYTES = 4 << 20;

export function contentOf(bytes: Bytes): string | Bytes {
  return (bytes.length <= MAX_EDITED_BYTES ? asText(bytes) : undefined) ?? bytes;
}

/** Why a file cannot have this name, if it cannot. */
export function problemWithName(name: string): string | undefined {
  if (name.startsWith("-")) return "a file's name cannot begin with -, as a flag does";
  if (name.length > 200 || /\p{Cc}/u.test(name)) return "a file's name is one short line";
  if (name.split("/").some((part) => ["", ".", ".."].includes(part))) {
    return "a file needs a name, such as words.lexc or rules/nouns.foma";
  }
  return undefined;
}

/** The name itself, or else the first of `name-2.txt`, `name-3.txt` and so on that is free. */
export function freeName(name: string, files: Files): string {
  let free = name;
  for (let number = 2; files.has(free); number++) {
    free = name.replace(/(\.[^./]*)?$/u, `-${String(number)}$1`);
  }
  return free;
}

export type Kind = "script" | "lexc" | "rules" | "table" | "drawing" | "machine";

const EXTENSIONS: [Kind, RegExp][] = [
  ["script", /\.(foma|xfst|xfscript|script|regex)$/iu],
  ["lexc", /\.lexc$/iu],
  ["rules", /\.twolc?$/iu],
  ["table", /\.[ct]sv$/iu],
  ["drawing", /\.svg$/iu],
];

export function kindOf(name: string): Kind {
  return EXTENSIONS.find(([, extension]) => extension.test(name))?.[0] ?? "machine";
}

export function isTable(name: string, { flags }: WorkFile): boolean {
  return kindOf(name) === "table" || /(^|\s)--table(\s|$)/u.test(flags);
}

/** The command that prints a file's machine. It throws if the flags cannot be split into words. */
export function making(name: string, file: WorkFile): Command {
  const flags = split(file.flags).filter((flag) => flag !== "--table");
  if (isTable(name, file)) return ["wmta", "compile", "--table", name, ...flags];
  // foma's binary files, which are gzip, are often called .foma too.
  const isSource = kindOf(name) !== "machine" && file.content[0] !== 0x1f;
  return ["wmta", isSource ? "compile" : "convert", name, ...flags];
}

export function download(name: string, content: string | Bytes): void {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([content], { type: "application/octet-stream" }));
  link.download = name.slice(name.lastIndexOf("/") + 1);
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
