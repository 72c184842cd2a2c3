/**
 * From the surface to the solid: every point should lie in a wall, at its depth, and claim that wall's thickness. A point
 * is judged by the chord through it. In a corner or a junction there is none, and the point need only be in the material.
 */
import type { Use } from "../brep/adjacency.ts";
import { maxBy, memo, span, sum } from "../collections.ts";
import { THICKNESS_SHARE } from "../geometry/tolerance.ts";
import { clamp, distance, dot, sub } from "../geometry/vec.ts";
import { type Chord, GRAZING, skinsKey } from "./chords.ts";
import type { Finding, Located, Trial } from "./findings.ts";
import { type KFactorOf, neutralDepths } from "./neutral_depth.ts";
import { isOverPocket } from "./pockets.ts";
import { sensesOf } from "./sides.ts";
import { contactsOf, exactDistance, type Spot } from "./specimen.ts";
import { isInBar, widthOf } from "./walls.ts";

export interface PlacementCheck {
  readonly findings: readonly Finding[];
  /** The farthest that the surface lies from its place in a wall. */
  readonly deviation: number;
  /** The farthest that it lies from any skin. */
  farthest(): number;
  /** Its area times the solid's thickness. */
  readonly volume: number;
}

type Probed = Spot & { readonly chord?: Chord };

const SAMPLES = { count: 3000, leastPerFace: 8 };
/** A face follows a pad or pocket if it has the area of a square of so many of its thicknesses, and half of it lies there. */
const LEAST_FOLLOWING_SIDE = 5;
/** A stroke of coined lettering is at most so many thicknesses wide, and at most this share of the face that passes it. */
const STROKE = { width: 3, share: 0.1 };
/** In sags: how near a step the facets may put a point in the wall on its other side. */
const STEP_REACH = 3;
/**
 * The shares of a face that may claim too little thickness, and too much. The second is the larger since elements beside a
 * fillet or a boss rightly carry its material.
 */
const MISGAUGED = { thin: 0.2, thick: 0.6 };

const areaOf = (spots: readonly Spot[]): number => sum(spots, ({ area }) => area);

export function checkPlacement(trial: Trial, offset: number | KFactorOf): PlacementCheck {
  const { material, specimen } = trial;
  const faces = probeSpecimen(trial);
  const contacts = contactsOf(specimen);
  const findings: Finding[] = [];
  const located: Located[][] = [];
  for (const [face, own] of faces) {
    const outside = own.map((spot) => outsideBy(trial, spot));
    // A face in a corner has no chord either, but it carries on from its neighbours.
    if (outside.every((by) => by > 0) || own.every(({ chord }) => !chord) && !isJoined(trial, contacts.usesOf(face))) {
      findings.push({ kind: "extraPatch", point: own[own.length >> 1].point, size: specimen.area(face), face });
      continue;
    }
    outside.forEach((size, i) =>
      size && findings.push({ kind: "overshoot", point: own[i].point, size, face, area: own[i].area })
    );
    located.push(spotsInWalls(trial, own));
  }
  const depths = checkDepths(trial, located.flat(), offset);
  const farthest = (): number =>
    span([...faces.values()].flat(), ({ point }) => {
      const hit = material.shape.tree.nearest(point, Infinity, (face) => material.skins.has(face));
      return hit ? exactDistance(material.shape, hit, point, material.sag) : 0;
    })[1];
  return {
    findings: [...findings, ...depths.findings, ...located.flatMap((spots) => checkThickness(trial, spots))],
    deviation: depths.deviation,
    farthest,
    volume: sum(faces, ([face, own]) => specimen.area(face) * thicknessUnder(trial, own)),
  };
}

function probeSpecimen({ material, specimen, tolerance }: Trial): Map<number, Probed[]> {
  const total = sum(specimen.faces, specimen.area);
  const slack = tolerance * material.thickness + material.sag;
  const spots = specimen.faces.flatMap((face) =>
    specimen.samples(face, Math.max(SAMPLES.leastPerFace, Math.round(SAMPLES.count * specimen.area(face) / total) || 0))
  );
  const probed = material.focus(spots).map((spot) => ({
    ...spot,
    chord: material.chordThrough(spot.point, spot.normal, slack + spot.slack),
  }));
  return Map.groupBy(probed, ({ face }) => face);
}

function outsideBy({ material, tolerance }: Trial, { chord, point, normal, slack }: Probed): number {
  return chord || isOverPocket(material, point, normal)
    ? 0
    : material.outsideBy(point, tolerance * material.thickness + slack);
}

/** Whether a face carries another on, or reaches two junctions. */
function isJoined({ specimen: { adjacency, faceOf } }: Trial, uses: readonly Use[]): boolean {
  const shared = uses.map(({ edge, face }) =>
    adjacency.uses[edge].filter((use) => use.face === face || faceOf(use.face) !== faceOf(face)).length
  )
    .filter((count) => count > 1);
  return shared.includes(2) || shared.length > 1;
}

function thicknessUnder({ material }: Trial, own: readonly Probed[]): number {
  const inWalls = own.filter(({ chord }) => chord && material.isPlainWall(chord));
  const measured = inWalls.length ? inWalls : own.filter(({ chord }) => chord);
  return sum(measured, ({ chord, area }) => chord!.thickness * area) / sum(measured, ({ area }) => area) ||
    material.thickness;
}

/** Those of one face's spots that must be at their depth. Pockets, bosses and uneven corners have chords too. */
function spotsInWalls({ material, specimen, tolerance }: Trial, own: readonly Probed[]): Located[] {
  const share = Math.min(THICKNESS_SHARE, tolerance / 2);
  const located = own.filter((spot): spot is Located => spot.chord !== undefined);
  const bySkins = Map.groupBy(located, ({ chord }) => skinsKey(chord));
  const main = maxBy(bySkins.values(), areaOf)?.[0].chord;
  if (!main) return [];
  const wholeArea = areaOf(own);
  const areaUnder = memo((key: number) => areaOf(bySkins.get(key)!));
  const isLikeMain = (chord: Chord): boolean =>
    !chord.isTapered && Math.abs(chord.thickness / main.thickness - 1) <= share;
  const followsMain = areaOf(located.filter(({ chord }) => isLikeMain(chord))) > wholeArea / 2 &&
    !isInBar(material.shape, main) && specimen.area(own[0].face) > (LEAST_FOLLOWING_SIDE * main.thickness) ** 2;

  // Coined lettering is a pocket on one side and a boss on the other, with the wall's thickness between them.
  const { shape } = material;
  const isStroke = memo((face: number) =>
    shape.adjacency.around(face).every((use) => shape.crease(use).kind !== "smooth") &&
    widthOf(shape, face) < STROKE.width * material.thickness
  );
  const isCoined = (chord: Chord): boolean =>
    areaUnder(skinsKey(chord)) < STROKE.share * wholeArea && isStroke(chord.fromFace) &&
    isStroke(chord.toFace);
  return located.filter(({ chord }) =>
    (material.isPlainWall(chord, share) || followsMain && isLikeMain(chord)) && !isCoined(chord)
  );
}

function checkDepths(
  trial: Trial,
  spots: readonly Located[],
  offset: number | KFactorOf,
): { findings: Finding[]; deviation: number } {
  const { material, specimen, tolerance } = trial;
  const depthsOf = allowedDepths(trial, spots, offset);
  const isAtStep = ({ face, point, normal }: Located): boolean => {
    const beside = specimen.tree.nearest(point, STEP_REACH * material.sag, (other) => other !== face);
    return beside !== undefined && Math.abs(dot(beside.normal, normal)) < GRAZING;
  };
  const findings: Finding[] = [];
  let deviation = 0;
  for (const spot of spots) {
    const { face, point, normal, chord, slack } = spot;
    const depth = dot(sub(point, chord.from), normal) / distance(chord.from, chord.to);
    const size = Math.abs(depth - clamp(depth, ...depthsOf(spot))) * chord.thickness;
    const isOff = size > tolerance * chord.thickness + slack;
    if (isOff && isAtStep(spot)) continue;
    deviation = Math.max(deviation, size);
    if (isOff) findings.push({ kind: "offCentre", point, size, face, area: spot.area });
  }
  return { findings, deviation };
}

/** Gives the least and greatest depth at which a spot may lie, as shares of its chord. */
function allowedDepths(
  trial: Trial,
  spots: readonly Located[],
  offset: number | KFactorOf,
): (spot: Located) => readonly [number, number] {
  if (typeof offset !== "number") {
    const depthsOf = neutralDepths(trial.material.shape, trial.material.thickness, offset);
    return ({ chord }) => depthsOf(chord);
  }
  const senses = offset === 0.5 ? undefined : sensesOf(trial, spots, offset);
  return ({ face }) => senses?.get(face) === -1 ? [1 - offset, 1 - offset] : [offset, offset];
}

/** `spots` are of one face. */
function checkThickness({ tolerance }: Trial, spots: readonly Located[]): Finding[] {
  const excessOf = ({ thickness, chord }: Located): number => (thickness ?? chord.thickness) - chord.thickness;
  const tooThin = spots.filter((spot) => excessOf(spot) < -tolerance * spot.chord.thickness);
  const tooThick = spots.filter((spot) => excessOf(spot) > tolerance * spot.chord.thickness);
  const wrong = [
    ...areaOf(tooThin) > MISGAUGED.thin * areaOf(spots) ? tooThin : [],
    ...areaOf(tooThick) > MISGAUGED.thick * areaOf(spots) ? tooThick : [],
  ];
  return wrong.map((spot) => ({
    kind: "wrongThickness",
    point: spot.point,
    size: Math.abs(excessOf(spot)),
    face: spot.face,
    area: spot.area,
  }));
}
