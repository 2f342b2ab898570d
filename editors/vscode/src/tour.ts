// The tour, which the walkthrough opens.

import * as fs from "node:fs/promises";
import * as path from "node:path";
import * as vscode from "vscode";
import { registerCommand } from "./commands";

const TOUR = "tour.seam";

/** The tour asks to be edited and run, so it opens as a copy, which keeps the user's changes. */
export function registerTour(context: vscode.ExtensionContext): vscode.Disposable {
  return registerCommand("seam.openTour", async () => {
    const copy = path.join(context.globalStorageUri.fsPath, TOUR);
    await fs.cp(path.join(context.extensionPath, "media", TOUR), copy, { force: false });
    await vscode.window.showTextDocument(vscode.Uri.file(copy), { preview: false });
  });
}
