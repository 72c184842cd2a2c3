/**
 * Most sheets are only flat walls and cylindrical bends, and need no rays. Each skin is then one smooth piece, and the rim
 * says which face lies under which. That reading is taken only if it can be proved: every face of a skin has its exact
 * offset in the other, every other face is a narrow strip between them, and the solid has the volume that follows. A
 * solid with a boss, a form, a sharp corner or a step fails the proof, and is probed.
 */
import type { Use } from "../brep/adjacency.ts";
import { straightAxisOf } from "../brep/rulings.ts";
import type { Shape } from "../brep/shape.ts";
import { flood, maxBy, span, sum } from "../collections.ts";
import { sameSurface, type Surface } from "../geometry/surface.ts";
import { offsetSurface } from "../geometry/offset.ts";
import { PARALLEL, THICKNESS_SHARE } from "../geometry/tolerance.ts";
import { along, distanceToSegment, dot, norm, reject, sub, type Vec3, ZERO } from "../geometry/vec.ts";
import type { Pairs } from "./pairs.ts";
import { findRegions } from "./regions.ts";
import type { Regions } from "./sheet.ts";

export interface PlainSheet {
  readonly thickness: number;
  readonly regions: Regions;
  readonly pairs: Pairs;
}

/** In thicknesses: the widest that a face of the rim may be, as a chamfer or a countersink is. */
const WIDEST_RIM = 1.5;
/** The rim of a plain sheet has at most this share of the skins' area. With more, it is not clear which faces are skin. */
const MOST_RIM = 0.5;
/** Each skin has at least this share of both. A spacer's bore has less. */
const LEAST_SKIN = 1 / 3;
/** The share of the volume that chamfers and countersinks may take. */
const MOST_BEVELLED = 0.01;
/** A face of the rim with more edges on one skin than this is left to the rays, since its edges are compared two by two. */
const MOST_EDGES = 200;

const NEAR = 1;
const FAR = 2;

export function provePlain(shape: Shape): PlainSheet | undefined {
  const wall = findWall(shape);
  if (!wall) return undefined;
  const { thickness } = wall;
  const skins = [wall.near, wall.far].map((face) => skinFrom(shape, face));
  const skinOf = new Uint8Array(shape.brep.faces.length);
  skins.forEach((faces, i) => faces.forEach((face) => skinOf[face] |= i ? FAR : NEAR));
  const rim = shape.faces.filter((face) => !skinOf[face]);
  const skinArea = shape.area() - shape.area(rim);
  const isProved = !skinOf.includes(NEAR | FAR) && skins.flat().every((face) => isWallOrBend(surfaceOf(shape, face))) &&
    shape.area(rim) <= MOST_RIM * skinArea && skins.every((faces) => shape.area(faces) >= LEAST_SKIN * skinArea) &&
    Math.abs(skinArea / 2 * thickness / shape.volume() - 1) <= MOST_BEVELLED &&
    rim.every((face) => liesBetweenSkins(shape, face, skinOf, thickness));
  if (!isProved) return undefined;
  const regions = findRegions(shape);
  const partners = pairAcrossRim(shape, regions, rim, skinOf, thickness);
  const isWhole = skins.flat().every((face) => partners[regions.of[face]].length);
  return isWhole ? { thickness, regions, pairs: { partners, uneven: new Map() } } : undefined;
}

const surfaceOf = (shape: Shape, face: number): Surface => shape.brep.faces[face].surface;
const isWallOrBend = ({ kind }: Surface): boolean => kind === "plane" || kind === "cylinder";
const cornerOf = (shape: Shape, face: number): Vec3 => shape.brep.vertices[shape.adjacency.around(face)[0].start];

/** The largest flat face, and the nearest one that faces away from it across its rim. */
function findWall(shape: Shape): { near: number; far: number; thickness: number } | undefined {
  const isFlat = (face: number): boolean => surfaceOf(shape, face).kind === "plane";
  const near = maxBy(shape.faces.filter(isFlat), (face) => shape.area(face));
  if (near === undefined) return undefined;
  const { adjacency } = shape;
  const normal = shape.normal(near, ZERO);
  const depthOf = (face: number): number => dot(sub(cornerOf(shape, near), cornerOf(shape, face)), normal);
  const opposed = adjacency.neighbours(near).flatMap((face) => adjacency.neighbours(face)).filter((face) =>
    isFlat(face) && dot(shape.normal(face, ZERO), normal) < PARALLEL ** 2 - 1 && depthOf(face) > 0
  );
  const far = maxBy(opposed, (face) => shape.area(face));
  if (far === undefined) return undefined;
  const corner = cornerOf(shape, far);
  // A vertex may miss its face a little, so the thickness is that between the planes.
  return { near, far, thickness: -heightOver(shape, near, corner) - heightOver(shape, far, corner) };
}

/** How far a point lies outside the material of a wall's or a bend's face. */
function heightOver(shape: Shape, face: number, point: Vec3): number {
  const { surface, reversed } = shape.brep.faces[face];
  if (surface.kind !== "plane" && surface.kind !== "cylinder") return NaN;
  const { origin, z } = surface.frame;
  const height = surface.kind === "plane"
    ? dot(sub(point, origin), z)
    : norm(reject(sub(point, origin), z)) - surface.radius;
  return reversed ? -height : height;
}

function skinFrom(shape: Shape, seed: number): number[] {
  return flood(
    [seed],
    (face) =>
      shape.adjacency.around(face).filter((use) => shape.crease(use).kind === "smooth").map(({ twin }) => twin.face),
  );
}

/** Whether a face is a narrow strip that falls away from a skin, and stays within the thickness of the faces beside it. */
function liesBetweenSkins(shape: Shape, face: number, skinOf: Uint8Array, thickness: number): boolean {
  const uses = shape.adjacency.around(face);
  const onSkins = uses.filter(({ twin }) => skinOf[twin.face]);
  const isStrip = onSkins.length <= 2 * MOST_EDGES &&
    onSkins.every((use) => shape.crease(use).kind === "convex") &&
    2 * shape.area(face) <= WIDEST_RIM * thickness * sum(uses, ({ edge }) => shape.length(edge));
  const isInWall = (point: Vec3): boolean =>
    onSkins.some(({ twin }) =>
      Math.abs(heightOver(shape, twin.face, point) / thickness + 0.5) <= 0.5 + THICKNESS_SHARE
    );
  const isHeld = (): boolean =>
    straightAxisOf(surfaceOf(shape, face)) === undefined
      ? shape.extremes(face).every(isInWall)
      : uses.every((use) => skinOf[use.twin.face] || shape.polyline(use.edge).points.every(isInWall));
  return onSkins.length > 0 && isStrip && isHeld();
}

/** Two regions are partners if one is the other's offset, and a face of the rim runs straight across between them. */
function pairAcrossRim(
  shape: Shape,
  regions: Regions,
  rim: readonly number[],
  skinOf: Uint8Array,
  thickness: number,
): number[][] {
  const partners = regions.faces.map((): number[] => []);
  const areOffsets = (near: number, far: number): boolean => {
    const { surface, reversed } = shape.brep.faces[near];
    const offset = offsetSurface(surface, reversed ? thickness : -thickness);
    return offset !== undefined && sameSurface(offset, surfaceOf(shape, far));
  };
  const liesUnder = (near: Use, far: Use): boolean => {
    const { point } = shape.along(near, 0.5);
    const under = along(point, shape.normal(near.twin.face, point), -thickness);
    const { points } = shape.polyline(far.edge);
    return span(points.slice(1).keys(), (i) => distanceToSegment(under, points[i], points[i + 1]))[0] < thickness / 2;
  };
  for (const face of rim) {
    const [nears, fars] = [NEAR, FAR].map((skin) =>
      shape.adjacency.around(face).filter(({ twin }) => skinOf[twin.face] === skin)
    );
    for (const near of nears) {
      for (const far of fars) {
        const a = regions.of[near.twin.face];
        const b = regions.of[far.twin.face];
        if (partners[a].includes(b) || !areOffsets(near.twin.face, far.twin.face) || !liesUnder(near, far)) continue;
        partners[a].push(b);
        partners[b].push(a);
      }
    }
  }
  return partners;
}
