import * as vscode from "vscode";
import { messageOf, withoutLinks } from "./messages";

/** Registers a command whose failure is shown as a plain message. */
export function registerCommand(
  id: string,
  action: (argument: unknown) => Promise<void>,
): vscode.Disposable {
  return vscode.commands.registerCommand(id, async (argument: unknown) => {
    try {
      await action(argument);
    } catch (error) {
      void vscode.window.showErrorMessage(withoutLinks(messageOf(error)));
    }
  });
}

export function requireTrust(): void {
  if (!vscode.workspace.isTrusted) {
    throw new Error(
      "Seam does not run programs in Restricted Mode. Trust this workspace to run them.",
    );
  }
}
