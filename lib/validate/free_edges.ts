/** An edge with one face should lie on the solid's rim. Beyond it is an overshoot; short of it, a gap or a missing patch. */
import { along, clamp, dot, sub, unit, type Vec3 } from "../geometry/vec.ts";
import { middleOfChord } from "./chords.ts";
import type { Finding, Trial } from "./findings.ts";
import type { Material } from "./material.ts";
import { isOverPocket } from "./pockets.ts";
import { contactsOf, type FreeEdge } from "./specimen.ts";
import { isOpenAround } from "./survey.ts";

type EdgePlace = ReturnType<FreeEdge["places"]>[number];

/** Places on an edge are so many thicknesses apart, and at least and at most so many. */
const PLACES = { spacing: 10, least: 2, most: 12 };
/** In thicknesses. A shell cannot follow a corner's detail, so an edge this short may stand out this far. */
const CORNER = { length: 1.5, overshoot: 0.25 };
/** The cosine with the way out of a face from which another face lies ahead of it. */
const AHEAD = 0.5;
/** The wall is open round a free edge if it would be so at this many times its thickness. */
const OPEN_WALL = 3;

export function checkFreeEdges(trial: Trial): Finding[] {
  const contacts = contactsOf(trial.specimen);
  return trial.specimen.freeEdges().flatMap((edge) => {
    const places = edge.places(
      clamp(Math.ceil(edge.length / (PLACES.spacing * trial.material.thickness)), PLACES.least, PLACES.most),
    );
    return places.flatMap((place) => checkPlace(trial, contacts, edge, place, edge.length / places.length) ?? []);
  });
}

const isClear = ({ shape }: Material, from: Vec3, direction: Vec3, length: number): boolean =>
  !shape.tree.cast(from, direction, length);

const isBuried = (material: Material, point: Vec3): boolean =>
  !material.shape.tree.reaches(point, 2 * material.sag) && material.holds(point);

/** `length` is that of the edge which the place stands for. */
function checkPlace(
  trial: Trial,
  contacts: ReturnType<typeof contactsOf>,
  edge: FreeEdge,
  place: EdgePlace,
  length: number,
): Finding | undefined {
  const { material, specimen, tolerance } = trial;
  const { face, slack } = edge;
  const { point, normal, out } = place;
  const reachFor = (thickness: number): number => 2 * (tolerance * thickness + material.sag) + slack;
  const stepBack = reachFor(material.thickness);
  const inside = along(point, out, -stepBack);
  const found = material.chordThrough(inside, normal, stepBack);
  const wall = found && material.isPlainWall(found) ? found : undefined;
  const { thickness } = wall ?? material;

  const share = edge.length < CORNER.length * thickness ? Math.max(tolerance, CORNER.overshoot) : tolerance;
  const beyond = material.outsideBy(point, share * thickness + slack);
  if (beyond) {
    return isOverPocket(material, inside, normal)
      ? undefined
      : { kind: "overshoot", point, size: beyond, face, area: beyond * length };
  }

  // The surface may lie on a skin, so the way on is looked for at the wall's middle.
  const reach = reachFor(thickness);
  const behind = wall ? middleOfChord(wall) : inside;
  const ahead = along(behind, out, stepBack + reach);
  const goesOn = isClear(material, behind, out, stepBack + reach) && isBuried(material, ahead);
  if (!goesOn && !isBuried(material, point)) return undefined;

  const opensWall = wall &&
    isOpenAround(material.shape.tree, { point: behind, normal, thickness: OPEN_WALL * thickness });
  const gap: Finding = { kind: "gap", point, size: length, face, opensWall };
  const neighbours = contacts.neighbours(face);
  const facing = specimen.tree.nearest(point, thickness, (other) => other !== face && !neighbours.includes(other));
  if (facing) {
    const towards = unit(sub(facing.point, point));
    // A face that this edge starts from is near it by right.
    const isApart = goesOn && !contacts.usesOf(facing.owner).some(({ start }) => edge.ends.includes(start));
    const isAhead = isApart && dot(towards, out) > AHEAD &&
      isClear(material, along(behind, out, stepBack), towards, facing.distance);
    if (isAhead || facing.distance <= (isApart ? reach / 2 : material.sag)) return gap;
  }
  const next = goesOn ? material.chordThrough(ahead, normal, 0) : undefined;
  if (!next || !material.isPlainWall(next)) return undefined;
  const carriedOn = specimen.tree.cast(along(next.from, normal, -reach), normal, next.thickness + 2 * reach);
  // A crack that runs into a face has that same face on its far side.
  if (carriedOn) return carriedOn.owner === face ? gap : undefined;
  return {
    kind: "missingPatch",
    point: ahead,
    size: reach * length,
    face: Math.min(next.fromFace, next.toFace),
    opensWall,
  };
}
