/** What a command has printed. */

import type { VNode } from "preact";
import type { Bytes, Outcome } from "../engine/protocol.ts";
import { asText, textOf } from "../work/bytes.ts";
import { download } from "../work/files.ts";
import { Picture } from "./Drawing.tsx";
import { type Job, isOutdated } from "./jobs.ts";

/** More would make the page slow. */
const MAX_SHOWN_CHARACTERS = 50_000;
const MAX_SHOWN_ROWS = 500;

export function Messages({ errors }: { errors: string }): VNode {
  const messages = errors.slice(0, MAX_SHOWN_CHARACTERS).split(/^(?=error: |note: )/mu);
  return (
    <div class="messages" role="status">
      {messages.filter(Boolean).map((message) => (
        <pre class={message.startsWith("error: ") ? "error" : "note"}>{message}</pre>
      ))}
    </div>
  );
}

function Rest({ output, words }: { output: Bytes; words: string }): VNode {
  return (
    <p>
      {words} <button onClick={() => download("output", output)}>Download all of it</button>
    </p>
  );
}

export function Printed({ output }: { output: Bytes }): VNode | null {
  const text = asText(output);
  if (text === undefined) return <Rest output={output} words="The output is binary." />;
  if (text.startsWith("<svg ")) return <Picture svg={text} label="The drawing" />;
  if (text === "") return null;
  return (
    <>
      <pre class="printed">{text.slice(0, MAX_SHOWN_CHARACTERS)}</pre>
      {text.length > MAX_SHOWN_CHARACTERS && (
        <Rest output={output} words="This is the beginning." />
      )}
    </>
  );
}

/** Lines that have a text for each tape and then a weight, with tabs between. */
export function TupleTable({ title, outcome }: { title: string; outcome: Outcome }): VNode {
  const lines = textOf(outcome.output)
    .split("\n", MAX_SHOWN_ROWS + 1)
    .filter(Boolean);
  const rows = lines.slice(0, MAX_SHOWN_ROWS).map((line) => line.split("\t"));
  const headings = rows[0]?.map((_, at, all) =>
    at + 1 < all.length ? `Tape ${String(at + 1)}` : "Weight",
  );
  const cell = (text: string): string =>
    text === "<eps>" || text === "" ? "ε" : text.slice(0, 1000);
  return (
    <div class="tuples" tabIndex={0}>
      <table>
        <caption>{title}</caption>
        <thead>
          <tr>
            {headings?.map((heading) => (
              <th>{heading}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr>
              {row.map((text) => (
                <td>{cell(text)}</td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
      {lines.length > MAX_SHOWN_ROWS && <Rest output={outcome.output} words="There are more." />}
      <Messages errors={outcome.errors} />
    </div>
  );
}

/** The command behind a form, for the student to learn and to copy. */
export function CommandLine({ job }: { job: Job }): VNode {
  return (
    <>
      <pre class="command">{job.line}</pre>
      {isOutdated(job) && <p class="outdated">A file has changed since this ran.</p>}
    </>
  );
}
