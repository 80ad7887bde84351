/** Running a pipeline of `wmta` and the few other programs that the lessons use. */

import { bytesOf, concatenated } from "../work/bytes.ts";
import type { Files } from "../work/files.ts";
import { type Engine, failed, printed } from "./engine.ts";
import type { Bytes, Command, Outcome } from "./protocol.ts";
import type { Pipeline } from "./words.ts";

function read(name: string, files: Files): Bytes {
  const file = files.get(name);
  if (!file) throw new Error(`${name}: no such file`);
  return bytesOf(file.content);
}

function builtIn([program = "", ...words]: Command, files: Files, input: Bytes): Bytes {
  switch (program) {
    case "cat":
      return words.length > 0 ? concatenated(words.map((name) => read(name, files))) : input;
    case "echo":
      return bytesOf(words.join(" ") + "\n");
    case "printf":
      if (words.length !== 1) throw new Error("printf takes one text here, with \\n and \\t");
      return bytesOf(words.join("").replaceAll("\\n", "\n").replaceAll("\\t", "\t"));
    case "ls":
      if (words.length > 0) throw new Error("ls takes no argument here");
      return bytesOf([...files.keys()].map((name) => name + "\n").join(""));
    default:
      throw new Error(`${program}: the programs here are wmta, cat, echo, printf and ls`);
  }
}

/** Runs one command after the other, up to the first that fails. */
export async function runPipeline(
  engine: Engine,
  { commands, from, to }: Pipeline,
  files: Files,
): Promise<Outcome> {
  const all = printed(new Uint8Array());
  const add = ({ status, output, errors, walkthroughs, written }: Outcome): void => {
    Object.assign(all, { status, output, errors: all.errors + errors });
    all.walkthroughs.push(...walkthroughs);
    for (const [name, content] of written) all.written.set(name, content);
  };
  try {
    if (from !== undefined) all.output = read(from, files);
    for (const command of commands) {
      if (all.status !== 0) break;
      if (command[0] === "wmta") add(await engine.run(command, files, all.output));
      else add(printed(builtIn(command, files, all.output)));
    }
  } catch (error) {
    add(failed((error as Error).message));
  }
  if (to !== undefined && all.status === 0) {
    all.written.set(to, all.output);
    all.output = new Uint8Array();
  }
  return all;
}
