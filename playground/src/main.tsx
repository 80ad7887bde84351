import { signal } from "@preact/signals";
import { type VNode, render } from "preact";
import { openFiles } from "./editor/FileBar.tsx";
import { FilePane } from "./editor/FilePane.tsx";
import { Header } from "./Header.tsx";
import { Reader } from "./reader/Reader.tsx";
import { inspectWhileTyping } from "./results/inspection.ts";
import { ResultPane } from "./results/ResultPane.tsx";
import { tellOf } from "./work/notice.ts";
import { followAddress } from "./work/project.ts";

const showsReader = signal(true);

function Page(): VNode {
  return (
    <>
      <Header showsReader={showsReader} />
      <main class={showsReader.value ? "with-reader" : ""}>
        {showsReader.value && <Reader />}
        <FilePane />
        <ResultPane />
      </main>
    </>
  );
}

/** A dropped file is opened. Left alone, the browser would leave the page, or the editor paste the file. */
function onDrag(event: DragEvent): void {
  if (!event.dataTransfer?.types.includes("Files")) return;
  event.preventDefault();
  event.stopPropagation();
  if (event.type === "drop") openFiles([...event.dataTransfer.files]).catch(tellOf);
}

addEventListener("dragover", onDrag, { capture: true });
addEventListener("drop", onDrag, { capture: true });

void followAddress().then(() => {
  inspectWhileTyping();
  document.getElementById("loading")?.remove();
  render(<Page />, document.body.appendChild(document.createElement("div")));
});
