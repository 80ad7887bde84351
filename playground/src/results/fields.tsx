/** The fields of the forms, each bound to a signal. */

import type { Signal } from "@preact/signals";
import type { VNode } from "preact";
import { kindOf } from "../work/files.ts";
import { files } from "../work/project.ts";

interface SelectProps {
  label: string;
  /** The words for each value. */
  options: Record<string, string>;
  chosen: Pick<Signal<string>, "value">;
}

export function Select({ label, options, chosen }: SelectProps): VNode {
  return (
    <label>
      {label}
      <select onChange={({ currentTarget }) => (chosen.value = currentTarget.value)}>
        {Object.entries(options).map(([value, words]) => (
          <option key={value} value={value} selected={value === chosen.value}>
            {words}
          </option>
        ))}
      </select>
    </label>
  );
}

interface TextProps {
  label: string;
  text: Pick<Signal<string>, "value">;
  hint?: string;
  isWide?: boolean;
}

export function TextField({ label, text, hint = "", isWide = false }: TextProps): VNode {
  return (
    <label class={isWide ? "wide" : ""}>
      {label}
      <input
        value={text.value}
        placeholder={hint}
        spellcheck={false}
        autocapitalize="off"
        autocomplete="off"
        onInput={({ currentTarget }) => (text.value = currentTarget.value)}
      />
    </label>
  );
}

/** The files that a command takes as operands. */
export function operandNames(): string[] {
  return [...files.value.keys()].filter((name) => kindOf(name) !== "drawing");
}

/** So many operands: those that were chosen and still exist, and otherwise the project's files in turn. */
export function operandsOf(chosen: readonly string[], count: number): string[] {
  const names = operandNames();
  return Array.from({ length: count }, (_, at) => {
    return names.find((name) => name === chosen[at]) ?? names[at % names.length] ?? "";
  });
}

interface OperandProps {
  labels: readonly string[];
  chosen: Signal<string[]>;
}

export function OperandFields({ labels, chosen }: OperandProps): VNode {
  const options = Object.fromEntries(operandNames().map((name) => [name, name]));
  const operands = operandsOf(chosen.value, labels.length);
  const field = (at: number): SelectProps["chosen"] => ({
    get value(): string {
      return operands[at] ?? "";
    },
    set value(name: string) {
      chosen.value = operands.with(at, name);
    },
  });
  return (
    <>
      {labels.map((label, at) => (
        <Select label={label} options={options} chosen={field(at)} />
      ))}
    </>
  );
}

export function submitting(action: () => Promise<void>): (event: Event) => void {
  return (event) => {
    event.preventDefault();
    void action();
  };
}
