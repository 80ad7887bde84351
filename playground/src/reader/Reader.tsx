import { course } from "built";
import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { focusEditor } from "../editor/Editor.tsx";
import { runLine } from "../results/CommandsPanel.tsx";
import { panel, projectSignal } from "../results/jobs.ts";
import { showSteps } from "../results/StepsPanel.tsx";
import { chosenName, project } from "../work/project.ts";

/** A page of the reference and a heading in it, if the student has turned to one. */
const turnedTo = projectSignal<{ page: string; heading: string } | undefined>(undefined);

async function run(line: string, stepsThrough: boolean): Promise<void> {
  panel.value = "Commands";
  const job = await runLine(line);
  if (stepsThrough && job.outcome.walkthroughs.length > 0) showSteps(job);
  document.getElementById("results")?.focus();
}

/** `build/course.ts` gives the pages' links and buttons these attributes. */
function onClick(event: Event): void {
  const control = (event.target as Element).closest<HTMLElement>("a, button");
  const { command, steps, file, page, heading = "" } = control?.dataset ?? {};
  if (command !== undefined) {
    void run(command, steps !== undefined);
  } else if (file !== undefined) {
    [chosenName.value, panel.value] = [file, "Machine"];
    focusEditor();
  } else if (page !== undefined) {
    turnedTo.value = { page, heading };
  } else {
    return;
  }
  event.preventDefault();
}

/** The project's lesson, or the guide. The HTML is the manual's, and has nothing of a student's. */
export function Reader(): VNode {
  const home = project.value in course.pages ? project.value : course.guide;
  const { page, heading } = turnedTo.value ?? { page: home, heading: "" };
  const article = useRef<HTMLElement>(null);
  useLayoutEffect(() => {
    article.current?.scrollTo({ top: 0 });
    article.current?.querySelector(`[data-name="${heading}"]`)?.scrollIntoView();
  }, [page, heading]);
  return (
    <section class="reader" aria-label="Lesson">
      {page !== home && (
        <div class="bar">
          <button onClick={() => (turnedTo.value = undefined)}>
            Back to {course.pages[home]?.title}
          </button>
        </div>
      )}
      <article
        ref={article}
        tabIndex={0}
        onClick={onClick}
        dangerouslySetInnerHTML={{ __html: course.pages[page]?.html ?? "" }}
      />
    </section>
  );
}
