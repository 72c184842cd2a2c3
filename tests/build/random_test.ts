import assert from "node:assert/strict";
import { range } from "../../lib/collections.ts";
import { treeSchema } from "../../lib/mod.ts";
import { randomTree } from "./random_trees.ts";
import { partOf, tryTree } from "./round_trip.ts";

const COUNT = 40;
/** The trees of these seeds hold cases that are easy to get wrong, so a change to the generator must keep them. */
const AWKWARD = {
  "tiny arcs beside large ones, and ripped cones in strips": [44, 426, 647],
  "the end faces of bends of radius 0": [254, 368, 953, 5398],
  "a cut that parts both a bend and its wall": [915, 1177, 1288],
  "gaps that taper to nothing, and curls on one axis": [5539, 7323, 7472],
};

for (const first of range(COUNT / 10).map((i) => 10 * i)) {
  Deno.test(`random trees from ${first} give what their STEP files give`, async () => {
    let built = 0;
    for (const seed of range(10)) built += Number(await tryTree(first + seed) === undefined);
    assert.ok(built >= 5);
  });
}

for (const [kind, seeds] of Object.entries(AWKWARD)) {
  Deno.test(`a round trip keeps ${kind}`, async () => {
    for (const seed of seeds) assert.equal(await tryTree(seed), undefined);
  });
}

Deno.test("a cut that leaves a sliver in a bend of radius 0 is refused", async () => {
  assert.match((await tryTree(515)).message, /no width inside a bend of radius 0/);
});

Deno.test("a cut that pinches shut inside a closed hem is refused", async () => {
  await assert.rejects(partOf(randomTree(8187)), { code: "failedCheck", message: /base\/corner1 .* pinches shut/ });
});

Deno.test("the random trees use every field and choice of the schema", () => {
  const schema = treeSchema();
  const wanted = new Set();
  const used = new Set();
  const list = (node, path) => {
    if (node.$ref) list(schema.definitions[node.$ref.split("/").at(-1)], path);
    for (const each of [node.anyOf, node.oneOf, node.allOf, node.items].flat().filter(Boolean)) list(each, path);
    for (const choice of node.enum ?? (node.const ? [node.const] : [])) wanted.add(`${path}=${choice}`);
    for (const [key, each] of Object.entries(node.properties ?? {})) {
      wanted.add(`${path}.${key}`) && list(each, `${path}.${key}`);
    }
  };
  const note = (value, path) => {
    if (Array.isArray(value)) value.forEach((each) => note(each, path));
    else if (typeof value !== "object") used.add(`${path}=${value}`);
    else for (const [key, each] of Object.entries(value)) used.add(`${path}.${key}`) && note(each, `${path}.${key}`);
  };
  list(schema.properties.features, "");
  for (const seed of range(1000)) note(randomTree(seed).features, "");
  assert.ok(wanted.size > 150);
  assert.deepEqual([...wanted.difference(used)], []);
});
