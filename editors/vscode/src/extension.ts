import * as vscode from "vscode";
import { registerCoreView } from "./coreView";
import { registerExplain } from "./explain";
import { registerLibrary } from "./library";
import { registerRun } from "./run";
import { Server } from "./server";
import { switchCastHints } from "./settings";
import { registerStatusBar } from "./statusBar";
import { registerStepper } from "./stepper/panel";

let server: Server | undefined;

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const started = new Server(context.extensionPath);
  server = started;
  context.subscriptions.push(
    started,
    vscode.commands.registerCommand("seam.restartServer", () => started.restart()),
    vscode.commands.registerCommand("seam.switchCastHints", switchCastHints),
    registerCoreView(started),
    registerExplain(started),
    registerLibrary(started),
    registerRun(started),
    registerStatusBar(started),
    registerStepper(started, context.extensionUri),
  );
  await started.restart();
}

export async function deactivate(): Promise<void> {
  await server?.stop();
}
