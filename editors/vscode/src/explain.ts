// The page that explains a diagnostic's code, in a Markdown preview.

import * as path from "node:path";
import * as vscode from "vscode";
import { registerCommand } from "./commands";
import { explain } from "./protocol";
import type { Server } from "./server";

const SCHEME = "seam-explain";

/**
 * A diagnostic's link may open a document but not run a command. The manifest's
 * `workbench.editorAssociations` makes these documents open as previews.
 */
export function explanationOf(code: string): vscode.Uri {
  return vscode.Uri.from({ scheme: SCHEME, path: `/${code}.md` });
}

export function registerExplain(server: Server): vscode.Disposable {
  return vscode.Disposable.from(
    vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
      provideTextDocumentContent: (uri) => page(server, path.posix.basename(uri.path, ".md")),
    }),
    registerCommand("seam.explain", async (argument) => {
      const code = typeof argument === "string" ? argument : await askForCode();
      if (!code) return;
      // An unknown code should give a message, and not an empty preview.
      await page(server, code);
      await vscode.commands.executeCommand("markdown.showPreviewToSide", explanationOf(code));
    }),
  );
}

async function askForCode(): Promise<string | undefined> {
  const code = await vscode.window.showInputBox({
    title: "Explain a diagnostic code",
    placeHolder: "type-mismatch",
  });
  return code?.trim();
}

async function page(server: Server, code: string): Promise<string> {
  const client = await server.required();
  const answer = await client.sendRequest(explain, { code });
  if (!answer) throw new Error(`Seam has no diagnostic with the code "${code}".`);
  return answer.markdown;
}
