import { useSignal } from "@preact/signals";
import { course } from "built";
import type { VNode } from "preact";
import type { Files } from "../work/files.ts";
import { files } from "../work/project.ts";
import { type Verdict, judge } from "./verdict.ts";

/** Checks a file against the lesson's answer, if it has one. */
export function Exercise({ name }: { name: string }): VNode | null {
  const verdict = useSignal<(Verdict & { of: Files }) | undefined>(undefined);
  const answer = Object.hasOwn(course.answers, name) ? course.answers[name] : undefined;
  if (answer === undefined) return null;
  const check = async (): Promise<void> => {
    const of = files.value;
    verdict.value = { ...(await judge(name, answer, of)), of };
  };
  const shown = verdict.value?.of === files.value ? verdict.value : undefined;
  return (
    <div class="bar exercise">
      <button class="primary" onClick={() => void check()}>
        Check my answer
      </button>
      <output aria-label="Verdict" class={shown?.isRight ? "right" : "wrong"}>
        {shown?.text}
      </output>
    </div>
  );
}
