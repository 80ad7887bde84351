/** What the page and its workers say to each other. */

export type Bytes = Uint8Array<ArrayBuffer>;

/** A command's words, of which the first is the program's name. */
export type Command = readonly string[];

/** A construction one step at a time, as `reports/src/walkthrough.rs` makes it. */
export interface Walkthrough {
  title: string;
  legend: string[];
  /** The operands, and then the result. */
  panels: { name: string; svg: string }[];
  steps: Step[];
}

export interface Step {
  kind: "state" | "arc" | "refused" | "end";
  words: string;
  /** For each panel, the values of `data-part` that the step is about. */
  parts: string[][];
}

/** What a command did. */
export interface Outcome {
  status: number;
  output: Bytes;
  /** Its notes and errors. */
  errors: string;
  walkthroughs: Walkthrough[];
  written: Map<string, Bytes>;
}

export interface Request {
  /** The engine, in a worker's first request. */
  code: Bytes | undefined;
  /** The whole folder, unless the worker has it already. */
  folder: Map<string, Bytes | string> | undefined;
  command: Command;
  input: Bytes;
}

export type Response = { outcome: Outcome; memoryBytes: number } | { crash: string };
