import type { Signal } from "@preact/signals";
import { course } from "built";
import type { VNode } from "preact";
import { background, foreground } from "./engine/engine.ts";
import { Select } from "./results/fields.tsx";
import { pack } from "./work/link.ts";
import { notice, tellOf } from "./work/notice.ts";
import { OWN_WORK, files, project, sharedProjects } from "./work/project.ts";
import { cannotSave } from "./work/storage.ts";

async function share(): Promise<void> {
  const link = new URL(`#${await pack(files.value)}`, location.href).href;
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

function NoticeLine(): VNode | null {
  if (!notice.value) return null;
  const { text, link, undo } = notice.value;
  const close = (): undefined => (notice.value = undefined);
  const undoAndClose = (): void => {
    undo?.();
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
      {undo && <button onClick={undoAndClose}>Undo</button>}
      <button onClick={close}>Close</button>
    </div>
  );
}

export function Header({ showsReader }: { showsReader: Signal<boolean> }): VNode {
  const titleOf = (name: string): string =>
    name === OWN_WORK ? "My work" : (course.pages[name]?.title ?? `From a link (${name})`);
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
