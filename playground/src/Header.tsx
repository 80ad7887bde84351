import { type Signal, signal } from "@preact/signals";
import { course } from "built";
import type { VNode } from "preact";
import { background, foreground } from "./engine/engine.ts";
import { Select, TextField } from "./results/fields.tsx";
import { pack } from "./work/link.ts";
import { notice, tellOf } from "./work/notice.ts";
import {
  OWN_WORK,
  deleteSharedProject,
  files,
  openName,
  project,
  sharedProjects,
} from "./work/project.ts";
import { cannotSave, recall, remember } from "./work/storage.ts";

async function share(): Promise<void> {
  // The link opens on its first file.
  const open = [...files.value].filter(([name]) => name === openName.value);
  const link = new URL(`#${await pack(new Map([...open, ...files.value]))}`, location.href).href;
  notice.value = { text: "This link holds the project's files as they are now.", link };
}

function stop(): void {
  background.stop();
  foreground.stop();
}

const address = {
  get value(): string {
    return project.value;
  },
  set value(name: string) {
    location.hash = name;
  },
};

/** The titles that have been typed since the page was loaded. */
const typedTitles = signal<Record<string, string>>({});

function titleOfShared(name: string): string {
  return typedTitles.value[name] ?? recall(name, "title");
}

const title = {
  get value(): string {
    return titleOfShared(project.value);
  },
  set value(text: string) {
    remember(project.value, "title", text);
    typedTitles.value = { ...typedTitles.value, [project.value]: text };
  },
};

function deleteProject(): void {
  title.value = "";
  deleteSharedProject().catch(tellOf);
}

function NoticeLine(): VNode | null {
  if (!notice.value) return null;
  const { text, link, undo } = notice.value;
  const close = (): undefined => (notice.value = undefined);
  const undoAndClose = (): void => {
    undo?.run();
    close();
  };
  const copy = async (text: string): Promise<void> => {
    await navigator.clipboard.writeText(text);
    tellOf("The link is copied.");
  };
  return (
    <div class="bar notice">
      <span>{text}</span>
      {link && (
        <>
          <label class="wide">
            Link
            <input readOnly value={link} onFocus={({ currentTarget }) => currentTarget.select()} />
          </label>
          {isSecureContext && <button onClick={() => void copy(link).catch(tellOf)}>Copy</button>}
        </>
      )}
      {undo?.isSafe() && <button onClick={undoAndClose}>Undo</button>}
      <button onClick={close}>Close</button>
    </div>
  );
}

export function Header({ showsReader }: { showsReader: Signal<boolean> }): VNode {
  const titleOf = (name: string): string =>
    name === OWN_WORK
      ? "My work"
      : (course.pages[name]?.title ?? `From a link: ${titleOfShared(name) || name}`);
  const names = [...Object.keys(course.projects), ...sharedProjects.value];
  const isBusy = background.pending.value + foreground.pending.value > 0;
  return (
    <header>
      <div class="bar">
        <h1>wmta</h1>
        <Select
          label="Project"
          options={Object.fromEntries(names.map((name) => [name, titleOf(name)]))}
          chosen={address}
        />
        <button onClick={() => (showsReader.value = !showsReader.value)}>
          {showsReader.value ? "Hide the text" : "Show the text"}
        </button>
        {sharedProjects.value.includes(project.value) && (
          <>
            <TextField label="Title" text={title} />
            <button onClick={deleteProject}>Delete project</button>
          </>
        )}
        <span class="spacer" />
        <button class={isBusy ? "stop busy" : "stop"} aria-disabled={!isBusy} onClick={stop}>
          Stop
        </button>
        <button onClick={() => void share().catch(tellOf)}>Share</button>
      </div>
      <div role="status">
        {cannotSave.value && (
          <div class="bar notice">
            This browser does not let the page keep your work. Share or download it before you
            leave.
          </div>
        )}
        <NoticeLine />
      </div>
    </header>
  );
}
