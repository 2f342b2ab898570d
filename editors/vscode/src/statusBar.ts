// The active file's count of casts, in the status bar.

import * as vscode from "vscode";
import { isProgram } from "./documents";
import { summary } from "./protocol";
import { count, describeSummary, type Summary } from "./reports";
import type { Server } from "./server";
import { castHints } from "./settings";

const DEBOUNCE_MS = 250;

export function registerStatusBar(server: Server): vscode.Disposable {
  const status = new StatusBar(server);
  const refresh = () => status.refreshSoon();
  return vscode.Disposable.from(
    status,
    server.onDidChangeState(refresh),
    vscode.window.onDidChangeActiveTextEditor(refresh),
    vscode.workspace.onDidOpenTextDocument(refresh),
    vscode.workspace.onDidChangeConfiguration(refresh),
    // The counts also change with what the file imports, and with the counterexamples.
    vscode.languages.onDidChangeDiagnostics(refresh),
    vscode.workspace.onDidChangeTextDocument(({ document }) => {
      if (isProgram(document)) refresh();
    }),
  );
}

class StatusBar implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem(
    "casts",
    vscode.StatusBarAlignment.Left,
  );
  private timer: NodeJS.Timeout | undefined;
  private pending: vscode.CancellationTokenSource | undefined;

  constructor(private readonly server: Server) {
    this.item.name = "Seam Casts";
  }

  refreshSoon(): void {
    this.cancel();
    const pending = new vscode.CancellationTokenSource();
    this.pending = pending;
    this.timer = setTimeout(() => void this.refresh(pending.token), DEBOUNCE_MS);
  }

  dispose(): void {
    this.cancel();
    this.item.dispose();
  }

  private cancel(): void {
    clearTimeout(this.timer);
    this.pending?.cancel();
  }

  private async refresh(cancellation: vscode.CancellationToken): Promise<void> {
    const document = vscode.window.activeTextEditor?.document;
    if (!document || !isProgram(document)) {
      this.item.hide();
      return;
    }
    const client = await this.server.running();
    const counts = await client
      ?.sendRequest(summary, { textDocument: { uri: document.uri.toString() } }, cancellation)
      .catch(() => null);
    if (cancellation.isCancellationRequested) return;
    if (!client) this.showStopped();
    else if (counts) this.showCounts(counts);
    else this.item.hide();
  }

  private showStopped(): void {
    this.item.text = "$(warning) Seam";
    this.item.tooltip = "The Seam server is not running. Click to start it.";
    this.item.command = "seam.restartServer";
    this.item.show();
  }

  private showCounts(counts: Summary): void {
    const hints = castHints();
    const suffix = hints === "all" ? "" : ` (hints: ${hints})`;
    this.item.text = `$(${hints === "none" ? "eye-closed" : "eye"}) ${describeSummary(counts)}${suffix}`;
    this.item.tooltip = [
      `${count(counts.checked, "checked cast")}: may fail at run time`,
      `${count(counts.safe, "safe cast")}: cannot fail`,
      `${count(counts.proved, "proved check")}: no work at run time`,
      "",
      "Click to switch cast hints between all, checked and none.",
    ].join("\n");
    this.item.command = "seam.switchCastHints";
    this.item.show();
  }
}
