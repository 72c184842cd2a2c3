/** Small stamped and touching sheets, 2 mm thick. Most stand on the 80 × 50 plate. */
import {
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
import { moveBrep } from "../lib/brep/bodies.ts";
import { translation } from "../lib/geometry/transform.ts";
import { frameAt } from "../lib/geometry/vec.ts";
import { boolean, extrude } from "../lib/kernel/modelling.ts";
import { angle, flange, plate, UPRIGHT } from "./parts.ts";

const { PI, SQRT2, cos, sin, tan } = Math;
const QUARTER = tan(PI / 8);
const common = async (a, b) => boolean("Common", await a, [await b]);

/** A round emboss, 1.17 + `flank` / √2 high, with its rim carried on flat to `reach`. */
function embossAt([x, y], plateau, reach, flank = 1) {
  const height = 4 - 2 * SQRT2 + flank / SQRT2;
  const runs = [plateau, [-45, 1], flank, [45, 1], reach];
  return turned(section(runs, 2).map(([r, z, bulge]) => [r, z + height, bulge]), [x, y, 0]);
}

const withinPlate = (solid) => common(solid, box([0, 0, -10], [80, 50, 20]));

/** Its plateau is larger than the rest of the wall. */
export const largeEmboss = () => common(embossAt([40, 40], 33, 40), box([0, 0, -10], [80, 80, 20]));
export const embossAtEdge = () => withinPlate(embossAt([40, 0], 8, 100));
export const holedEmbossAtCorner = () => cut(withinPlate(embossAt([0, 0], 14, 110)), rod([6, 6, -1], 5, 10));
/** One thickness deep, so that its underside is level with the wall's top. */
export const embossAtWindow = () => cut(withinPlate(embossAt([30, 25], 4, 100)), box([30, 10, -5], [60, 40, 10]));

/** Its hollow and its bump are the same shape, so that its flanks are no offsets of each other. */
export function shiftedEmbossAtEdge() {
  const cone = (z) =>
    turned([[0, z - 1], [4, z - 1], [2.5, z + 2], [0, z + 2]].map(([r, h]) => [r, h - 0.5]), [40, 1, 0]);
  return withinPlate(cut(fuse(plate(), cone(2)), cone(0)));
}

/** A half-shear: a rectangle of the wall pushed `depth` up. */
export const halfShear = (depth = 0.7, [x0, y0, x1, y1] = [20, 15, 40, 35]) =>
  cut(fuse(plate(), box([x0, y0, 1], [x1, y1, 2 + depth])), box([x0, y0, -1], [x1, y1, depth]));
export const halfShearPin = () => cut(fuse(plate(), rod([40, 25, 1], 8, 2.4)), rod([40, 25, -1], 8, 2.4));

/** A tab that is pushed up at its tip by less than the thickness, and so is never parted from the wall. */
export function lance() {
  const slab = (from, to) => prism([[30, from], [40, from + 1.5], [40, to + 1.5], [30, to]], -30, -20, UPRIGHT);
  return cut(fuse(plate(), slab(0.2, 2)), slab(-2, 0));
}

/** A tab of `runs`, 4 wide, bent out of a window that is 1 wider on each side. */
export const tabInWindow = (runs, extra = (solid) => solid) =>
  extra(fuse(cut(plate(), box([30, 22, -1], [60, 28, 3])), prism(section([30, ...runs], 2), -27, -23, UPRIGHT)));

/** The same with a contact dome, which is curved both ways, pressed into the tab's flat end. */
export function domedTab() {
  const runs = [[45, 1], 1, [-45, 1], 12];
  const rise = 4 - 2 * SQRT2 + 1 / SQRT2;
  const ball = (radius) => turned([[0, -radius, 1], [0, radius]], [40, 25, rise - 0.6]);
  const wide = fuse(cut(plate(), box([30, 18, -1], [60, 32, 3])), prism(section([30, ...runs], 2), -31, -19, UPRIGHT));
  return cut(fuse(wide, cut(ball(3.5), box([0, 0, -10], [80, 50, rise + 1]))), ball(1.5));
}

/** A flange bent up from the plateau of an emboss. */
export async function tabOnEmboss() {
  const height = 4 - 2 * SQRT2 + 1 / SQRT2;
  const tab = moveBrep(translation([30, 0, height]), await prism(section([5, [90, 1], 4], 2), -43, -37, UPRIGHT));
  return fuse(cut(largeEmboss(), box([35, 36, -5], [50, 44, 20])), tab);
}

/** A collar round a slot: straight for `length`, and 14 from the slot's middle where it leaves the wall. */
export function flangedSlot(length = 20, turn = 90) {
  const profile = section([2, [turn, 1], 3], 2).map(([r, z, bulge = 0]) => [16 - r, z, -bulge]);
  const [left, right] = [40 - length / 2, 40 + length / 2];
  const side = (sense) =>
    extrude(sketch(profile, { origin: [left, 25, 0], x: [0, sense, 0], y: Z, z: [sense, 0, 0] }), [length, 0, 0]);
  const end = (x, from, to) => common(turned(profile, [x, 25, 0]), box([from, 0, -1], [to, 50, 20]));
  const slot = prism([[left, 10], [right, 10, 1], [right, 40], [left, 40, 1]], -1, 3);
  return fuse(cut(plate(), slot), side(1), side(-1), end(left, 0, left), end(right, right, 80));
}

/** A hole extruded to a bore of 8, with a wall 1.2 thick that stands 2 high. `mouth` is the radius that the skin rolls in by. */
export function extrudedHole(mouth = 1.2) {
  const roll = mouth ? [[4 + mouth, 0, -QUARTER], [4, mouth]] : [[4, 0]];
  const bore = turned([[0, -1], [4 + mouth, -1], ...roll, [4, 5], [0, 5]], [40, 25, 0]);
  return cut(fuse(plate(), rod([40, 25, 1], 10.4, 3)), bore);
}

/** The same with a fillet at its foot, so that both skins run up into it. */
export const filletedExtrusion = () =>
  cut(
    fuse(plate(), turned([[0, 1], [5.6, 1], [5.6, 2, -QUARTER], [5.2, 2.4], [5.2, 5], [0, 5]], [40, 25, 0])),
    turned([[0, -1], [5.6, -1], [5.6, 0, -QUARTER], [4, 1.6], [4, 6], [0, 6]], [40, 25, 0]),
  );

const HEM = [[0, 0], [40, 0, 1], [40, 4], [30, 4], [30, 2], [0, 2]];
/** A hem 10 long that is pressed flat, and one with its wall. */
export const fusedHem = () => folded(HEM, 50);
export const hemOnTab = () => fuse(box([-60, -20, 0], [20, 30, 2]), folded(HEM, 10));
/** One on each skin, so that neither has the whole outline. */
export const hemsBothWays = () =>
  folded([[0, -2], [8, -2], [8, 0], [40, 0, 1], [40, 4], [30, 4], [30, 2], [0, 2, 1]], 50);

/** The straight with which a curl of this angle and radius just sinks into its wall. */
export const curlStraight = (degrees, radius) => {
  const turn = degrees * PI / 180;
  return (radius * (1 - cos(turn)) + 0.02) / -sin(turn);
};
export async function touchingTeardrop() {
  const curl = moveBrep(translation([40, 0, 0]), await strip([[215, 3], curlStraight(215, 3)]));
  return fuse(box([0, 0, 0], [40, 50, 2]), curl);
}

/** A wall whose end is bent round, as a tab, to lie on the inside of the next wall. */
export function tabOnWall() {
  const tab = prism(section([1, [90, 1], 10], 2), 8, 20, { origin: [78, -4, 0], x: X, y: Y, z: Z });
  const front = flange([1, [90, 2], 16], [0, 1, 0], [0, -1, 0], -79, 0);
  return fuse(plate(), front, flange([1, [90, 2], 16], [79, 0, 0], X, -50, -4), tab);
}

/** Two flanges, mitred through their bends with this gap. */
export function mitredCorner(gap = 0.2) {
  const runs = [1, [90, 2], 15];
  const half = gap / SQRT2;
  const beyond = (sense) =>
    prism([[70, 40 + sense * half], [100, 70 + sense * half], sense > 0 ? [100, 40] : [70, 70]], -1, 30);
  const slit = prism([[79.5, 49.5 - half], [81, 51 - half], [81, 51 + half], [79.5, 49.5 + half]], -1, 30);
  return cut(
    fuse(
      plate(),
      cut(flange(runs, [79, 0, 0], X, -60, 0), beyond(-1)),
      cut(flange(runs, [0, 49, 0], Y, 0, 90), beyond(1)),
    ),
    slit,
  );
}

/** Flanges on two neighbouring sides, bent opposite ways from the very corner, with no relief. */
export const bendsWithNoRelief = () =>
  fuse(plate(), flange([1, [90, 2], 12], [79, 0, 0], X, -50, 0), flange([1, [90, 2], 12], [0, 49, 0], Y, 0, 80));

/** Two reliefs that leave a spike of this width between them. */
export const spikeBetweenReliefs = (width) =>
  fuse(
    cut(plate(), box([70, -1, -1], [81, 25 - width / 2, 3]), box([70, 25 + width / 2, -1], [81, 51, 3])),
    prism(section([70, [90, 2], 12], 2), -23, 0, UPRIGHT),
    prism(section([70, [90, 2], 12], 2), -50, -27, UPRIGHT),
  );

/** A panel that rises by 3 to a point in its middle. */
export function crossBreak() {
  const ridge = (length, frame, width) =>
    prism([[0, -10], [length, -10], [length, 0], [length / 2, 3], [0, 0]], ...width, frame);
  const under = async (lift) =>
    moveBrep(
      translation([0, 0, lift]),
      await common(ridge(400, UPRIGHT, [-300, 0]), ridge(300, frameAt([0, 0, 0], X, Y), [0, 400])),
    );
  return cut(under(2), under(0), box([-1, -1, -20], [401, 301, -1]));
}

/** A plate 10 thick, rolled through a radian, with a groove from end to end. */
export const groovedRoll = () =>
  turned([[100, 0], [110, 0], [110, 27], [108, 29], [108, 31], [110, 33], [110, 60], [100, 60]], [0, 0, 0], Z, 1);

export const coinedEdge = () => cut(angle(), box([-1, -1, 1.4], [2, 51, 3]));
export const weldBevel = () => folded([[0, 0], [80, 0], [80, 0.5], [78, 2], [0, 2]], 50);
export const padded = () => fuse(box([0, 0, 0], [200, 100, 2]), box([20, 20, 2], [80, 35, 4]));
export const lapAtRim = () => fuse(box([0, 0, 0], [200, 100, 2]), box([0, 0, 2], [10, 100, 4]));
export const overhangingLap = () => fuse(box([0, 0, 0], [200, 100, 2]), box([-25, 30, 2], [5, 60, 4]));
export const deepCounterbore = () => cut(plate(), rod([20, 25, -1], 4, 4), rod([20, 25, 0.6], 16, 4));
export const dentedBend = () =>
  cut(strip([40, [90, 0.2], 30]), prism([[-2, -2], [2, -2], [0, 0]], -3, 3, frameAt([40.3, 25, 1.9], [1, 0, 1], Y)));

export const comb = () =>
  cut(box([0, 0, 0], [60, 30, 6]), ...[0, 1, 2, 3].map((i) => box([5 + 13 * i, 5, -1], [13 + 13 * i, 31, 7])));
export const spacer = () => cut(prism(rectangle(0, 0, 30, 25), 0, 10), rod([15, 12, -1], 9, 12));
export const bentBar = () => strip([50, [90, 8], 40], 8, 10);
export const halfShearAtRim = () => halfShear(1, [60, 10, 80, 30]);

/** A bend of radius 0, with a relief 0.2 deep coined into its flange along the inside. */
export const scoredBend = () => cut(strip([40, [90, 0], 20]), box([39, -1, 2], [40.2, 51, 3]));
