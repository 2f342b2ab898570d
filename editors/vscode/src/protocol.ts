// What the Seam server adds to the Language Server Protocol.

import {
  NotificationType,
  NotificationType0,
  RequestType,
  type Position,
  type TextDocumentIdentifier,
  type WorkspaceEdit,
} from "vscode-languageclient/node";
import type { Mark } from "./marks";
import type { RunError, Summary } from "./reports";

export const summary = new RequestType<
  { textDocument: TextDocumentIdentifier },
  Summary | null,
  void
>("seam/summary");

export const marks = new RequestType<{ textDocument: TextDocumentIdentifier }, Mark[] | null, void>(
  "seam/marks",
);

/** Marks and counts should be asked for again. */
export const refresh = new NotificationType0("seam/refresh");

/** The command that a hover links to, with an `InferredAt` as its argument. */
export const ACCEPT_COMMAND = "seam.acceptInferredType";

export interface InferredAt {
  uri: string;
  position: Position;
  version: number | null;
}

export const acceptInferredType = new RequestType<InferredAt, WorkspaceEdit | null, void>(
  "seam/acceptInferredType",
);

export const migrate = new RequestType<
  { textDocument: TextDocumentIdentifier },
  { edit: WorkspaceEdit; summary: string } | null,
  void
>("seam/migrate");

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
