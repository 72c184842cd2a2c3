/** How the first bends and straights of two runs end at their corner. */
import { gap, line, type Path } from "../../geometry/paths/path.ts";
import { CUT, JOINT } from "../../geometry/tolerance.ts";
import { clamp, dot, sub } from "../../geometry/vec.ts";
import { type Fields, POSITIVE, ZERO_OR_MORE } from "../fields.ts";
import { type Corner, type End, foldOf, type Model } from "../model.ts";
import { bisectorCut } from "./bisector.ts";

/** One of a corner's three options, as given for that corner or else for all. */
export function optionOf({ decider }: Corner, name: string): Fields {
  return decider.run.fields.in(`corners.${decider.key}.${name}`, name);
}

/** Whether the two straights would meet in a line: both bend the same way, by less than a hem. */
function hasSeam({ ends }: Corner): boolean {
  const [first, second] = ends.map(({ run: { members } }) => members[1]?.wall ? members[0].turn!.angle : 0);
  return first * second > 0 && Math.max(Math.abs(first), Math.abs(second)) < Math.PI - 1e-3;
}

/** How far each straight stops short of the line where the skins meet, for walls at this angle to each other. */
function retreats(corner: Corner, dihedral: number, thickness: number): number[] {
  const fields = optionOf(corner, "edgeTreatment");
  const { decider } = corner;
  const gap = (): number => fields.number("gap", POSITIVE, "SMT_GAP");
  const width = (): number => fields.number("width", POSITIVE, "SMT_DFLT_EDGE_TREA_WIDTH");
  const type = corner.turned > 0 || fields.peek("type") === "open"
    ? fields.choice("type", "SMT_DFLT_EDGE_TREA_TYPE")
    : "open";
  const own = `corners.${decider.key}.edgeTreatment.type`;
  if ((decider.run.fields.peek(own) ?? type) !== type) {
    throw decider.run.fields.fault(own, "a concave corner takes only open");
  }
  if (type === "open") return [gap(), gap()];
  if (type === "gap") return corner.ends.map(() => width() / (2 * Math.sin(dihedral / 2)));
  const sine = Math.sin(dihedral);
  const both = type === "blind" ? [width(), fields.number("width2", ZERO_OR_MORE, width())] : [
    -thickness * Math.min(1 / sine, 1 / Math.tan(dihedral / 2)),
    (gap() + thickness * Math.max(0, -Math.cos(dihedral))) / sine,
  ];
  // A mirrored copy runs against its edge, and its corners are mirrored too.
  const isBackwards = (decider === corner.ends[0]) !== (decider.out > 0);
  return (type === "overlap" && fields.flag("flip")) !== isBackwards ? both.reverse() : both;
}

function setSeams(corner: Corner, thickness: number): void {
  const { ends, turned } = corner;
  const walls = ends.map(({ run }) => run.members[1].wall!);
  const normals = walls.map((wall) => foldOf(wall).z);
  // The inside skins meet at a convex corner, and the outside ones at a concave corner.
  const z = ends[0].run.members[0].turn!.angle * turned > 0 ? thickness : 0;
  const short = retreats(corner, Math.acos(clamp(-dot(normals[0], normals[1]), -1, 1)), thickness);
  ends.forEach((end, k) => {
    const off = (u: number, v: number): number =>
      dot(
        sub(walls[k].plate.chart.at(end.run.frame([u, v]), z), walls[1 - k].plate.chart.at([0, 0], z)),
        normals[1 - k],
      );
    const meeting = (v: number): number => off(0, v) / (off(0, v) - off(1, v));
    const { low } = end.run.members[1];
    const root = meeting(low);
    const found = meeting(low + 1) - root;
    const slope = Math.abs(found) < 1e-9 ? 0 : found;
    end.seam = (v) => root + slope * (v - low) - end.out * short[k] * Math.hypot(1, slope);
  });
}

/** A first bend's side along the bisector. Its ends are drawn to the corner and the straight, if they all but meet. */
function closedSide(end: End, clearance: number, thickness: number): Path {
  const { plate, high } = end.run.members[0];
  const cut = bisectorCut(end, plate, [0, high], clearance, thickness);
  return cut.map(({ from, to, bulge }, i) => {
    const isDrawn = i === 0 && Math.abs(from[0] - end.at) < JOINT;
    return {
      from: isDrawn ? [end.at, 0] : from,
      to: i === cut.length - 1 && end.seam && Math.abs(to[0] - end.seam(high)) < JOINT ? [end.seam(high), high] : to,
      // No clearance is left at the corner, so the first arc falls back by more than it may stray.
      bulge: isDrawn && bulge ? bulge - end.out * 3 * CUT / gap(from, to) : bulge,
    };
  });
}

export function settleCorner(corner: Corner, model: Model): void {
  const { thickness } = model;
  const relief = optionOf(corner, "cornerRelief");
  const treatment = optionOf(corner, "edgeTreatment");
  const isSeamed = hasSeam(corner);
  const type = relief.choice("type", "SMT_DFLT_CRNR_REL_TYPE");
  if (isSeamed) setSeams(corner, thickness);
  const isOpen = (treatment.peek("type") ?? model.scope.values.SMT_DFLT_EDGE_TREA_TYPE.value) === "open";
  const isClosed = isSeamed && (isOpen || corner.turned < 0) && treatment.flag("closeCorner");
  if (isClosed && relief.peek("type") === "normal") throw relief.fault("type", "normal cannot go with closeCorner");
  const inSolid = type !== "vNotch" && relief.flag("flatOnly") ? "vNotch" : type;
  for (const end of corner.ends) {
    const { high } = end.run.members[0];
    // At a concave corner no straight side would keep the bends apart.
    const sideFor = (kind: string): Path =>
      isClosed || kind === "none" || isSeamed && corner.turned < 0
        ? closedSide(end, model.clearance(end.run), thickness)
        : [line([end.at, 0], [kind === "normal" ? end.at : end.seam?.(high) ?? end.at, high])];
    const flat = sideFor(type);
    end.notch = { flat, solid: inSolid === type ? flat : sideFor(inSolid) };
  }
}
