// One text editor in the window.

import assert from "node:assert/strict";
import type { Locator, Page } from "playwright-core";
import { eventually } from "./waiting.ts";

const HINT = 'span[class*="dyn-rule-"]';

export function quickInput(page: Page): Locator {
  return page.locator(".quick-input-box input");
}

export async function shownText(elements: Locator): Promise<string> {
  return withPlainSpaces((await elements.allInnerTexts()).join("\n"));
}

/** The editor draws spaces as no-break ones, and pads hints with hair spaces. */
function withPlainSpaces(text: string): string {
  return text.replace(/[\u00a0\u200a]/g, " ");
}

export class Editor {
  private readonly root: Locator;
  private readonly page: Page;

  constructor(root: Locator) {
    this.root = root;
    this.page = root.page();
  }

  /** The visible lines, with their hints. */
  readonly text = () => this.lines(null);
  /** The visible lines as they are in the file. */
  readonly source = () => this.lines(HINT);
  readonly lenses = () => shownText(this.root.locator(".codelens-decoration"));
  readonly hover = () => shownText(this.page.locator(".monaco-hover:visible"));

  squiggles(severity = ""): Locator {
    return this.root.locator(`.view-overlays [class*="squiggly-${severity}"]`);
  }

  lens(title: RegExp): Locator {
    return this.root.locator(".codelens-decoration a:visible", { hasText: title }).first();
  }

  /** Puts the cursor at the start of the first occurrence of some text on one line, in a short file. */
  async goTo(text: string): Promise<void> {
    const soon = { timeout: 5000 };
    // The lines can be read while they are redrawn, and the box can take Enter before it has read
    // what was filled in.
    await eventually(async () => {
      const lines = (await this.source()).split("\n");
      const line = lines.findIndex((content) => content.includes(text));
      const column = lines[line]?.indexOf(text);
      assert.ok(column !== undefined, `the editor does not show ${text}`);
      const position = this.page.getByText(`Ln ${line + 1}, Col ${column + 1}`, { exact: true });
      await this.page.keyboard.press("Escape");
      await this.root.locator(".native-edit-context, textarea.inputarea").first().focus();
      await this.page.keyboard.press("Escape");
      await this.page.keyboard.press("Control+G");
      await quickInput(this.page).fill(`:${line + 1}:${column + 1}`, soon);
      await this.page.keyboard.press("Enter");
      await position.waitFor(soon);
    });
  }

  /** Deletes some characters after the cursor, and types others key by key. */
  async overtype(count: number, text: string): Promise<void> {
    for (let step = 0; step < count; step++) await this.page.keyboard.press("Delete");
    await this.page.keyboard.type(text);
    await this.page.keyboard.press("Escape");
  }

  /** A hover does not change once it is open, so it is opened again until it reads as expected. */
  async seesHover(at: string, expected: RegExp): Promise<void> {
    await eventually(async () => {
      await this.goTo(at);
      await this.page.keyboard.press("Control+K");
      await this.page.keyboard.press("Control+I");
      await this.page
        .locator(".monaco-hover:visible", { hasText: expected })
        .waitFor({ timeout: 3000 })
        .catch(async () => assert.match(await this.hover(), expected));
    });
  }

  /** Starts to rename what is at the cursor. Enter completes it. */
  async typeNewName(name: string): Promise<void> {
    await this.page.keyboard.press("F2");
    await this.root.locator(".rename-box input").fill(name);
  }

  /** The editor reuses the elements of lines, so only their places give their order. */
  private async lines(leftOut: string | null): Promise<string> {
    const lines = await this.root.locator(".view-lines > .view-line").evaluateAll(
      (elements: HTMLElement[], selector) =>
        elements
          .sort((one, other) => one.offsetTop - other.offsetTop)
          .map((line) =>
            Array.from(line.querySelectorAll(":scope > span > span"))
              .filter((span) => selector === null || !span.matches(selector))
              .map((span) => span.textContent)
              .join(""),
          ),
      leftOut,
    );
    return withPlainSpaces(lines.join("\n"));
  }
}
