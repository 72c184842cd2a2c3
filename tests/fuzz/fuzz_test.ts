import assert from "node:assert/strict";
import { bytesOf } from "../helpers.ts";
import { onQuery, QUERIES } from "./requests.ts";
import { outcomeOf, TARGETS } from "./targets.ts";

for (const [name, { share }] of Object.entries(TARGETS)) {
  Deno.test(`damaged ${name} files give a result or a named refusal`, async () => {
    const outcomes = new Set();
    for (let seed = 0; seed < 6 * share; seed++) {
      outcomes.add(await outcomeOf(name, seed).catch((cause) => Promise.reject(new Error(`seed ${seed}`, { cause }))));
    }
    assert.ok(outcomes.has("result") && outcomes.size > 1, "the damage must be neither always fatal nor never");
  });
}

Deno.test("the requests that are damaged are sound to begin with", async () => {
  for (const [origin, query] of QUERIES.entries()) await onQuery(bytesOf(query), 0, origin);
});
