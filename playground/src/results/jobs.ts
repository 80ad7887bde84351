/** What the panels share: which one is shown, and running commands for it. */

import { type Signal, signal } from "@preact/signals";
import { failed, foreground } from "../engine/engine.ts";
import type { Command, Outcome } from "../engine/protocol.ts";
import { runPipeline } from "../engine/shell.ts";
import { lineOf } from "../engine/words.ts";
import { type Files, freeName, isTable, kindOf, making } from "../work/files.ts";
import { tellOf } from "../work/notice.ts";
import { files, project } from "../work/project.ts";

export type PanelName = "Machine" | "Look up" | "Join" | "Steps" | "Commands";

export interface Job {
  line: string;
  /** The project's files when it began. */
  files: Files;
  outcome: Outcome;
}

/** A signal that gets its first value again whenever another project is opened. */
export function projectSignal<T>(initial: T): Signal<T> {
  const own = signal(initial);
  project.subscribe(() => (own.value = initial));
  return own;
}

export const panel = projectSignal<PanelName>("Machine");

project.subscribe(() => {
  if (foreground.pending.peek() > 0)
    tellOf("The command that ran in the other project is stopped.");
  foreground.stop();
});

export function isOutdated(job: Job): boolean {
  return [...job.files].some(
    ([name, file]) => kindOf(name) !== "drawing" && files.value.get(name) !== file,
  );
}

/** Does some work for a panel, and shows it there unless another project has been opened meanwhile. */
export async function runJob(
  job: Signal<Job | undefined>,
  work: (files: Files) => Promise<Omit<Job, "files">>,
): Promise<Outcome | undefined> {
  const [within, before] = [project.value, files.value];
  const done = await work(before).catch((error: unknown) => ({
    line: "",
    outcome: failed(`in the flags, ${(error as Error).message}`),
  }));
  if (within !== project.value) return undefined;
  job.value = { ...done, files: before };
  return done.outcome;
}

/** Runs a command on some files. A table, or a file that has flags, is first made into a machine of its own. */
export function onOperands(
  names: readonly string[],
  commandOn: (operands: string[]) => Command,
): (files: Files) => Promise<Omit<Job, "files">> {
  return async (files) => {
    const [all, made, lines] = [new Map(files), new Map<string, string>(), [] as string[]];
    for (const name of new Set(names)) {
      const file = files.get(name);
      if (!file || (file.flags.trim() === "" && !isTable(name, file))) continue;
      const own = freeName(`${name}.wmta`, all);
      const command = [...making(name, file), "-o", own];
      const outcome = await foreground.run(command, files);
      const content = outcome.written.get(own);
      lines.push(lineOf([command]));
      if (!content) return { line: lines.join("; "), outcome };
      all.set(own, { content, flags: "" });
      made.set(name, own);
    }
    const commands = [commandOn(names.map((name) => made.get(name) ?? name))];
    const outcome = await runPipeline(foreground, { commands }, made.size > 0 ? all : files);
    return { line: [...lines, lineOf(commands)].join("; "), outcome };
  };
}
