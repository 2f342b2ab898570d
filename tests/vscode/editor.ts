// One text editor in the window.

import assert from "node:assert/strict";
import { setTimeout } from "node:timers/promises";
import type { Locator, Page } from "playwright-core";
import { eventually } from "./waiting.ts";

const HINT = 'span[class*="dyn-rule-"]';

const KEY_MS = 70;
const LINE_END_MS = 400;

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

interface Style {
  color: string;
  isFilled: boolean;
  size: number;
}

function styleOf(text: Locator): Promise<Style> {
  return text.evaluate((element) => {
    const { color, backgroundColor, fontSize } = getComputedStyle(element);
    return {
      color,
      isFilled: backgroundColor !== "rgba(0, 0, 0, 0)",
      size: parseFloat(fontSize),
    };
  });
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

  /** The marks beside the visible lines, as in `1 cast, 3 proved`. */
  readonly gutter = () =>
    this.root.evaluate((root: HTMLElement) => {
      const top = (element: Element) => element.getBoundingClientRect().top;
      const numbers = Array.from(root.querySelectorAll(".line-numbers"));
      return Array.from(root.querySelectorAll(".glyph-margin-widgets > *"))
        .sort((one, other) => top(one) - top(other))
        .flatMap((glyph) => {
          const kind = /gutter(?:\/|%2F)(\w+)-/.exec(getComputedStyle(glyph).backgroundImage)?.[1];
          const line = numbers.find((number) => Math.abs(top(number) - top(glyph)) < 5);
          return kind ? [`${line?.textContent} ${kind}`] : [];
        })
        .join(", ");
    });

  /** What is written after the ends of lines, in any order. */
  readonly notes = async () => {
    const pieces = this.root.locator(".view-line > span > span");
    const contents = await pieces.evaluateAll((all) =>
      all.map((piece) => getComputedStyle(piece, "::after").content),
    );
    return contents.filter((content) => content !== "none").join("\n");
  };

  /** How the last hint with this text is drawn. */
  hintStyle(text: string): Promise<Style> {
    return styleOf(this.root.locator(`.view-line ${HINT}`, { hasText: text }).last());
  }

  /** How the first piece of the source with this text is drawn. */
  sourceStyle(text: string): Promise<Style> {
    const pieces = `.view-line > span > span:not(${HINT})`;
    return styleOf(this.root.locator(pieces, { hasText: text }).first());
  }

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

  /** Types as a person does, who stops at the end of a line for long enough to see suggestions. */
  async type(text: string): Promise<void> {
    for (const key of text) {
      if (key === "\n") await setTimeout(LINE_END_MS);
      await Promise.all([this.page.keyboard.type(key), setTimeout(KEY_MS)]);
    }
  }

  /** Deletes some characters after the cursor, and types others. */
  async overtype(count: number, text: string): Promise<void> {
    for (let step = 0; step < count; step++) await this.page.keyboard.press("Delete");
    await this.type(text);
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
