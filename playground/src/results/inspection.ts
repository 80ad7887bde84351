/** Compiling the open file whenever the typing pauses. */

import { effect, signal } from "@preact/signals";
import { type Engine, background, failed } from "../engine/engine.ts";
import type { Bytes, Outcome } from "../engine/protocol.ts";
import { textOf } from "../work/bytes.ts";
import { type Files, type WorkFile, kindOf, making } from "../work/files.ts";
import { files, openName } from "../work/project.ts";

const PAUSE_MILLISECONDS = 200;
export const TUPLES_SHOWN = 50;
/** If no tuple is the best, as with a cycle that lowers the cost, the short ones are listed. */
const SHORT = "4";
/** The intersection of real two-level rules is huge, and looking words up does not need it. */
const MAX_STATES_OF_RULES = "20000";

export interface Summary {
  tapes: number;
  semiring: string;
  states: number;
  arcs: number;
  acyclic: boolean;
}

/** What is shown of a machine. */
export interface View {
  /** As wmta text or binary. */
  machine: Bytes;
  summary: Summary;
  svg: string;
  tuples?: { title: string; outcome: Outcome };
}

export interface Inspection {
  files: Files;
  name: string;
  errors: string;
  view?: View;
}

export const inspection = signal<Inspection | undefined>(undefined);

/** Gives `show` the drawing, and then the same with the tuples, which can take longer. */
export async function viewOf(
  engine: Engine,
  machine: Bytes,
  show: (view: View) => void,
): Promise<string> {
  const [stopped, none] = [engine.stopped, new Map<string, WorkFile>()];
  const ask = async (command: string, ...flags: string[]): Promise<Outcome> =>
    stopped.aborted
      ? failed("stopped")
      : engine.run(["wmta", command, "-", ...flags], none, machine);
  const [info, drawing] = [await ask("info", "--json"), await ask("draw")];
  const failure = [info, drawing].find(({ status }) => status !== 0);
  if (failure) return failure.errors;
  const summary = JSON.parse(textOf(info.output)) as Summary;
  const view = { machine, summary, svg: textOf(drawing.output) };
  show(view);
  const best = await ask("best", "-n", String(TUPLES_SHOWN));
  const tuples =
    best.status === 0
      ? { title: "Tuples, best first", outcome: best }
      : {
          title: `Tuples of up to ${SHORT} symbols on a tape`,
          outcome: await ask("tuples", "--max-length", SHORT),
        };
  show({ ...view, tuples });
  return "";
}

async function compile(name: string, file: WorkFile, files: Files): Promise<Outcome> {
  if (kindOf(name) !== "rules")
    return background.run([...making(name, file), "--to", "wmta"], files);
  // An archive has the rules apart, and only tropical weights.
  const flags = file.flags.replace(/--semiring[ =]+\S+/u, "");
  const rules = await background.run([...making(name, { ...file, flags }), "--to", "hfst"], files);
  if (rules.status !== 0) return rules;
  const limit = flags.includes("--max-states") ? [] : ["--max-states", MAX_STATES_OF_RULES];
  const whole = await background.run([...making(name, file), "--to", "wmta", ...limit], files);
  if (!whole.errors.includes("needs more than")) return whole;
  const tooLarge = "note: the rules are compiled, and their intersection is too large to draw\n";
  return { ...whole, errors: rules.errors + tooLarge };
}

async function inspect(
  name: string,
  files: Files,
  show: (seen: Inspection) => void,
): Promise<void> {
  const file = files.get(name);
  if (!file || file.content.length === 0 || kindOf(name) === "drawing") {
    show({ files, name, errors: "" });
    return;
  }
  const { status, output, written, ...told } = await compile(name, file, files).catch(
    (error: unknown) => failed(`in the flags, ${(error as Error).message}`),
  );
  const unkept = "note: a file is written only by a command that you type under Commands\n";
  const errors = told.errors + (written.size > 0 ? unkept : "");
  if (status !== 0 || output.length === 0) {
    show({ files, name, errors });
    return;
  }
  const problem = await viewOf(background, output, (view) => show({ files, name, errors, view }));
  if (problem) show({ files, name, errors: errors + problem });
}

export function inspectWhileTyping(): void {
  effect(() => {
    const [name = "", current] = [openName.value, files.value];
    let isWanted = true;
    const show = (seen: Inspection): void => {
      if (isWanted) inspection.value = seen;
    };
    const pause = inspection.peek()?.name === name ? PAUSE_MILLISECONDS : 0;
    const timer = setTimeout(() => void inspect(name, current, show), pause);
    return (): void => {
      isWanted = false;
      clearTimeout(timer);
      background.stop();
    };
  });
}
