import type { VNode } from "preact";
import { foreground } from "../engine/engine.ts";
import type { Command } from "../engine/protocol.ts";
import { freeName } from "../work/files.ts";
import { tellOf } from "../work/notice.ts";
import { addFiles, chosenName, files } from "../work/project.ts";
import { OperandFields, TextField, operandsOf, submitting } from "./fields.tsx";
import { type View, viewOf } from "./inspection.ts";
import { type Job, onOperands, projectSignal, runJob } from "./jobs.ts";
import { MachineView } from "./MachinePanel.tsx";
import { CommandLine, Messages, TupleTable } from "./Output.tsx";
import { stepThrough } from "./StepsPanel.tsx";

/** A longer pattern can be given as a command. */
const MAX_OPERANDS = 12;

const pattern = projectSignal("x y, y z -> x z");
const chosen = projectSignal<string[]>([]);
/** The text that each name is fixed to. */
const fixed = projectSignal(new Map<string, string>());
const job = projectSignal<Job | undefined>(undefined);
const view = projectSignal<View | undefined>(undefined);
const isListing = projectSignal(false);

export function JoinPanel(): VNode {
  // This only lays out the form. The engine reads the pattern, and tells of its mistakes.
  const parts = (pattern.value.split(/->|→/u)[0] ?? "").split(",", MAX_OPERANDS);
  const names = [...new Set(parts.flatMap((part) => part.match(/[\p{L}\p{N}_]+/gu) ?? []))];
  const given = names.flatMap((name) => {
    const text = fixed.value.get(name);
    return text ? ["--where", `${name}=${text}`] : [];
  });
  const operands = operandsOf(chosen.value, parts.length);
  const join = (own: string[]): Command => ["wmta", "join", pattern.value, ...own, ...given];
  const best = (own: string[]): Command => [
    "wmta",
    "best",
    "--join",
    ...join(own).slice(2),
    "-n",
    "10",
  ];

  const build = async (): Promise<void> => {
    const outcome = await runJob(job, onOperands(operands, join));
    [view.value, isListing.value] = [undefined, false];
    if (outcome?.status !== 0) return;
    const show = (own: View): void => {
      if (job.value?.outcome === outcome) view.value = own;
    };
    const problem = await viewOf(foreground, outcome.output, show);
    if (problem) tellOf(problem);
  };
  const search = async (): Promise<void> => {
    await runJob(job, onOperands(operands, best));
    [view.value, isListing.value] = [undefined, true];
  };
  const keep = ({ machine }: View): void => {
    const name = freeName("joined.txt", files.value);
    addFiles(new Map([[name, machine]]));
    chosenName.value = name;
  };
  const field = (name: string): { value: string } => ({
    get value(): string {
      return fixed.value.get(name) ?? "";
    },
    set value(text: string) {
      fixed.value = new Map(fixed.value).set(name, text);
    },
  });

  const built = view.value;
  return (
    <>
      <form onSubmit={submitting(build)}>
        <div class="bar">
          <TextField label="Pattern" text={pattern} isWide />
          <OperandFields labels={parts.map((part) => part.trim())} chosen={chosen} />
        </div>
        <div class="bar fixed">
          {names.map((name) => (
            <TextField key={name} label={`${name} =`} text={field(name)} hint="any string" />
          ))}
          <span class="spacer" />
          <button class="primary">Build</button>
          <button type="button" onClick={() => void search()}>
            Best tuples
          </button>
          <button type="button" onClick={() => void stepThrough(operands, join)}>
            Step through
          </button>
          {built && (
            <button type="button" onClick={() => keep(built)}>
              Keep as a file
            </button>
          )}
        </div>
      </form>
      {job.value && <CommandLine job={job.value} />}
      {job.value && !isListing.value && <Messages errors={job.value.outcome.errors} />}
      {job.value && isListing.value && (
        <TupleTable title="Best tuples" outcome={job.value.outcome} />
      )}
      {built && <MachineView view={built} name="joined" />}
    </>
  );
}
