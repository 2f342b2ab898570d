// What the stepper's panel and its page share.

import type { Semantics, Step } from "../reports";

export interface Trace {
  steps: Step[];
  output: string;
  /** Why the steps end early, or why there are none. */
  failure: string | null;
}

export interface ToPage {
  semantics: Semantics;
  /** Null while the steps are being computed. */
  trace: Trace | null;
}

export type ToPanel = { kind: "ready" } | { kind: "semantics"; semantics: Semantics };

/** The term before, in and after its redex. Offsets count characters, and not UTF-16 units. */
export function splitAtRedex({ term, redex }: Step): [string, string, string] {
  if (!redex) return [term, "", ""];
  const characters = Array.from(term);
  const slice = (start: number, end?: number) => characters.slice(start, end).join("");
  const end = Math.max(redex.start, redex.end);
  return [slice(0, redex.start), slice(redex.start, end), slice(end)];
}
