/**
 * Finds holes, pockets, bosses and lettering, by the inner loops that they stand in, as L. Kyprianou first did. Faces that
 * meet along their outer loops make a group. A group that borders on other faces' inner loops can be taken off by dropping
 * those loops. Closed by caps over them, it encloses material if it stands out, and air if it is sunk.
 */
import type { Use } from "../../brep/adjacency.ts";
import type { Shape } from "../../brep/shape.ts";
import { sweepOf } from "../../brep/sweep_angle.ts";
import { components, flood, maxBy, span, subsample, sum, unique } from "../../collections.ts";
import { project } from "../../geometry/surface.ts";
import { SMOOTH } from "../../geometry/tolerance.ts";
import type { Corners } from "../../geometry/triangle_mesh.ts";
import { centroid, cross, distance, dot, norm, sub, TURN, type Vec3 } from "../../geometry/vec.ts";
import { areaVector } from "../../mesh/model.ts";
import { FILL } from "../../sheet/features/find.ts";
import { holeType, isRound } from "../../sheet/features/hole_types.ts";
import type { FeatureType } from "../../sheet/sheet.ts";
import type { GaugedSolid, SolidFind } from "./find.ts";

/** A group with more than this share of the solid's surface, with all that it holds, is the part itself. */
const MOST_AREA = 0.25;
/** In thicknesses: lettering and logos stand out or sink in no farther than this, and their strokes are no wider. */
const LETTERING = { depth: 0.5, stroke: 2, depthInStrokes: 1.5 };
/** A mouth's width is measured between so many of its points at most. */
const MOUTH_POINTS = 48;

interface Group {
  readonly faces: readonly number[];
  /** The faces in whose loops it stands. */
  readonly hosts: readonly number[];
}

/** The details, each with those that it holds and with its own `blends`, and the blends that are in none. */
export function findDetails(solid: GaugedSolid, blends: readonly SolidFind[]): SolidFind[] {
  const { shape } = solid;
  const inLoops = groupsOf(shape);
  const groupOf = new Map(inLoops.flatMap((group) => group.faces.map((face) => [face, group] as const)));
  const held = holdings(inLoops, groupOf);
  const blendsIn = Map.groupBy(blends, ({ faces }) => groupOf.get(faces[0]));
  const inBlends = new Set(blends.flatMap(({ faces }) => faces));
  const findsOf = (group: Group): SolidFind[] => {
    const children = [...(held.get(group) ?? []).flatMap(findsOf), ...blendsIn.get(group) ?? []];
    const family = flood([group], (each) => held.get(each) ?? []).flatMap(({ faces }) => faces);
    const isSmall = group.hosts.length && shape.area(family) <= MOST_AREA * shape.area();
    const detail = isSmall ? describe(solid, group) : undefined;
    const isPlain = detail?.type === "hole" || detail?.type === "countersink";
    if (!isPlain) children.push(...boresIn(solid, group, inBlends).flatMap((bore) => describe(solid, bore) ?? []));
    return detail ? [{ ...detail, faces: family, children }] : children;
  };
  return held.get(undefined)!.flatMap(findsOf);
}

function groupsOf(shape: Shape): Group[] {
  const { adjacency } = shape;
  const inner = new Set(shape.faces.flatMap((face) => {
    const loops = adjacency.loops[face];
    return loops.length > 1 ? loops.filter((_, i) => i !== shape.outline(face).outer).flat() : [];
  }));
  const joins = (use: Use): boolean => inner.has(use) === inner.has(use.twin);
  return components(shape.faces, (face) => adjacency.around(face).filter(joins).map(({ twin }) => twin.face)).map(
    (faces) => {
      const own = new Set(faces);
      const twins = faces.flatMap((face) => adjacency.around(face)).map(({ twin }) => twin);
      return {
        faces,
        hosts: unique(twins.filter((use) => inner.has(use) && !own.has(use.face)).map(({ face }) => face)),
      };
    },
  );
}

/**
 * The groups that each group holds, and under undefined those that none does. A hole through a boss belongs to the boss: of
 * a group's hosts, the last to be reached from the part itself holds it.
 */
function holdings(groups: readonly Group[], groupOf: ReadonlyMap<number, Group>): Map<Group | undefined, Group[]> {
  const hostsOf = ({ hosts }: Group): Group[] => unique(hosts.map((face) => groupOf.get(face)!));
  const guests = Map.groupBy(
    groups.flatMap((group) => hostsOf(group).map((host) => ({ group, host }))),
    ({ host }) => host,
  );
  const inTurn = flood(
    groups.filter(({ hosts }) => !hosts.length),
    (host) => guests.get(host)?.map(({ group }) => group) ?? [],
  );
  const turnOf = new Map(inTurn.map((group, turn) => [group, turn]));
  return Map.groupBy(groups, (group) => {
    const earlier = hostsOf(group).filter((host) => turnOf.get(host)! < turnOf.get(group)!);
    return maxBy(earlier, (host) => turnOf.get(host)!);
  });
}

/** Round holes that are in no inner loop, because a mouth crosses an edge or a seam. A blind one has its floor with it. */
function boresIn({ shape, regions }: GaugedSolid, group: Group, taken: ReadonlySet<number>): Group[] {
  const { adjacency, brep } = shape;
  const isBore = (faces: readonly number[]): boolean =>
    brep.faces[faces[0]].surface.kind === "cylinder" && brep.faces[faces[0]].reversed &&
    !faces.some((face) => taken.has(face)) && sweepOf(shape, faces).angle > TURN - SMOOTH;
  const bores = unique(group.faces.map((face) => regions.faces[regions.of[face]])).filter(isBore);
  return bores.flatMap((wall) => {
    const around = unique(wall.flatMap((face) => adjacency.neighbours(face))).filter((face) => !wall.includes(face));
    const isFloor = (face: number): boolean =>
      unique(regions.faces[regions.of[face]].flatMap((each) => adjacency.neighbours(each))).every((other) =>
        wall.includes(other) || regions.of[other] === regions.of[face]
      );
    const faces = [...wall, ...around.filter(isFloor)];
    const mouths = adjacency.boundary(faces);
    // A mouth that is a face's whole outer loop, or a blend's edge, would leave nothing to close it.
    const isOpenEnded = mouths.some((mouth) =>
      mouth.some((use) => taken.has(use.twin.face) || shape.crease(use).kind !== "convex")
    );
    const isSmall = shape.area(faces) <= MOST_AREA * shape.area() && faces.length < group.faces.length;
    return isSmall && !isOpenEnded ? [{ faces, hosts: around.filter((face) => !isFloor(face)) }] : [];
  });
}

/** What a group is. A strut that joins two faces is no feature, since the part might fall apart without it. */
function describe(solid: GaugedSolid, { faces, hosts }: Group): SolidFind | undefined {
  const { shape } = solid;
  const loops = shape.adjacency.boundary(faces);
  const isMouth = (loop: readonly Use[]): boolean => hosts.includes(loop[0].twin.face);
  const mouths = loops.filter(isMouth).map((loop) => ringOf(shape, loop));
  const volume = cappedVolume(shape, faces, loops);
  if (!mouths.length || volume > 0 && mouths.length > 1) return undefined;
  const measure = {
    area: sum(mouths, (ring) => norm(areaVector(ring))),
    extent: span(mouths, widthOf)[1],
    roughVolume: Math.abs(volume),
  };
  const type = mouths.length > 1 ? holeType(solid, faces) : blindType(solid, { faces, hosts }, loops, volume);
  return { type, rank: type === "engraving" ? "tertiary" : "secondary", faces, removal: FILL, measure };
}

function blindType(solid: GaugedSolid, { faces, hosts }: Group, loops: readonly Use[][], volume: number): FeatureType {
  const { shape, thickness } = solid;
  const points = subsample(faces.flatMap((face) => shape.mesh(face).points), MOUTH_POINTS);
  const [, depth] = span(points, (point) => Math.abs(project(shape.brep.faces[hosts[0]].surface, point).height));
  const outline = sum(loops.flat(), ({ edge }) => shape.length(edge));
  const stroke = 2 * Math.abs(volume) / depth / outline;
  const isShallow = depth <= Math.min(LETTERING.depth * thickness, LETTERING.depthInStrokes * stroke);
  if (isShallow && stroke <= LETTERING.stroke * thickness) return "engraving";
  return volume > 0 ? "boss" : isRound(solid, faces) ? "hole" : "pocket";
}

function ringOf(shape: Shape, loop: readonly Use[]): Vec3[] {
  return loop.flatMap(({ edge, reversed }) => {
    const { points } = shape.polyline(edge);
    return (reversed ? points.toReversed() : points).slice(1);
  });
}

/** The longest distance across a ring. The facets of a circle may have no two corners opposite each other. */
function widthOf(ring: readonly Vec3[]): number {
  const centre = centroid(ring);
  const [least, most] = span(ring, (point) => distance(point, centre));
  if (most - least < SMOOTH * most) return least + most;
  const far = maxBy(ring, (point) => distance(point, centre))!;
  return span([far, ...subsample(ring, MOUTH_POINTS)], (a) => span(ring, (b) => distance(a, b))[1])[1];
}

/** The material within faces whose loops are closed by fans. Air counts as negative. */
function cappedVolume(shape: Shape, faces: readonly number[], loops: readonly Use[][]): number {
  const caps = loops.map((loop) => ringOf(shape, loop)).flatMap((ring) => {
    const hub = centroid(ring);
    return ring.map((point, i): Corners => [hub, point, ring.at(i - 1)!]);
  });
  const facets = [...faces.flatMap((face) => shape.triangles(face)).map(({ corners }) => corners), ...caps];
  const [apex] = facets[0];
  return sum(facets, ([a, b, c]) => dot(sub(a, apex), cross(sub(b, apex), sub(c, apex)))) / 6;
}
