import assert from "node:assert/strict";
import { test } from "node:test";
import { execute } from "../src/process";

function node(script: string, args: string[] = [], signal = new AbortController().signal) {
  return execute({ binary: process.execPath, args: ["-e", script, ...args], cwd: ".", signal });
}

test("arguments arrive as they are, and both streams and the status come back", async () => {
  const name = "a b; $HOME ⟨é⟩.seam";
  const exit = await node(
    "console.log(process.argv[1]); console.error('no'); process.exitCode = 3",
    [name],
  );
  assert.deepEqual(exit, { status: 3, stdout: `${name}\n`, stderr: "no\n" });
});

test("a program that reads its input finds it empty", async () => {
  const exit = await node("process.stdin.on('end', () => console.log('end')).resume()");
  assert.equal(exit.stdout, "end\n");
});

test("a program that loops can be stopped", async () => {
  const abort = new AbortController();
  const running = node("for (;;);", [], abort.signal);
  abort.abort();
  await assert.rejects(running, { name: "AbortError" });
});

test("endless output stops the program", async () => {
  const script = "const more = () => process.stdout.write(Buffer.alloc(1 << 20), more); more()";
  await assert.rejects(node(script), /output is over 64 MiB/);
});
