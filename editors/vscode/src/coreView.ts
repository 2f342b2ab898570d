// The core program of a file, as a read-only document that follows each save.

import * as path from "node:path";
import * as vscode from "vscode";
import { registerCommand } from "./commands";
import { isProgram, savedProgram, workingDirectory } from "./documents";
import { execute } from "./process";
import type { Server } from "./server";

const SCHEME = "seam-core";

const FORMS: vscode.QuickPickItem[] = [
  { label: "casts", description: "each cast with the types that it goes from and to" },
  { label: "annotations", description: "each cast as type annotations" },
  { label: "boxes", description: "values boxed into ? and unboxed out of it" },
];

export function registerCoreView(server: Server): vscode.Disposable {
  const changed = new vscode.EventEmitter<vscode.Uri>();
  return vscode.Disposable.from(
    changed,
    vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
      onDidChange: changed.event,
      provideTextDocumentContent: (view, cancellation) => coreProgram(server, view, cancellation),
    }),
    vscode.workspace.onDidSaveTextDocument((saved) => {
      if (!isProgram(saved)) return;
      for (const { uri } of vscode.workspace.textDocuments) {
        if (uri.scheme === SCHEME) changed.fire(uri);
      }
    }),
    registerCommand("seam.showCore", async (argument) => {
      const source = await savedProgram(argument);
      const form = source && (await vscode.window.showQuickPick(FORMS, { title: "Core program" }));
      if (!source || !form) return;
      const view = viewOf(source.uri, form.label);
      // VS Code keeps a closed view for a while, and the file may have changed on disk since.
      changed.fire(view);
      await vscode.window.showTextDocument(view, {
        viewColumn: vscode.ViewColumn.Beside,
        preserveFocus: true,
      });
    }),
  );
}

/** The path gives the tab its name and language. The query says what to show. */
function viewOf(source: vscode.Uri, form: string): vscode.Uri {
  return vscode.Uri.from({
    scheme: SCHEME,
    path: `/${path.parse(source.fsPath).name}.${form}.seam`,
    query: JSON.stringify({ source: source.toString(), form }),
  });
}

async function coreProgram(
  server: Server,
  view: vscode.Uri,
  cancellation: vscode.CancellationToken,
): Promise<string> {
  const { source, form } = JSON.parse(view.query) as { source: string; form: string };
  const file = vscode.Uri.parse(source);
  const abort = new AbortController();
  cancellation.onCancellationRequested(() => abort.abort());
  const { status, stdout, stderr } = await execute({
    binary: server.binary(),
    args: ["core", "--form", form, file.fsPath],
    cwd: workingDirectory(file),
    signal: abort.signal,
  });
  if (status === 0) return stdout;
  return `There is no core program to show.\n\n${stdout}${stderr}`.trimEnd().replace(/^/gm, "// ");
}
