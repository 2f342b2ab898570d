import * as vscode from "vscode";
import { registerCoreView } from "./coreView";
import { registerExplain } from "./explain";
import { registerGutter } from "./gutter";
import { registerHintStyles } from "./hintStyles";
import { registerInference } from "./inference";
import { registerLibrary } from "./library";
import { registerRun } from "./run/runner";
import { Server } from "./server";
import { switchCastHints } from "./settings";
import { registerStatusBar } from "./statusBar";
import { registerStepper } from "./stepper/panel";
import { registerTerminalPath } from "./terminalPath";
import { registerTour } from "./tour";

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
    registerGutter(started, context.extensionUri),
    registerHintStyles(),
    registerInference(started),
    registerLibrary(started),
    registerRun(started, context.workspaceState),
    registerStatusBar(started),
    registerStepper(started, context.extensionUri),
    registerTerminalPath(started, context.environmentVariableCollection),
    registerTour(context),
  );
  await started.restart();
}

export async function deactivate(): Promise<void> {
  await server?.stop();
}
