// Makes each diagnostic's code a link to its explanation.

import type * as vscode from "vscode";
import { vsdiag, type Middleware } from "vscode-languageclient/node";
import { explanationOf } from "./explain";

export const diagnosticLinks: Middleware = {
  handleDiagnostics(uri, diagnostics, next) {
    diagnostics.forEach(linkCode);
    next(uri, diagnostics);
  },
  async provideDiagnostics(document, previousResultId, cancellation, next) {
    const report = await next(document, previousResultId, cancellation);
    if (report) [report, ...Object.values(report.relatedDocuments ?? {})].forEach(linkReport);
    return report;
  },
};

function linkReport(
  report: vsdiag.FullDocumentDiagnosticReport | vsdiag.UnchangedDocumentDiagnosticReport,
): void {
  if (report.kind === vsdiag.DocumentDiagnosticReportKind.full) report.items.forEach(linkCode);
}

function linkCode(diagnostic: vscode.Diagnostic): void {
  const value = typeof diagnostic.code === "object" ? diagnostic.code.value : diagnostic.code;
  if (value === undefined) return;
  diagnostic.code = { value, target: explanationOf(String(value)) };
}
