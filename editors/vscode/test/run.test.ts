import assert from "node:assert/strict";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import * as path from "node:path";
import { after, test } from "node:test";
import { splitArguments } from "../src/run/arguments";
import { runProgram, type Run } from "../src/run/program";

const cwd = fs.mkdtempSync(path.join(tmpdir(), "seam-run-test-"));
after(() => fs.rmSync(cwd, { recursive: true }));

/** Node stands in for `seam`, and so takes the first argument, `run`, for its script. */
function run(script: string, options: Partial<Run> = {}) {
  const report = "const report = (it) => fs.writeFileSync(process.argv[3], JSON.stringify(it));";
  fs.writeFileSync(path.join(cwd, "run"), `const fs = require("fs"); ${report} ${script}`);
  return runProgram({
    binary: process.execPath,
    flags: [],
    file: "a.seam",
    args: [],
    cwd,
    input: undefined,
    write: () => undefined,
    signal: new AbortController().signal,
    ...options,
  });
}

test("quotes keep an argument together, and nothing else is special", () => {
  assert.deepEqual(splitArguments(` a  "b c" 'd "e"' --to="f g" "" `), [
    "a",
    "b c",
    'd "e"',
    "--to=f g",
    "",
  ]);
  const plain = ["it's", "Bo's", "$HOME", "C:\\data", "*;", '"open'];
  assert.deepEqual(splitArguments(plain.join(" ")), plain);
});

test("the report comes back whole, and the complaints follow the output", async () => {
  const report = { output: "", error: { kind: "blame", related: [{}], locals: { x: "0" } } };
  let shown = "";
  const script = `console.error("no"); console.log("1"); report(${JSON.stringify(report)})`;
  assert.deepEqual(await run(script, { write: (text) => (shown += text) }), report);
  assert.equal(shown, "1\nno\n");
});

test("a file is the input, whether it is empty, read or left unread", async () => {
  const input = path.join(cwd, "input");
  for (const text of ["", "é".repeat(1 << 18)]) {
    fs.writeFileSync(input, text);
    const echo = 'report({ output: fs.readFileSync(0, "utf8") })';
    assert.deepEqual(await run(echo, { input }), { output: text });
    assert.deepEqual(await run('report({ output: "" })', { input }), { output: "" });
  }
});

test("an input or a program that is not there is reported", async () => {
  await assert.rejects(run("", { input: path.join(cwd, "gone") }), /gone cannot be read/);
  await assert.rejects(run("", { input: cwd }), /cannot be read/);
  await assert.rejects(run("", { binary: path.join(cwd, "gone") }), /ENOENT/);
  await assert.rejects(run("process.exit(2)"), /ended \(2\) without a report/);
});

test("a program that has printed and loops can be stopped", async () => {
  const abort = new AbortController();
  const options = { signal: abort.signal, write: () => abort.abort() };
  await assert.rejects(run('fs.writeSync(1, "1"); for (;;);', options), { name: "AbortError" });
});
