/** Colours for the notations. Only the engine parses them. */

import { StreamLanguage } from "@codemirror/language";
import type { Extension } from "@codemirror/state";
import type { Kind } from "../work/files.ts";

type Token = [pattern: RegExp, style: string | null];

const ESCAPED: Token = [/^%./u, "string"];
const QUOTED: Token = [/^("[^"]*"|\{[^}]*\})/u, "string"];
const WORD: Token = [/^[\p{L}\p{N}]+/u, null];

const TOKENS: Partial<Record<Kind, Token[]>> = {
  script: [
    ESCAPED,
    QUOTED,
    [/^(\.#\.|\.[oOxPp]\.|@?->@?|\(->\)|=>|\|\||_)/u, "atom"],
    [/^[#!].*/u, "comment"],
    [/^\w+\.[a-z]{3,}\b/u, null],
    [/^(define|def|regex|read|source|lexc)\b/u, "keyword"],
    [/^::-?[\d.]+/u, "number"],
    WORD,
  ],
  lexc: [
    ESCAPED,
    [/^!.*/u, "comment"],
    [/^(LEXICON|Multichar_Symbols|Definitions|END)\b/u, "keyword"],
    [/^#/u, "atom"],
    QUOTED,
    WORD,
  ],
  rules: [
    ESCAPED,
    QUOTED,
    [/^!.*/u, "comment"],
    [
      /^(Alphabet|Tapes|Diacritics|Sets|Definitions|Rules|where|except|matched|mixed)\b/u,
      "keyword",
    ],
    [/^(<=>|=>|\/?<=|_)/u, "atom"],
    WORD,
  ],
  machine: [
    [/^# .*/u, "comment"],
    [/^<eps>/u, "atom"],
    [/^-?[\d.]+(?=\s|$)/u, "number"],
    [/^\S+/u, null],
  ],
};

export function language(kind: Kind): Extension {
  return StreamLanguage.define({
    token(stream): string | null {
      const found = TOKENS[kind]?.find(([pattern]) => stream.match(pattern));
      if (!found) stream.next();
      return found?.[1] ?? null;
    },
  });
}
