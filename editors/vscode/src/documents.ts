// Which document a command means, and getting it onto the disk for the command line.

import * as path from "node:path";
import * as vscode from "vscode";
import { LIBRARY_SCHEME } from "./protocol";

const LANGUAGES = ["seam", "sage"];

/** Those that the server is told of. */
export const CHECKED_DOCUMENTS = LANGUAGES.flatMap((language) =>
  ["file", "untitled", LIBRARY_SCHEME].map((scheme) => ({ language, scheme })),
);

export function isChecked(document: vscode.TextDocument): boolean {
  return vscode.languages.match(CHECKED_DOCUMENTS, document) > 0;
}

/** Whether this is a user's program, and not a view such as a library source or a diff. */
export function isProgram(document: vscode.TextDocument): boolean {
  return (
    LANGUAGES.includes(document.languageId) && ["file", "untitled"].includes(document.uri.scheme)
  );
}

/** The one that a command's argument names (a lens passes a string, a menu a URI), or the active one. */
export async function chosenProgram(argument: unknown): Promise<vscode.TextDocument> {
  const uri = typeof argument === "string" ? vscode.Uri.parse(argument) : argument;
  const document =
    uri instanceof vscode.Uri
      ? await vscode.workspace.openTextDocument(uri)
      : vscode.window.activeTextEditor?.document;
  if (!document || !isProgram(document)) throw new Error("Open a .seam or .sage file first.");
  return document;
}

/** Saves the chosen program. Gives nothing if the user declines to save. */
export async function savedProgram(argument: unknown): Promise<vscode.TextDocument | undefined> {
  const document = await chosenProgram(argument);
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
