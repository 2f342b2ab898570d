// Running programs, and `seam` in the editor's terminal.

import assert from "node:assert/strict";
import { openVsCode } from "./fixture.ts";
import { sees } from "./waiting.ts";

const { workbench, scenario, screenshot } = await openVsCode({
  trusted: true,
  examples: ["sales"],
});
const { keyboard } = workbench.page;

scenario("a run ends in a blame, which shows at the cast's site with its callers", async () => {
  const editor = await workbench.openFile("callers.seam");
  await editor.lens(/Run/).waitFor();
  assert.equal(await editor.squiggles().count(), 0);
  await editor.lens(/Run/).click();
  await sees(workbench.terminal, /Failed: .*found 0/);
  await editor.squiggles().first().waitFor({ state: "attached" });
  await sees(editor.notes, /found 0/);
  await sees(editor.notes, /receipt 1/);
  await screenshot("blame");
  await editor.seesHover(
    "- hosts",
    /the last run[^]*hosts = 1[^]*callers\.seam\(\d+, \d+\): during/,
  );
  await screenshot("blame-hover");

  await editor.overtype(1, "+");
  await sees(editor.notes, /^$/);
});

scenario("output shows as it is printed, and stays after Stop", async () => {
  await workbench.openFile("forever.seam");
  await workbench.command("Seam: Run File");
  await sees(workbench.terminal, /forever\.seam\s+so far/);
  await workbench.command("Seam: Stop Running");
  await sees(workbench.terminal, /so far[^]*Stopped\./);
});

scenario("endless output can be stopped from the terminal", async () => {
  await workbench.openFile("chatter.seam");
  await workbench.command("Seam: Run File");
  await sees(workbench.terminal, /^\d{4}/m);
  await workbench.typeInTerminal("");
  await keyboard.press("Control+C");
  await sees(workbench.terminal, /\d\s+Stopped\./);
});

scenario("a program with an error is not run", async () => {
  await workbench.openFile("mistake.seam");
  await workbench.command("Seam: Run File");
  await sees(workbench.terminal, /Not run/);
});

scenario("input is typed, and no shell reads the arguments", async () => {
  await workbench.openFile("echo.seam");
  await workbench.command("Seam: Run File with Input and Arguments");
  await workbench.choose("Typed in the terminal");
  await workbench.answer('"a b" $HOME ${file} --audit');
  await sees(workbench.terminal, /\["a b", "\$HOME", "\$\{file\}", "--audit"\][^]*Ctrl\+D/);
  await workbench.typeInTerminal("onx");
  for (const key of ["Backspace", "Control+Z", "e", "Enter", "Control+D"])
    await keyboard.press(key);
  await sees(workbench.terminal, /"one\\n"\s+Finished\./);
});

scenario("input comes from a file, and each program remembers its own", async () => {
  await workbench.openFile("main.seam");
  await workbench.command("Seam: Run File with Input and Arguments");
  await workbench.choose("orders.json");
  await workbench.answer("customers");
  await sees(workbench.terminal, /CUSTOMERS[^]*Finished\./);
  await screenshot("sales");

  await workbench.openFile("steps.seam");
  await workbench.command("Seam: Run File");
  await sees(workbench.terminal, /^seam run steps\.seam\s+42\s+Finished\./);

  await workbench.openFile("main.seam");
  await workbench.command("Seam: Run File");
  await sees(workbench.terminal, /CUSTOMERS[^]*Finished\./);
});

scenario("seam is on the PATH of a new terminal", async () => {
  await workbench.command("Terminal: Create New Terminal");
  await sees(workbench.terminal, /[$#]\s*$/);
  await workbench.typeInTerminal("seam run steps.seam\n");
  await sees(workbench.terminal, /^42\s*$/m);
});
