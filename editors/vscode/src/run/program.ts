// One `seam run`: its output as it comes, and at the end its report.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { createReadStream } from "node:fs";
import * as fs from "node:fs/promises";
import { tmpdir } from "node:os";
import * as path from "node:path";
import { Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { setTimeout } from "node:timers/promises";
import { parseReport, type CheckReport, type RunReport } from "../reports";

export interface Run {
  binary: string;
  flags: string[];
  file: string;
  args: string[];
  cwd: string;
  /** What is typed, or the path of a file, or nothing. */
  input: Readable | string | undefined;
  write: (text: string) => void;
  signal: AbortSignal;
}

/** A terminal cannot tell an extension to slow down, and endless output would freeze the window. */
const CHARACTERS_PER_MS = 500;

/** Aborting kills the program, and rejects once all that it printed is written. */
export async function runProgram(run: Run): Promise<RunReport | CheckReport> {
  const folder = await fs.mkdtemp(path.join(tmpdir(), "seam-run-"));
  try {
    const report = path.join(folder, "report.json");
    const status = await stream(run, report);
    run.signal.throwIfAborted();
    const json = await fs.readFile(report, "utf8").catch(() => "");
    return parseReport({ status, stdout: json, stderr: "" });
  } finally {
    await fs.rm(folder, { recursive: true, force: true });
  }
}

async function stream(run: Run, report: string): Promise<number | string> {
  const input = await opened(run.input);
  // Reports name a file as it was given, and a name that starts with `-` would be a flag.
  const file = path.relative(run.cwd, run.file).replace(/^-/, "./-");
  const args = ["run", "--report", report, ...run.flags, file, "--", ...run.args];
  const child = spawn(run.binary, args, {
    cwd: run.cwd,
    env: { CLICOLOR_FORCE: "1", ...process.env },
    windowsHide: true,
  });
  const kill = () => child.kill("SIGKILL");
  run.signal.addEventListener("abort", kill);
  if (run.signal.aborted) kill();
  // A program need not read its input, and then the pipe breaks.
  child.stdin.on("error", () => undefined);
  input.on("error", () => child.stdin.end()).pipe(child.stdin);
  try {
    // The complaints come last, where they would be if both streams were one.
    const [, complaints] = await Promise.all([
      once(child, "close"),
      text(child.stderr),
      copySlowly(child.stdout, run.write),
    ]);
    run.write(complaints);
    return child.exitCode ?? child.signalCode ?? "unknown";
  } finally {
    run.signal.removeEventListener("abort", kill);
    input.destroy();
  }
}

async function opened(input: Run["input"]): Promise<Readable> {
  if (typeof input !== "string") return input ?? Readable.from([]);
  const file = createReadStream(input);
  await once(file, "readable").catch((error: unknown) => {
    const { code } = error as NodeJS.ErrnoException;
    throw new Error(`The input ${input} cannot be read (${code}).`);
  });
  return file;
}

async function copySlowly(output: Readable, write: Run["write"]): Promise<void> {
  for await (const chunk of output.setEncoding("utf8") as AsyncIterable<string>) {
    write(chunk);
    await setTimeout(chunk.length / CHARACTERS_PER_MS);
  }
}
