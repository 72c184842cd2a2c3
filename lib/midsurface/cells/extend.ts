/**
 * The oversize surfaces from whose fragments the midsurface is chosen. There are two kinds.
 *
 * - A wall's middle is extended into its junctions, until it crosses its neighbours'.
 * - A trimming surface has no wall. It stands across the walls where one should end: at a smooth joint, and under the end
 *   of a rib or the riser of a step. A fragment of it may also bridge a step.
 */
import type { Use } from "../../brep/adjacency.ts";
import { chain } from "../../brep/chain.ts";
import type { Shape } from "../../brep/shape.ts";
import { span, sum, unique } from "../../collections.ts";
import { distanceToSurface, type Surface } from "../../geometry/surface.ts";
import { MEETING_SHARE, SMOOTH } from "../../geometry/tolerance.ts";
import { along, centroid, cross, dot, frameAt, norm, reject, sub, unit, type Vec3 } from "../../geometry/vec.ts";
import type { Regions } from "../../sheet/sheet.ts";
import { type FacePair, pairsByFace, thickestOf } from "./face_pairs.ts";
import { turnedThrough } from "./middle.ts";
import { type Coverage, type ExtendedSurface, surfacesCovering } from "./oversize.ts";

/** A solid, and which of its faces are skins. */
interface Paired {
  readonly shape: Shape;
  readonly regions: Regions;
  pairsOn(face: number): FacePair[];
}

/** The end of a rib or the riser of a step, where it stands on a wall. */
interface Riser extends Coverage {
  /** The direction in which it stands up. */
  readonly rise: Vec3;
}

/** In thicknesses: how far middles reach into a junction, which is far where they meet at a sharp angle, and risers. */
const REACH = { middle: 6, riser: 2 };

export function extendSurfaces(shape: Shape, regions: Regions, pairs: readonly FacePair[]): ExtendedSurface[] {
  const solid = { shape, regions, pairsOn: pairsByFace(pairs) };
  const risers = regions.faces.flatMap((faces) => risersOf(solid, faces));
  return [
    ...surfacesCovering(pairs.map((pair) => middleOfPair(solid, pair))),
    ...surfacesCovering([...snapped(smoothJoints(solid)), ...risers, ...shortLaps(risers)]),
  ];
}

const pointsOn = (shape: Shape, { edge }: Use): readonly Vec3[] => shape.polyline(edge).points;

const pairsBeside = ({ shape, pairsOn }: Paired, faces: readonly number[]): FacePair[] =>
  unique(faces.flatMap((face) => shape.adjacency.neighbours(face)).flatMap(pairsOn));

/** Whether one wall runs smoothly into another along this edge. */
function isSmoothJoint({ shape, regions, pairsOn }: Paired, use: Use): boolean {
  return regions.of[use.face] !== regions.of[use.twin.face] && shape.crease(use).kind === "smooth" &&
    pairsOn(use.face).length > 0 && pairsOn(use.twin.face).length > 0;
}

function middleOfPair(solid: Paired, pair: FacePair): Coverage {
  const { shape } = solid;
  const [skin] = pair.skins;
  const joints = skin.flatMap((face) => shape.adjacency.around(face)).filter((use) => isSmoothJoint(solid, use));
  return {
    surface: pair.surface,
    pair,
    points: skin.flatMap((face) => shape.mesh(face).points),
    margin: REACH.middle * thickestOf([pair, ...pairsBeside(solid, pair.skins.flat())]),
    stops: joints.map((use) => pointsOn(shape, use)),
  };
}

/** Tangent middles touch and do not cross, so a surface across the wall must end both. */
function smoothJoints(solid: Paired): Coverage[] {
  const { shape, pairsOn } = solid;
  const joints = shape.adjacency.uses.flatMap((uses) => uses.slice(0, 1)).filter((use) => isSmoothJoint(solid, use));
  return joints.flatMap((use) => {
    const surface = surfaceAcross(shape, use);
    const thickness = thickestOf([...pairsOn(use.face), ...pairsOn(use.twin.face)]);
    const through = (point: Vec3): Vec3[] => [point, along(point, shape.normal(use.face, point), -thickness)];
    return surface ? [{ surface, points: pointsOn(shape, use).flatMap(through), margin: thickness / 2 }] : [];
  });
}

/**
 * A joint has an edge on each skin, and the skins of real parts are not quite each other's offset. Two surfaces so close
 * would leave slivers between them, so the later is put on the earlier.
 */
function snapped(joints: readonly Coverage[]): Coverage[] {
  const surfaces: Surface[] = [];
  return joints.map((joint) => {
    const slack = MEETING_SHARE * 2 * joint.margin;
    const earlier = surfaces.find((surface) =>
      surface.kind === joint.surface.kind && joint.points.every((point) => distanceToSurface(surface, point) < slack)
    );
    if (!earlier) surfaces.push(joint.surface);
    return { ...joint, surface: earlier ?? joint.surface };
  });
}

/** The surface that stands square on a skin along one of its edges. */
function surfaceAcross(shape: Shape, use: Use): Surface | undefined {
  const { curve } = shape.brep.edges[use.edge];
  const { point, tangent } = shape.along(use, 0.5);
  const normal = shape.normal(use.face, point);
  if (curve.kind === "line") return { kind: "plane", frame: frameAt(point, cross(tangent, normal), tangent) };
  if (curve.kind !== "circle") return undefined;
  const { frame } = curve;
  const axial = dot(normal, frame.z);
  const radial = dot(normal, unit(reject(sub(point, frame.origin), frame.z)));
  return Math.abs(axial) < SMOOTH ? { kind: "plane", frame } : turnedThrough(frame, point, Math.atan(radial / axial));
}

/** Whether a face is a hollow blend at the foot of something that stands on a wall. */
function isFillet({ shape, pairsOn }: Paired, face: number): boolean {
  const { surface, reversed } = shape.brep.faces[face];
  const runsIntoWall = (use: Use): boolean => shape.crease(use).kind === "smooth" && pairsOn(use.twin.face).length > 0;
  return !pairsOn(face).length && reversed && surface.kind !== "plane" &&
    shape.adjacency.around(face).some(runsIntoWall);
}

/** Whether a region ends something. A skin does so too if it is also the rim of another wall. */
function isEndFace(solid: Paired, faces: readonly number[]): boolean {
  const { shape, pairsOn } = solid;
  if (!pairsOn(faces[0]).length) return !isFillet(solid, faces[0]);
  const ridges = faces.flatMap((face) => shape.adjacency.around(face)).filter((use) =>
    shape.crease(use).kind === "convex"
  );
  const borders = (skin: readonly number[]): boolean => ridges.some((use) => skin.includes(use.twin.face));
  return pairsBeside(solid, faces).some(({ skins }) => skins.every(borders));
}

/** The end of a rib, the riser of a step and the side of a block run on into the wall that they stand on. */
function risersOf(solid: Paired, faces: readonly number[]): Riser[] {
  const { shape, pairsOn } = solid;
  const { surface } = shape.brep.faces[faces[0]];
  if (!["plane", "cylinder", "cone"].includes(surface.kind) || !isEndFace(solid, faces)) return [];
  return faces.flatMap((face) => shape.adjacency.around(face)).flatMap((use) => {
    const { kind } = shape.crease(use);
    const beyond = use.twin.face;
    const isFilleted = kind === "smooth" && isFillet(solid, beyond);
    const hosts = isFilleted ? pairsBeside(solid, [beyond]) : kind === "concave" ? pairsOn(beyond) : [];
    if (!hosts.length) return [];
    const [filletWidth] = isFilleted ? span(shape.adjacency.around(beyond), ({ edge }) => shape.length(edge)) : [0];
    const points = pointsOn(shape, use);
    const margin = REACH.riser * thickestOf([...hosts, ...pairsBeside(solid, faces)]) + filletWidth;
    return [{ surface, points, margin, rise: shape.normal(beyond, points[0]) }];
  });
}

/** A short lap has two risers close together, on opposite sides. It is bridged midway between them. */
function shortLaps(risers: readonly Riser[]): Coverage[] {
  return risers.flatMap((first, i) =>
    risers.slice(0, i).flatMap((second): Coverage[] => {
      const areOpposite = dot(first.rise, second.rise) <= SMOOTH - 1;
      if (first.surface.kind !== "plane" || second.surface.kind !== "plane" || !areOpposite) return [];
      const { origin, z } = first.surface.frame;
      const apart = dot(sub(second.surface.frame.origin, origin), z);
      const isLap = norm(cross(z, second.surface.frame.z)) < SMOOTH && Math.abs(apart) < 2 * first.margin;
      return isLap ? [{ ...first, surface: { kind: "plane", frame: frameAt(along(origin, z, apart / 2), z) } }] : [];
    })
  );
}

/**
 * Planes that cut in two each face in which a slit ties two outlines together, as a rib does that runs from a hole to the
 * rim. Other programs take such a face for a broken one.
 */
export function findSplitters(shape: Shape, thickness: number): ExtendedSurface[] {
  const isSlit = ({ edge, face }: Use): boolean =>
    shape.adjacency.uses[edge].filter((use) => use.face === face).length > 1;
  const lengthOf = (ring: readonly { edge: number }[]): number => sum(ring, ({ edge }) => shape.length(edge));
  return shape.faces.flatMap((face) => shape.adjacency.loops[face]).flatMap((loop) => {
    const slit = loop.find(isSlit);
    if (!slit) return [];
    const rings = chain(shape.brep.edges, loop.filter((use) => !isSlit(use))) ?? [];
    return rings.toSorted((a, b) => lengthOf(b) - lengthOf(a)).slice(1).flatMap((hole) => {
      const centre = centroid(hole.flatMap(({ edge }) => shape.polyline(edge).points.slice(1)));
      const towardsSlit = reject(sub(shape.along(slit, 0.5).point, centre), shape.normal(slit.face, centre));
      const surface = { kind: "plane", frame: frameAt(centre, towardsSlit) } as const;
      return surfacesCovering([{ surface, points: shape.mesh(slit.face).points, margin: thickness }])
        .map((each) => ({ ...each, isSplitter: true }));
    });
  });
}
