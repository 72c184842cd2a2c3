/** Small parts whose walls branch, step or lap. They are 2 mm thick unless they say otherwise. */
import { box, cut, folded, fuse, prism, rectangle, rod, strip, turned, X, Z } from "../fixtures/solids.ts";
import { blend } from "../lib/kernel/modelling.ts";
import { NOT_SHEETS, plate, SHEETS, UPRIGHT } from "./parts.ts";

const { PI, abs, hypot } = Math;
const near = (a, b) => abs(a - b) < 1e-6;
const QUARTER = Math.tan(PI / 8);

/** A wall along a line in the plan, 30 high. */
export function wall([x0, y0], [x1, y1], thickness = 2) {
  const [dx, dy] = [y0 - y1, x1 - x0].map((d) => d * thickness / 2 / hypot(x1 - x0, y1 - y0));
  return prism([[x0 - dx, y0 - dy], [x1 - dx, y1 - dy], [x1 + dx, y1 + dy], [x0 + dx, y0 + dy]], 0, 30);
}

export const iBeam = () =>
  folded([[0, 0], [80, 0], [80, 10], [47.5, 10], [47.5, 70], [80, 70], [80, 80], [0, 80], [0, 70], [32.5, 70], [
    32.5,
    10,
  ], [0, 10]], 300);
export const tee = NOT_SHEETS.tee[1];
const star = (...ends) => fuse(...ends.map((end) => wall([0, 0], end)));

/** `area` is the midsurface's, and `junctions` their types in order of name. `holes` is the genus. */
export const BRANCHED = {
  tee: { make: tee, area: 50 * 109, junctions: "T" },
  cross: { make: NOT_SHEETS.cross[1], area: 50 * 140, junctions: "X" },
  obliqueCross: { make: () => star([40, 0], [-40, 0], [18, 24], [-18, -24]), area: 30 * 140, junctions: "X" },
  y: { make: () => star([0, -30], [24, 18], [-24, 18]), area: 30 * 90, junctions: "Y" },
  k: { make: () => star([0, -30], [0, 30], [24, 18], [24, -18]), area: 30 * 120, junctions: "K" },
  // Its middles do not meet in one line.
  skewK: { make: () => fuse(wall([0, -30], [0, 30], 3), wall([0, 0], [30, 30]), wall([0, 1.5], [30, -30])) },
  acuteBranch: { make: () => fuse(wall([-40, 0], [60, 0]), wall([0, 0], [60, 25])), area: 30 * 165, junctions: "T" },
  unevenCorner: { make: NOT_SHEETS.thickerFlange[1], area: 50 * (78.7 + 24), junctions: "L", thicknesses: [2, 2.6] },
  aligned: {
    make: () => fuse(plate(), box([40, 0, -1], [80, 50, 3])),
    area: 4000,
    junctions: "aligned",
    thicknesses: [2, 4],
  },
  step: { make: NOT_SHEETS.stepUp[1], area: 4025, junctions: "step", thicknesses: [2, 2.5, 3] },
  tallStep: { make: () => fuse(plate(), box([40, 0, 0], [80, 50, 7])), area: 4125, junctions: "step" },
  shortLap: { make: () => fuse(plate(), box([77, 0, 2], [150, 50, 4])), area: 50 * 152, junctions: "lap" },
  longLap: { make: NOT_SHEETS.lap[1], area: 50 * 152, junctions: "step step", thicknesses: [2, 3, 4] },
  pad: { make: () => fuse(plate(), rod([40, 25, 0], 44, 4)), area: 4000 + 44 * PI, junctions: "step" },
  lowRib: { make: () => fuse(plate(), box([25, 24, 0], [55, 26, 7])), area: 4000 + 30 * 6, junctions: "T" },
  screwBoss: {
    make: () => cut(fuse(tee(), rod([15, 25, 0], 10, 30)), rod([15, 25, 2], 4, 30)),
    area: 50 * 109 + 7 * PI * 29,
    junctions: "T T",
  },
  staggered: {
    make: () => fuse(plate(), box([39, 0, 0], [41, 50, 30]), box([40, 0, -30], [42, 50, 1])),
    area: 50 * 140,
    junctions: "T T",
  },
  shortRib: { make: NOT_SHEETS.shortRib[1], area: 4000 + 20 * 13, junctions: "T" },
  thinRib: { make: NOT_SHEETS.thinRib[1], area: 4000 + 60 * 5, junctions: "T", thicknesses: [1, 2] },
  draftedRib: {
    make: () => fuse(plate(), folded([[38.5, 2], [41.5, 2], [41, 30], [39, 30]], 50)),
    area: 50 * 109,
    junctions: "T",
  },
  curvedRib: {
    make: () => fuse(plate(), turned(rectangle(19, 1, 21, 15), [40, 12, 0], Z, 2.5)),
    area: 4000 + 50 * 14,
    junctions: "T",
  },
  filletedRib: {
    make: async () =>
      blend(
        "round",
        await NOT_SHEETS.shortRib[1](),
        1,
        ([x, y, z]) => near(z, 2) && abs(y - 25) < 20 && abs(x - 40) < 10,
      ),
    junctions: "T",
  },
  crossedRibs: {
    make: () => fuse(plate(), box([39, 0, 0], [41, 50, 21]), box([10, 24, 0], [70, 26, 11])),
    area: 4000 + 50 * 20 + 60 * 10,
  },
  gussetInBend: {
    make: () =>
      fuse(strip([40, [90, 3], 30]), prism([[20, 1], [40, 1, QUARTER], [44, 5], [44, 25]], -26, -24, UPRIGHT)),
    area: 50 * (70 + 2 * PI) + 288 - 16 + 4 * PI,
  },
  ribFromHole: {
    make: () => cut(fuse(plate(), box([0, 24, 0], [40, 26, 15])), rod([40, 25, -1], 14, 30)),
    area: 4000 - 49 * PI + 33 * 14,
    holes: 1,
  },
  holesInJunction: {
    make: () => cut(tee(), rod([40, 25, -1], 10, 10), rod([30, 10, 15], 6, 20, X)),
    area: 50 * 109 - 34 * PI - 80,
    holes: 3,
  },
  pipeStub: { make: NOT_SHEETS.pipeStub[1], area: 90000 + 30 * PI * 29, junctions: "T" },
  pipeTee: {
    make: () =>
      cut(
        fuse(rod([0, 0, 0], 40, 100), rod([0, 0, 50], 26, 50, X)),
        rod([0, 0, -1], 36, 110),
        rod([0, 0, 50], 20, 60, X),
      ),
    holes: 2,
    thicknesses: [2, 3],
  },
  taperedNozzle: {
    make: () => turned([[14, 0], [16, 0], [16, 18], [12.5, 18], [11, 36], [9.5, 36], [9.5, 16], [14, 16]], [0, 0, 0]),
    holes: 1,
    junctions: "L L",
  },
  flangedDome: {
    make: () =>
      turned(
        [[28, 0], [45, 0], [45, 3], [Math.sqrt(891), 3, Math.tan(Math.acos(0.1) / 4)], [0, 30], [0, 28, -QUARTER]],
        [0, 0, 0],
      ),
    junctions: "L",
  },
  dividedTray: {
    make: async () =>
      fuse(
        SHEETS.roundedTray.make(),
        blend("round", await box([39, 1, 1], [41, 49, 14]), 4, ([x, , z]) => near(x, 40) && z < 2),
      ),
    area: SHEETS.roundedTray.area + 48 * 13 - 32 + 8 * PI,
  },
  twinTube: {
    make: () => cut(box([0, 0, 0], [60, 40, 100]), box([2, 3, -1], [29, 37, 101]), box([31, 3, -1], [56, 37, 101])),
    area: 100 * (114 + 111),
    holes: 2,
  },
};

export const finsOnBlock = () =>
  fuse(box([0, 0, 0], [40, 40, 30]), box([10, 0, 0], [12, 40, 60]), box([28, 5, 0], [30, 35, 60]));

/** A rib 30 high and 1.5 thick at its tip, across the plate at x = 40, with this much draft on each side. */
export function draftedRib(degrees) {
  const root = 0.75 + 30 * Math.tan(degrees * PI / 180);
  return fuse(plate(), folded([[40 - root, 2], [40 + root, 2], [40.75, 32], [39.25, 32]], 50));
}

/** 100 long and 50 wide, from 3 thick to 1. */
export const wedge = () => folded([[0, -1.5], [100, -0.5], [100, 0.5], [0, 1.5]], 50);

/** A tub with 2° of draft and round corners, a drafted rib across it, and a drafted boss. */
export async function housing() {
  const lean = Math.tan(2 * PI / 180);
  const block = async (inset) => {
    const [x, y, bottom, top] = [40 - inset, 25 - inset, inset, 30 + inset];
    const side = (
      half,
    ) => [[-half - bottom * lean, bottom], [half + bottom * lean, bottom], [half + top * lean, top], [
      -half - top * lean,
      top,
    ]];
    const across = { origin: [0, 0, 0], x: [0, 1, 0], y: [0, 0, 1], z: [1, 0, 0] };
    const wedges = [1, -1].map((way) =>
      prism([side(y)[way > 0 ? 1 : 0], side(y)[way > 0 ? 2 : 3], [way * 60, top], [way * 60, bottom]], -60, 60, across)
    );
    return blend("round", await cut(prism(side(x), -40, 40, UPRIGHT), ...wedges), 7 - inset, ([, , z]) => z < top - 1);
  };
  const [outer, inner] = [await block(0), await block(2)];
  const rib = await cut(
    prism([[-0.9, 1], [0.9, 1], [0.6, 18], [-0.6, 18]], -40, 40, UPRIGHT),
    cut(box([-9, -50, -1], [9, 50, 29]), outer),
  );
  return fuse(cut(outer, inner), rib, turned([[2, 1], [4, 1], [3.6, 20], [2, 20]], [18, 0, 0]));
}
