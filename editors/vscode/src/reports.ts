// What the `seam` program reports in JSON, and how that reads as text.

export type Semantics = "default" | "lazy" | "eager" | "by-name";

export interface Summary {
  checked: number;
  safe: number;
  proved: number;
  /** An older server does not count these. */
  refuted?: number;
}

/** Lines and columns count from 1. */
interface Range {
  start: { line: number; column: number };
}

/** It has more fields, which go on to the server unread. */
export interface RunError {
  kind: string;
  message: string;
  party?: string | null;
  path?: string | null;
  range?: Range | null;
  related?: { path: string; range: Range; message: string }[];
}

/** What is said beside a line after a failed run. */
export interface Note {
  path: string;
  line: number;
  text: string;
  isFailure: boolean;
}

export interface Step {
  rule: string;
  term: string;
  /** Offsets into `term`, in Unicode characters. */
  redex?: { start: number; end: number } | null;
  explanation?: string | null;
}

export interface RunReport {
  output: string;
  error: RunError | null;
  steps?: Step[];
}

/** What comes instead of a run when the program has static errors. */
export interface CheckReport {
  files: {
    path: string;
    diagnostics: { severity: string; code: string; message: string; range: Range }[];
  }[];
}

export function semanticsFlags(semantics: Semantics): string[] {
  return semantics === "default" ? [] : ["--semantics", semantics];
}

/** Throws what the process complained of if it printed no report. */
export function parseReport(exit: {
  status: number | string;
  stdout: string;
  stderr: string;
}): RunReport | CheckReport {
  const report = parseJson(exit.stdout);
  if (typeof report === "object" && report !== null) {
    if ("output" in report) return report as RunReport;
    if ("files" in report) return report as CheckReport;
  }
  throw new Error(exit.stderr.trim() || `seam ended (${exit.status}) without a report.`);
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}

export function describeStaticErrors(report: CheckReport): string {
  const errors = report.files.flatMap(({ path, diagnostics }) =>
    diagnostics
      .filter(({ severity }) => severity === "error")
      .map(({ code, message, range }) => `error[${code}]: ${message}\n  at ${place(path, range)}`),
  );
  return [...errors, `Not run: the program has ${count(errors.length, "error")}.`].join("\n");
}

export function describeRunError({ kind, message, party, path, range }: RunError): string {
  const lines = [`error[${kind}]: ${message}`];
  if (path && range) lines.push(`  at ${place(path, range)}`);
  if (party) lines.push(`  the ${party} is to blame`);
  return lines.join("\n");
}

/** One for each line that had a part in the failure. The first thing said of a line stands. */
export function notesOf(error: RunError): Note[] {
  const notes: Note[] = [];
  for (const said of [error, ...(error.related ?? [])]) {
    const { path, range } = said;
    if (!path || !range) continue;
    const { line } = range.start;
    if (notes.some((note) => note.path === path && note.line === line)) continue;
    notes.push({ path, line, text: firstLine(said.message), isFailure: said === error });
  }
  return notes;
}

export function firstLine(text: string): string {
  return text.replace(/\n[^]*/, "");
}

/** Empty if there is nothing to count. */
export function describeSummary({ checked, proved, refuted = 0 }: Summary): string {
  const parts = [];
  if (refuted > 0) parts.push(`${refuted} refuted`);
  if (checked > 0) parts.push(count(checked, "checked cast"));
  if (proved > 0) parts.push(`${proved} proved`);
  return parts.join(", ");
}

export function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}

/** The output view makes a link of this form. */
function place(path: string, { start }: Range): string {
  return `${path}:${start.line}:${start.column}`;
}
