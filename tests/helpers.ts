import assert from "node:assert/strict";
import { writeStep } from "../lib/formats/step/write_step.ts";
import { compose, rotation, translation } from "../lib/geometry/transform.ts";
import { Refusal } from "../lib/refusal.ts";

export const SEEDED = { seed: 20261221, numRuns: 50 };

/** A placement with no axis left in line, far from the origin. */
export const ASKEW = compose(translation([812.3, -455.1, 96.7]), rotation([0, 0, 0], [0.3, -0.5, 0.8], 1.1));

export function close(found, expected, tolerance = 1e-6) {
  if (Array.isArray(expected)) {
    assert.equal(found?.length, expected.length, `expected ${expected.length} values, found ${JSON.stringify(found)}`);
    return expected.forEach((each, i) => close(found[i], each, tolerance));
  }
  assert.equal(typeof found, "number", `expected ${expected}, found ${JSON.stringify(found)}`);
  assert.ok(
    Math.abs(found - expected) <= tolerance * Math.max(1, Math.abs(expected)),
    `expected ${expected}, found ${found}`,
  );
}

/** The refusal that `work` ends in, which must have this code and match the pattern. */
export async function refused(work, code, pattern = /./) {
  const error = await Promise.try(work).then(() => undefined, (thrown) => thrown);
  assert.ok(error instanceof Refusal, `expected the refusal ${code}, found ${error?.stack ?? "a result"}`);
  assert.equal(error.code, code, error.message);
  assert.match(error.message, pattern);
  return error;
}

export const bytesOf = (text) => new TextEncoder().encode(text);
export const textOf = (bytes) => new TextDecoder().decode(bytes);
export const stepOf = (brep) => bytesOf(writeStep(brep));
export const inProject = (path) => new URL(`../${path}`, import.meta.url);
export const BRACKET = Deno.readFileSync(inProject("fixtures/bracket.step"));

/** The bracket with one face turned inside out, which only the kernel heals. */
export const FOR_KERNEL = new TextDecoder().decode(BRACKET).replace(/(=\s*ADVANCED_FACE\([^;]*)\.T\./, "$1.F.");

/** How many of the items are of each type. */
export function census(items) {
  return Object.fromEntries([...Map.groupBy(items, ({ type }) => type)].map(([type, list]) => [type, list.length]));
}

export function scratchFolder() {
  const path = Deno.makeTempDirSync({ prefix: "midfold-" });
  return { path, [Symbol.dispose]: () => Deno.removeSync(path, { recursive: true }) };
}
