import assert from "node:assert/strict";
import { test } from "node:test";
import { patientCompletion } from "../src/completion";

/** Each step is a request: the server answers, has nothing to offer, or is overtaken by a key. */
async function complete(steps: ("items" | "nothing" | "key" | "cancel")[]) {
  const document = { version: 1 };
  const cancellation = { isCancellationRequested: false };
  const next = () => {
    const step = steps.shift();
    assert.ok(step, "one request too many");
    if (step === "key" || step === "cancel") document.version++;
    cancellation.isCancellationRequested = step === "cancel";
    return step === "items" ? [{ label: "reverse" }] : null;
  };
  const unread = {} as never;
  return patientCompletion.provideCompletionItem?.(
    document as never,
    unread,
    unread,
    cancellation as never,
    next,
  );
}

test("suggestions are asked for again only while keys overtake the request", async () => {
  assert.deepEqual(await complete(["key", "key", "items"]), [{ label: "reverse" }]);
  assert.equal(await complete(["key", "nothing"]), null);
  assert.equal(await complete(["cancel"]), null);
});
