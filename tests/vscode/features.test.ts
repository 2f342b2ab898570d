// The packaged extension and its server, in a real VS Code.

import assert from "node:assert/strict";
import { openVsCode } from "./fixture.ts";
import { sees, stopsSeeing } from "./waiting.ts";

const { workbench, scenario, screenshot } = await openVsCode({ trusted: true });
const { keyboard } = workbench.page;

const CAST_TO_INT = /⟨\? ⇒ Int⟩/;

scenario("the tour shows its casts", async () => {
  const editor = await workbench.openFile("tour.seam");
  await sees(editor.text, /⟨.+ ⇒ .+⟩/);
  await sees(editor.lenses, /checked cast/);
  await sees(workbench.status, /\d+ checked cast/);
  await screenshot("tour");
});

scenario("a cast shows, explains itself, and goes when an annotation is typed", async () => {
  const editor = await workbench.openFile("casts.seam");
  await sees(editor.text, /= x ?⟨\? ⇒ Int⟩ +\+ 1/);
  await sees(editor.text, /inc 41 ?⟨↑\?⟩/);
  await sees(editor.lenses, /1 checked cast/);
  await sees(workbench.status, /1 checked cast/);
  await screenshot("casts");

  await editor.seesHover("inc 41", /\? -> Int[^]*Adds one/);
  await editor.seesHover("x + 1", /blame/i);
  await screenshot("hover");

  await editor.goTo("x =");
  await editor.overtype(1, "(x: Int)");
  await sees(editor.source, /let inc \(x: Int\) = x \+ 1/);
  await sees(workbench.status, /no checked casts/);
  await stopsSeeing(editor.text, /⟨/);
  await screenshot("annotated");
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
  await sees(editor.text, /⟨↑\?⟩/);
  await workbench.castCount.click();
  await sees(workbench.status, /hints: checked/);
  await stopsSeeing(editor.text, /⟨↑\?⟩/);
  await sees(editor.text, CAST_TO_INT);
  await workbench.castCount.click();
  await sees(workbench.status, /hints: none/);
  await stopsSeeing(editor.text, /⟨/);
  await workbench.castCount.click();
  await sees(editor.text, /⟨↑\?⟩/);
});

scenario("a definition is renamed with its uses", async () => {
  const editor = await workbench.openFile("rename.seam");
  await sees(editor.lenses, /no checked casts/);
  await editor.goTo("twice");
  await editor.typeNewName("double");
  await screenshot("rename");
  await keyboard.press("Enter");
  await sees(editor.source, /let double [^]*double \(double 3\)/);
});

scenario("a definition in the library opens", async () => {
  const editor = await workbench.openFile("library.seam");
  await sees(workbench.status, /checked cast/);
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

scenario("a run ends in a blame, which shows at the cast's site", async () => {
  const editor = await workbench.openFile("blame.seam");
  await editor.lens(/Run/).waitFor();
  assert.equal(await editor.squiggles().count(), 0);
  await editor.lens(/Run/).click();
  await sees(workbench.output, /^42\nerror\[blame\][^]*blame\.seam:1:15/m);
  await editor.squiggles().first().waitFor({ state: "attached" });
  await editor.seesHover("n - 1", /"seven"/);
  await screenshot("blame");
});

scenario("a run that never ends can be stopped", async () => {
  await workbench.openFile("forever.seam");
  await workbench.command("Seam: Run File");
  await sees(workbench.output, /Running .*forever\.seam/);
  await workbench.command("Seam: Stop Running");
  await sees(workbench.output, /Stopped/);
});

scenario("the core program opens beside the source", async () => {
  await workbench.openFile("steps.seam");
  await workbench.command("Seam: Show Core Program");
  await workbench.choice("boxes").click();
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
