import type { VNode } from "preact";
import type { Command } from "../engine/protocol.ts";
import { OperandFields, Select, TextField, operandsOf, submitting } from "./fields.tsx";
import { type Job, onOperands, panel, projectSignal, runJob } from "./jobs.ts";
import { CommandLine, Messages } from "./Output.tsx";
import { Stepper } from "./Stepper.tsx";

interface Construction {
  words: string;
  command: Command;
  operands: string[];
}

const CONSTRUCTIONS = {
  pa: { words: "CrossPA", command: ["cross", "--method", "pa"], operands: ["A", "B"] },
  pc: { words: "CrossPC", command: ["cross", "--method", "pc"], operands: ["A", "B"] },
  two: { words: "composition, with an ε-filter", command: ["compose"], operands: ["T1", "T2"] },
  three: { words: "3-way composition", command: ["compose"], operands: ["T1", "T2", "T3"] },
  auto: { words: "auto-intersection", command: ["auto-intersect"], operands: ["A"] },
  both: {
    words: "Intersect2",
    command: ["intersect", "--method", "intersect2"],
    operands: ["A", "B"],
  },
} satisfies Record<string, Construction>;

const FILTERS = {
  symmetric: "symmetric (M, W)",
  sequence: "sequence",
  "two-way": "two-way (M1, M2)",
  "two-way-mirrored": "two-way, mirrored",
  none: "none",
};

const construction = projectSignal<keyof typeof CONSTRUCTIONS>("two");
const chosen = projectSignal<string[]>([]);
const filter = projectSignal("symmetric");
const tapes = projectSignal("1,2");
const maxDelay = projectSignal("3");
const job = projectSignal<Job | undefined>(undefined);
const stage = projectSignal("0");
const showsForm = projectSignal(true);

/** Shows the steps of a command that has run. */
export function showSteps(done: Job): void {
  [job.value, stage.value, panel.value, showsForm.value] = [done, "0", "Steps", false];
}

export async function stepThrough(
  names: string[],
  commandOn: (operands: string[]) => Command,
): Promise<void> {
  if (
    !(await runJob(
      job,
      onOperands(names, (own) => [...commandOn(own), "--explain"]),
    ))
  )
    return;
  [stage.value, showsForm.value, panel.value] = ["0", panel.value === "Steps", "Steps"];
}

const keys = new WeakMap<object, symbol>();

/** A stepper starts anew for each run, even of the same command. */
function keyOf(walkthrough: object): symbol {
  const key = keys.get(walkthrough) ?? Symbol();
  keys.set(walkthrough, key);
  return key;
}

export function StepsPanel(): VNode {
  const { command, operands }: Construction = CONSTRUCTIONS[construction.value];
  const [name = "", ...method] = command;
  const hasDelay = name.endsWith("intersect");
  const flags = [
    ...(name === "compose" ? ["--filter", filter.value] : []),
    ...(name === "auto-intersect" ? ["--on", tapes.value] : []),
    ...(hasDelay && maxDelay.value ? ["--max-delay", maxDelay.value] : []),
  ];
  const start = (): Promise<void> =>
    stepThrough(operandsOf(chosen.value, operands.length), (own) => [
      "wmta",
      name,
      ...own,
      ...method,
      ...flags,
    ]);
  const options = Object.entries(CONSTRUCTIONS).map(([key, { words }]) => [key, words] as const);
  const stages = job.value?.outcome.walkthroughs ?? [];
  const shown = stages[Number(stage.value)];
  return (
    <>
      <details
        open={showsForm.value}
        onToggle={({ currentTarget }) => (showsForm.value = currentTarget.open)}
      >
        <summary>Choose a construction</summary>
        <form class="bar" onSubmit={submitting(start)}>
          <Select
            label="Construction"
            options={Object.fromEntries(options)}
            chosen={construction}
          />
          <OperandFields labels={operands} chosen={chosen} />
          {name === "compose" && <Select label="Filter" options={FILTERS} chosen={filter} />}
          {name === "auto-intersect" && <TextField label="Tapes" text={tapes} />}
          {hasDelay && <TextField label="Greatest delay" text={maxDelay} />}
          <button class="primary">Start</button>
        </form>
      </details>
      {job.value && <CommandLine job={job.value} />}
      {stages.length > 1 && (
        <div class="bar">
          <Select
            label="Stage"
            options={Object.fromEntries(stages.map(({ title }, at) => [at, title]))}
            chosen={stage}
          />
        </div>
      )}
      {shown && <Stepper key={keyOf(shown)} walkthrough={shown} />}
      {job.value && <Messages errors={job.value.outcome.errors} />}
    </>
  );
}
