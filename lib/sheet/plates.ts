/**
 * Parts of constant thickness that are too stocky for a shell, such as a comb or a bent bar. Proportions no longer tell
 * their skins from their rims, so each likely thickness is tried, and kept if a beam and a brake would then make the part.
 */
import { commonest, maxBy, sum } from "../collections.ts";
import { GAUGE_SHARE, OPPOSED, THICKNESS_SHARE } from "../geometry/tolerance.ts";
import { calipers } from "../geometry/polygon.ts";
import { dot, frameAt, sub, toLocal, TURN, type Vec2, ZERO } from "../geometry/vec.ts";
import { orRefusal, Refusal } from "../refusal.ts";
import { type Gauged, recogniseGauged } from "./recognise.ts";
import type { Sheet } from "./sheet.ts";
import type { Probe } from "./thickness.ts";

/** A block has three. */
const MOST_THICKNESSES = 3;
/** The share of the cut faces that may be anything but square through the plate, as countersinks and chamfers are. */
const MACHINED_SHARE = 0.2;
/** In thicknesses: a flat plate's overall size, and the mean width of any plate's webs, which is 2 × area / perimeter. */
const SMALLEST = { length: 3, width: 1.5, web: 0.3 };

/** The ways to read a solid as a plate, the likeliest first: that with no sharp corner, and then the thinnest. */
export function readPlates(gauged: Gauged): Sheet[] {
  const thicknesses = gauged.stated ? [gauged.thickness] : likelyThicknesses(gauged.probes());
  const hasSharpCorner = ({ bends }: Sheet): number => Number(bends.some(({ radius }) => radius === 0));
  return thicknesses.map((thickness) => orRefusal(() => recogniseGauged({ ...gauged, thickness }, "plate")))
    .filter((sheet): sheet is Sheet => !(sheet instanceof Refusal))
    .filter((sheet) => gauged.stated || isCutSquare(sheet, gauged.probes()))
    .sort((a, b) => hasSharpCorner(a) - hasSharpCorner(b) || a.thickness - b.thickness);
}

/** The commonest distances between opposed faces. */
function likelyThicknesses(probes: readonly Probe[]): number[] {
  const found: number[] = [];
  let depths = probes.flatMap(({ exit, area }) =>
    exit && exit.tilt < OPPOSED ? [{ value: exit.depth, weight: area }] : []
  );
  while (depths.length && found.length < MOST_THICKNESSES) {
    const thickness = commonest(depths, GAUGE_SHARE)!;
    found.push(thickness);
    depths = depths.filter(({ value }) => Math.abs(value / thickness - 1) > THICKNESS_SHARE);
  }
  return found;
}

/** Whether nothing stands on the skins, and nearly all the other faces run square from one to the other. */
function isCutSquare({ shape, thickness, sideOf }: Sheet, probes: readonly Probe[]): boolean {
  const cuts = probes.filter(({ face }) => !sideOf[face]);
  const feetOf = ({ point }: Probe) =>
    (["top", "bottom"] as const).map((side) => shape.tree.nearest(point, Infinity, (face) => sideOf[face] === side)!);
  const machined = cuts.filter((probe) => {
    const feet = feetOf(probe);
    const isThrough = sum(feet, (foot) => foot.distance) <= (1 + 5 * THICKNESS_SHARE) * thickness;
    return !isThrough ||
      feet.some((foot) => Math.abs(dot(shape.normal(foot.owner, foot.point), probe.normal)) > OPPOSED);
  });
  const stands = (probe: Probe): boolean => {
    const foot = maxBy(feetOf(probe), (each) => -each.distance)!;
    return dot(shape.normal(foot.owner, foot.point), sub(probe.point, foot.point)) > THICKNESS_SHARE * thickness;
  };
  return sum(machined, ({ area }) => area) <= MACHINED_SHARE * sum(cuts, ({ area }) => area) && !machined.some(stands);
}

/** A block, a bar, a bush or a heat sink is sawn off a length. It is taken for a plate, flat or rolled, only by request. */
export function isWideEnough({ shape, skins, cutFaces, thickness, walls, bends }: Sheet): boolean {
  const web = shape.area([...skins.top, ...skins.bottom]) / shape.area(cutFaces);
  if (web < SMALLEST.web || bends.some(({ angle }) => angle > TURN - OPPOSED)) return false;
  if (bends.length || !walls.length) return true;
  const frame = frameAt(ZERO, walls[0].normal);
  const plan = skins.top.flatMap((face) => shape.mesh(face).points).map((point) => toLocal(frame, point));
  const { diameter, width } = calipers(plan.map(([x, y]): Vec2 => [x, y]));
  return diameter >= SMALLEST.length * thickness && width >= SMALLEST.width * thickness;
}
