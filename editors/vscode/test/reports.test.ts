import assert from "node:assert/strict";
import { test } from "node:test";
import { withoutLinks } from "../src/messages";
import {
  describeRunError,
  describeStaticErrors,
  describeSummary,
  notesOf,
  parseReport,
} from "../src/reports";
import { splitAtRedex } from "../src/stepper/model";

const range = { start: { line: 2, column: 5 } };

test("a report is read whatever the exit status", () => {
  const report = { output: "1\n", error: { kind: "panic", message: "no" } };
  assert.deepEqual(parseReport({ status: 3, stdout: JSON.stringify(report), stderr: "" }), report);
});

test("without a report, the cause is given", () => {
  assert.throws(
    () => parseReport({ status: 2, stdout: "", stderr: "cannot read a.seam\n" }),
    /cannot read a\.seam$/,
  );
  assert.throws(() => parseReport({ status: "SIGKILL", stdout: '{"out', stderr: "" }), /SIGKILL/);
});

test("a run-time error gives its place and party if it has them", () => {
  assert.equal(
    describeRunError({
      kind: "blame",
      message: "1 is no Bool",
      party: "context",
      path: "a.seam",
      range,
    }),
    "error[blame]: 1 is no Bool\n  at a.seam:2:5\n  the context is to blame",
  );
  assert.equal(
    describeRunError({ kind: "limit", message: "too long", range: null }),
    "error[limit]: too long",
  );
});

test("a failure has one note for each line that had a part in it", () => {
  const at = (path: string, message: string) => ({ path, range, message });
  const related = [at("a.seam", "the type"), at("b.seam", "a call"), at("b.seam", "another")];
  assert.deepEqual(notesOf({ kind: "blame", ...at("a.seam", "no\nmore"), related }), [
    { path: "a.seam", line: 2, text: "no", isFailure: true },
    { path: "b.seam", line: 2, text: "a call", isFailure: false },
  ]);
  assert.deepEqual(notesOf({ kind: "limit", message: "too long", range: null }), []);
});

test("static errors are listed without the warnings", () => {
  const diagnostics = [
    { severity: "warning", code: "unused", message: "x is unused", range },
    { severity: "error", code: "syntax", message: "expected in", range },
  ];
  assert.equal(
    describeStaticErrors({ files: [{ path: "a.seam", diagnostics }] }),
    "error[syntax]: expected in\n  at a.seam:2:5\nNot run: the program has 1 error.",
  );
});

test("the summary counts what there is, the worst first", () => {
  assert.equal(describeSummary({ checked: 0, safe: 4, proved: 0 }), "");
  assert.equal(
    describeSummary({ checked: 0, safe: 0, proved: 1, refuted: 2 }),
    "2 refuted, 1 proved",
  );
  assert.equal(describeSummary({ checked: 1, safe: 0, proved: 3 }), "1 checked cast, 3 proved");
});

test("a redex is found by characters, not by UTF-16 units", () => {
  const step = { rule: "add", term: '("😀", 1 + 2)' };
  assert.deepEqual(splitAtRedex({ ...step, redex: { start: 6, end: 11 } }), [
    '("😀", ',
    "1 + 2",
    ")",
  ]);
  assert.deepEqual(splitAtRedex(step), [step.term, "", ""]);
});

test("a file's name makes no link in a notification", () => {
  assert.equal(withoutLinks("[a](command:b).seam"), "[a] (command:b).seam");
});
