import assert from "node:assert/strict";
import * as fc from "fast-check";
import { makeRule } from "../../lib/bend/rule.ts";
import { close, SEEDED } from "../helpers.ts";
import { bendsOf, choiceOf, fileOf, layouts } from "./layouts.ts";
import { read } from "./tables.ts";

async function checkNumbers(layout, table) {
  for (const bend of bendsOf(layout)) {
    const rule = await makeRule({ table: { name: "t", version: 1, table }, ...choiceOf(layout, bend) }, layout.unit);
    const { kFactor, warnings } = rule.explain(bend);
    close(kFactor, bend.k, 1e-4);
    assert.deepEqual(warnings, []);
  }
}

Deno.test("one table gives the same numbers in every layout, with no warning", async () => {
  await fc.assert(
    fc.asyncProperty(layouts, async (layout) => {
      const { table, reading, warnings } = await read(fileOf(layout));
      assert.deepEqual(warnings, []);
      assert.equal(reading.unit, layout.unit);
      await checkNumbers(layout, table);
    }),
    { ...SEEDED, numRuns: 400 },
  );
});

Deno.test("with its unit, kind or inside angles unsaid, it gives the same numbers or names the option", async () => {
  const outcomes = new Set();
  await fc.assert(
    fc.asyncProperty(layouts, fc.constantFrom("unit", "type", "angles"), async (stated, unsaid) => {
      const layout = { ...stated, unsaid };
      const found = await read(fileOf(layout)).catch((error) => error);
      outcomes.add(found.code);
      if (!found.code) return await checkNumbers(layout, found.table);
      assert.equal(found.data.option, unsaid, found.message);
      const type = { k: "k-factor", din: "din-k-factor", apex: "apex-deduction" }[layout.kind] ?? layout.kind;
      const settled = { unit: layout.unit, type, angles: layout.angles === "inside" ? "opening" : "turned" };
      await checkNumbers(layout, (await read(fileOf(layout), { [unsaid]: settled[unsaid] })).table);
    }),
    { ...SEEDED, numRuns: 300 },
  );
  assert.deepEqual(outcomes, new Set([undefined, "badTable"]));
});
