/** What the panels share: which one is shown, and running commands for it. */

import { type Signal, signal } from "@preact/signals";
import { foreground } from "../engine/engine.ts";
import type { Command, Outcome } from "../engine/protocol.ts";
import { runPipeline } from "../engine/shell.ts";
import { lineOf } from "../engine/words.ts";
import { files, project } from "../work/project.ts";

export type PanelName = "Machine" | "Look up" | "Join" | "Steps" | "Commands";

export interface Job {
  line: string;
  outcome: Outcome;
}

/** A signal that gets its first value again whenever another project is opened. */
export function projectSignal<T>(initial: T): Signal<T> {
  const own = signal(initial);
  project.subscribe(() => (own.value = initial));
  return own;
}

export const panel = projectSignal<PanelName>("Machine");

export async function runJob(commands: Command[], job: Signal<Job | undefined>): Promise<Outcome> {
  const outcome = await runPipeline(foreground, { commands }, files.value);
  job.value = { line: lineOf(commands), outcome };
  return outcome;
}
