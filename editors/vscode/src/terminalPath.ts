// Puts `seam` on the PATH of the editor's terminals.

import * as path from "node:path";
import type * as vscode from "vscode";
import type { Server } from "./server";

export function registerTerminalPath(
  server: Server,
  environment: vscode.EnvironmentVariableCollection,
): vscode.Disposable {
  environment.description = "Adds the `seam` program to `PATH`";
  // At the end, so that nothing in that folder takes the place of a command that the user has.
  return server.onDidChooseBinary((binary) =>
    environment.append("PATH", path.delimiter + path.dirname(binary)),
  );
}
