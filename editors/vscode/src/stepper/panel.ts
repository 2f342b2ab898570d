// The stepper's panel: runs `seam step` and hands the result to the page.

import * as path from "node:path";
import * as vscode from "vscode";
import { registerCommand, requireTrust } from "../commands";
import { savedProgram, workingDirectory } from "../documents";
import { messageOf } from "../messages";
import { execute } from "../process";
import {
  describeRunError,
  describeStaticErrors,
  parseReport,
  semanticsFlags,
  type Semantics,
} from "../reports";
import type { Server } from "../server";
import { maxSteps, runSemantics } from "../settings";
import type { ToPage, ToPanel, Trace } from "./model";
import { page } from "./page";

export function registerStepper(server: Server, extension: vscode.Uri): vscode.Disposable {
  let stepper: Stepper | undefined;
  return vscode.Disposable.from(
    registerCommand("seam.step", async (argument) => {
      requireTrust();
      const document = await savedProgram(argument);
      if (!document) return;
      const column = stepper?.column ?? vscode.ViewColumn.Beside;
      const replaced = stepper;
      stepper = new Stepper(server, document.uri, openPanel(document.uri, extension, column));
      replaced?.dispose();
    }),
    { dispose: () => stepper?.dispose() },
  );
}

function openPanel(
  file: vscode.Uri,
  extension: vscode.Uri,
  column: vscode.ViewColumn,
): vscode.WebviewPanel {
  const assets = vscode.Uri.joinPath(extension, "dist");
  const panel = vscode.window.createWebviewPanel(
    "seam.stepper",
    `Steps of ${path.basename(file.fsPath)}`,
    column,
    {
      enableScripts: true,
      localResourceRoots: [assets],
      retainContextWhenHidden: true,
    },
  );
  const asset = (name: string) =>
    panel.webview.asWebviewUri(vscode.Uri.joinPath(assets, name)).toString();
  panel.webview.html = page({
    origin: panel.webview.cspSource,
    script: asset("stepper.js"),
    style: asset("stepper.css"),
  });
  return panel;
}

class Stepper implements vscode.Disposable {
  private semantics: Semantics;
  private loading: AbortController | undefined;
  private closed = false;

  constructor(
    private readonly server: Server,
    private readonly file: vscode.Uri,
    private readonly panel: vscode.WebviewPanel,
  ) {
    this.semantics = runSemantics(file);
    const listeners = vscode.Disposable.from(
      panel.webview.onDidReceiveMessage((message: ToPanel) => {
        if (message.kind === "semantics") this.semantics = message.semantics;
        void this.load();
      }),
      vscode.workspace.onDidSaveTextDocument(({ uri }) => {
        if (uri.toString() === file.toString()) void this.load();
      }),
    );
    panel.onDidDispose(() => {
      this.closed = true;
      this.loading?.abort();
      listeners.dispose();
    });
  }

  get column(): vscode.ViewColumn | undefined {
    return this.closed ? undefined : this.panel.viewColumn;
  }

  dispose(): void {
    this.panel.dispose();
  }

  private async load(): Promise<void> {
    this.loading?.abort();
    this.loading = new AbortController();
    const { signal } = this.loading;
    this.post(null);
    const trace = await this.trace(signal).catch((error: unknown) => noSteps(messageOf(error)));
    if (!signal.aborted) this.post(trace);
  }

  private async trace(signal: AbortSignal): Promise<Trace> {
    const flags = [...semanticsFlags(this.semantics), "--max-steps", String(maxSteps(this.file))];
    const exit = await execute({
      binary: this.server.binary(),
      args: ["step", "--format", "json", ...flags, this.file.fsPath],
      cwd: workingDirectory(this.file),
      signal,
    });
    const report = parseReport(exit);
    if ("files" in report) return noSteps(describeStaticErrors(report));
    return {
      steps: report.steps ?? [],
      output: report.output,
      failure: report.error && describeRunError(report.error),
    };
  }

  private post(trace: Trace | null): void {
    const message: ToPage = { semantics: this.semantics, trace };
    void this.panel.webview.postMessage(message);
  }
}

function noSteps(failure: string): Trace {
  return { steps: [], output: "", failure };
}
