/** The line under the header, which tells what has just happened. */

import { signal } from "@preact/signals";

export interface Notice {
  text: string;
  /** An address to copy. */
  link?: string;
  undo?: () => void;
}

export const notice = signal<Notice | undefined>(undefined);

export function tellOf(error: unknown): void {
  notice.value = { text: error instanceof Error ? error.message : String(error) };
}
