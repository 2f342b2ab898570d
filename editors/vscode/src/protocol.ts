// What the Seam server adds to the Language Server Protocol.

import {
  NotificationType,
  RequestType,
  type TextDocumentIdentifier,
} from "vscode-languageclient/node";
import type { RunError, Summary } from "./reports";

export const summary = new RequestType<
  { textDocument: TextDocumentIdentifier },
  Summary | null,
  void
>("seam/summary");

export const explain = new RequestType<{ code: string }, { markdown: string } | null, void>(
  "seam/explain",
);

export const librarySource = new RequestType<{ uri: string }, { text: string } | null, void>(
  "seam/librarySource",
);

export const runFinished = new NotificationType<{
  textDocument: TextDocumentIdentifier;
  error: RunError | null;
}>("seam/runFinished");

export const LIBRARY_SCHEME = "seam-library";
