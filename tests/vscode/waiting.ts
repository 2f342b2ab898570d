import assert from "node:assert/strict";
import { setTimeout } from "node:timers/promises";

/** Only a failing test waits this long, so it can suit the slowest machine. */
export const PATIENCE_MS = Number(process.env.SEAM_PATIENCE_MS ?? 90_000);

const POLL_MS = 100;

/** Repeats an attempt until it no longer throws. When patience ends, its last error stands. */
export async function eventually<T>(attempt: () => Promise<T>): Promise<T> {
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await setTimeout(POLL_MS);
    }
  }
}

/** Waits until a part of the screen reads as expected. */
export function sees(read: () => Promise<string>, expected: RegExp): Promise<void> {
  return eventually(async () => assert.match(await read(), expected));
}

export function stopsSeeing(read: () => Promise<string>, unwanted: RegExp): Promise<void> {
  return eventually(async () => assert.doesNotMatch(await read(), unwanted));
}
