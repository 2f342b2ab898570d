// The commands that run a file and stop it.

import * as path from "node:path";
import * as vscode from "vscode";
import { registerCommand, requireTrust } from "./commands";
import { savedProgram, workingDirectory } from "./documents";
import { messageOf, withoutLinks } from "./messages";
import { execute } from "./process";
import { runFinished } from "./protocol";
import {
  describeRunError,
  describeStaticErrors,
  parseReport,
  semanticsFlags,
  type CheckReport,
  type RunReport,
} from "./reports";
import type { Server } from "./server";
import { runSemantics } from "./settings";

export function registerRun(server: Server): vscode.Disposable {
  const runner = new Runner(server);
  return vscode.Disposable.from(
    runner,
    registerCommand("seam.run", (argument) => runner.run(argument)),
    vscode.commands.registerCommand("seam.stop", () => runner.stop()),
  );
}

/** Runs one program at a time: a new run stops the last. */
class Runner implements vscode.Disposable {
  private readonly output = vscode.window.createOutputChannel("Seam Run");
  private current: AbortController | undefined;

  constructor(private readonly server: Server) {}

  async run(argument: unknown): Promise<void> {
    requireTrust();
    const document = await savedProgram(argument);
    if (!document) return;

    this.stop();
    const run = new AbortController();
    this.setCurrent(run);
    this.output.replace(`Running ${document.fileName}\n`);
    this.output.show(true);
    const version = document.version;
    try {
      const report = await this.executeWithProgress(document.uri, run);
      this.output.appendLine(describe(report));
      // After an edit, the error's range would point at other text.
      if (document.version === version) await this.tellServer(document.uri, report);
    } catch (error) {
      if (this.current === run)
        this.output.appendLine(run.signal.aborted ? "Stopped." : messageOf(error));
    } finally {
      if (this.current === run) this.setCurrent(undefined);
    }
  }

  stop(): void {
    this.current?.abort();
  }

  dispose(): void {
    this.stop();
    this.current = undefined;
    this.output.dispose();
  }

  private setCurrent(run: AbortController | undefined): void {
    this.current = run;
    void vscode.commands.executeCommand("setContext", "seam.running", run !== undefined);
  }

  private async executeWithProgress(
    file: vscode.Uri,
    run: AbortController,
  ): Promise<RunReport | CheckReport> {
    const invocation = {
      binary: this.server.binary(),
      args: ["run", "--format", "json", ...semanticsFlags(runSemantics(file)), file.fsPath],
      cwd: workingDirectory(file),
      signal: run.signal,
    };
    const progress = {
      location: vscode.ProgressLocation.Notification,
      title: withoutLinks(`Running ${path.basename(file.fsPath)}`),
      cancellable: true,
    };
    const exit = await vscode.window.withProgress(progress, (_, cancellation) => {
      cancellation.onCancellationRequested(() => run.abort());
      return execute(invocation);
    });
    return parseReport(exit);
  }

  private async tellServer(file: vscode.Uri, report: RunReport | CheckReport): Promise<void> {
    const client = await this.server.running();
    await client?.sendNotification(runFinished, {
      textDocument: { uri: file.toString() },
      error: "files" in report ? null : report.error,
    });
  }
}

function describe(report: RunReport | CheckReport): string {
  if ("files" in report) return describeStaticErrors(report);
  return report.output + (report.error ? describeRunError(report.error) : "Finished.");
}
