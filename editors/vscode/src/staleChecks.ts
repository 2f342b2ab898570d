// When to ask the server again about a file's checks.

import * as vscode from "vscode";
import { isProgram } from "./documents";
import type { Server } from "./server";

const DEBOUNCE_MS = 150;

/** Calls `refresh` soon after anything that may change an answer, and cancels the call before. */
export function whenChecksAreStale(
  server: Server,
  refresh: (cancellation: vscode.CancellationToken) => Promise<unknown>,
): vscode.Disposable {
  let timer: NodeJS.Timeout | undefined;
  let pending: vscode.CancellationTokenSource | undefined;
  const cancel = () => {
    clearTimeout(timer);
    pending?.cancel();
  };
  const refreshSoon = () => {
    cancel();
    pending = new vscode.CancellationTokenSource();
    const { token } = pending;
    timer = setTimeout(() => void refresh(token), DEBOUNCE_MS);
  };
  return vscode.Disposable.from(
    { dispose: cancel },
    server.onDidChangeState(refreshSoon),
    server.onDidChangeVerdicts(refreshSoon),
    vscode.window.onDidChangeActiveTextEditor(refreshSoon),
    vscode.window.onDidChangeVisibleTextEditors(refreshSoon),
    // This is also how a change of a document's language shows.
    vscode.workspace.onDidOpenTextDocument(refreshSoon),
    vscode.workspace.onDidChangeConfiguration(refreshSoon),
    // The checks also change with what the file imports, and with the counterexamples.
    vscode.languages.onDidChangeDiagnostics(refreshSoon),
    vscode.workspace.onDidChangeTextDocument(({ document }) => {
      if (isProgram(document)) refreshSoon();
    }),
  );
}
