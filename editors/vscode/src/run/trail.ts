// The trail of a failed run, written beside the source: where it failed, and what led there.

import * as vscode from "vscode";
import { isProgram } from "../documents";
import { notesOf, type Note, type RunError } from "../reports";

/** It stays until the next run, or until an edit may have made it untrue. */
export class Trail implements vscode.Disposable {
  private notes: Note[] = [];
  private readonly failure = vscode.window.createTextEditorDecorationType({
    isWholeLine: true,
    backgroundColor: new vscode.ThemeColor("seam.failedLineBackground"),
    overviewRulerColor: new vscode.ThemeColor("editorError.foreground"),
    after: { color: new vscode.ThemeColor("editorError.foreground"), margin: "0 0 0 2ch" },
  });
  private readonly related = vscode.window.createTextEditorDecorationType({
    isWholeLine: true,
    after: { color: new vscode.ThemeColor("editorInfo.foreground"), margin: "0 0 0 2ch" },
  });
  private readonly listeners = [
    vscode.window.onDidChangeVisibleTextEditors(() => this.draw()),
    vscode.workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
      if (this.notes.length > 0 && contentChanges.length > 0 && isProgram(document))
        this.show(null);
    }),
  ];

  show(error: RunError | null): void {
    this.notes = error ? notesOf(error) : [];
    this.draw();
  }

  dispose(): void {
    vscode.Disposable.from(...this.listeners, this.failure, this.related).dispose();
  }

  private draw(): void {
    for (const editor of vscode.window.visibleTextEditors) {
      const uri = editor.document.uri.toString();
      const here = this.notes.filter(({ path }) => vscode.Uri.file(path).toString() === uri);
      editor.setDecorations(this.failure, here.filter((it) => it.isFailure).map(decorationOf));
      editor.setDecorations(this.related, here.filter((it) => !it.isFailure).map(decorationOf));
    }
  }
}

function decorationOf({ line, text }: Note): vscode.DecorationOptions {
  return {
    range: new vscode.Range(line - 1, 0, line - 1, 0),
    renderOptions: { after: { contentText: `← ${text}` } },
  };
}
