// The terminal that runs show in. The extension drives it, so no shell reads a name or an argument.

import { createInterface } from "node:readline";
import { PassThrough, Writable, type Readable } from "node:stream";
import * as vscode from "vscode";

const CTRL_C = "\x03";
const RESET = "\x1bc";
const FAINT = "\x1b[0;2m";
const BOLD = "\x1b[0;1m";

/** Nothing tells that a program waits for input, so this is said once a run has gone quiet. */
const QUIET_MS = 2000;
const INPUT_HELP =
  "If the program waits for input, type it here and end with Ctrl+D on a new line.\n" +
  'To read a file instead, use "Seam: Run File with Input and Arguments".';

export class RunTerminal implements vscode.Disposable {
  isClosed = false;
  private readonly written = new vscode.EventEmitter<string>();
  private readonly terminal: vscode.Terminal;
  private readonly opened: Promise<void>;
  private readonly echo = Object.assign(
    new Writable({
      write: (chunk: Buffer, _, done) => {
        this.write(chunk.toString());
        done();
      },
    }),
    { columns: 80 },
  );
  private keys: PassThrough | undefined;
  private help: NodeJS.Timeout | undefined;
  private atLineStart = true;

  constructor(stop: () => void) {
    let open: () => void;
    this.opened = new Promise((resolve) => (open = resolve));
    const pty: vscode.Pseudoterminal = {
      onDidWrite: this.written.event,
      open: () => open(),
      close: () => {
        this.isClosed = true;
        open();
        stop();
      },
      setDimensions: ({ columns }) => (this.echo.columns = columns),
      handleInput: (keys) => {
        this.cancelHelp();
        if (keys.includes(CTRL_C)) stop();
        else this.keys?.write(keys);
      },
    };
    const iconPath = new vscode.ThemeIcon("play");
    this.terminal = vscode.window.createTerminal({
      name: "Seam Run",
      pty,
      iconPath,
      isTransient: true,
    });
  }

  async start(heading: string): Promise<void> {
    this.terminal.show(true);
    await this.opened;
    this.written.fire(RESET);
    this.atLineStart = true;
    this.note(FAINT, heading);
  }

  /** The lines that are typed from now on, which can be edited until Enter. */
  typedInput(): Readable {
    const lines = new PassThrough();
    this.keys = new PassThrough();
    createInterface({ input: this.keys, output: this.echo, terminal: true, prompt: "" })
      .on("line", (line) => lines.write(`${line}\n`))
      .on("close", () => lines.end())
      // Without a listener, Ctrl+Z would suspend all extensions.
      .on("SIGTSTP", () => undefined);
    this.help = setTimeout(() => {
      this.cancelHelp();
      this.note(FAINT, INPUT_HELP);
    }, QUIET_MS);
    return lines;
  }

  write(text: string): void {
    if (text === "") return;
    this.help?.refresh();
    this.atLineStart = text.endsWith("\n");
    this.written.fire(text.replace(/\r?\n/g, "\r\n"));
  }

  finish(ending: string): void {
    this.cancelHelp();
    this.keys = undefined;
    this.note(BOLD, ending);
  }

  dispose(): void {
    this.cancelHelp();
    this.terminal.dispose();
    this.written.dispose();
  }

  /** Styled, to tell it from the program's output. A file's name may hold control characters. */
  private note(style: string, text: string): void {
    const plain = text.replace(/[^\P{Cc}\n]/gu, "\ufffd");
    this.write(`${this.atLineStart ? "" : "\n"}${style}${plain}\x1b[0m\n`);
  }

  private cancelHelp(): void {
    clearTimeout(this.help);
    this.help = undefined;
  }
}
