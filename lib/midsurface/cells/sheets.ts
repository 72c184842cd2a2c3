/** The oversize faces from whose pieces the midsurface is chosen. */
import type { Use } from "../../brep/adjacency.ts";
import type { Brep } from "../../brep/brep.ts";
import type { Shape } from "../../brep/shape.ts";
import { uvFace } from "../../brep/uv_face.ts";
import { Partition, range, span, sum, unique } from "../../collections.ts";
import { domainOf } from "../../geometry/spline.ts";
import { apexOf, invert, periodsOf, sameSurface, type Surface, surfaceAt } from "../../geometry/surface.ts";
import { SAME, SMOOTH } from "../../geometry/tolerance.ts";
import {
  along,
  centroid,
  clamp,
  cross,
  dot,
  frameAt,
  norm,
  reject,
  sub,
  TURN,
  unit,
  unwrap,
  type Vec2,
  type Vec3,
} from "../../geometry/vec.ts";
import type { Regions } from "../../sheet/sheet.ts";
import { turnedThrough } from "./middle.ts";
import { thickestOf, type Wall } from "./walls.ts";
import { chain } from "../../brep/chain.ts";

/** The middle of some walls, or with none a fence: a face that parts cells, and may bridge a step between them. */
export interface Sheet {
  readonly surface: Surface;
  readonly walls: readonly Wall[];
  /** Where a sheet that goes right round is cut in two, so that no face needs a seam. */
  readonly halvedAt?: number;
  /** Patches are not joined across it. */
  readonly parts?: boolean;
  readonly faces: readonly Brep[];
}

interface Seed {
  readonly surface: Surface;
  readonly wall?: Wall;
  /** What it must cover, and by how much it must reach past that. */
  readonly points: readonly Vec3[];
  readonly margin: number;
  /** Edges at which it must end, since another wall carries on from it smoothly. */
  readonly stops?: readonly (readonly Vec3[])[];
  /** The direction in which the end of a rib or step stands up. */
  readonly rise?: Vec3;
}

/** In thicknesses: how far walls reach into a junction, which is far where they meet at a sharp angle, and fences. */
const REACH = { wall: 6, fence: 2 };
/** An angle at which no model is likely to have an edge. */
const ODD_ANGLE = 0.37;
/** A sheet that leaves less of a turn open than this goes right round. */
const LEAST_GAP = 0.6;

export function findSheets(shape: Shape, regions: Regions, walls: readonly Wall[]): Sheet[] {
  const { adjacency, brep } = shape;
  const pointsOn = ({ edge }: Use): readonly Vec3[] => shape.polyline(edge).points;
  const wallsOf = Map.groupBy(
    walls.flatMap((wall) => wall.skins.flat().map((face) => ({ face, wall }))),
    ({ face }) => face,
  );
  const on = (face: number): Wall[] => wallsOf.get(face)?.map(({ wall }) => wall) ?? [];
  const wallsBeside = (faces: readonly number[]): Wall[] =>
    unique(faces.flatMap((face) => adjacency.neighbours(face)).flatMap(on));
  const runsOn = (use: Use): boolean =>
    regions.of[use.face] !== regions.of[use.twin.face] && shape.crease(use).kind === "smooth" &&
    on(use.face).length > 0 && on(use.twin.face).length > 0;

  const middles = walls.map((wall): Seed => ({
    surface: wall.surface,
    wall,
    points: wall.skins[0].flatMap((face) => shape.mesh(face).points),
    margin: REACH.wall * thickestOf([wall, ...wallsBeside(wall.skins.flat())]),
    stops: wall.skins[0].flatMap((face) => adjacency.around(face)).filter(runsOn).map(pointsOn),
  }));

  // Where one wall runs smoothly into the next, a fence across the sheet ends both.
  const joints = adjacency.uses.flatMap((uses) => uses.slice(0, 1)).filter(runsOn).flatMap((use): Seed[] => {
    const surface = fenceAlong(shape, use);
    const thickness = thickestOf([...on(use.face), ...on(use.twin.face)]);
    const points = pointsOn(use).flatMap((point) => [point, along(point, shape.normal(use.face, point), -thickness)]);
    return surface ? [{ surface, points, margin: thickness / 2 }] : [];
  });

  // The end of a rib, the riser of a step and the side of a block run on into the wall that they stand on.
  const isFillet = (face: number): boolean =>
    !on(face).length && brep.faces[face].reversed && brep.faces[face].surface.kind !== "plane" &&
    adjacency.around(face).some((use) => shape.crease(use).kind === "smooth" && on(use.twin.face).length > 0);
  const ends = regions.faces.flatMap((faces): Seed[] => {
    const { surface } = brep.faces[faces[0]];
    const around = faces.flatMap((face) => adjacency.around(face));
    const touches = (skin: readonly number[]): boolean =>
      around.some((use) => skin.includes(use.twin.face) && shape.crease(use).kind === "convex");
    const isEnd = !on(faces[0]).length
      ? !isFillet(faces[0])
      : wallsBeside(faces).some(({ skins }) => skins.every(touches));
    if (!isEnd || !["plane", "cylinder", "cone"].includes(surface.kind)) return [];
    return around.flatMap((use) => {
      const { kind } = shape.crease(use);
      const { face } = use.twin;
      const filleted = kind === "smooth" && isFillet(face);
      const hosts = filleted ? wallsBeside([face]) : kind === "concave" ? on(face) : [];
      const [, depth] = filleted ? span(adjacency.around(face), ({ edge }) => -shape.length(edge)) : [0, 0];
      return hosts.length
        ? [{
          surface,
          points: pointsOn(use),
          rise: shape.normal(face, pointsOn(use)[0]),
          margin: REACH.fence * thickestOf([...hosts, ...wallsBeside(faces)]) - depth,
        }]
        : [];
    });
  });
  // A short lap is bridged at its middle, between the ends of its two walls.
  const laps = ends.flatMap((a, i) =>
    ends.slice(0, i).flatMap((b): Seed[] => {
      if (
        a.surface.kind !== "plane" || b.surface.kind !== "plane" || !a.rise || !b.rise ||
        dot(a.rise, b.rise) > SMOOTH - 1
      ) return [];
      const { origin, z } = a.surface.frame;
      const apart = dot(sub(b.surface.frame.origin, origin), z);
      const isLap = norm(cross(z, b.surface.frame.z)) < SMOOTH && Math.abs(apart) < 2 * a.margin;
      return isLap ? [{ ...a, surface: { kind: "plane", frame: frameAt(along(origin, z, apart / 2), z) } }] : [];
    })
  );
  return [...gathered(middles), ...gathered([...joints, ...ends, ...laps])];
}

/**
 * Fences that cut in two each face in which a slit ties two outlines together, as a rib does that runs from a hole to the
 * rim. Other programs take such a face for a broken one.
 */
export function findPartings(shape: Shape, thickness: number): Sheet[] {
  return shape.faces.flatMap((face) =>
    shape.adjacency.loops[face].flatMap((loop) => {
      const isSlit = ({ edge }: Use): boolean =>
        shape.adjacency.uses[edge].filter((use) => use.face === face).length > 1;
      const slit = loop.find(isSlit);
      const rings = slit ? chain(shape.brep.edges, loop.filter((use) => !isSlit(use))) ?? [] : [];
      const inner = rings.toSorted((a, b) =>
        sum(b, ({ edge }) => shape.length(edge)) - sum(a, ({ edge }) => shape.length(edge))
      ).slice(1);
      return inner.flatMap((ring) => {
        const centre = centroid(ring.flatMap(({ edge }) => shape.polyline(edge).points.slice(1)));
        const across = reject(sub(shape.along(slit!, 0.5).point, centre), shape.normal(face, centre));
        const seed = {
          surface: { kind: "plane", frame: frameAt(centre, across) } as const,
          points: shape.mesh(face).points,
          margin: thickness,
        };
        return gathered([seed]).map((sheet) => ({ ...sheet, parts: true }));
      });
    })
  );
}

/** The surface that stands square on a skin along one of its edges. */
function fenceAlong(shape: Shape, use: Use): Surface | undefined {
  const { curve } = shape.brep.edges[use.edge];
  const { point, tangent } = shape.along(use, 0.5);
  const normal = shape.normal(use.face, point);
  if (curve.kind === "line") return { kind: "plane", frame: frameAt(point, cross(tangent, normal), tangent) };
  if (curve.kind !== "circle") return undefined;
  const { frame } = curve;
  const rise = dot(normal, frame.z);
  const outward = dot(normal, unit(reject(sub(point, frame.origin), frame.z)));
  return Math.abs(rise) < SMOOTH ? { kind: "plane", frame } : turnedThrough(frame, point, Math.atan(outward / rise));
}

/** One sheet for seeds that lie on one surface and reach each other. */
function gathered(seeds: readonly Seed[]): Sheet[] {
  const groups = new Partition();
  const boxes = seeds.map(({ points, margin }) =>
    [0, 1, 2].map((k) => span(points, (point) => point[k])).map(([low, high]) => [low - margin, high + margin])
  );
  for (const i of range(seeds.length)) {
    for (const j of range(i)) {
      const near = boxes[i].every(([low, high], k) => low < boxes[j][k][1] && boxes[j][k][0] < high);
      if (near && sameSurface(seeds[i].surface, seeds[j].surface)) groups.join(i, j);
    }
  }
  return groups.groups(seeds.keys()).map((group) => {
    const own = group.map((i) => seeds[i]);
    const { surface } = own[0];
    const [us, vs] = boundsOf(surface, own);
    const isWhole = us[1] - us[0] >= TURN && periodsOf(surface)[0] > 0;
    const spans: Vec2[] = isWhole ? [0, Math.PI].map((u) => [ODD_ANGLE + u, ODD_ANGLE + u + Math.PI]) : [us];
    return {
      surface,
      walls: own.flatMap(({ wall }) => wall ?? []),
      halvedAt: isWhole ? ODD_ANGLE : undefined,
      faces: spans.map((u) => uvFace(surface, [u, vs])),
    };
  });
}

/** The box in (u, v) that covers the seeds with their margins. */
function boundsOf(surface: Surface, seeds: readonly Seed[]): Vec2[] {
  if (surface.kind === "spline") return [domainOf(surface.u), domainOf(surface.v)];
  const uvs = seeds.flatMap(({ points }) => points).map((point) => invert(surface, point));
  const margin = span(seeds, (seed) => seed.margin)[1];
  const stops = surface.kind === "plane"
    ? []
    : seeds.flatMap(({ stops = [] }) => stops).map((edge) => edge.map((point) => invert(surface, point)));
  const speeds = [0, 1].map((k) => span(uvs, (uv) => norm(surfaceAt(surface, uv)[k ? "dv" : "du"]))[1]);
  return periodsOf(surface).map((period, k): Vec2 => {
    const values = uvs.filter((uv) => k || norm(surfaceAt(surface, uv).du) > SAME).map((uv) => uv[k]);
    const [low, high] = period ? arcOver(values) : span(values, (value) => value);
    const reach = margin / speeds[k];
    if (period && high - low > TURN - LEAST_GAP) return k ? [low, low + TURN - LEAST_GAP] : [0, TURN];
    const room = period ? Math.min(reach, Math.PI / 2, (TURN - (high - low)) / 3) : reach;
    const isStop = (end: number): boolean =>
      stops.some((edge) => edge.every((uv) => Math.abs(unwrap(uv[k], end, period) - end) * speeds[k] < 10 * SAME));
    const [from, to] = [isStop(low) ? low : low - room, isStop(high) ? high : high + room];
    if (k && surface.kind === "cone") return [Math.max(from, invert(surface, apexOf(surface))[1]), to];
    return k && surface.kind === "sphere" ? [clamp(from, -Math.PI / 2, 2), clamp(to, -2, Math.PI / 2)] : [from, to];
  });
}

/** The shortest arc that holds all the angles. */
function arcOver(angles: readonly number[]): Vec2 {
  const sorted = angles.map((angle) => unwrap(angle, Math.PI, TURN)).sort((a, b) => a - b);
  const gaps = sorted.map((angle, i) => angle - (i ? sorted[i - 1] : sorted[sorted.length - 1] - TURN));
  const widest = span(gaps, (gap) => gap)[1];
  const start = sorted[gaps.indexOf(widest)];
  return [start, start + TURN - widest];
}
