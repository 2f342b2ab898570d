// Makes each diagnostic's code a link to its explanation.

import * as vscode from "vscode";
import { vsdiag, type Middleware } from "vscode-languageclient/node";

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
  const target = vscode.Uri.from({
    scheme: "command",
    path: "seam.explain",
    query: JSON.stringify([value]),
  });
  diagnostic.code = { value, target };
}
