import { type KFactorOf, neutralDepths } from "./neutral_depth.ts";
import type { Sample, Shape } from "../brep/shape.ts";
import { commonest, flood, memo, sum, unique } from "../collections.ts";
import { GAUGE_SHARE, THICKNESS_SHARE } from "../geometry/tolerance.ts";
import { along, clamp, distance, dot, negate, sub, type Vec3 } from "../geometry/vec.ts";
import type { Finding } from "./findings.ts";
import { type Chord, exactDistance, type Material } from "./material.ts";
import { sensesOf } from "./sides.ts";

/** A sample of the surface, with the wall that it lies in. */
export interface Placed extends Sample {
  readonly chord?: Chord;
}

const SAMPLES = 3000;
const LEAST_PER_FACE = 8;
/** In thicknesses. */
const WIDEST_STROKE = 3;
/** Of the walls' area. */
const MAJOR_SHARE = 0.35;

/** From the surface to the solid: every point should lie in a wall, at the share `offset` of its thickness. */
export function checkPlacement(
  material: Material,
  surface: Shape,
  tolerance: number,
  offset: number | KFactorOf,
): { findings: Finding[]; deviation: number; farthest: number } {
  const allowed = tolerance * material.thickness;
  const findings: Finding[] = [];
  const samples: Placed[] = surface.spread(SAMPLES, LEAST_PER_FACE)
    .map((sample) => ({
      ...sample,
      chord: material.chordThrough(sample.point, sample.normal, allowed + material.sag),
    }));
  const byFace = Map.groupBy(samples, ({ face }) => face);
  const judged: (Placed & { chord: Chord })[] = [];

  // A wall of another thickness that is this much of the part is no boss or pocket, whichever face lies in it.
  const keyOf = ({ fromFace, toFace }: Chord): string => `${Math.min(fromFace, toFace)} ${Math.max(fromFace, toFace)}`;
  const others = Map.groupBy(material.walls.filter((wall) => !material.isCommon(wall)), keyOf);
  const total = sum(material.walls, ({ area }) => area);
  const majors = new Set(
    others.keys().filter((key) => sum(others.get(key)!, ({ area }) => area) > MAJOR_SHARE * total),
  );
  const isMajor = (chord: Chord): boolean => majors.has(keyOf(chord));
  // Beside a round step, facets may put a point in the wall on its other side.
  const isAtStep = (face: number, point: Vec3, normal: Vec3): boolean => {
    const beside = surface.tree.nearest(point, 3 * material.sag, (other) => other !== face);
    return beside !== undefined && Math.abs(dot(beside.normal, normal)) < 0.7;
  };

  const isStroke = memo((face: number) => {
    const { shape, thickness } = material;
    const uses = shape.adjacency.around(face);
    return uses.every((use) => shape.crease(use).kind !== "smooth") &&
      2 * shape.area(face) < WIDEST_STROKE * thickness * sum(uses, ({ edge }) => shape.length(edge));
  });

  for (const [face, own] of byFace) {
    const outside = own.map((sample) =>
      sample.chord || isOverPocket(material, sample) ? 0 : material.outsideBy(sample.point, allowed)
    );
    const shared = surface.adjacency.around(face).map(({ edge }) => surface.adjacency.uses[edge].length).filter((
      count,
    ) => count > 1);
    const isJoined = shared.includes(2) || shared.length > 1;
    // A face in a corner has no chord either, but it carries on from its neighbours.
    if (outside.every((by) => by > 0) || (!isJoined && own.every(({ chord }) => !chord))) {
      findings.push({ kind: "extraPatch", point: own[own.length >> 1].point, size: surface.area(face), face });
      continue;
    }
    outside.forEach((size, i) => size && findings.push({ kind: "overshoot", point: own[i].point, size, face }));

    // Pockets, bosses and uneven corners have chords too, but not of the wall's thickness.
    const chords = own.filter((sample): sample is Placed & { chord: Chord } => sample.chord !== undefined);
    const gauge = commonest(chords.map(({ chord }) => ({ value: chord.thickness, weight: 1 })), GAUGE_SHARE) ?? 0;
    const share = Math.min(THICKNESS_SHARE, tolerance / 2);
    const atGauge = chords.filter(({ chord }) => Math.abs(chord.thickness / gauge - 1) <= share);
    const isWall = atGauge.length > own.length / 2 && surface.area(face) > 25 * gauge ** 2;
    // Coined lettering is a pocket on one side and a boss on the other, with the wall's thickness between them.
    const counts = Map.groupBy(chords, ({ chord }) => chord.fromFace);
    const isCoined = ({ fromFace, toFace }: Chord): boolean =>
      counts.get(fromFace)!.length < own.length / 10 && isStroke(fromFace) && isStroke(toFace);
    const common = chords.filter(({ chord }) => material.isCommon(chord, share) || isMajor(chord));
    judged.push(...unique([...isWall ? atGauge : [], ...common]).filter(({ chord }) => !isCoined(chord)));
  }

  const senses = typeof offset === "number" && offset !== 0.5 ? sensesOf(material, surface, judged, offset) : undefined;
  const depthsOf: (chord: Chord, face: number) => readonly [number, number] = typeof offset === "number"
    ? (_, face) => senses?.get(face) === -1 ? [1 - offset, 1 - offset] : [offset, offset]
    : neutralDepths(material.shape, material.thickness, offset);
  let deviation = 0;
  for (const { face, point, normal, chord } of judged) {
    const depth = dot(sub(point, chord.from), normal) / distance(chord.from, chord.to);
    const size = Math.abs(depth - clamp(depth, ...depthsOf(chord, face))) * chord.thickness;
    if (size > tolerance * chord.thickness && isAtStep(face, point, normal)) continue;
    deviation = Math.max(deviation, size);
    if (size > tolerance * chord.thickness) findings.push({ kind: "offCentre", point, size, face });
  }

  const wallFaces = new Set(material.walls.flatMap(({ fromFace, toFace }) => [fromFace, toFace]));
  let farthest = 0;
  for (const { point } of samples) {
    const hit = material.shape.tree.nearest(point, Infinity, (face) => wallFaces.has(face));
    if (hit) farthest = Math.max(farthest, exactDistance(material.shape, hit, point, material.sag));
  }
  return { findings, deviation, farthest };
}

/** Whether the point is in the air of a pocket that is deeper than it: what is left of the wall lies just under it. */
export function isOverPocket(material: Material, { point, normal }: Pick<Sample, "point" | "normal">): boolean {
  const { shape, thickness, sag } = material;
  return [normal, negate(normal)].some((down) => {
    const floor = shape.tree.cast(point, down, thickness);
    const facing = floor ? -dot(floor.normal, down) : 0;
    const skin = floor && (facing > 0.97 || facing > 0 && isDent(material, floor.owner, down)) &&
      shape.tree.cast(along(point, down, floor.distance), down, thickness, (hit) => dot(hit.normal, down) > 0.9);
    return skin && skin.distance < (1 - THICKNESS_SHARE) * thickness - 2 * sag &&
      floor.distance + skin.distance <= thickness + 2 * sag;
  });
}

/** Whether a slanted face is in a hollow that only the near skin borders. A countersink or a bevel is open below. */
function isDent({ shape, walls }: Material, face: number, down: Vec3): boolean {
  const isSkin = (other: number): boolean =>
    walls.some(({ fromFace, toFace }) => other === fromFace || other === toFace);
  const valleys = (each: number): number[] =>
    shape.adjacency.around(each).filter((use) => shape.crease(use).kind !== "convex" && !isSkin(use.twin.face))
      .map(({ twin }) => twin.face);
  return !isSkin(face) &&
    shape.adjacency.boundary(flood([face], valleys)).flat().every((use) =>
      isSkin(use.twin.face) && dot(shape.normal(use.twin.face, shape.along(use, 0.5).point), down) < 0.5
    );
}
