// Makes the hints of checked casts stand out, and all others recede.
//
// VS Code colours a hint by its kind, with the same colours in all languages. So checked casts get a
// kind of their own, and a decoration over the whole text gives the kinds Seam's colours there.

import * as vscode from "vscode";
import type { Middleware } from "vscode-languageclient/node";
import { isChecked } from "./documents";

const CHECKED_CAST = /^⟨[^↑✓]/;

/** Each theme colour is a CSS variable. Should these names change, hints are merely grey again. */
const STYLE = `
  --vscode-editorInlayHint-parameterForeground: var(--vscode-seam-checkedCastForeground);
  --vscode-editorInlayHint-parameterBackground: var(--vscode-seam-checkedCastBackground);
  --vscode-editorInlayHint-typeForeground: var(--vscode-seam-hintForeground);
  --vscode-editorInlayHint-typeBackground: transparent;
  --vscode-editorInlayHint-foreground: var(--vscode-seam-hintForeground);
  --vscode-editorInlayHint-background: transparent;
  &[class*="dyn-rule-"] { font-size: 0.87em !important }`;

export const hintKinds: Middleware = {
  async provideInlayHints(document, range, cancellation, next) {
    const hints = await next(document, range, cancellation);
    for (const hint of hints ?? []) {
      const label = typeof hint.label === "string" ? hint.label : joined(hint.label);
      if (CHECKED_CAST.test(label)) hint.kind = vscode.InlayHintKind.Parameter;
    }
    return hints;
  },
};

function joined(parts: vscode.InlayHintLabelPart[]): string {
  return parts.map(({ value }) => value).join("");
}

export function registerHintStyles(): vscode.Disposable {
  const style = vscode.window.createTextEditorDecorationType({
    isWholeLine: true,
    rangeBehavior: vscode.DecorationRangeBehavior.OpenOpen,
    // A decoration has no field for other CSS, but this one may hold more than its own value.
    textDecoration: `; ${STYLE}`,
  });
  const cover = () => {
    for (const editor of vscode.window.visibleTextEditors) {
      const whole = new vscode.Range(0, 0, editor.document.lineCount, 0);
      editor.setDecorations(style, isChecked(editor.document) ? [whole] : []);
    }
  };
  cover();
  return vscode.Disposable.from(
    style,
    vscode.window.onDidChangeVisibleTextEditors(cover),
    // This is also how a change of a document's language shows.
    vscode.workspace.onDidOpenTextDocument(cover),
    // An edit that replaces all of the text may leave the decoration short.
    vscode.workspace.onDidChangeTextDocument(({ document }) => {
      if (isChecked(document)) cover();
    }),
  );
}
