/** Solids as lists of patches, each a list of triangles, and the ways to break them. */
import { range } from "../../lib/collections.ts";
import { writeStl } from "../../lib/formats/meshes/stl.ts";
import { soupFrom } from "../../lib/geometry/triangle_mesh.ts";
import { movePoint, rotation } from "../../lib/geometry/transform.ts";
import { add, lerp } from "../../lib/geometry/vec.ts";

/** Numbers from 0 to 1. */
export function seeded(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return () => {
    state = Math.imul(state ^ state >>> 15, 0x2c1b3c6d) + 0x297a2d39 | 0;
    return (Math.imul(state ^ state >>> 13, 0x45d9f3b) >>> 0) / 2 ** 32;
  };
}

/** `at(u, v)` over the unit square. */
export function patch(at, across, along = across) {
  return range(across).flatMap((i) =>
    range(along).flatMap((j) => {
      const [a, b, c, d] = [[0, 0], [1, 0], [1, 1], [0, 1]].map(([u, v]) => at((i + u) / across, (j + v) / along));
      return [[a, b, c], [a, c, d]];
    })
  );
}

/** Six patches, low before high on each axis. `steps()` says how finely each is divided. */
export function block(low, high, steps = () => 8) {
  return range(6).map((face) => {
    const axis = face >> 1;
    const p = face & 1 ? 1 : 2;
    const at = (u, v) =>
      range(3).map((k) => low[k] + (high[k] - low[k]) * (k === axis ? face & 1 : k === (axis + p) % 3 ? u : v));
    return patch(at, steps(), steps());
  });
}

/** Its volume is 2π² · major · minor². */
export function torus(major, minor, [around, through], steps) {
  return range(around * through).map((k) =>
    patch(
      (u, v) => {
        const a = 2 * Math.PI * (k % around + u) / around;
        const b = 2 * Math.PI * (Math.floor(k / around) + v) / through;
        const radius = major + minor * Math.cos(b);
        return [radius * Math.cos(a), radius * Math.sin(a), minor * Math.sin(b)];
      },
      steps(),
      steps(),
    )
  );
}

/** A prism over a right triangle with these legs. */
export function wedge(x, y, depth, steps) {
  const ring = (z) => [[0, 0, z], [x, 0, z], [0, y, z]];
  const [low, high] = [ring(0), ring(depth)];
  const quad = (a, b, c, d) => patch((u, v) => lerp(lerp(a, b, u), lerp(d, c, u), v), steps(), steps());
  return [
    ...range(3).map((k) => quad(low[k], low[(k + 1) % 3], high[(k + 1) % 3], high[k])),
    [low.toReversed()],
    [high],
  ];
}

export const mapped = (triangles, move) => triangles.map((corners) => corners.map(move));
export const shifted = (triangles, by) => mapped(triangles, (point) => add(point, by));
export const turnedOver = (triangles) => triangles.map((corners) => corners.toReversed());

/** Each patch is moved by up to `most` on each axis, which makes gaps and overlaps, and every third is turned over. */
export function cracked(patches, most, random) {
  return patches.map((each, i) =>
    shifted(i % 3 ? each : turnedOver(each), range(3).map(() => most * (2 * random() - 1)))
  );
}

export function tilted(patches, random) {
  const by = rotation([0, 0, 0], range(3).map(() => random() - 0.5), 6 * random());
  return patches.map((each) => mapped(each, (point) => movePoint(by, point)));
}

export const stlOf = (patches) => writeStl(soupFrom(patches.flat().map((corners) => ({ corners }))));

/** A solid for each patch. */
export const textStlOf = (patches) =>
  patches.flatMap((each, i) => [
    `solid vertex ${i}`,
    ...each.flatMap((corners) => [
      "facet normal 0 0 0\nouter loop",
      ...corners.map((point) => `vertex ${point.join(" ")}`),
      "endloop\nendfacet",
    ]),
    "endsolid",
  ]).join("\n");

const between = (random, low, high) => low + (high - low) * random();
const anySteps = (random) => () => 5 + Math.floor(6 * random());

/** Broken models for a tolerance of 0.1 and a maxGap of 0.3, each with the volume and genus of the solid that it stands for. */
export const DAMAGE = {
  cracks(random) {
    const size = range(3).map(() => between(random, 3, 12));
    return {
      patches: cracked(block([0, 0, 0], size, anySteps(random)), 0.06, random),
      volume: size[0] * size[1] * size[2],
    };
  },
  "cracks in a curved surface"(random) {
    const patches = torus(6, 2.5, [3, 2], () => 14 + Math.floor(6 * random()));
    return { patches: cracked(patches, 0.04, random), volume: 2 * Math.PI ** 2 * 6 * 2.5 ** 2, genus: 1 };
  },
  "cracks along a sharp edge"(random) {
    const rise = between(random, 3, 8);
    return { patches: cracked(wedge(14, rise, 8, anySteps(random)), 0.02, random), volume: 14 * rise * 4 };
  },
  overlaps(random) {
    // Each face runs on past its neighbours.
    const over = between(random, 0.02, 0.25);
    const steps = anySteps(random);
    const patches = range(6).map((face) => {
      const grown = range(3).map((k) => k === face >> 1 ? 0 : over);
      return block(grown.map((x) => -x), add([9, 7, 5], grown), steps)[face];
    });
    return { patches: cracked(patches, 0.005, random), volume: 9 * 7 * 5 };
  },
  "interpenetrating solids"(random) {
    const low = range(3).map(() => between(random, 1, 6));
    const steps = anySteps(random);
    const patches = [...block([0, 0, 0], [8, 8, 8], () => 8), ...block(low, add(low, [8, 8, 8]), steps)];
    return { patches, volume: 1024 - (8 - low[0]) * (8 - low[1]) * (8 - low[2]) };
  },
  "solids face to face"(random) {
    const [x, y] = [between(random, -2, 4), random() < 0.5 ? 0 : between(random, 1, 3)];
    return {
      patches: [...block([0, 0, 0], [8, 8, 4]), ...block([x, y, 4], [x + 5, y + 5, 9], () => 6)],
      volume: 256 + 125,
    };
  },
  "solids that graze each other"(random) {
    // The slit between them is a wedge that closes near its middle. Being finer than a cell, it may be fused in spots.
    const slope = 10 ** between(random, -4, -1.7);
    const steps = anySteps(random);
    const upper = block([1, 1, 4], [19, 7, 8], steps).map((each) =>
      mapped(each, ([x, y, z]) => [x, y, z + slope * (x - 9)])
    );
    return { patches: [...block([0, 0, 0], [20, 8, 4], steps), ...upper], volume: 640 + 432, genus: null };
  },
  "T-vertices": (random) => ({ patches: block([0, 0, 0], [10, 8, 6], anySteps(random)), volume: 480 }),
  "double walls"(random) {
    const apart = random() < 0.3 ? 0 : between(random, -0.25, 0.25);
    const steps = anySteps(random);
    const double = block([0, 0, 0], [10, 8, 10 + apart], steps)[5];
    return { patches: [...block([0, 0, 0], [10, 8, 10], steps), double], volume: 80 * (10 + Math.max(0, apart)) };
  },
};
