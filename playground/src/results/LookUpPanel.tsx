import type { VNode } from "preact";
import { failed } from "../engine/engine.ts";
import type { Command } from "../engine/protocol.ts";
import { split } from "../engine/words.ts";
import { type WorkFile, kindOf, making } from "../work/files.ts";
import { files, openName } from "../work/project.ts";
import { Select, TextField, submitting } from "./fields.tsx";
import { inspection } from "./inspection.ts";
import { type Job, projectSignal, runJob } from "./jobs.ts";
import { CommandLine, Messages, Printed } from "./Output.tsx";

const words = projectSignal("");
const direction = projectSignal("first");
const rules = projectSignal("");
const showsStages = projectSignal(true);
const job = projectSignal<Job | undefined>(undefined);

function directions(tapes: number): Record<string, string> {
  const between = Array.from({ length: Math.max(0, tapes - 2) }, (_, at) => String(at + 2));
  return Object.fromEntries([
    ["first", "the first tape (down)"],
    ...between.map((tape) => [`tape ${tape}`, `tape ${tape}`]),
    ["last", "the last tape (up)"],
  ] as [string, string][]);
}

function commandsFor(name: string, file: WorkFile, flags: string[]): Command[] {
  // A comma parts the inputs, so that one of several words needs no quotes.
  const inputs = words.value.split(/(?<!\\),/u).map((input) => input.trim().replaceAll("\\,", ","));
  const rest = [
    ...flags,
    ...(inputs.some((input) => input.startsWith("-")) ? ["--"] : []),
    ...inputs,
  ];
  return kindOf(name) === "table"
    ? [making(name, file), ["wmta", "apply", "-", ...rest]]
    : [["wmta", "apply", name, ...split(file.flags), ...rest]];
}

export function LookUpPanel(): VNode {
  const name = openName.value ?? "";
  const file = files.value.get(name);
  if (!file) return <p>Open a file first.</p>;
  const kind = kindOf(name);
  const ruleFiles = [...files.value.keys()].filter((own) => kindOf(own) === "rules");
  const takesRules = ruleFiles.length > 0 && kind !== "rules" && !file.flags.includes("--rules");
  const hasRules = takesRules && ruleFiles.includes(rules.value);
  const hasStages = hasRules || ["script", "lexc", "rules"].includes(kind);
  const options = directions(inspection.value?.view?.summary.tapes ?? 2);

  const lookUp = async (): Promise<void> => {
    const tape = direction.value in options ? direction.value.replace("tape ", "") : "first";
    const flags = [
      ...(hasRules ? ["--rules", rules.value] : []),
      ...(tape === "first" ? [] : ["--in", tape]),
      ...(hasStages && showsStages.value ? ["--trace"] : []),
    ];
    try {
      await runJob(commandsFor(name, file, flags), job);
    } catch (error) {
      job.value = { line: "", outcome: failed(`in the flags, ${(error as Error).message}`) };
    }
  };

  return (
    <>
      <form class="bar" onSubmit={submitting(lookUp)}>
        <TextField
          label={`Words for ${name}`}
          text={words}
          hint="with commas between; \, is a comma"
          isWide
        />
        <Select label="From" options={options} chosen={direction} />
        {takesRules && (
          <Select
            label="Two-level rules"
            options={{ "": "none", ...Object.fromEntries(ruleFiles.map((own) => [own, own])) }}
            chosen={rules}
          />
        )}
        {hasStages && (
          <label>
            <input
              type="checkbox"
              checked={showsStages.value}
              onChange={({ currentTarget }) => (showsStages.value = currentTarget.checked)}
            />
            Show the stages
          </label>
        )}
        <button class="primary">Look up</button>
      </form>
      {job.value && (
        <>
          <CommandLine line={job.value.line} />
          <Messages errors={job.value.outcome.errors} />
          <Printed output={job.value.outcome.output} />
        </>
      )}
    </>
  );
}
