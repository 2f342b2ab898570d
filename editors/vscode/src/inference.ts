// Writing inferred types into the source: one from a hover's link, or all of a file's.

import * as vscode from "vscode";
import {
  LSPErrorCodes,
  ResponseError,
  type LanguageClient,
  type WorkspaceEdit,
} from "vscode-languageclient/node";
import { registerCommand } from "./commands";
import { chosenProgram } from "./documents";
import { withoutLinks } from "./messages";
import { ACCEPT_COMMAND, acceptInferredType, migrate, type InferredAt } from "./protocol";
import type { Server } from "./server";

const CHANGED = "The file has changed in the meantime, so no type was written. Try again.";

export function registerInference(server: Server): vscode.Disposable {
  return vscode.Disposable.from(
    registerCommand(ACCEPT_COMMAND, async (argument) => {
      const client = await server.required();
      const edit = await client
        .sendRequest(acceptInferredType, argument as InferredAt)
        .catch(explain);
      if (!edit) throw new Error("There is no type to write here.");
      await apply(client, edit);
    }),
    registerCommand("seam.migrate", async (argument) => {
      const document = await chosenProgram(argument);
      const client = await server.required();
      const { version } = document;
      const textDocument = { uri: document.uri.toString() };
      const migration = await vscode.window.withProgress(
        { location: vscode.ProgressLocation.Window, title: "Inferring types" },
        () => client.sendRequest(migrate, { textDocument }).catch(explain),
      );
      if (document.version !== version) throw new Error(CHANGED);
      if (migration) await apply(client, migration.edit);
      const summary = migration?.summary ?? "There is no type to add to this file.";
      void vscode.window.showInformationMessage(withoutLinks(summary));
    }),
  );
}

function explain(error: unknown): never {
  const isOvertaken =
    error instanceof ResponseError && error.code === LSPErrorCodes.ContentModified;
  throw isOvertaken ? new Error(CHANGED) : error;
}

/** The conversion drops the versions that an edit is for, so they are compared here. */
async function apply(client: LanguageClient, edit: WorkspaceEdit): Promise<void> {
  const converted = await client.protocol2CodeConverter.asWorkspaceEdit(edit);
  const isStale = edit.documentChanges?.some((change) => {
    if (!("textDocument" in change) || change.textDocument.version === null) return false;
    const uri = client.protocol2CodeConverter.asUri(change.textDocument.uri).toString();
    const open = vscode.workspace.textDocuments.find((it) => it.uri.toString() === uri);
    return open !== undefined && open.version !== change.textDocument.version;
  });
  if (isStale || !(await vscode.workspace.applyEdit(converted))) throw new Error(CHANGED);
}
