import assert from "node:assert/strict";
import { WebIO } from "@gltf-transform/core";
import { defeature, pipeline, unfold } from "../../lib/mod.ts";
import { folded } from "../../fixtures/solids.ts";
import { BRACKET, close, stepOf } from "../helpers.ts";

/** The least and the greatest corner of each layer, by name. */
async function layersOf({ files: [{ bytes }] }) {
  return Object.fromEntries(
    (await new WebIO().readBinary(bytes)).getRoot().listMeshes().map((mesh) => {
      const points = mesh.listPrimitives()[0].getAttribute("POSITION");
      return [mesh.getName(), [points.getMin([]), points.getMax([])]];
    }),
  );
}

Deno.test("highlight shows a removed feature where it was", async () => {
  const options = { format: "glb", threshold: 0, remove: ["slot"] };
  close(
    (await layersOf(await defeature(BRACKET, { ...options, highlight: true }))).removed,
    [[9, 8, 0], [27, 14, 2]],
    0.01,
  );
  assert.deepEqual(Object.keys(await layersOf(await defeature(BRACKET, options))), ["bracket"]);
});

Deno.test("highlight shows where a surface leaves the material", async () => {
  const corner = await folded(
    [[0, 0], [34, 0, Math.tan(Math.PI / 8)], [40, 6], [40, 30], [38, 30], [38, 2], [0, 2]],
    50,
  );
  const options = { format: "glb", highlight: true, bestEffort: true, method: "offset" };
  const layers = await layersOf(await pipeline(stepOf(corner), options));
  assert.ok("overshoot" in layers);
});

Deno.test("a flat's glb has its bend line across the top of the blank", async () => {
  const layers = await layersOf(await unfold(BRACKET, { format: "glb", kFactor: 0.5 }));
  const [from, to] = layers["bend down"];
  close(layers.bracket, [[0, 0, 0], [110 + 2 * Math.PI, 50, 2]], 1e-4);
  close([Math.abs(from[0] - 55 - Math.PI), from[1], from[2], to[1], to[0]], [25, 0, 2, 50, from[0]], 1e-4);
});
