import assert from "node:assert/strict";
import { test } from "node:test";
import { worstOfEachLine, type Kind } from "../src/marks";

function mark(kind: Kind, from: number, to = from) {
  return { kind, range: { start: { line: from, character: 0 }, end: { line: to, character: 1 } } };
}

test("a line gets its worst mark, in whatever order they come", () => {
  const marks = [mark("cast", 0), mark("proved", 0), mark("cast", 1), mark("refuted", 1)];
  for (const order of [marks, marks.toReversed()]) {
    assert.deepEqual(Object.fromEntries(worstOfEachLine(order)), { 0: "cast", 1: "refuted" });
  }
});

test("a cast over several lines is marked at its hint, and a refutation at its start", () => {
  const lines = worstOfEachLine([mark("cast", 0, 2), mark("refuted", 4, 6)]);
  assert.deepEqual(Object.fromEntries(lines), { 2: "cast", 4: "refuted" });
});
