// Which document a command means, and getting it onto the disk for the command line.

import * as path from "node:path";
import * as vscode from "vscode";

export const LANGUAGES = ["seam", "sage"];

/** Whether this is a user's program, and not a view such as a library source or a diff. */
export function isProgram(document: vscode.TextDocument): boolean {
  return (
    LANGUAGES.includes(document.languageId) && ["file", "untitled"].includes(document.uri.scheme)
  );
}

/**
 * Saves the program that a command's argument names (a lens passes a string, a menu a URI), or else
 * the active one. Gives nothing if the user declines to save.
 */
export async function savedProgram(argument: unknown): Promise<vscode.TextDocument | undefined> {
  const uri = typeof argument === "string" ? vscode.Uri.parse(argument) : argument;
  const document =
    uri instanceof vscode.Uri
      ? await vscode.workspace.openTextDocument(uri)
      : vscode.window.activeTextEditor?.document;
  if (!document || !isProgram(document)) throw new Error("Open a .seam or .sage file first.");

  const file = document.isUntitled ? await vscode.workspace.save(document.uri) : document.uri;
  if (!file) return undefined;
  await saveEditedPrograms();
  return vscode.workspace.openTextDocument(file);
}

/** Any of them may be imported, and a run must see what the editor shows. */
async function saveEditedPrograms(): Promise<void> {
  for (const document of vscode.workspace.textDocuments) {
    const edited = isProgram(document) && document.isDirty && !document.isUntitled;
    if (edited && !(await document.save()))
      throw new Error(`${document.fileName} could not be saved.`);
  }
}

export function workingDirectory(file: vscode.Uri): string {
  return vscode.workspace.getWorkspaceFolder(file)?.uri.fsPath ?? path.dirname(file.fsPath);
}
