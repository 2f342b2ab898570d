// The VS Code window, as a user works it. Only this file and editor.ts know its markup.

import type { FrameLocator, Locator, Page } from "playwright-core";
import { Editor, quickInput, shownText } from "./editor.ts";
import { eventually } from "./waiting.ts";

/** How long to wait for the effect of a key before pressing it again. */
const RETRY = { timeout: 5000 };

export class Workbench {
  readonly page: Page;

  private constructor(page: Page) {
    this.page = page;
  }

  static async open(page: Page, server: URL, folder: string): Promise<Workbench> {
    await page.goto(`${server.origin}/?folder=${encodeURIComponent(folder)}`);
    await page.locator(".explorer-folders-view .monaco-list-row").first().waitFor();
    const workbench = new Workbench(page);
    await workbench.command("View: Toggle Primary Side Bar Visibility");
    return workbench;
  }

  /** Closes what an earlier test left open. */
  async tidy(): Promise<void> {
    const tabs = this.page.locator(".editor-group-container .tab");
    if ((await tabs.count()) > 0) {
      await this.command("File: Save All Files");
      await this.page.locator(".tab.dirty").first().waitFor({ state: "detached" });
      await this.command("View: Close All Editor Groups");
      await tabs.first().waitFor({ state: "detached" });
    }
    if (await this.page.locator(".part.panel").isVisible()) await this.command("View: Hide Panel");
  }

  async openFile(name: string): Promise<Editor> {
    await this.pick(name, name);
    return this.editor(name);
  }

  /** The editor whose URI contains the given text, once it is open. */
  async editor(uri: string): Promise<Editor> {
    const root = this.page.locator(`.editor-instance .monaco-editor[data-uri*="${uri}"]`);
    await root.locator(".view-line").first().waitFor();
    return new Editor(root);
  }

  command(title: string): Promise<void> {
    return this.pick(`>${title}`, title);
  }

  /** An entry of the open palette or picker. */
  private choice(label: string): Locator {
    const name = this.page.locator(".quick-input-list .monaco-icon-name-container");
    return name.filter({ hasText: new RegExp(`^${label.replaceAll(".", "\\.")}$`) }).first();
  }

  /** Picks an entry from the list that a command asks with. */
  async choose(label: string): Promise<void> {
    await this.choice(label).click();
  }

  /** Fills in the box that a command asks with. */
  async answer(text: string): Promise<void> {
    await this.page.locator(".quick-input-message:visible").waitFor();
    await quickInput(this.page).fill(text);
    await this.page.keyboard.press("Enter");
  }

  /** Lists the refactorings at the cursor until one has such a title, and returns that entry. */
  refactoring(title: RegExp): Promise<Locator> {
    const entry = this.page.locator(".action-widget .monaco-list-row", { hasText: title }).first();
    return eventually(async () => {
      await this.page.keyboard.press("Escape");
      await this.page.keyboard.press("Control+Shift+R");
      await entry.waitFor(RETRY);
      return entry;
    });
  }

  /** The page inside the visible webview. */
  webview(): FrameLocator {
    return this.page.frameLocator("iframe.webview.ready:visible").frameLocator("#active-frame");
  }

  async typeInTerminal(text: string): Promise<void> {
    await this.page.locator(".part.panel .xterm:visible").click();
    await this.page.keyboard.type(text);
  }

  async trustWorkspace(): Promise<void> {
    await this.command("Workspaces: Manage Workspace Trust");
    await this.page
      .getByRole("button", { name: /^Trust\b/ })
      .first()
      .click();
  }

  /** The palette lists what is available when it opens, so it is opened until it has the entry. */
  private async pick(query: string, label: string): Promise<void> {
    await eventually(async () => {
      await this.page.keyboard.press("Escape");
      // A webview that has the focus would keep the key.
      await this.page.locator(".part.statusbar").focus();
      await this.page.keyboard.press("F1");
      await quickInput(this.page).fill(query, RETRY);
      await this.choice(label).waitFor(RETRY);
    });
    await this.choice(label).click();
  }

  get castCount(): Locator {
    return this.page.locator('[id="seam.seam.casts"]');
  }

  readonly status = () => shownText(this.castCount);
  readonly notifications = () => shownText(this.page.locator(".notification-list-item-message"));
  readonly problems = () => shownText(this.page.locator(".markers-panel .monaco-list-row"));
  readonly suggestions = () => shownText(this.page.locator(".suggest-widget.visible"));
  readonly terminal = () => shownText(this.page.locator(".part.panel .xterm-rows:visible > div"));
}
