// The packaged extension and its server, in a real VS Code.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import { openVsCode } from "./fixture.ts";
import { eventually, sees, stopsSeeing } from "./waiting.ts";

const { workbench, folder, scenario, screenshot } = await openVsCode({
  trusted: true,
  examples: ["tour.seam", "sales"],
});
const { keyboard } = workbench.page;

const CAST_TO_INT = /⟨\? ⇒ Int⟩/;

scenario("the tour shows its casts", async () => {
  const editor = await workbench.openFile("tour.seam");
  await sees(editor.text, /⟨.+ ⇒ .+⟩/);
  await sees(editor.lenses, /checked cast/);
  await sees(workbench.status, /\d+ checked cast/);
  await sees(editor.gutter, /cast.*proved/);
  await screenshot("tour");
});

scenario("untyped code shows each checked cast, and little else", async () => {
  const editor = await workbench.openFile("audit.seam");
  await sees(editor.text, /code ?⟨\? ⇒ String⟩/);
  await sees(editor.gutter, /cast/);
  assert.doesNotMatch(await editor.text(), /⟨↑|: \?/);
  await screenshot("audit");
});

scenario("a checked cast stands out, and a hinted type is not like a written one", async () => {
  const editor = await workbench.openFile("marks.seam");
  await eventually(async () => {
    const hinted = await editor.hintStyle("→");
    const written = await editor.sourceStyle("Nat");
    assert.ok(hinted.size < written.size && !hinted.isFilled);
    assert.notEqual(hinted.color, written.color);
    // Within a line, at its end, and at the end of the text.
    for (const type of ["Bool", "String", "NonZero"]) {
      const cast = await editor.hintStyle(type);
      assert.ok(cast.isFilled, type);
      assert.notEqual(cast.color, hinted.color);
    }
  });
});

scenario("each line is marked for its worst check, and the status bar counts", async () => {
  const editor = await workbench.openFile("marks.seam");
  await sees(editor.gutter, /^1 proved, 2 cast, 3 refuted, 5 cast, 6 cast$/);
  await sees(workbench.status, /1 refuted, 4 checked casts, \d proved/);
  await screenshot("marks");

  await editor.goTo("- 1");
  await editor.overtype(1, "+");
  // While the new verdicts are on their way, the old ones stay.
  const shown: string[] = [];
  await eventually(async () => {
    const gutter = await editor.gutter();
    shown.push(`${gutter} | ${await workbench.status()}`);
    assert.equal(gutter, "1 proved, 2 cast, 3 cast, 5 cast, 6 cast");
  });
  for (const state of shown) assert.match(state, /^1 proved, 2 cast, 3 .*6 cast \|[^]*checked/);
  await stopsSeeing(workbench.status, /refuted/);

  const settings = `${folder}/.vscode/settings.json`;
  fs.writeFileSync(settings, JSON.stringify({ "seam.gutter.enable": false }));
  await sees(editor.gutter, /^$/);
  fs.writeFileSync(settings, "{}");
  await sees(editor.gutter, /cast/);
});

scenario("a cast shows, explains itself, and goes when an annotation is typed", async () => {
  const editor = await workbench.openFile("casts.seam");
  await sees(editor.text, /= x ?⟨\? ⇒ Int⟩ +\+ 1/);
  await sees(editor.lenses, /1 checked cast/);
  await sees(workbench.status, /1 checked cast/);
  await screenshot("casts");

  await editor.seesHover("inc 41", /\? -> Int[^]*Adds one/);
  await editor.seesHover("x + 1", /blame/i);
  await screenshot("hover");

  await editor.goTo("x =");
  await editor.overtype(1, "(x: Int)");
  await sees(editor.source, /let inc \(x: Int\) = x \+ 1/);
  await workbench.castCount.waitFor({ state: "hidden" });
  await stopsSeeing(editor.text, /⟨/);
  await screenshot("annotated");
});

scenario("a closed file's mistake is among the problems, and only once when it opens", async () => {
  await workbench.openFile("steps.seam");
  await workbench.command("Problems: Focus on Problems View");
  await sees(workbench.problems, /type-mismatch/);
  const editor = await workbench.openFile("mistake.seam");
  await editor.squiggles("error").first().waitFor({ state: "attached" });
  await eventually(async () =>
    assert.equal((await workbench.problems()).match(/type-mismatch/g)?.length, 1),
  );
});

scenario("a mistake is underlined until it is put right", async () => {
  const editor = await workbench.openFile("mistake.seam");
  await editor.squiggles("error").first().waitFor({ state: "attached" });
  await editor.seesHover("true", /type-mismatch/);
  await screenshot("mistake");

  await editor.goTo("true");
  await editor.overtype("true".length, "21");
  await editor.squiggles("error").first().waitFor({ state: "detached" });
});

scenario("a diagnostic's code links to its page", async () => {
  const editor = await workbench.openFile("refuted.seam");
  await editor.seesHover("n - 1", /refuted/);
  await screenshot("refuted");
  await workbench.page.locator(".monaco-hover:visible .code-link").click();
  await workbench.webview().getByText("witness").first().waitFor();
  await screenshot("explain");
});

scenario("a command explains a code, and says if there is no such code", async () => {
  await workbench.command("Seam: Explain a Diagnostic Code");
  await workbench.answer("no-such-code");
  await sees(workbench.notifications, /no-such-code/);
  await workbench.command("Notifications: Clear All Notifications");
  await workbench.command("Seam: Explain a Diagnostic Code");
  await workbench.answer("refuted");
  await workbench.webview().getByText("witness").first().waitFor();
});

scenario("a .sage file shows its casts and types", async () => {
  const editor = await workbench.openFile("double.sage");
  await sees(editor.text, CAST_TO_INT);
  await editor.seesHover("double 21", /-> .*Int/);
  await screenshot("sage");
});

scenario("the status bar switches cast hints at once", async () => {
  const editor = await workbench.openFile("blame.seam");
  await sees(editor.text, CAST_TO_INT);
  await workbench.castCount.click();
  await sees(workbench.status, /hints: none/);
  await stopsSeeing(editor.text, /⟨/);
  await workbench.castCount.click();
  await sees(workbench.status, /hints: all/);
  await sees(editor.text, /⟨↑\?⟩/);
  await workbench.castCount.click();
  await stopsSeeing(editor.text, /⟨↑\?⟩/);
  await sees(editor.text, CAST_TO_INT);
});

scenario("a definition is renamed with its uses", async () => {
  const editor = await workbench.openFile("rename.seam");
  await editor.lens(/Run/).waitFor();
  await editor.goTo("twice");
  await editor.typeNewName("double");
  await screenshot("rename");
  await keyboard.press("Enter");
  await sees(editor.source, /let double [^]*double \(double 3\)/);
});

scenario("a definition in the library opens", async () => {
  const editor = await workbench.openFile("library.seam");
  await editor.lens(/Run/).waitFor();
  await editor.goTo("reverse");
  await keyboard.press("F12");
  await sees((await workbench.editor("seam-library:")).source, /let reverse /);
  await screenshot("library");
});

scenario("migration writes the types that remove the casts", async () => {
  const editor = await workbench.openFile("migrate.seam");
  await sees(editor.text, CAST_TO_INT);
  await editor.goTo("area");
  await workbench.refactoring(/Infer types/);
  await screenshot("migrate");
  await keyboard.press("Enter");
  await sees(editor.source, /let area \(width: Int\) \(height: Int\)/);
  await stopsSeeing(editor.text, /⟨/);
  await screenshot("migrated");
});

scenario("a hover's link writes the type that the uses suggest", async () => {
  const editor = await workbench.openFile("infer.seam");
  await editor.seesHover("side =", /Int/);
  await screenshot("infer");
  await workbench.page.locator('.monaco-hover:visible a[data-href*="acceptInferredType"]').click();
  await sees(editor.source, /let square \(side: Int\)[^]*let shout word =/);
});

scenario("a command migrates the file, and says when there is nothing to add", async () => {
  const editor = await workbench.openFile("infer.seam");
  await workbench.command("Seam: Infer Types in File");
  await sees(editor.source, /let shout \(word: String\)/);
  await sees(workbench.notifications, /cast/);
  await workbench.command("Seam: Infer Types in File");
  await sees(workbench.notifications, /no type to add/);
  await workbench.command("Notifications: Clear All Notifications");
});

scenario("the walkthrough opens the tour", async () => {
  await workbench.command("Welcome: Open Walkthrough...");
  await workbench.choose("Get started with Seam");
  const picture = workbench.page.locator(".getting-started-media img");
  await eventually(async () =>
    assert.ok(await picture.evaluate((image: HTMLImageElement) => image.naturalWidth > 0)),
  );
  await screenshot("walkthrough");
  await workbench.page.getByRole("button", { name: "Open the Tour" }).last().click();
  await sees((await workbench.editor("globalStorage")).text, /price ?⟨\? ⇒ Int⟩/);
});

scenario("the core program opens beside the source", async () => {
  await workbench.openFile("steps.seam");
  await workbench.command("Seam: Show Core Program");
  await workbench.choose("boxes");
  await sees((await workbench.editor("steps.boxes.seam")).source, /unbox/);
  await screenshot("core");
});

scenario("the stepper goes forward and back", async () => {
  const editor = await workbench.openFile("steps.seam");
  await sees(editor.lenses, /1 checked cast/);
  await workbench.command("Seam: Step Through File");
  const stepper = workbench.webview();
  const text = (selector: string) => () => stepper.locator(selector).innerText();
  const press = (name: string) => stepper.getByRole("button", { name }).click();

  await sees(text("#position"), /^Step 1 of/);
  const first = await text("#term")();
  await press("Forward");
  await sees(text("#position"), /^Step 2 of/);
  assert.notEqual(await text("#term")(), first);
  await screenshot("stepper");
  await press("Back");
  await sees(text("#position"), /^Step 1 of/);
  assert.equal(await text("#term")(), first);
  await press("Last");
  await sees(text("#output"), /^42$/m);
});

scenario("the server comes back after a restart", async () => {
  const editor = await workbench.openFile("steps.seam");
  await sees(editor.text, CAST_TO_INT);
  await workbench.command("Seam: Restart Server");
  await editor.goTo("41");
  await editor.overtype(2, "missing");
  await editor.seesHover("missing", /unbound-name/);
  assert.equal(await workbench.notifications(), "");
});
