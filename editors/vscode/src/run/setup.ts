// The input and the arguments of a file's runs: asking for them, and remembering them.

import * as path from "node:path";
import * as vscode from "vscode";

type Input = { from: "terminal" | "nowhere"; path?: undefined } | { from: "file"; path: string };

export interface Setup {
  input: Input;
  /** As they were typed. */
  args: string;
}

export class Setups {
  constructor(private readonly memory: vscode.Memento) {}

  of(file: vscode.Uri): Setup {
    return this.memory.get<Setup>(keyOf(file), { input: { from: "terminal" }, args: "" });
  }

  async remember(file: vscode.Uri, setup: Setup): Promise<void> {
    await this.memory.update(keyOf(file), setup);
  }
}

function keyOf(file: vscode.Uri): string {
  return `run:${file.toString()}`;
}

/** Gives nothing if the user cancels. */
export async function askForSetup(file: vscode.Uri, last: Setup): Promise<Setup | undefined> {
  const title = `Run ${path.basename(file.fsPath)}`;
  const folder = vscode.Uri.joinPath(file, "..");
  const choice = await vscode.window.showQuickPick(inputChoices(folder, last.input), {
    title,
    placeHolder: "Where does the input come from?",
  });
  const input = choice && (choice.input ?? (await browse(folder)));
  if (!input) return undefined;
  const args = await vscode.window.showInputBox({
    title,
    prompt: "The arguments, if any. Put quotes around one that has spaces.",
    value: last.args,
  });
  return args === undefined ? undefined : { input, args: args.trim() };
}

interface Choice extends vscode.QuickPickItem {
  input?: Input;
}

/** The last choice comes first, and the files beside the program are offered by name. */
async function inputChoices(folder: vscode.Uri, last: Input): Promise<Choice[]> {
  const beside = (await vscode.workspace.fs.readDirectory(folder))
    .filter(([name, type]) => type & vscode.FileType.File && !/^\.|\.(seam|sage)$/.test(name))
    .map(([name]): Input => ({ from: "file", path: path.join(folder.fsPath, name) }));
  const all: Input[] = [{ from: "terminal" }, { from: "nowhere" }, ...beside];
  const others = all.filter(({ from, path }) => from !== last.from || path !== last.path);
  return [...[last, ...others].map(choiceOf), { label: "Another file…" }];
}

function choiceOf(input: Input): Choice {
  if (input.from !== "file") {
    return { input, label: input.from === "terminal" ? "Typed in the terminal" : "No input" };
  }
  const description = vscode.workspace.asRelativePath(path.dirname(input.path));
  return { input, label: path.basename(input.path), description };
}

async function browse(folder: vscode.Uri): Promise<Input | undefined> {
  const chosen = await vscode.window.showOpenDialog({
    defaultUri: folder,
    openLabel: "Use as Input",
  });
  return chosen?.[0] && { from: "file", path: chosen[0].fsPath };
}
