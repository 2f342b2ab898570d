// A mark beside each line that has a check.

import * as vscode from "vscode";
import { isChecked } from "./documents";
import { KINDS, worstOfEachLine, type Kind, type Mark } from "./marks";
import { marks } from "./protocol";
import type { Server } from "./server";
import { showsGutter } from "./settings";
import { whenChecksAreStale } from "./staleChecks";

export function registerGutter(server: Server, extension: vscode.Uri): vscode.Disposable {
  const gutter = new Gutter(server, extension);
  return vscode.Disposable.from(
    gutter,
    vscode.window.onDidChangeVisibleTextEditors((all) => all.forEach((it) => gutter.show(it))),
    whenChecksAreStale(server, (cancellation) =>
      Promise.all(vscode.window.visibleTextEditors.map((it) => gutter.refresh(it, cancellation))),
    ),
  );
}

/** Marks move with the text, and stay until newer ones have come, so that nothing flickers. */
class Gutter implements vscode.Disposable {
  private readonly types: Map<Kind, vscode.TextEditorDecorationType>;
  /** An editor loses its decorations when another tab covers it. */
  private readonly known = new WeakMap<vscode.TextDocument, { version: number; marks: Mark[] }>();

  constructor(
    private readonly server: Server,
    extension: vscode.Uri,
  ) {
    this.types = new Map(KINDS.map((kind) => [kind, decorationOf(kind, extension)]));
  }

  async refresh(editor: vscode.TextEditor, cancellation: vscode.CancellationToken): Promise<void> {
    const { document } = editor;
    const { version } = document;
    const answer = await this.ask(document, cancellation);
    if (!answer || cancellation.isCancellationRequested) return;
    this.known.set(document, { version, marks: answer });
    this.show(editor);
  }

  show(editor: vscode.TextEditor): void {
    const known = this.known.get(editor.document);
    if (known?.version !== editor.document.version) return;
    const lines = [...worstOfEachLine(known.marks)];
    for (const [kind, type] of this.types) {
      const marked = lines.filter(([, worst]) => worst === kind);
      const starts = marked.map(([line]) => new vscode.Range(line, 0, line, 0));
      editor.setDecorations(type, starts);
    }
  }

  dispose(): void {
    vscode.Disposable.from(...this.types.values()).dispose();
  }

  private async ask(
    document: vscode.TextDocument,
    cancellation: vscode.CancellationToken,
  ): Promise<Mark[] | null> {
    const client = await this.server.running();
    if (!client || !isChecked(document) || !showsGutter(document)) return [];
    const textDocument = { uri: document.uri.toString() };
    return client.sendRequest(marks, { textDocument }, cancellation).catch(() => null);
  }
}

function decorationOf(kind: Kind, extension: vscode.Uri): vscode.TextEditorDecorationType {
  const icon = (theme: string) => ({
    gutterIconPath: vscode.Uri.joinPath(extension, "media", "gutter", `${kind}-${theme}.svg`),
    gutterIconSize: "contain",
  });
  return vscode.window.createTextEditorDecorationType({
    light: icon("light"),
    dark: icon("dark"),
    rangeBehavior: vscode.DecorationRangeBehavior.ClosedClosed,
  });
}
