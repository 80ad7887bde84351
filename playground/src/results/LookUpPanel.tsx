import type { VNode } from "preact";
import { foreground } from "../engine/engine.ts";
import { runPipeline } from "../engine/shell.ts";
import { lineOf, split } from "../engine/words.ts";
import { type Files, type WorkFile, isTable, kindOf, making } from "../work/files.ts";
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

openName.subscribe(() => (job.value = undefined));

function directions(tapes: number): Record<string, string> {
  const between = Array.from({ length: Math.max(0, tapes - 2) }, (_, at) => String(at + 2));
  return Object.fromEntries([
    ["first", "the first tape (down)"],
    ...between.map((tape) => [`tape ${tape}`, `tape ${tape}`]),
    ["last", "the last tape (up)"],
  ] as [string, string][]);
}

function inputs(): string[] {
  // A comma parts them, so that one of several words needs no quotes.
  const all = words.value.split(/(?<!\\),/u).map((input) => input.trim().replaceAll("\\,", ","));
  return all.some((input) => input.startsWith("-")) ? ["--", ...all] : all;
}

async function apply(
  name: string,
  file: WorkFile,
  flags: string[],
  files: Files,
): Promise<Omit<Job, "files">> {
  const onInput = ["wmta", "apply", "-", ...flags, ...inputs()];
  const commands = isTable(name, file)
    ? [making(name, file), onInput]
    : [["wmta", "apply", name, ...split(file.flags), ...flags, ...inputs()]];
  // Stages and rules need the grammar. Otherwise the machine that is drawn spares compiling it again.
  const seen = inspection.value;
  const isCompiled =
    seen?.name === name &&
    seen.files === files &&
    !flags.some((flag) => ["--trace", "--rules"].includes(flag));
  const outcome =
    isCompiled && seen.view
      ? await foreground.run(onInput, files, seen.view.machine)
      : await runPipeline(foreground, { commands }, files);
  return { line: lineOf(commands), outcome };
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
    await runJob(job, (files) => apply(name, file, flags, files));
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
          <CommandLine job={job.value} />
          <Messages errors={job.value.outcome.errors} />
          <Printed output={job.value.outcome.output} />
        </>
      )}
    </>
  );
}
