import assert from "node:assert/strict";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import * as path from "node:path";
import { after, test } from "node:test";
import { findBinary, type Search } from "../src/binary";

const root = fs.mkdtempSync(path.join(tmpdir(), "seam-binary-"));
after(() => fs.rmSync(root, { recursive: true }));

function program(folder: string, mode = 0o755): string {
  const file = path.join(root, folder, process.platform === "win32" ? "seam.exe" : "seam");
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, "", { mode });
  return file;
}

const bundled = program("extension/bin");
const installed = program("home/bin");
const inWorkspace = program("workspace/build");

function find(changes: Partial<Search>): string {
  return findBinary({
    configured: "",
    extensionPath: path.join(root, "extension"),
    trustedFolder: path.join(root, "workspace"),
    home: path.join(root, "home"),
    searchPath: path.dirname(installed),
    ...changes,
  });
}

test("the bundled binary comes before the one on PATH", () => {
  assert.equal(find({}), bundled);
  assert.equal(find({ extensionPath: root }), installed);
});

test("the setting may be absolute, relative, under the home folder or a name", () => {
  assert.equal(find({ configured: inWorkspace }), inWorkspace);
  assert.equal(find({ configured: "build/seam" }), inWorkspace);
  assert.equal(find({ configured: "~/bin/seam" }), installed);
  assert.equal(find({ configured: "seam" }), installed);
});

test("a relative setting does not reach into an untrusted workspace", () => {
  assert.equal(find({ configured: "build/seam", trustedFolder: undefined }), bundled);
});

test("relative entries of PATH are not searched", () => {
  const searchPath = path.relative(process.cwd(), path.dirname(inWorkspace));
  assert.throws(() => find({ extensionPath: root, searchPath }), /not on PATH/);
});

test("a wrong setting is reported, and not passed over", () => {
  assert.throws(
    () => find({ configured: "build/absent" }),
    /"build\/absent", which is not a program/,
  );
  assert.throws(() => find({ configured: root }), /not a program/);
});

test("a bundled binary that lost its permission is still used", () => {
  const unpacked = program("unpacked/bin", 0o644);
  assert.equal(find({ extensionPath: path.join(root, "unpacked") }), unpacked);
});
