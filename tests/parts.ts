/** Small sheets, each built round one difficulty of real files. They are 2 mm thick unless they say otherwise. */
import {
  blob,
  box,
  cut,
  folded,
  fuse,
  prism,
  rectangle,
  rod,
  section,
  sketch,
  strip,
  turned,
  X,
  Y,
  Z,
} from "../fixtures/solids.ts";
import { range, span } from "../lib/collections.ts";
import { toSpline } from "../lib/geometry/curve.ts";
import { ringsOf } from "../lib/brep/outline.ts";
import { Shape } from "../lib/brep/shape.ts";
import { segment } from "../lib/geometry/fit_curve.ts";
import { surfaceAt } from "../lib/geometry/surface.ts";
import { extrudedSurface } from "../lib/geometry/sweep.ts";
import { compose, rotation, translation } from "../lib/geometry/transform.ts";
import { cross, frameAt } from "../lib/geometry/vec.ts";
import { blend, boolean, extrude, loft } from "../lib/kernel/modelling.ts";

const { PI, SQRT2, abs, tan } = Math;
const near = (a, b) => abs(a - b) < 1e-6;
const QUARTER = tan(PI / 8);

export const plate = () => box([0, 0, 0], [80, 50, 2]);
export const angle = () => strip([40, [90, 3], 30]);
/** The midsurface areas of `plate` and `angle`. */
export const PLATE = 4000;
export const ANGLE = 50 * (70 + 2 * PI);

const sharpZ = () => folded([[0, 0], [40, 0], [40, 20], [70, 20], [70, 22], [38, 22], [38, 2], [0, 2]], 50);
const sharpTray = () => cut(box([0, 0, 0], [80, 50, 20]), box([2, 2, 2], [78, 48, 30]));
/** The upper half of a ball whose centre is 6 mm under the plate. */
const cap = (radius) => turned([[0, 0], [radius, 0, QUARTER], [0, radius]], [40, 25, -6]);
const capsule = (r) => turned([[0, -r, QUARTER], [r, 0], [r, 40, QUARTER], [0, 40 + r]], [20, 25, -1], X);
/** Sections drawn in x and z. */
export const UPRIGHT = frameAt([0, 0, 0], [0, -1, 0], X);

/** The same solid with every plane, cylinder and edge stored as a spline. */
export function asSplines(brep) {
  const shape = new Shape(brep);
  const faces = brep.faces.map((face, i) => {
    const { surface } = face;
    const [[u0, u1], v] = [0, 1].map((k) => span(ringsOf(shape.outline(i)).flat(), (uv) => uv[k]));
    if (surface.kind === "cylinder") {
      const curve = { kind: "circle", frame: surface.frame, radius: surface.radius };
      return { ...face, surface: extrudedSurface({ curve, from: u0, to: u1 }, surface.frame.z, v) };
    }
    const [a, b] = [u0 - 1, u1 + 1].map((u) => surfaceAt(surface, [u, 0]).point);
    return { ...face, surface: extrudedSurface(segment(a, b), surface.frame.y, [v[0] - 1, v[1] + 1]) };
  });
  return {
    ...brep,
    faces,
    edges: brep.edges.map((edge) => ({ ...edge, curve: { kind: "spline", ...toSpline(edge) } })),
  };
}

/** `area` is the midsurface's, where it has a closed form. `holes` is the genus. `gauge` is how far the thickness varies. */
export const SHEETS = {
  plate: { make: plate, area: PLATE },
  angle: { make: angle, area: ANGLE },
  openHem: { make: () => strip([40, [180, 1], 15]), area: 50 * (55 + 2 * PI) },
  tightHem: { make: () => strip([40, [180, 0.001], 15]), area: 50 * (55 + 1.001 * PI) },
  closedHem: {
    make: () => folded([[0, 0], [40, 0, 1], [40, 4], [25, 4], [25, 2], [40, 2], [0, 2]], 50),
    area: 50 * (55 + PI),
  },
  teardropHem: { make: () => strip([40, [210, 3], 8]), area: 50 * (48 + 4 * PI * 7 / 6) },
  joggle: { make: () => strip([30, [30, 2], 1, [-30, 2], 30]), area: 50 * (61 + PI) },
  backToBack: { make: () => strip([30, [60, 4], [-60, 4], 30]), area: 50 * (60 + 10 * PI / 3) },
  shortFlange: { make: () => strip([40, [90, 1], 0.4]), area: 50 * (40.4 + PI) },
  endsInBend: { make: () => strip([40, [270, 3]]), area: 50 * (40 + 6 * PI) },
  zeroRadius: { make: () => strip([40, [90, 0], 20, [-90, 0], 20]), area: 50 * (80 + PI) },
  // Its rim is its largest face.
  narrowStrip: { make: () => strip([30, [90, 2], 30, [90, 2], 30, [-90, 2], 30], 2, 3), area: 3 * (120 + 4.5 * PI) },
  thinAndLarge: {
    make: () => strip([900, [45, 400], 900], 0.4, 1200),
    thickness: 0.4,
    area: 1200 * (1800 + 400.2 * PI / 4),
  },
  rolled: { make: () => turned(rectangle(20, 0, 22, 50), [0, 0, 0], Z, 6), area: 50 * 21 * 6 },
  tube: { make: () => cut(turned(rectangle(20, 0, 22, 50), [0, 0, 0]), rod([0, 0, 25], 8, 30, X)), holes: 2 },
  washer: { make: () => turned(rectangle(5, 0, 20, 2), [0, 0, 0]), area: PI * 375, holes: 1 },
  cone: {
    make: () => turned([[20, 0], [50, 40], [51.6, 38.8], [21.6, -1.2]], [0, 0, 0], Z, 2),
    area: 2 * 35.8 * 50,
  },
  cup: {
    make: () => turned(section([20, [90, 3], 20], 2), [0, 0, 0]),
    area: PI * 400 + 2 * PI * (20 * 2 * PI + 16) + 2 * PI * 24 * 20,
  },
  funnel: { make: () => turned(section([20, [45, 3], 20], 2).map(([r, z, b]) => [r + 10, z, b]), [0, 0, 0]), holes: 1 },
  sharpZ: { make: sharpZ, area: 50 * 90 },
  sharpTray: { make: sharpTray, area: 78 * 48 + 2 * (78 + 48) * 19 },
  roundedTray: {
    make: async () => {
      const [outer, inner] = await Promise.all([[5, [0, 0, 0], [80, 50, 20]], [3, [2, 2, 2], [78, 48, 30]]]
        .map(async ([radius, low, high]) =>
          blend("round", await box(low, high), radius, ([, , z]) => z < high[2] - 1)
        ));
      return cut(outer, inner);
    },
    area: 70 * 40 + 220 * (2 * PI + 15) + 8 * PI * 15 + 32 * PI,
  },
  // Its fillets are too small to offset, on both skins.
  smallFillets: {
    make: async () => blend("round", await sharpZ(), 0.4, ([x, y]) => near(y, 25) && x > 30 && x < 50),
  },
  unevenRadii: {
    make: () => folded([[0, 0], [37, 0, QUARTER], [40, 3], [40, 30], [38, 30], [38, 5, -QUARTER], [35, 2], [0, 2]], 50),
  },
  chamferedCorner: {
    make: () => folded([[0, 0], [39.5, 0], [40, 0.5], [40, 30], [38, 30], [38, 2], [0, 2]], 50),
    area: 50 * 68,
  },
  // One face is the tab's skin and the plate's rim.
  sharpTab: { make: () => fuse(plate(), box([78, 10, 0], [80, 30, 20])), area: PLATE - 20 + 20 * 19 },
  // Neither skin is free of such faces.
  sharpTabsBothWays: {
    make: () => fuse(plate(), box([78, 10, 0], [80, 30, 20]), box([0, 15, -18], [2, 35, 2])),
    area: PLATE + 2 * (20 * 19 - 20),
  },
  // The flange that goes up shows the end of the one that goes down.
  sharpCornerBothWays: { make: () => fuse(plate(), box([0, 48, 0], [80, 50, 20]), box([0, 10, -18], [2, 50, 2])) },
  splitWalls: {
    make: async () =>
      cut(
        await boolean("Fuse", await cut(angle(), box([-1, 20, -1], [60, 60, 60])), [
          await cut(angle(), box([-1, -1, -1], [60, 20, 60])),
        ], false),
      ),
    area: ANGLE,
  },
  holeAcrossBend: {
    make: () => cut(angle(), box([34, 20, -1], [50, 30, 12])),
    area: ANGLE - 10 * (13 + 2 * PI),
    holes: 1,
  },
  roundHoleAcrossBend: { make: () => cut(angle(), rod([38, 25, 7], 12, 12, [1, 0, -1])), holes: 1 },
  holeIntoBend: { make: () => cut(angle(), rod([38, 25, -1], 7, 6)), holes: 1 },
  slantedEnd: { make: () => cut(angle(), prism([[-1, -1], [60, -1], [60, 20], [-1, 2]], -1, 60)) },
  bevelledRim: { make: () => folded([[0, 0], [80, 0], [78, 2], [0, 2]], 50), area: 50 * 79 },
  countersinks: {
    make: () =>
      cut(
        plate(),
        ...[0.5, 1, 1.5].map((land, i) =>
          turned([[0, -1], [2, -1], [2, land], [5 - land, 3], [0, 3]], [15 + 25 * i, 25, 0])
        ),
      ),
    area: PLATE - PI * (2.5 ** 2 + 8),
    holes: 3,
  },
  counterbores: {
    make: () =>
      cut(
        plate(),
        rod([20, 25, -1], 4, 4),
        rod([20, 25, 1.5], 8, 4),
        rod([60, 25, -1], 4, 4),
        rod([60, 25, -1], 8, 1.5),
      ),
    area: PLATE - 8 * PI,
    holes: 2,
  },
  chamferedRim: { make: async () => blend("chamfer", await plate(), 0.5, ([, , z]) => !near(z, 1)), area: PLATE },
  allRounded: { make: async () => blend("round", await plate(), 0.5, () => true), area: PLATE - (4 - PI) / 4 },
  // At the middle of the sheet, the countersink just touches the bend.
  countersinkAtBend: {
    make: () => cut(angle(), turned([[0, -1], [4, -1], [1, 2], [1, 3], [0, 3]], [38, 25, 0])),
    holes: 1,
  },
  pointedCone: { make: () => turned([[0, 30], [40, 0], [38.8, -1.6], [0, 27.5]], [0, 0, 0]), area: PI * 39.4 * 49.25 },
  hexStandoff: {
    make: () =>
      cut(
        fuse(
          plate(),
          prism(range(6).map((i) => [30 + 5 * Math.cos(i * PI / 3), 25 + 5 * Math.sin(i * PI / 3)]), 1, 18),
        ),
        rod([30, 25, 5], 5, 20),
      ),
    area: PLATE,
  },
  roundedRim: {
    make: async () => blend("round", await angle(), 0.5, ([x, y, z]) => near(y, 0) && x > 1 && z < 34),
    area: ANGLE,
  },
  engraved: {
    make: () =>
      cut(plate(), cut(rod([20, 25, 1.7], 10, 1), rod([20, 25, 1], 6, 3)), extrude(blob([50, 25, -0.7], 5), Z)),
    area: PLATE,
  },
  engravedAcrossBend: {
    make: () => cut(angle(), box([30, 10, -1], [42, 11, 0.4]), box([30, 30, 1.6], [41, 31, 2.5])),
    area: ANGLE,
  },
  // A stroke of lettering that is pushed a third of the way through.
  coined: {
    make: () => cut(fuse(plate(), box([20, 20, 1], [23, 35, 2.7])), box([20, 20, -1], [23, 35, 0.7])),
    area: PLATE + 36 * 0.7,
  },
  deepPocket: { make: () => cut(plate(), box([10, 10, 0.5], [15, 15, 3])), area: PLATE },
  pocketWithHoles: {
    make: () => cut(plate(), box([10, 10, 1.5], [30, 20, 3]), rod([15, 15, -1], 3, 4), rod([25, 15, -1], 3, 4)),
    area: PLATE - 4.5 * PI,
    holes: 2,
  },
  bosses: {
    make: () =>
      cut(
        fuse(plate(), rod([20, 25, 1], 6, 7), rod([60, 25, -5], 6, 6), rod([40, 10, 1], 3, 9)),
        rod([20, 25, -1], 3, 10),
        rod([60, 25, -6], 3, 10),
      ),
    area: PLATE - 4.5 * PI,
    holes: 2,
  },
  splineCutout: {
    make: () => cut(plate(), extrude(blob([40, 25, -1], 10), [0, 0, 4])),
    area: PLATE - 102 * PI,
    holes: 1,
  },
  narrowWebs: {
    make: () =>
      cut(plate(), box([10, 10, -1], [20, 40, 3]), box([22, 10, -1], [30, 40, 3]), box([31, 10, -1], [40, 40, 3])),
    area: PLATE - 30 * 27,
    holes: 3,
  },
  dimple: {
    make: () => cut(fuse(plate(), cut(cap(12), box([0, 0, -20], [80, 50, 1]))), cap(10)),
    area: PLATE - PI * 72 + 2 * PI * 11 * 4,
  },
  emboss: {
    make: () =>
      fuse(
        cut(plate(), rod([40, 25, -1], 36, 4)),
        turned(
          section([6, [-45, 1], 2, [45, 1], 12 - 5 * SQRT2 / 2 - 1 / SQRT2 + 1], 2)
            .map(([r, z, b]) => [r, z + 4 - SQRT2, b]),
          [40, 25, 0],
        ),
      ),
  },
  // Its flanks are made by a shift, so they are thinner than the sheet.
  shiftedEmboss: {
    make: () =>
      cut(
        fuse(plate(), turned([[0, 2], [10, 2], [7, 5], [0, 5]], [40, 25, 0])),
        turned([[0, 0], [10, 0], [7, 3], [0, 3]], [40, 25, 0]),
      ),
  },
  collar: {
    make: () =>
      fuse(
        cut(plate(), rod([40, 25, -1], 20, 4)),
        turned(section([2, [90, 1], 3], 2).map(([r, z, b]) => [11 - r, z, -(b ?? 0)]), [40, 25, 0]),
      ),
    holes: 1,
  },
  bead: { make: () => cut(fuse(plate(), cut(capsule(6), box([0, 0, -20], [80, 50, 1]))), capsule(4)) },
  // Half a bead, with a slit along its open side.
  louver: {
    make: () => {
      const half = (radius) => cut(capsule(radius), box([0, 25, -20], [80, 50, 20]));
      return cut(fuse(plate(), cut(half(7), box([0, 0, -20], [80, 50, 1]))), half(5), box([12, 25, -1], [68, 25.5, 3]));
    },
    holes: 1,
  },
  // The same with no slit, so that the hood and the wall touch at two points.
  shearedLouver: {
    make: () => {
      const half = (radius) => cut(capsule(radius), box([0, 25, -20], [80, 50, 20]));
      return cut(fuse(plate(), cut(half(7), box([0, 0, -20], [80, 50, 1]))), half(5));
    },
    holes: 1,
  },
  bridge: {
    make: () => {
      const arch = section([2, [45, 1], 3, [-45, 1], 6, [-45, 1], 3, [45, 1], 2], 2).map(([x, z, b]) => [x + 30, z, b]);
      const length = Math.max(...arch.map(([x]) => x)) - 1;
      return fuse(
        cut(plate(), box([31, 19.5, -1], [length, 30.5, 3])),
        prism(arch, -30, -20, UPRIGHT),
      );
    },
    holes: 2,
  },
  // A dart pressed into the bend, with flat flanks.
  dart: {
    make: async () => {
      const inside = folded([[0, 0], [40, 0, QUARTER], [45, 5], [45, 35], [0, 35]], 50);
      const around = (lift) =>
        prism([[15 - lift, 0], [35 + lift, 0], [25, 10 + lift]], -60, 60, frameAt([45, 0, 0], [1, 0, 1], Y));
      return cut(fuse(angle(), await boolean("Common", await around(2 * SQRT2), [await inside])), around(0));
    },
  },
  windowFlange: {
    make: () =>
      fuse(
        cut(plate(), box([30, 14, -1], [60, 36, 3])),
        prism(section([31, [90, 2], 12], 2), -35, -15, UPRIGHT),
      ),
    area: PLATE - 660 + 20 * (13 + 1.5 * PI),
    holes: 1,
  },
  reliefs: {
    make: () =>
      fuse(
        cut(plate(), box([74, 8, -1], [81, 42, 3])),
        prism(section([76, [90, 2], 12], 2), -40, -10, UPRIGHT),
      ),
    area: PLATE - 6 * 34 + 30 * (14 + 1.5 * PI),
  },
  lofted: {
    gauge: 0.01,
    make: () => {
      const arcAt = (radius, z) =>
        sketch(
          [[radius, 0, QUARTER], [0, radius], [0, radius + 2, -QUARTER], [radius + 2, 0]],
          translation([radius / 10, 0, z]),
        );
      return loft([arcAt(30, 0), arcAt(34, 60)]);
    },
  },
  // Its rim twists about a straight edge.
  twisted: {
    make: () =>
      loft(
        range(2).map((i) =>
          sketch(rectangle(-20, -1, 20, 1), compose(translation([0, 0, 150 * i]), rotation([0, 0, 0], Z, 0.15 * i)))
        ),
      ),
    gauge: 0.01,
  },
  perforated: {
    make: () => cut(plate(), ...range(12).map((i) => rod([15 + 15 * (i % 4), 12 + 13 * Math.floor(i / 4), -1], 6, 4))),
    area: PLATE - 108 * PI,
    holes: 12,
  },
};

/** Solids that are not one sheet, with the code of their refusal. */
export const NOT_SHEETS = {
  block: ["notThin", () => box([0, 0, 0], [60, 40, 30])],
  bar: ["notThin", () => box([0, 0, 0], [200, 10, 10])],
  spacer: ["notThin", () => turned(rectangle(1, 0, 3, 30), [0, 0, 0])],
  rod: ["notThin", () => rod([0, 0, 0], 10, 200)],
  ball: ["notThin", () => turned([[0, -10, 1], [0, 10]], [0, 0, 0])],
  tee: ["branched", () => fuse(plate(), box([39, 0, 0], [41, 50, 30]))],
  shortRib: ["branched", () => fuse(plate(), box([39, 15, 0], [41, 35, 14]))],
  thinRib: ["branched", () => fuse(plate(), box([10, 24.5, 0], [70, 25.5, 6]))],
  cross: ["branched", () => fuse(plate(), box([39, 0, -30], [41, 50, 30]))],
  lap: ["branched", () => fuse(plate(), box([70, 0, 2], [150, 50, 4]))],
  stepUp: ["branched", () => fuse(plate(), box([60, 0, 0], [80, 50, 3]))],
  stepDown: ["branched", () => cut(plate(), box([60, -1, 1.2], [81, 51, 3]))],
  thickerFlange: ["branched", () => fuse(plate(), box([77.4, 0, 0], [80, 50, 25]))],
  gusset: [
    "branched",
    () => fuse(sharpZ(), prism([[24, 1], [39, 1], [39, 16]], -26, -24, UPRIGHT)),
  ],
  pipeStub: ["branched", () => fuse(box([0, 0, 0], [300, 300, 2]), turned(rectangle(14, 1, 16, 30), [150, 150, 0]))],
};

/** A section of `runs` that starts at `origin` along `x`, swept between two places along x × z. */
export function flange(runs, origin, x, from, to) {
  return prism(section(runs, 2), from, to, { origin, x, y: Z, z: cross(x, Z) });
}

/** Two flanges on neighbouring sides, with a round relief where their bends would meet. */
export function cornerRelieved() {
  const runs = [1, [90, 2], 12];
  return cut(
    fuse(plate(), flange(runs, [79, 0, 0], X, -48, 0), flange(runs, [0, 49, 0], Y, 0, 78)),
    rod([80, 50, -1], 4, 4),
  );
}

/** Two flanges on neighbouring sides, whose returns meet in a miter 0.5 wide. */
export function mitred() {
  const runs = [1, [90, 1], 12, [90, 1], 10];
  const gap = 0.25 * SQRT2;
  const [first, second] = [[[60, 30 - gap], [90, 60 - gap], [60, 60]], [[60, 30 + gap], [90, 60 + gap], [90, 30]]];
  return fuse(
    plate(),
    cut(flange(runs, [79, 0, 0], X, -49, 0), prism(first, 5, 30)),
    cut(flange(runs, [0, 49, 0], Y, 0, 79), prism(second, 5, 30)),
  );
}

/** Two flanges in the inner corner of an L, which need the same metal. */
export function overlapping() {
  const runs = [1, [90, 2], 20];
  return fuse(
    cut(plate(), box([30, 20, -1], [90, 60, 3])),
    flange(runs, [29, 0, 0], X, -50, -28),
    flange(runs, [0, 19, 0], Y, 38, 80),
  );
}

/** A square tube, 200 long. */
export function squareTube() {
  const rounded = async (inset, radius) =>
    blend(
      "round",
      await box([inset, inset, -inset], [40 - inset, 40 - inset, 200 + inset]),
      radius,
      ([, , z]) => near(z, 100),
    );
  return cut(rounded(0, 4), rounded(2, 2));
}
