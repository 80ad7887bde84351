import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { failed, foreground } from "../engine/engine.ts";
import type { Outcome } from "../engine/protocol.ts";
import { runPipeline } from "../engine/shell.ts";
import { parse } from "../engine/words.ts";
import { kindOf } from "../work/files.ts";
import { addFiles, files, project } from "../work/project.ts";
import { TextField, submitting } from "./fields.tsx";
import { type Job, projectSignal } from "./jobs.ts";
import { Messages, Printed } from "./Output.tsx";
import { showSteps } from "./StepsPanel.tsx";

const JOBS_KEPT = 20;

const jobs = projectSignal<Job[]>([]);
const typed = projectSignal("");
/** How far back the arrow keys have gone. */
const recalled = projectSignal(0);
let lastLine: Promise<unknown> = Promise.resolve();

async function outcomeOf(line: string): Promise<Outcome> {
  const status = String(jobs.value.at(-1)?.outcome.status ?? 0);
  try {
    const pipeline = parse(line === "echo $?" ? `echo ${status}` : line);
    return await runPipeline(foreground, pipeline, files.value);
  } catch (error) {
    return failed((error as Error).message);
  }
}

/** Runs a line on the project's files, after the lines before it. The files that it writes join them. */
export async function runLine(line: string): Promise<Job> {
  const [within, stopped] = [project.value, foreground.stopped];
  const done = lastLine.then(async () => {
    const job = {
      line,
      files: files.value,
      outcome: stopped.aborted ? failed("stopped") : await outcomeOf(line),
    };
    if (within === project.value) {
      addFiles(job.outcome.written);
      jobs.value = [...jobs.value.slice(1 - JOBS_KEPT), job];
    }
    return job;
  });
  lastLine = done;
  return done;
}

function Entry({ job }: { job: Job }): VNode {
  const { errors, output, written, walkthroughs } = job.outcome;
  return (
    <li>
      <pre class="command">{job.line}</pre>
      <Messages errors={errors} />
      <Printed output={output} />
      {[...written].map(([name, content]) =>
        kindOf(name) === "drawing" ? (
          <Printed output={content} />
        ) : (
          <p class="wrote">Wrote {name}.</p>
        ),
      )}
      {walkthroughs.length > 0 && <button onClick={() => showSteps(job)}>Step through</button>}
    </li>
  );
}

export function CommandsPanel(): VNode {
  const log = useRef<HTMLOListElement>(null);
  useLayoutEffect(() => {
    const newest = log.current?.lastElementChild;
    if (newest instanceof HTMLElement) log.current?.scrollTo({ top: newest.offsetTop });
  }, [jobs.value]);

  const submit = async (): Promise<void> => {
    const line = typed.value.trim().replace(/^\$ /u, "");
    [typed.value, recalled.value] = ["", 0];
    if (line) await runLine(line);
  };
  const recall = (event: KeyboardEvent): void => {
    if (event.key !== "ArrowUp" && event.key !== "ArrowDown") return;
    event.preventDefault();
    const back = recalled.value + (event.key === "ArrowUp" ? 1 : -1);
    if (back < 0 || back > jobs.value.length) return;
    [recalled.value, typed.value] = [back, jobs.value[jobs.value.length - back]?.line ?? ""];
  };

  return (
    <>
      <ol class="log" ref={log} aria-label="Commands that have run" aria-live="polite" tabIndex={0}>
        {jobs.value.map((job) => (
          <Entry key={job} job={job} />
        ))}
      </ol>
      <form class="bar" onSubmit={submitting(submit)} onKeyDown={recall}>
        <TextField label="Command" text={typed} hint="wmta help" isWide />
        <button class="primary">Run</button>
      </form>
    </>
  );
}
