/** The places where the solid is not the folded blank, each with the kind of work that would make it so. */
import type { Sample } from "../../brep/shape.ts";
import { Partition, sum } from "../../collections.ts";
import type { Hit } from "../../geometry/triangle_tree.ts";
import { CUT } from "../../geometry/tolerance.ts";
import { along, dot, negate, scale } from "../../geometry/vec.ts";
import type { Folded, FoldedSpot } from "./folded.ts";

/** A sample of the solid's surface that is not on the folded blank's. */
export interface Stray extends Sample, FoldedSpot {
  /** `sunk`: within the blank. `proud`: over it or under it. `beyond`: outside its contours. */
  readonly lies: "sunk" | "proud" | "beyond";
}

/** Faces that stray and that touch, or that have only metal between them. */
export interface Deviation {
  /** `machine` only takes metal away, `add` only adds it, and `form` moves it. */
  readonly kind: "machine" | "add" | "form";
  readonly faces: readonly number[];
  readonly strays: readonly Stray[];
}

/** How many samples are spread over the solid, and the least on any face. */
const SAMPLES = { all: 400, eachFace: 4 };
/** The sine of the angle under which a face is square to the sheet. */
export const SQUARE = 0.2;
/** A bump was pressed out of the sheet if the hollow under it has this share of its volume. Models draw forms too thick. */
const PRESSED = 0.15;
/** In thicknesses: how far a ray looks through a form. */
export const DEEPEST = 10;

export function findDeviations(folded: Folded): Deviation[] {
  const { shape, thickness, slack } = folded;
  const strays = Map.groupBy(
    shape.spread(SAMPLES.all, SAMPLES.eachFace).flatMap((sample) => strayOf(folded, sample) ?? []),
    ({ face }) => face,
  );
  const together = new Partition();
  const hollowUnder = new Map<Stray, number>();
  for (const [face, own] of strays) {
    for (const other of shape.adjacency.neighbours(face)) if (strays.has(other)) together.join(face, other);
    for (const stray of own.filter(isRoof)) {
      const far = farSideOf(folded, stray);
      if (!far || !strays.has(far.owner)) continue;
      together.join(face, far.owner);
      hollowUnder.set(stray, Math.abs(stray.height) + thickness / 2 - far.distance);
    }
  }
  return together.groups(strays.keys()).map((faces) => {
    const own = faces.flatMap((face) => strays.get(face)!);
    const volumeOf = (depthAt: (roof: Stray) => number): number =>
      sum(own.filter(isRoof), (roof) => roof.area * Math.abs(dot(roof.normal, roof.up)) * depthAt(roof));
    const raised = volumeOf(({ height }) => Math.max(0, Math.abs(height) - thickness / 2));
    const isPressed = raised > 0 && volumeOf((roof) => hollowUnder.get(roof) ?? 0) > PRESSED * raised;
    const standsOut = own.some(({ height }) => Math.abs(height) > thickness / 2 + slack.through);
    return { kind: isPressed ? "form" : standsOut ? "add" : "machine", faces, strays: own };
  });
}

export const areaOf = (strays: readonly Stray[]): number => sum(strays, ({ area }) => area);

function strayOf(folded: Folded, sample: Sample): Stray | undefined {
  const { thickness, slack } = folded;
  const spot = folded.spotOf(sample);
  const rise = Math.abs(spot.height) - thickness / 2;
  // The underside of an emboss one thickness deep is level with the far skin.
  const looksIn = spot.height * dot(sample.normal, spot.up) < -SQUARE * thickness / 2;
  const lies = spot.depth < -slack.along
    ? "beyond"
    : rise > slack.through
    ? "proud"
    : (rise < -slack.through || looksIn) && spot.depth > slack.along
    ? "sunk"
    : undefined;
  if (lies === "beyond" && isFin(folded, sample)) return undefined;
  return lies && !folded.isOnRim(sample) && !folded.isInCorner(sample) ? { ...sample, ...spot, lies } : undefined;
}

/** Whether a face is back to back with another. Cuts that just meet leave such fins, which hold no metal. */
function isFin({ shape }: Folded, { point, normal }: Sample): boolean {
  const inward = negate(normal);
  return shape.tree.cast(along(point, normal, CUT), inward, 2 * CUT, (hit) => dot(hit.normal, inward) > 0) !==
    undefined;
}

/** Whether a sample stands off the sheet and looks away from it. */
function isRoof({ lies, height, normal, up }: Stray): boolean {
  return lies !== "sunk" && Math.sign(height) * dot(normal, up) > SQUARE;
}

/** Where a ray from a roof towards the sheet leaves the metal, if that is short of the far skin. */
function farSideOf({ shape, thickness, slack }: Folded, { point, height, up }: Stray): Hit | undefined {
  const inward = scale(up, -Math.sign(height));
  const reach = Math.abs(height) + thickness / 2 - slack.through;
  return shape.tree.cast(point, inward, reach, ({ normal }) => dot(normal, inward) > 0);
}
