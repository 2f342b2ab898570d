// What became of each check in a file, and which mark a line gets for that.

import type { Range } from "vscode-languageclient";

/** From the best to the worst. */
export const KINDS = ["proved", "cast", "refuted"] as const;

export type Kind = (typeof KINDS)[number];

export interface Mark {
  range: Range;
  kind: Kind;
}

/** A cast counts where its hint is, at its end, and another check where it starts. */
export function worstOfEachLine(marks: Mark[]): Map<number, Kind> {
  const lines = new Map<number, Kind>();
  for (const { range, kind } of marks) {
    const { line } = kind === "cast" ? range.end : range.start;
    if (KINDS.indexOf(kind) >= KINDS.indexOf(lines.get(line) ?? "proved")) lines.set(line, kind);
  }
  return lines;
}
