/** Finding the places that a command's errors and notes name. */

import type { Diagnostic } from "@codemirror/lint";
import type { Text } from "@codemirror/state";

/** A line, and perhaps a column with the line's excerpt and the carets under it. */
const PLACE = /^line (\d+)(?:, column (\d+):\n.*\n *(\^+)\n|: )/u;

/** A message about another file has the place of the statement that reads that file. */
export function diagnostics(errors: string, name: string, text: Text): Diagnostic[] {
  return errors.split(/^(?=error: |note: )/mu).flatMap((whole): Diagnostic[] => {
    const severity = whole.startsWith("error: ") ? "error" : "warning";
    const rest = whole.slice(whole.indexOf(" ") + 1);
    const place = rest.startsWith(`${name}: `) && PLACE.exec(rest.slice(name.length + 2));
    if (!place) return [];
    const [words, number, column, carets = ""] = place;
    const message = rest.slice(name.length + 2 + words.length).trimEnd();
    const line = text.line(Math.max(1, Math.min(Number(number), text.lines)));
    if (column === undefined) return [{ from: line.from, to: line.to, severity, message }];
    // The engine counts code points, and the editor UTF-16 units.
    const offset = (characters: number): number =>
      line.from + Array.from(line.text).slice(0, characters).join("").length;
    const start = Number(column) - 1;
    return [{ from: offset(start), to: offset(start + carets.length), severity, message }];
  });
}
