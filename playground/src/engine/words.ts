/** Command lines, with the quotes, pipes and redirections of a POSIX shell and nothing else of it. */

import type { Command } from "./protocol.ts";

export interface Pipeline {
  commands: Command[];
  /** The files after `<` and `>`. */
  from?: string;
  to?: string;
}

const TOKEN = /\s*(?:(#.*|$)|([|<>])|((?:'[^']*'|"(?:\\.|[^"\\])*"|\\.|[^\s|<>'"\\])+))/suy;
const QUOTED = /'([^']*)'|"((?:\\.|[^"\\])*)"|\\(.)/gsu;

function unquote(word: string): string {
  return word.replace(
    QUOTED,
    (_, single?: string, double?: string, escaped?: string) =>
      single ?? escaped ?? double?.replace(/\\(["\\$`])/gu, "$1") ?? "",
  );
}

/** Throws if a quote is not closed, or a command or a file's name is missing. */
export function parse(line: string): Pipeline {
  let words: string[] = [];
  const pipeline: Pipeline = { commands: [words] };
  let redirection: "from" | "to" | undefined;
  for (TOKEN.lastIndex = 0; ;) {
    const token = TOKEN.exec(line);
    if (!token) throw new Error("a quote is not closed, or the line ends with a backslash");
    const [, , operator, word] = token;
    if (word !== undefined) {
      if (redirection) pipeline[redirection] = unquote(word);
      else words.push(unquote(word));
      redirection = undefined;
    } else if (redirection) {
      throw new Error("a file's name must follow < and >");
    } else if (operator === "<" || operator === ">") {
      redirection = operator === "<" ? "from" : "to";
    } else if (words.length === 0 && (operator || pipeline.commands.length > 1)) {
      throw new Error("a command must stand on each side of |");
    } else if (operator) {
      pipeline.commands.push((words = []));
    } else {
      return pipeline;
    }
  }
}

/** The words of a line that has no operator. */
export function split(line: string): Command {
  const { commands, from, to } = parse(line);
  if (commands.length > 1 || from !== undefined || to !== undefined) {
    throw new Error("put |, < and > in quotes");
  }
  return commands.flat();
}

/** The line that a shell, and `parse`, take for these commands. */
export function lineOf(commands: readonly Command[]): string {
  const quote = (word: string): string =>
    /^[\p{L}\p{N}_@%+=:,./-]+$/u.test(word) ? word : `'${word.replaceAll("'", `'\\''`)}'`;
  return commands.map((words) => words.map(quote).join(" ")).join(" | ");
}
