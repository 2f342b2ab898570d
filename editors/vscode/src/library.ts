// The library's sources live inside the server, which hands them out as read-only documents.

import * as vscode from "vscode";
import { LIBRARY_SCHEME, librarySource } from "./protocol";
import type { Server } from "./server";

export function registerLibrary(server: Server): vscode.Disposable {
  return vscode.workspace.registerTextDocumentContentProvider(LIBRARY_SCHEME, {
    async provideTextDocumentContent(uri, cancellation) {
      const client = await server.required();
      const source = await client.sendRequest(librarySource, { uri: uri.toString() }, cancellation);
      if (!source) throw new Error(`Seam's library has no file ${uri.path}.`);
      return source.text;
    },
  });
}
