import assert from "node:assert/strict";
import { close } from "./helpers.ts";

Deno.test("close fails on a list of another length, and on what is no number", () => {
  close([1, [2, 3]], [1, [2, 3 + 1e-9]]);
  for (
    const [found, expected] of [[[1, 2, 3], [1, 2]], [[1], [1, 2]], [[1], []], [null, 0], [[1], 1], [NaN, 1], [1.1, 1]]
  ) {
    assert.throws(() => close(found, expected));
  }
});
