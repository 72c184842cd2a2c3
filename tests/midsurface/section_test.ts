/** Constant sections, swept from their centre lines. */
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { box, cut, folded, fuse, prism, rod, X } from "../../fixtures/solids.ts";
import { tSlot, tSlotOutline } from "../../fixtures/thin_parts.ts";
import { moveBrep } from "../../lib/brep/bodies.ts";
import { eulerCounts } from "../../lib/brep/euler.ts";
import { range, sum } from "../../lib/collections.ts";
import { pathArea, pathLength, polygon } from "../../lib/geometry/paths/path.ts";
import { midcurve, midsurface, validate } from "../../lib/mod.ts";
import { BRANCHED, housing } from "../branched_parts.ts";
import { ASKEW, close, refused, SEEDED, stepOf } from "../helpers.ts";
import { ANGLE, angle } from "../parts.ts";
import { solve } from "./solving.ts";

const swept = async (solid) => solve(moveBrep(ASKEW, await solid), { method: "section" });
const kindsOf = ({ shape }) => shape.faces.map((face) => shape.brep.faces[face].surface.kind).sort();

Deno.test("a bent strip gives its two planes and its exact cylinder", async () => {
  const solution = await swept(angle());
  assert.deepEqual(kindsOf(solution), ["cylinder", "plane", "plane"]);
  close(solution.shape.area(), ANGLE);
});

for (const name of ["obliqueCross", "k", "aligned", "step", "tallStep", "shortLap", "longLap"]) {
  Deno.test(`the swept ${name} has the area of its walls' middles`, async () => {
    const { make, area } = BRANCHED[name];
    close((await swept(make())).shape.area(), area, 1e-4);
  });
}

Deno.test("a rolled beam's fillets go into the thickness at its junctions", async () => {
  const fillet = -Math.tan(Math.PI / 8);
  const half = [[50, 0], [50, 8], [14, 8, fillet], [3, 19], [3, 81, fillet], [14, 92], [50, 92], [50, 100]];
  const solution = await swept(folded([...half, ...half.map(([x, y, bulge]) => [-x, 100 - y, bulge])], 400));
  assert.equal(solution.patches.length, 5);
  close(solution.shape.area(), 400 * (200 + 92));
  close(solution.shell.volume / solution.solid.volume, 1, 0.03);
});

Deno.test("a T-slot extrusion gets an exact surface, with a ring round its bore", async () => {
  const file = stepOf(moveBrep(ASKEW, await tSlot()));
  const { report, files } = await midsurface(file);
  assert.deepEqual([report.bodies[0].method, files[0].format], ["section", "step"]);
  close(report.massRatio, 1, 0.06);
  const { errors, topological } = (await validate(file, files[0])).report;
  assert.deepEqual([errors, topological.surface.genus], [[], 1]);
});

Deno.test("midcurve takes that section too", async () => {
  const outer = tSlotOutline();
  const { report: { valid, segments } } = await midcurve({ outer, holes: [[[2.1, 0, 1], [-2.1, 0, 1]]] });
  const ends = [...Map.groupBy(segments.flatMap(({ from, to }) => [from, to]), String).values()];
  assert.deepEqual([valid, ends.filter(({ length }) => length === 1).length], [true, 8]);
  const area = pathArea(polygon(outer)) - Math.PI * 2.1 ** 2;
  close(sum(segments, (segment) => segment.thickness * pathLength([segment])), area, 0.06);
});

Deno.test("holes and a mitre are cut in, and a fin that is cut away leaves no stump", async () => {
  const fins = range(4).map((i) => box([3 + 10 * i, 0, 0], [4.5 + 10 * i, 60, 20]));
  const sink = cut(
    fuse(box([0, 0, 0], [38, 60, 3]), ...fins),
    rod([-1, 30, 12], 6, 40, X),
    box([2, -1, 3], [6, 8, 21]),
    prism([[-1, 61], [-1, 54], [39, 60.5], [39, 61]], -1, 21),
  );
  const { shape, failures } = await swept(sink);
  assert.deepEqual(failures, []);
  assert.equal(eulerCounts(shape.adjacency, shape.faces).characteristic, 1 - 4);
});

Deno.test("combs of any pitch, thickness and draft have their fins' and base's area", async () => {
  const tenths = (min, max) => fc.integer({ min, max }).map((each) => each / 10);
  await fc.assert(
    fc.asyncProperty(tenths(8, 25), tenths(15, 50), tenths(25, 90), tenths(0, 6), async (fin, base, gap, draft) => {
      const pitch = fin + 2 * draft + gap;
      const teeth = range(3).reverse().flatMap((i) => {
        const x = 12 + i * pitch;
        return [[x + fin / 2 + draft, base], [x + fin / 2, 30], [x - fin / 2, 30], [x - fin / 2 - draft, base]];
      });
      const width = 24 + 2 * pitch;
      const { shape } = await swept(folded([[0, 0], [width, 0], [width, base], ...teeth, [0, base]], 80));
      close(shape.area(), 80 * (width + 3 * (30 - base / 2)), 1e-4);
    }),
    { ...SEEDED, numRuns: 12 },
  );
});

Deno.test("a part with no constant section is declined", async () => {
  await refused(() => swept(housing()), "unsupportedGeometry", /no constant section/);
});
