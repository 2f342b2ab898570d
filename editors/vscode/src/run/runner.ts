// The commands that run a file and stop it.

import * as path from "node:path";
import * as vscode from "vscode";
import { registerCommand, requireTrust } from "../commands";
import { savedProgram, workingDirectory } from "../documents";
import { messageOf } from "../messages";
import { runFinished } from "../protocol";
import {
  firstLine,
  semanticsFlags,
  type CheckReport,
  type RunError,
  type RunReport,
} from "../reports";
import type { Server } from "../server";
import { runSemantics } from "../settings";
import { splitArguments } from "./arguments";
import { runProgram } from "./program";
import { askForSetup, Setups, type Setup } from "./setup";
import { RunTerminal } from "./terminal";
import { Trail } from "./trail";

export function registerRun(server: Server, memory: vscode.Memento): vscode.Disposable {
  const runner = new Runner(server);
  const setups = new Setups(memory);
  return vscode.Disposable.from(
    runner,
    registerCommand("seam.run", async (argument) => {
      requireTrust();
      const document = await savedProgram(argument);
      if (document) await runner.run(document, setups.of(document.uri));
    }),
    registerCommand("seam.runWith", async (argument) => {
      requireTrust();
      const document = await savedProgram(argument);
      const setup = document && (await askForSetup(document.uri, setups.of(document.uri)));
      if (!document || !setup) return;
      await setups.remember(document.uri, setup);
      await runner.run(document, setup);
    }),
    vscode.commands.registerCommand("seam.stop", () => runner.stop()),
  );
}

/** Runs one program at a time: a new run stops the last. */
class Runner implements vscode.Disposable {
  private readonly trail = new Trail();
  private terminal: RunTerminal | undefined;
  private current: AbortController | undefined;
  /** A run waits for the last one's output, so that the two never mix. */
  private runs = Promise.resolve();

  constructor(private readonly server: Server) {}

  run(document: vscode.TextDocument, setup: Setup): Promise<void> {
    this.stop();
    const run = new AbortController();
    this.setCurrent(run);
    const finished = this.runs
      .then(() => this.runInTerminal(document, setup, run.signal))
      .finally(() => {
        if (this.current === run) this.setCurrent(undefined);
      });
    this.runs = finished.catch(() => undefined);
    return finished;
  }

  stop(): void {
    this.current?.abort();
  }

  dispose(): void {
    this.stop();
    this.terminal?.dispose();
    this.trail.dispose();
  }

  private setCurrent(run: AbortController | undefined): void {
    this.current = run;
    void vscode.commands.executeCommand("setContext", "seam.running", run !== undefined);
  }

  private async runInTerminal(
    document: vscode.TextDocument,
    { input, args }: Setup,
    signal: AbortSignal,
  ): Promise<void> {
    const { uri: file, version } = document;
    if (!this.terminal || this.terminal.isClosed)
      this.terminal = new RunTerminal(() => this.stop());
    const terminal = this.terminal;
    this.trail.show(null);
    await terminal.start(heading(file, { input, args }));
    try {
      const report = await runProgram({
        binary: this.server.binary(),
        flags: semanticsFlags(runSemantics(file)),
        file: file.fsPath,
        args: splitArguments(args),
        cwd: workingDirectory(file),
        input: input.from === "terminal" ? terminal.typedInput() : input.path,
        write: (text) => terminal.write(text),
        signal,
      });
      terminal.finish(ending(report));
      // After an edit, the error's range would point at other text.
      if (document.version === version)
        await this.mark(file, "files" in report ? null : report.error);
    } catch (error) {
      terminal.finish(signal.aborted ? "Stopped." : messageOf(error));
    }
  }

  private async mark(file: vscode.Uri, error: RunError | null): Promise<void> {
    this.trail.show(error);
    const client = await this.server.running();
    await client?.sendNotification(runFinished, {
      textDocument: { uri: file.toString() },
      error,
    });
  }
}

/** The run, as one would write it in a shell. */
function heading(file: vscode.Uri, { input, args }: Setup): string {
  const name = (absolute: string) => path.relative(workingDirectory(file), absolute);
  const words = ["seam run", name(file.fsPath)];
  if (args !== "") words.push("--", args);
  if (input.from === "file") words.push("<", name(input.path));
  return words.join(" ");
}

/** A long report scrolls out of sight, so its first line is said again. */
function ending(report: RunReport | CheckReport): string {
  if ("files" in report) return "Not run: the program has errors.";
  return report.error ? `Failed: ${firstLine(report.error.message)}` : "Finished.";
}
