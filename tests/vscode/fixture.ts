// One VS Code window on a copy of workspace/, for the tests of a file to share.

import * as fs from "node:fs";
import { tmpdir } from "node:os";
import * as path from "node:path";
import { after, test } from "node:test";
import { chromium, type Page } from "playwright-core";
import { startCodeServer } from "./codeServer.ts";
import { PATIENCE_MS } from "./waiting.ts";
import { Workbench } from "./workbench.ts";

const THEME = process.env.SEAM_THEME === "light" ? "light" : "dark";

const STARTUP_MS = 180_000;

const WINDOW = {
  viewport: { width: 1120, height: 700 },
  deviceScaleFactor: Number(process.env.SEAM_SCALE ?? 1),
};

/** None of these bears on what a key does. */
const SETTINGS = {
  "breadcrumbs.enabled": false,
  "chat.disableAIFeatures": true,
  "editor.fontSize": 15,
  "editor.minimap.enabled": false,
  "editor.occurrencesHighlight": "off",
  "editor.stickyScroll.enabled": false,
  "extensions.ignoreRecommendations": true,
  "files.autoSave": "off",
  "git.enabled": false,
  "security.workspace.trust.startupPrompt": "never",
  "telemetry.telemetryLevel": "off",
  // Draws the terminal as text, which a test can read.
  "terminal.integrated.gpuAcceleration": "off",
  "workbench.colorTheme": THEME === "light" ? "Light Modern" : "Dark Modern",
  // Keeps the tooltips of tabs and buttons out of the pictures.
  "workbench.hover.delay": 1_000_000,
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.startupEditor": "none",
};

const BROWSER_FLAGS = [
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-gpu",
  "--disable-quic",
  "--disable-sync",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
  "--no-first-run",
];

export interface Options {
  trusted: boolean;
  workspaceSettings?: object;
  /** Files and folders of examples/ to add to the workspace. */
  examples?: string[];
}

export interface Fixture {
  workbench: Workbench;
  /** The workspace, on disk. */
  folder: string;
  screenshot: (name: string) => Promise<void>;
  /** Declares a test that starts from a tidy window, and leaves a picture if it fails. */
  scenario: (name: string, body: () => Promise<void>) => void;
}

export async function openVsCode(options: Options): Promise<Fixture> {
  const { trusted } = options;
  const root = fs.mkdtempSync(path.join(tmpdir(), "seam-vscode-"));
  const folder = copyWorkspace(path.join(root, "seam"), options);
  const [server, browser] = await Promise.all([
    startCodeServer({ home: path.join(root, "home"), settings: SETTINGS, trusted }),
    chromium.launch({ executablePath: process.env.SEAM_CHROMIUM, args: BROWSER_FLAGS }),
  ]);
  const close = async () => {
    await browser.close();
    await server.stop();
    fs.rmSync(root, { recursive: true, force: true, maxRetries: 5 });
  };
  try {
    const page = await browser.newPage(WINDOW);
    page.setDefaultTimeout(STARTUP_MS);
    const workbench = await Workbench.open(page, server.url, folder);
    page.setDefaultTimeout(PATIENCE_MS);
    after(close);
    return fixtureOf(page, workbench, folder);
  } catch (error) {
    await close();
    throw error;
  }
}

function copyWorkspace(folder: string, { workspaceSettings = {}, examples = [] }: Options): string {
  fs.cpSync(path.join(import.meta.dirname, "workspace"), folder, { recursive: true });
  for (const example of examples) {
    const source = path.join(import.meta.dirname, "../../examples", example);
    fs.cpSync(source, path.join(folder, example), { recursive: true });
  }
  fs.mkdirSync(path.join(folder, ".vscode"));
  fs.writeFileSync(path.join(folder, ".vscode/settings.json"), JSON.stringify(workspaceSettings));
  return folder;
}

function fixtureOf(page: Page, workbench: Workbench, folder: string): Fixture {
  const screenshot = async (name: string) => {
    const file = path.join(import.meta.dirname, "screenshots", THEME, `${name}.png`);
    await page.screenshot({ path: file, animations: "disabled" });
  };
  const scenario = (name: string, body: () => Promise<void>) => {
    test(name, async () => {
      try {
        await workbench.tidy();
        await body();
      } catch (error) {
        await screenshot(`failed-${name.replace(/\W+/g, "-")}`);
        throw error;
      }
    });
  };
  return { workbench, folder, screenshot, scenario };
}
