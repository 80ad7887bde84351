import { useSignal } from "@preact/signals";
import type { VNode } from "preact";
import { useMemo } from "preact/hooks";
import type { Walkthrough } from "../engine/protocol.ts";
import { Drawing } from "./Drawing.tsx";

/** The steps before the current one that stay in sight. */
const STEPS_RECALLED = 2;

/** For each part of the result, the step at which it is built. */
function firstSteps({ steps }: Walkthrough): Map<string, number> {
  const first = new Map<string, number>();
  steps.forEach(({ parts }, at) => {
    for (const part of parts.at(-1) ?? []) if (!first.has(part)) first.set(part, at);
  });
  return first;
}

/** One stage of a construction, with its operands and the growing result side by side. */
export function Stepper({ walkthrough }: { walkthrough: Walkthrough }): VNode {
  const { title, legend, panels, steps } = walkthrough;
  const [at, last] = [useSignal(0), steps.length - 1];
  const built = useMemo(() => firstSteps(walkthrough), [walkthrough]);
  const step = steps[at.value];
  const go = (to: number): number => (at.value = Math.max(0, Math.min(last, to)));

  const drawings = panels.map(({ name, svg }, panel) => {
    const lit = new Set(step?.parts[panel]);
    const isResult = panel === panels.length - 1;
    const classOf = (part: string): string => {
      if (lit.has(part)) return step?.kind === "refused" ? "refused" : "lit";
      return isResult && (built.get(part) ?? last) > at.value ? "unbuilt" : "";
    };
    return <Drawing svg={svg} label={name} classOf={classOf} />;
  });

  return (
    <div class={at.value < last ? "stepper underway" : "stepper"}>
      <p>
        <strong>{title}.</strong> {legend.join(" ")}
      </p>
      <div class="bar">
        <button aria-disabled={at.value === 0} onClick={() => go(at.value - 1)}>
          Back
        </button>
        <button class="primary" aria-disabled={at.value === last} onClick={() => go(at.value + 1)}>
          Next
        </button>
        <label class="wide">
          Step {at.value + 1} of {steps.length}
          <input
            type="range"
            max={last}
            value={at.value}
            onInput={({ currentTarget }) => go(currentTarget.valueAsNumber)}
          />
        </label>
      </div>
      <div class="step-words">
        {steps.slice(Math.max(0, at.value - STEPS_RECALLED), at.value).map(({ kind, words }) => (
          <div class={`earlier ${kind}`}>{words}</div>
        ))}
        <output aria-label="This step" class={step?.kind}>
          {step?.words}
        </output>
      </div>
      <div class="side-by-side">
        {panels.length > 1 && <div class="operands">{drawings.slice(0, -1)}</div>}
        {drawings.at(-1)}
      </div>
    </div>
  );
}
