import * as vscode from "vscode";
import type { Semantics } from "./reports";

const NEXT_CAST_HINTS: Record<string, string> = { all: "checked", checked: "none", none: "all" };

export function serverSettings(): object {
  return vscode.workspace.getConfiguration().get<object>("seam", {});
}

export function castHints(): { shown: string; isDefault: boolean } {
  const settings = vscode.workspace.getConfiguration("seam");
  const shown = settings.get("hints.casts", "all");
  return { shown, isDefault: shown === settings.inspect("hints.casts")?.defaultValue };
}

export function showsGutter(document: vscode.TextDocument): boolean {
  return vscode.workspace.getConfiguration("seam", document).get("gutter.enable", true);
}

/** Writes where the setting is now decided, as otherwise the change would have no effect. */
export async function switchCastHints(): Promise<void> {
  const settings = vscode.workspace.getConfiguration("seam");
  const target =
    settings.inspect("hints.casts")?.workspaceValue === undefined
      ? vscode.ConfigurationTarget.Global
      : vscode.ConfigurationTarget.Workspace;
  await settings.update("hints.casts", NEXT_CAST_HINTS[castHints().shown] ?? "all", target);
}

export function runSemantics(file: vscode.Uri): Semantics {
  return vscode.workspace.getConfiguration("seam", file).get<Semantics>("run.semantics", "default");
}

export function maxSteps(file: vscode.Uri): number {
  return vscode.workspace.getConfiguration("seam", file).get("step.maxSteps", 1000);
}
