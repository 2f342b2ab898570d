// The language server's life: finding it, starting it, and telling it the settings.

import { homedir } from "node:os";
import * as vscode from "vscode";
import {
  DidChangeConfigurationNotification,
  LanguageClient,
  State,
} from "vscode-languageclient/node";
import { findBinary } from "./binary";
import { patientCompletion } from "./completion";
import { diagnosticLinks } from "./diagnosticLinks";
import { CHECKED_DOCUMENTS } from "./documents";
import { hintKinds } from "./hintStyles";
import { messageOf, withoutLinks } from "./messages";
import { ACCEPT_COMMAND, refresh } from "./protocol";
import { serverSettings } from "./settings";

export class Server implements vscode.Disposable {
  private client: LanguageClient | undefined;
  /** Starts and stops wait for each other, so that there is never a second server. */
  private transitions = Promise.resolve();
  private readonly log = vscode.window.createOutputChannel("Seam Server", { log: true });
  private readonly stateChanged = new vscode.EventEmitter<void>();
  private readonly verdictsChanged = new vscode.EventEmitter<void>();
  private readonly binaryChosen = new vscode.EventEmitter<string>();
  private readonly listeners = [
    vscode.workspace.onDidChangeConfiguration((change) => this.configurationChanged(change)),
    vscode.workspace.onDidGrantWorkspaceTrust(() => {
      if (configuredPath() !== "") void this.restart();
    }),
  ];

  readonly onDidChangeState = this.stateChanged.event;
  readonly onDidChangeVerdicts = this.verdictsChanged.event;
  readonly onDidChooseBinary = this.binaryChosen.event;

  constructor(private readonly extensionPath: string) {}

  /** The `seam` program, which is also the command line. Throws if there is none. */
  binary(): string {
    const folder = vscode.workspace.workspaceFolders?.[0]?.uri.fsPath;
    return findBinary({
      configured: configuredPath(),
      extensionPath: this.extensionPath,
      trustedFolder: vscode.workspace.isTrusted ? folder : undefined,
      home: homedir(),
      searchPath: process.env.PATH ?? "",
    });
  }

  /** The client once it has started, or nothing if the server is not running. */
  async running(): Promise<LanguageClient | undefined> {
    await this.transitions;
    return this.client?.state === State.Running ? this.client : undefined;
  }

  async required(): Promise<LanguageClient> {
    const client = await this.running();
    if (!client) throw new Error('The Seam server is not running. Try "Seam: Restart Server".');
    return client;
  }

  restart(): Promise<void> {
    void this.stop();
    this.transitions = this.transitions
      .then(() => this.start())
      .catch((error: unknown) => void this.reportFailure(error));
    return this.transitions;
  }

  stop(): Promise<void> {
    this.transitions = this.transitions
      .then(() => {
        const client = this.client;
        this.client = undefined;
        return client?.dispose();
      })
      .catch((error: unknown) =>
        this.log.warn(`The server did not stop cleanly: ${messageOf(error)}`),
      );
    return this.transitions;
  }

  dispose(): void {
    const events = [this.stateChanged, this.verdictsChanged, this.binaryChosen];
    vscode.Disposable.from(...this.listeners, ...events, this.log).dispose();
  }

  private async start(): Promise<void> {
    const command = this.binary();
    this.binaryChosen.fire(command);
    this.log.info(`Starting ${command}`);
    const client = new LanguageClient(
      "seam",
      "Seam",
      { command, args: ["lsp", "--stdio"] },
      {
        documentSelector: CHECKED_DOCUMENTS,
        initializationOptions: () => ({
          ...serverSettings(),
          clientCommands: true,
          libraryScheme: true,
        }),
        markdown: { isTrusted: { enabledCommands: [ACCEPT_COMMAND] } },
        outputChannel: this.log,
        middleware: { ...diagnosticLinks, ...hintKinds, ...patientCompletion },
      },
    );
    client.onDidChangeState(() => this.stateChanged.fire());
    client.onNotification(refresh, () => this.verdictsChanged.fire());
    this.client = client;
    await client.start().catch((error: unknown) => {
      throw new Error(`The Seam server ${command} did not start: ${messageOf(error)}`);
    });
  }

  private async configurationChanged(change: vscode.ConfigurationChangeEvent): Promise<void> {
    if (change.affectsConfiguration("seam.server.path")) {
      await this.restart();
    } else if (change.affectsConfiguration("seam")) {
      const client = await this.running();
      await client?.sendNotification(DidChangeConfigurationNotification.type, {
        settings: { seam: serverSettings() },
      });
    }
  }

  private async reportFailure(error: unknown): Promise<void> {
    const message = messageOf(error);
    this.log.error(message);
    const choice = await vscode.window.showErrorMessage(
      withoutLinks(message),
      "Open Settings",
      "Show Log",
    );
    if (choice === "Open Settings") {
      await vscode.commands.executeCommand("workbench.action.openSettings", "seam.server.path");
    } else if (choice === "Show Log") {
      this.log.show();
    }
  }
}

/** In Restricted Mode, VS Code itself hides the workspace's value: see `capabilities` in the manifest. */
function configuredPath(): string {
  const value = vscode.workspace.getConfiguration("seam").get("server.path");
  return typeof value === "string" ? value : "";
}
