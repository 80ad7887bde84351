import { useSignal } from "@preact/signals";
import type { VNode } from "preact";
import { inspection } from "../results/inspection.ts";
import { type WorkFile, download } from "../work/files.ts";
import {
  change,
  changeWithUndo,
  chosenName,
  files,
  openName,
  project,
  startingFiles,
} from "../work/project.ts";
import { Editor } from "./Editor.tsx";
import { Exercise } from "./Exercise.tsx";
import { FileBar, NameForm } from "./FileBar.tsx";

function FileActions({ name, file }: { name: string; file: WorkFile }): VNode {
  const isNaming = useSignal(false);
  const original = startingFiles(project.value).get(name);
  const rename = (other?: string): void => {
    isNaming.value = false;
    if (other === undefined) return;
    change(new Map<string, WorkFile | null>().set(name, null).set(other, file));
    chosenName.value = other;
  };
  if (isNaming.value) return <NameForm label="Its new name" initial={name} onEnd={rename} />;
  return (
    <div class="bar file-actions">
      <label class="wide">
        Flags
        <input
          value={file.flags}
          placeholder="such as --semiring natural, or --dialect foma"
          spellcheck={false}
          onInput={({ currentTarget }) =>
            change(new Map([[name, { ...file, flags: currentTarget.value }]]))
          }
        />
      </label>
      <button onClick={() => download(name, file.content)}>Download file</button>
      {original ? (
        <button
          disabled={original.content === file.content}
          onClick={() => changeWithUndo(new Map([[name, original]]), `${name} is as it came.`)}
        >
          Start again
        </button>
      ) : (
        <>
          <button onClick={() => (isNaming.value = true)}>Rename</button>
          <button onClick={() => changeWithUndo(new Map([[name, null]]), `Deleted ${name}.`)}>
            Delete
          </button>
        </>
      )}
    </div>
  );
}

function OpenFile({ name, file }: { name: string; file: WorkFile }): VNode {
  const seen = inspection.value;
  const isCurrent = seen?.name === name && seen.files === files.value;
  return (
    <>
      {typeof file.content === "string" ? (
        <Editor name={name} text={file.content} errors={isCurrent ? seen.errors : undefined} />
      ) : (
        <p class="editor">
          These {file.content.length.toLocaleString("en")} bytes are binary, not in UTF-8, or too
          many to edit here. The commands can read them.
        </p>
      )}
      <Exercise name={name} />
      <FileActions name={name} file={file} />
    </>
  );
}

export function FilePane(): VNode {
  const name = openName.value ?? "";
  const file = files.value.get(name);
  return (
    <section class="file-pane" aria-label="Editor">
      <FileBar />
      {file && <OpenFile key={`${project.value}/${name}`} name={name} file={file} />}
    </section>
  );
}
