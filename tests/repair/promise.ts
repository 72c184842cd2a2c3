import assert from "node:assert/strict";
import loadManifold from "manifold-3d";
import { readBinaryStl } from "../../lib/formats/meshes/stl.ts";
import { repair } from "../../lib/mod.ts";
import { close } from "../helpers.ts";
import { DAMAGE, seeded, stlOf, tilted } from "./models.ts";

const library = await loadManifold();
library.setup();

/** What another program finds in an STL file. It throws unless that is a closed, oriented manifold. */
export function measured(stl) {
  const { points } = readBinaryStl(stl, Infinity);
  const ids = new Map();
  const coordinates = [];
  const triVerts = Uint32Array.from({ length: points.length / 3 }, (_, i) => {
    const point = points.subarray(3 * i, 3 * i + 3);
    const key = point.join();
    if (!ids.has(key)) ids.set(key, coordinates.push(...point) / 3 - 1);
    return ids.get(key);
  });
  const solid = new library.Manifold(
    new library.Mesh({ numProp: 3, vertProperties: Float32Array.from(coordinates), triVerts }),
  );
  const found = { volume: solid.volume(), genus: solid.genus(), box: solid.boundingBox() };
  assert.equal(solid.status(), "NoError");
  solid.delete();
  return found;
}

/** Repairs one broken model. Odd seeds are turned in space. */
export async function holdsPromise(kind, seed) {
  const random = seeded(seed);
  const { patches, volume, genus = 0 } = DAMAGE[kind](random);
  const { report, files } = await repair(stlOf(seed % 2 ? tilted(patches, random) : patches), {
    tolerance: 0.1,
    maxGap: 0.3,
  });
  const found = measured(files[0].bytes);
  if (genus !== null) assert.equal(found.genus, genus);
  close(found.volume / volume, 1, 0.06);
  assert.ok(report.valid && report.maxDeviation <= 0.25 && report.keptAreaPercent > 20, JSON.stringify(report));
  return { report, stl: files[0].bytes };
}
