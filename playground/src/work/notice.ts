/** The line under the header, which tells what has just happened. */

import { signal } from "@preact/signals";

export interface Notice {
  text: string;
  /** An address to copy. */
  link?: string;
  /** It is on offer only while it would lose nothing newer. */
  undo?: { run: () => void; isSafe: () => boolean };
}

export const notice = signal<Notice | undefined>(undefined);

export function tellOf(error: unknown): void {
  notice.value = { text: error instanceof Error ? error.message : String(error) };
}
