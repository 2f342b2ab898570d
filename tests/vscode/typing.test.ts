// Programs are typed key by key, with no indentation and no Escape, and must come out as written.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import * as path from "node:path";
import { openVsCode } from "./fixture.ts";
import { eventually, sees } from "./waiting.ts";

const { workbench, folder, scenario } = await openVsCode({ trusted: true });
const { keyboard } = workbench.page;

const tutorial = fs.readFileSync(path.join(import.meta.dirname, "../../docs/tutorial.md"), "utf8");
const programs = Array.from(
  tutorial.matchAll(/^```seam\n([^]*?)^```/gm),
  (block) => block[1] ?? "",
);
assert.ok(programs.length >= 5);

let files = 0;

async function newFile(extension = "seam") {
  const name = `typed${++files}.${extension}`;
  fs.writeFileSync(path.join(folder, name), "");
  const editor = await workbench.openFile(name);
  const holds = (expected: string) =>
    eventually(async () => {
      await keyboard.press("Control+S");
      assert.equal(fs.readFileSync(path.join(folder, name), "utf8"), expected);
    });
  return { editor, holds };
}

async function comesOutAsWritten(program: string, extension?: string): Promise<void> {
  const { editor, holds } = await newFile(extension);
  await editor.type(program.replace(/^ +/gm, ""));
  await holds(program);
}

// This comes first, since until the server is up there would be no suggestions to get in the way.
scenario("a name is completed by Enter, and a snippet only by Tab", async () => {
  const editor = await workbench.openFile("steps.seam");
  await sees(editor.text, /⟨/);
  await keyboard.press("Control+End");
  // Faster than the server can answer.
  await keyboard.type("rever");
  await sees(workbench.suggestions, /reverse/);
  await editor.type("\n []\nmatch");
  await keyboard.press("Tab");
  await sees(editor.source, /\nreverse \[\]\nmatch value with\n\| pattern/);
});

programs.forEach((program, index) => {
  // The line end after a last line that is indented would leave the cursor indented too.
  scenario(`the tutorial's program ${index + 1}`, () => comesOutAsWritten(program.trimEnd()));
});

scenario("lines that end in a keyword or in a short name", () =>
  comesOutAsWritten(`/// How long.
let size xs =
  let n = length xs in
  match xs with
  | [] => n
  | x :: _ => x
  end

size []`),
);

scenario("else, a case and end move out to their places", async () => {
  const { editor, holds } = await newFile();
  await editor.type("let f x =\nmatch x with\n| 0 =>\nif x then\n1\nelse");
  await sees(editor.source, /\n {6}1\n {4}else$/);
  await editor.type("\n2\n| ");
  await sees(editor.source, /\n {6}2\n {2}\| $/);
  await editor.type("_ =>\n3\nend");
  await sees(editor.source, /\n {2}end$/);
  await editor.type("\n\nf 0");
  await holds(`let f x =
  match x with
  | 0 =>
    if x then
      1
    else
      2
  | _ =>
    3
  end

f 0`);
});

scenario("a .sage program", () =>
  comesOutAsWritten("let double x =\n  x + x;;\ndouble 2;;\n", "sage"),
);
