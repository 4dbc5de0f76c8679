import assert from "node:assert/strict";
import { setTimeout as sleep } from "node:timers/promises";

/** Gives the first true value of `holds`, and fails after a minute of pauses. */
export async function until(holds, what) {
  for (let tries = 0; tries < 3000; tries++) {
    const value = await holds();
    if (value) return value;
    await sleep(20);
  }
  assert.fail(`It never came true that ${what}.`);
}
