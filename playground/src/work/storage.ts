/** Files in the browser's database, each under its own key, so that two tabs do not undo each other's work. */

import { signal } from "@preact/signals";
import { createStore, delMany, entries, keys, setMany } from "idb-keyval";
import type { WorkFile } from "./files.ts";

/** `null` stands for a file that was deleted. */
export type Changes = ReadonlyMap<string, WorkFile | null>;
type Key = [project: string, name: string];

const store = createStore("wmta-playground", "files-1");
const tabs = new BroadcastChannel("wmta-playground");
/** What the database does not have yet, by project. */
const unsaved = new Map<string, Map<string, WorkFile | null>>();

/** Whether the browser has refused to keep something. */
export const cannotSave = signal(false);

addEventListener("beforeunload", (event) => {
  if ([...unsaved.values()].some((changes) => changes.size > 0)) event.preventDefault();
});

export async function save(project: string, changes: Changes): Promise<void> {
  unsaved.set(project, new Map([...(unsaved.get(project) ?? []), ...changes]));
  try {
    const keyed = [...changes].map(([name, file]): [Key, WorkFile | null] => [
      [project, name],
      file,
    ]);
    await setMany(keyed, store);
  } catch {
    cannotSave.value = true;
    return;
  }
  const waiting = unsaved.get(project);
  for (const [name, file] of changes) if (waiting?.get(name) === file) waiting.delete(name);
  tabs.postMessage([project, changes]);
}

async function read<T>(query: () => Promise<T[]>): Promise<T[]> {
  try {
    return await query();
  } catch {
    cannotSave.value = true;
    return [];
  }
}

export async function load(project: string): Promise<Changes> {
  const all = await read(() => entries<Key, WorkFile | null>(store));
  const own = all
    .filter(([key]) => key[0] === project)
    .map(([key, file]) => [key[1], file] as const);
  return new Map([...own, ...(unsaved.get(project) ?? [])]);
}

export async function storedProjects(): Promise<string[]> {
  const stored = await read(() => keys<Key>(store));
  return [...new Set([...stored.map(([project]) => project), ...unsaved.keys()])];
}

export function onChangeInAnotherTab(listener: (project: string, changes: Changes) => void): void {
  tabs.addEventListener("message", ({ data }: MessageEvent<[string, Changes]>) =>
    listener(...data),
  );
}

export async function forget(project: string): Promise<void> {
  const own = (await read(() => keys<Key>(store))).filter((key) => key[0] === project);
  unsaved.delete(project);
  await delMany(own, store);
}

type Detail = "open file" | "title";

/** Keeps a detail that is no loss if the browser refuses it. */
export function remember(project: string, detail: Detail, value: string): void {
  try {
    localStorage.setItem(`wmta-playground/${project}/${detail}`, value);
  } catch {
    // It will be recalled as empty.
  }
}

export function recall(project: string, detail: Detail): string {
  try {
    return localStorage.getItem(`wmta-playground/${project}/${detail}`) ?? "";
  } catch {
    return "";
  }
}
