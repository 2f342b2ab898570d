// The active file's counts of checks, in the status bar.

import * as vscode from "vscode";
import { isProgram } from "./documents";
import { summary } from "./protocol";
import { count, describeSummary, type Summary } from "./reports";
import type { Server } from "./server";
import { castHints } from "./settings";
import { whenChecksAreStale } from "./staleChecks";

export function registerStatusBar(server: Server): vscode.Disposable {
  const status = new StatusBar(server);
  return vscode.Disposable.from(
    status,
    whenChecksAreStale(server, (cancellation) => status.refresh(cancellation)),
  );
}

class StatusBar implements vscode.Disposable {
  private readonly item = vscode.window.createStatusBarItem(
    "casts",
    vscode.StatusBarAlignment.Left,
  );
  private counted: vscode.TextDocument | undefined;

  constructor(private readonly server: Server) {
    this.item.name = "Seam Casts";
  }

  dispose(): void {
    this.item.dispose();
  }

  async refresh(cancellation: vscode.CancellationToken): Promise<void> {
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
    // An edit can overtake the request, and then the file's last counts stay.
    else if (document !== this.counted) this.item.hide();
    this.counted = document;
  }

  private showStopped(): void {
    this.item.text = "$(warning) Seam";
    this.item.tooltip = "The Seam server is not running. Click to start it.";
    this.item.command = "seam.restartServer";
    this.item.show();
  }

  private showCounts(counts: Summary): void {
    const description = describeSummary(counts);
    if (description === "") {
      this.item.hide();
      return;
    }
    const { shown, isDefault } = castHints();
    const icon = counts.refuted ? "error" : shown === "none" ? "eye-closed" : "eye";
    this.item.text = `$(${icon}) ${description}${isDefault ? "" : ` (hints: ${shown})`}`;
    this.item.tooltip = [
      `${count(counts.refuted ?? 0, "refuted check")}: known to fail`,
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
