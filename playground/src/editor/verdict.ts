/** Comparing a student's machine with the right one, in words for a beginner. */

import { foreground } from "../engine/engine.ts";
import { textOf } from "../work/bytes.ts";
import type { Files } from "../work/files.ts";

export interface Verdict {
  isRight: boolean;
  text: string;
}

/** A line of `wmta equivalent`: a tuple, its weight and a file. */
const WITNESS = /^(⟨.*⟩) (\S+) in .*?(, which lacks it)?$/u;

/** What a machine's text tells of it. */
function outline(text: string): { tapes: number; semiring: string; symbols: Set<string> } {
  const [, count, semiring = ""] = /tapes=(\d+) semiring=(\w+)/u.exec(text) ?? [];
  const tapes = Number(count);
  const arcs = text.split("\n").filter((line) => /^\d+\t\d+\t/u.test(line));
  return {
    tapes,
    semiring,
    symbols: new Set(arcs.flatMap((arc) => arc.split("\t").slice(2, 2 + tapes))),
  };
}

function difference(output: string): string | undefined {
  const [, own, right] = output.split("\n").map((line) => WITNESS.exec(line));
  if (!own || !right) return undefined;
  const [, tuple = "", weight = "", lacks] = own;
  if (lacks) return `your machine lacks ${tuple}.`;
  if (right[3]) return `your machine holds ${tuple}, and should not.`;
  return `your machine gives ${tuple} the weight ${weight}, and should give it ${right[2] ?? ""}.`;
}

export async function judge(name: string, answer: string, files: Files): Promise<Verdict> {
  const answerName = name.replace("exercises/", "answers/");
  const all = new Map(files).set(answerName, { content: answer, flags: "" });
  const wrong = (text: string): Verdict => ({ isRight: false, text });
  const { status, output, errors } = await foreground.run(
    ["wmta", "equivalent", name, answerName],
    all,
  );
  if (status === 0) {
    return {
      isRight: true,
      text: "Right: your machine gives every tuple the weight that it should have.",
    };
  }
  const unchecked = wrong(`It could not be checked.\n${errors}`);
  if (errors.includes("error: stopped")) return unchecked;
  const converted = await foreground.run(["wmta", "convert", name], all);
  if (converted.status !== 0) return unchecked;

  const own = outline(textOf(converted.output));
  const right = outline(
    textOf((await foreground.run(["wmta", "convert", answerName], all)).output),
  );
  if (own.tapes !== right.tapes) {
    return wrong(
      `Not yet: the number of tapes should be ${String(right.tapes)}, and is ${String(own.tapes)}.`,
    );
  } else if (own.semiring !== right.semiring) {
    return wrong(`Not yet: the semiring should be ${right.semiring}, and is ${own.semiring}.`);
  }
  const words = difference(textOf(output));
  const long = [...own.symbols].find(
    (symbol) => /^\p{L}{2,}$/u.test(symbol) && !right.symbols.has(symbol),
  );
  const hint = long ? ` In it, ${long} is one symbol, and not several letters in a row.` : "";
  return words ? wrong(`Not yet: ${words}${hint}`) : unchecked;
}
