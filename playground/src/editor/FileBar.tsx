import { useSignal } from "@preact/signals";
import type { VNode } from "preact";
import { useRef } from "preact/hooks";
import { focusEditor } from "./Editor.tsx";
import { MAX_FILE_MEGABYTES, problemWithName } from "../work/files.ts";
import { tellOf } from "../work/notice.ts";
import { addFiles, change, chosenName, files, openName } from "../work/project.ts";

export async function openFiles(chosen: File[]): Promise<void> {
  const tooLarge = chosen.find(({ size }) => size > MAX_FILE_MEGABYTES << 20);
  if (tooLarge) {
    throw new Error(
      `${tooLarge.name} has over ${String(MAX_FILE_MEGABYTES)} MB, which is too much.`,
    );
  }
  const contents = chosen.map(
    async (file) => [file.name, new Uint8Array(await file.arrayBuffer())] as const,
  );
  addFiles(new Map(await Promise.all(contents)));
  chosenName.value = chosen[0]?.name ?? chosenName.value;
}

interface NameProps {
  label: string;
  initial: string;
  /** Gets a name that is valid and free, or nothing if the student has thought better of it. */
  onEnd: (name?: string) => void;
}

export function NameForm({ label, initial, onEnd }: NameProps): VNode {
  const name = useSignal(initial);
  const submit = (event: Event): void => {
    event.preventDefault();
    const typed = name.value.trim();
    const problem = files.value.has(typed) ? `there is a file ${typed}` : problemWithName(typed);
    if (problem) tellOf(`Choose another name: ${problem}.`);
    else onEnd(typed);
  };
  const isFocused = useRef(false);
  const focusOnce = (input: HTMLInputElement | null): void => {
    if (!isFocused.current) queueMicrotask(() => input?.focus());
    isFocused.current = true;
  };
  return (
    <form class="bar" onSubmit={submit} onKeyDown={({ key }) => key === "Escape" && onEnd()}>
      <label>
        {label}
        <input
          ref={focusOnce}
          value={name.value}
          onInput={({ currentTarget }) => (name.value = currentTarget.value)}
        />
      </label>
      <button>OK</button>
      <button type="button" onClick={() => onEnd()}>
        Cancel
      </button>
      <small>
        A script ends in .foma, a lexicon in .lexc, two-level rules in .twol, a table in .tsv, and a
        machine in .txt.
      </small>
    </form>
  );
}

export function FileBar(): VNode {
  const isNaming = useSignal(false);
  const picker = useRef<HTMLInputElement>(null);
  const create = (name?: string): void => {
    isNaming.value = false;
    if (name === undefined) return;
    change(new Map([[name, { content: "", flags: "" }]]));
    chosenName.value = name;
    focusEditor();
  };
  const open = ({ currentTarget }: { currentTarget: HTMLInputElement }): void => {
    openFiles([...(currentTarget.files ?? [])]).catch(tellOf);
    currentTarget.value = "";
  };
  return (
    <>
      <nav class="bar tabs files" aria-label="Files">
        {[...files.value.keys()].map((name) => (
          <button
            key={name}
            aria-current={name === openName.value}
            onClick={() => (chosenName.value = name)}
          >
            {name}
          </button>
        ))}
        <span class="spacer" />
        <button class="action" onClick={() => (isNaming.value = true)}>
          New file
        </button>
        <button class="action" onClick={() => picker.current?.click()}>
          Open files…
        </button>
        <input ref={picker} type="file" multiple hidden onChange={open} />
      </nav>
      {isNaming.value && <NameForm label="The new file's name" initial="" onEnd={create} />}
    </>
  );
}
