import { insertTab } from "@codemirror/commands";
import { lintGutter, setDiagnostics } from "@codemirror/lint";
import { Annotation, EditorState } from "@codemirror/state";
import { EditorView, keymap } from "@codemirror/view";
import { basicSetup } from "codemirror";
import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import { kindOf } from "../work/files.ts";
import { change, files, project } from "../work/project.ts";
import { language } from "./languages.ts";
import { diagnostics } from "./places.ts";

/** Marks a change that was not typed here. */
const fromOutside = Annotation.define<true>();
/** Each file keeps its cursor and its history while another is open. */
const states = new Map<string, EditorState>();

function newState(name: string, text: string): EditorState {
  const extensions = [
    basicSetup,
    lintGutter(),
    language(kindOf(name)),
    keymap.of(name.endsWith(".tsv") ? [{ key: "Tab", run: insertTab }] : []),
    EditorView.contentAttributes.of({ "aria-label": `The text of ${name}` }),
    EditorView.updateListener.of(({ docChanged, transactions, state }) => {
      if (!docChanged || transactions.some((own) => own.annotation(fromOutside))) return;
      const flags = files.value.get(name)?.flags ?? "";
      change(new Map([[name, { content: state.doc.toString(), flags }]]));
    }),
  ];
  return EditorState.create({ doc: text, extensions });
}

/** Focuses the editor once the file that has just been chosen is in it. */
export function focusEditor(): void {
  setTimeout(() => document.querySelector<HTMLElement>(".cm-content")?.focus());
}

interface Props {
  name: string;
  text: string;
  /** What compiling this text has printed, or nothing while that is not known. */
  errors: string | undefined;
}

/** It needs a `key` that changes with the project and the name. */
export function Editor({ name, text, errors }: Props): VNode {
  const parent = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView | undefined>(undefined);

  useLayoutEffect(() => {
    const key = `${project.value}/${name}`;
    const editor = new EditorView({ state: states.get(key) ?? newState(name, text) });
    parent.current?.append(editor.dom);
    view.current = editor;
    return (): void => {
      states.set(key, editor.state);
      editor.destroy();
    };
  }, []);

  useLayoutEffect(() => {
    const editor = view.current;
    const current = files.value.get(name)?.content;
    if (!editor || typeof current !== "string") return;
    const { doc } = editor.state;
    const wanted = editor.state.toText(current);
    if (doc.eq(wanted)) return;
    const changes = { from: 0, to: doc.length, insert: wanted };
    editor.dispatch({ changes, annotations: fromOutside.of(true) });
  }, [text]);

  useLayoutEffect(() => {
    const editor = view.current;
    if (!editor || errors === undefined) return;
    editor.dispatch(setDiagnostics(editor.state, diagnostics(errors, name, editor.state.doc)));
  }, [errors]);

  return <div class="editor" ref={parent} />;
}
