/** The project that is open: the student's own work, a lesson's files, or those of a link. */

import { batch, computed, signal } from "@preact/signals";
import { course } from "built";
import type { Bytes } from "../engine/protocol.ts";
import { bytesOf } from "./bytes.ts";
import { type Files, type WorkFile, contentOf, problemWithName } from "./files.ts";
import { LINK_PREFIX, unpack } from "./link.ts";
import { notice, tellOf } from "./notice.ts";
import {
  type Changes,
  forget,
  load,
  onChangeInAnotherTab,
  recall,
  remember,
  save,
  storedProjects,
} from "./storage.ts";

export const OWN_WORK = "work";
const SHARED = "shared-";

/** Its name is the fragment of the page's address. */
export const project = signal("");
export const files = signal<Files>(new Map());
export const sharedProjects = signal<string[]>([]);
export const chosenName = signal("");

/** The file in the editor: the chosen one, or the first if that is gone. */
export const openName = computed(() =>
  files.value.has(chosenName.value) ? chosenName.value : [...files.value.keys()][0],
);

/** The files that a project begins with. */
export function startingFiles(name: string): Files {
  const texts = Object.entries(course.projects[name] ?? {});
  return new Map(texts.map(([name, content]) => [name, { content, flags: "" }]));
}

function changed(old: Files, changes: Changes): Files {
  const all = new Map(old);
  for (const [name, file] of changes) {
    if (file) all.set(name, file);
    else all.delete(name);
  }
  return all;
}

export function change(changes: Changes, within = project.value): void {
  if (within === project.value) files.value = changed(files.value, changes);
  void save(within, changes);
}

/** Makes changes that may lose a text, and offers to take them back. */
export function changeWithUndo(changes: Changes, text: string): void {
  const within = project.value;
  const before = new Map([...changes.keys()].map((name) => [name, files.value.get(name) ?? null]));
  change(changes);
  const isSafe = (): boolean =>
    [...changes].every(([name, file]) => (files.value.get(name) ?? null) === file);
  notice.value = { text, undo: { run: (): void => change(before, within), isSafe } };
}

/** Adds files that a command has written or the student has opened. */
export function addFiles(contents: ReadonlyMap<string, Bytes>): void {
  const problem = [...contents.keys()].map(problemWithName).find(Boolean);
  if (problem) {
    tellOf(`Nothing was added: ${problem}.`);
    return;
  }
  const flagsOf = (name: string): string => files.value.get(name)?.flags ?? "";
  const changes = new Map(
    [...contents].map(([name, bytes]) => [
      name,
      { content: contentOf(bytes), flags: flagsOf(name) },
    ]),
  );
  const replaced = [...changes].flatMap(([name, { content }]) =>
    (files.value.get(name)?.content ?? content) === content ? [] : [name],
  );
  if (replaced.length > 0) changeWithUndo(changes, `Replaced ${replaced.join(", ")}.`);
  else if (changes.size > 0) change(changes);
}

function areSame(stored: Changes, received: Files): boolean {
  const isSame = ([name, file]: [string, WorkFile]): boolean => {
    const own = stored.get(name);
    const [a, b] = [bytesOf(own?.content ?? ""), bytesOf(file.content)];
    return (
      own?.flags === file.flags && a.length === b.length && a.every((byte, at) => byte === b[at])
    );
  };
  return stored.size === received.size && [...received].every(isSame);
}

/** A link's files become a project of their own, so that they replace nobody's work, not even on an earlier copy. */
async function receive(fragment: string): Promise<string> {
  const received = await unpack(fragment);
  for (let number = 1; ; number++) {
    const name = SHARED + String(number);
    const stored = await load(name);
    if (stored.size === 0) await save(name, received);
    else if (!areSame(stored, received)) continue;
    remember(name, "open file", [...received.keys()][0] ?? "");
    return name;
  }
}

export async function deleteSharedProject(): Promise<void> {
  const [name, before] = [project.value, files.value];
  await forget(name);
  history.replaceState(null, "", `#${OWN_WORK}`);
  await openFromAddress();
  const run = (): void => void save(name, before).then(() => (location.hash = name));
  const isSafe = (): boolean => !sharedProjects.value.includes(name);
  notice.value = { text: "The project is deleted.", undo: { run, isSafe } };
}

async function openFromAddress(): Promise<void> {
  const fragment = location.hash.slice(1);
  let name = fragment;
  if (fragment.startsWith(LINK_PREFIX)) {
    name = await receive(fragment).catch((error: unknown) => (tellOf(error), OWN_WORK));
  }
  const shared = (await storedProjects()).filter((own) => own.startsWith(SHARED));
  if (!Object.hasOwn(course.projects, name) && !shared.includes(name)) {
    if (name !== "") tellOf("This browser has no such project. To pass work on, use Share.");
    name = OWN_WORK;
  }
  const stored = await load(name);
  if (location.hash.slice(1) !== fragment) return;
  history.replaceState(null, "", `#${name}`);
  batch(() => {
    [project.value, sharedProjects.value, chosenName.value] = [
      name,
      shared,
      recall(name, "open file"),
    ];
    files.value = changed(startingFiles(name), stored);
  });
}

export async function followAddress(): Promise<void> {
  addEventListener("hashchange", () => {
    notice.value = undefined;
    void openFromAddress();
  });
  onChangeInAnotherTab((within, changes) => {
    if (within === project.value) files.value = changed(files.value, changes);
  });
  await openFromAddress();
  chosenName.subscribe((name) => remember(project.peek(), "open file", name));
}
