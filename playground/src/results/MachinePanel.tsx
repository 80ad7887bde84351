import { useSignal } from "@preact/signals";
import type { VNode } from "preact";
import { foreground } from "../engine/engine.ts";
import { textOf } from "../work/bytes.ts";
import { download, kindOf } from "../work/files.ts";
import { tellOf } from "../work/notice.ts";
import { files, openName } from "../work/project.ts";
import { Drawing, Picture } from "./Drawing.tsx";
import { Select } from "./fields.tsx";
import { TUPLES_SHOWN, type View, inspection } from "./inspection.ts";
import { Messages, TupleTable } from "./Output.tsx";

/** The extension of each format, by which the command chooses it. */
const FORMATS = {
  txt: "wmta text",
  wmta: "wmta binary",
  att: "AT&T text",
  fst: "OpenFst",
  hfst: "HFST",
  svg: "SVG drawing",
  dot: "DOT drawing",
  tex: "TikZ drawing",
};

async function downloadMachine({ machine }: View, name: string, extension: string): Promise<void> {
  const path = `./${name.replace(/^.*\/|\.[^.]*$/gu, "")}.${extension}`;
  const command = ["svg", "dot", "tex"].includes(extension) ? "draw" : "convert";
  const words = ["wmta", command, "-", "-o", path];
  const { written, errors } = await foreground.run(words, new Map(), machine);
  for (const [name, content] of written) download(name, content);
  if (errors) tellOf(errors);
}

function counted(count: number, thing: string): string {
  return `${count.toLocaleString("en")} ${thing}${count === 1 ? "" : "s"}`;
}

export function MachineView({ view, name }: { view: View; name: string }): VNode {
  const format = useSignal("txt");
  const { tapes, states, arcs, semiring, acyclic } = view.summary;
  const sizes = [counted(tapes, "tape"), counted(states, "state"), counted(arcs, "arc")];
  const isCut =
    view.tuples && textOf(view.tuples.outcome.output).split("\n").length === TUPLES_SHOWN + 1;
  return (
    <>
      <div class="bar">
        <span class="summary">
          {[...sizes, semiring, acyclic ? "acyclic" : "cyclic"].join(", ")}
        </span>
        <span class="spacer" />
        <Select label="Format" options={FORMATS} chosen={format} />
        <button onClick={() => void downloadMachine(view, name, format.value)}>
          Download machine
        </button>
      </div>
      <div class="machine">
        <Drawing svg={view.svg} label={name} />
        {view.tuples && (
          <TupleTable
            title={view.tuples.title + (isCut ? `, up to ${String(TUPLES_SHOWN)}` : "")}
            outcome={view.tuples.outcome}
          />
        )}
      </div>
    </>
  );
}

export function MachinePanel(): VNode {
  const [name = "", seen] = [openName.value, inspection.value];
  const content = files.value.get(name)?.content ?? "";
  if (content.length === 0) return <p>What you write in the editor is drawn here.</p>;
  if (kindOf(name) === "drawing" && typeof content === "string") {
    return <Picture svg={content} label={name} />;
  }
  if (seen?.name !== name) return <p>Compiling…</p>;
  const isStale = seen.files !== files.value;
  return (
    <div class={isStale ? "inspected stale" : "inspected"} inert={isStale} aria-busy={isStale}>
      <Messages errors={seen.errors} />
      {seen.view && <MachineView view={seen.view} name={name} />}
    </div>
  );
}
