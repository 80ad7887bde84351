import { useSignal } from "@preact/signals";
import { course } from "built";
import type { VNode } from "preact";
import { foreground } from "../engine/engine.ts";
import type { Outcome } from "../engine/protocol.ts";
import { textOf } from "../work/bytes.ts";
import type { Files } from "../work/files.ts";
import { files } from "../work/project.ts";

/** A line of `wmta equivalent`: a tuple, its weight and a file. */
const WITNESS = /^(⟨.*⟩) (\S+) in .*?(, which lacks it)?$/u;

function verdictOf({ status, output, errors }: Outcome): string {
  if (status === 0) return "Right: your machine gives every tuple the weight that it should have.";
  const [, own, right] = textOf(output)
    .split("\n")
    .map((line) => WITNESS.exec(line));
  if (!own || !right) return `It could not be checked.\n${errors}`;
  const [, tuple = "", weight = "", lacks] = own;
  if (lacks) return `Not yet: your machine lacks ${tuple}.`;
  if (right[3]) return `Not yet: your machine holds ${tuple}, and should not.`;
  return `Not yet: your machine gives ${tuple} the weight ${weight}, and should give it ${right[2] ?? ""}.`;
}

/** Checks a file against the lesson's answer, if it has one. */
export function Exercise({ name }: { name: string }): VNode | null {
  const verdict = useSignal<{ of: Files; text: string; isRight: boolean } | undefined>(undefined);
  const answer = Object.hasOwn(course.answers, name) ? course.answers[name] : undefined;
  if (answer === undefined) return null;
  const check = async (): Promise<void> => {
    const of = files.value;
    const answerName = name.replace("exercises/", "answers/");
    const all = new Map(of).set(answerName, { content: answer, flags: "" });
    const outcome = await foreground.run(["wmta", "equivalent", name, answerName], all);
    verdict.value = { of, text: verdictOf(outcome), isRight: outcome.status === 0 };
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
