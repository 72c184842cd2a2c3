import type { Use } from "../../brep/adjacency.ts";
import { type Brep, type Coedge, type Edge, type Face, opposite } from "../../brep/brep.ts";
import { Shape } from "../../brep/shape.ts";
import { maxBy, memo, Partition, sum, unique } from "../../collections.ts";
import { arcAt } from "../../geometry/curve.ts";
import { segment } from "../../geometry/fit_curve.ts";
import { levelOf, meet, meetBeside } from "../../geometry/meet.ts";
import { offsetSurface } from "../../geometry/offset.ts";
import { SAME } from "../../geometry/tolerance.ts";
import { moveArc, translation } from "../../geometry/transform.ts";
import { along, centroid, cross, frameAt, scale, sub, type Vec3, ZERO } from "../../geometry/vec.ts";
import { facesOf, type Sheet } from "../../sheet/sheet.ts";
import type { Midsurface } from "../midsurface.ts";
import { checkMidsurface } from "./check.ts";
import { cannotOffset } from "./layer.ts";
import { type Check, makeMidsurface } from "./offset.ts";

/**
 * The neutral layer: each bend at its own K, and each wall at the mean depth of its bends, with a step face where they
 * differ. Only a straight, smooth joint can take a step. Bends that share a depth for want of one are `compromised`.
 */
export function makeNeutral(
  sheet: Sheet,
  kOf: (bend: string) => number,
  measure: Check,
  make: (offset: number) => Midsurface = (offset) => makeMidsurface(sheet, offset, measure),
): Midsurface & { compromised: string[] } {
  const { thickness } = sheet;
  const bends = sheet.bends.filter((bend) => facesOf(bend).length);
  const offsets = new Map(bends.map(({ id, inside }) => [id, inside === "bottom" ? kOf(id) : 1 - kOf(id)]));
  const mean = (ids: readonly string[]): number => ids.length ? sum(ids, (id) => offsets.get(id)!) / ids.length : 0.5;
  // The outline is exact at the depth where the surface is made, so that is the largest wall's.
  const main = maxBy(sheet.walls, (wall) => sheet.shape.area(facesOf(wall)));
  const own = bends.filter(({ joins }) => joins.includes(main?.id ?? ""));
  const start = mean((own.length ? own : bends).map(({ id }) => id));
  const base = make(start);
  const { shape } = base;
  const { adjacency } = shape;

  const bendOfFace = new Map(bends.flatMap((bend) => facesOf(bend).map((face) => [face, bend.id] as const)));
  const bendsIn = (faces: readonly number[]): string[] =>
    unique(faces.flatMap((face) => facesOf(base.patches[face])).flatMap((face) => bendOfFace.get(face) ?? []));
  const joints = adjacency.uses.filter((uses) => uses.length === 2).map(([use]) => use);
  const groups = new Partition();
  for (const use of joints) {
    const canStep = shape.brep.edges[use.edge].curve.kind === "line" && shape.crease(use).kind === "smooth";
    if (!canStep || bendsIn([use.face]).join() === bendsIn([use.twin.face]).join()) {
      groups.join(use.face, use.twin.face);
    }
  }
  const lifts: number[] = [];
  const compromised: string[] = [];
  for (const group of groups.groups(shape.faces)) {
    const inside = bendsIn(group);
    const offset = mean(inside.length ? inside : bendsIn(group.flatMap((face) => adjacency.neighbours(face))));
    for (const face of group) lifts[face] = (offset - start) * thickness;
    compromised.push(...inside.filter((id) => Math.abs(offsets.get(id)! - offset) * thickness > SAME));
  }
  if (base.failures.length || lifts.every((lift) => Math.abs(lift) < SAME)) return { ...base, compromised };

  // A step too small for other programs to see is left out.
  for (const use of joints) {
    if (Math.abs(lifts[use.face] - lifts[use.twin.face]) < SAME) groups.join(use.face, use.twin.face);
  }
  const stepped = new Shape(lifted(shape, (face) => groups.find(face), (face) => lifts[groups.find(face)]), shape.sag);
  const patches = stepped.faces.map((face) =>
    base.patches[face] ?? { faces: { bottom: [], top: [] }, thickness, step: true }
  );
  const result = {
    shape: stepped,
    patches,
    failures: checkMidsurface(sheet, stepped, patches.map(facesOf), start),
    compromised,
  };
  return result.failures.length ? result : { ...result, failures: measure(result, "neutral") };
}

/** The surface with each group of faces moved along its normal, and a flat face across each joint between two groups. */
function lifted(shape: Shape, groupOf: (face: number) => number, liftOf: (face: number) => number): Brep {
  const { brep, adjacency } = shape;
  const vertices: Vec3[] = [];
  const edges: Edge[] = [];
  const surfaces = brep.faces.map(({ surface, reversed }, face) => {
    const moved = offsetSurface(surface, liftOf(face) * (reversed ? -1 : 1));
    if (!moved) throw cannotOffset("a bend's neutral radius is 0", []);
    return moved;
  });
  const raise = (face: number, point: Vec3): Vec3 => along(point, shape.normal(face, point), liftOf(face));
  const facesAt = Map.groupBy(adjacency.uses.flat(), ({ start }) => start);
  const vertexIn = memo((group: number) =>
    memo((vertex: number) => {
      const faces = unique(facesAt.get(vertex)!.map(({ face }) => face)).filter((face) => groupOf(face) === group);
      return vertices.push(
        meet(
          centroid(faces.map((face) => raise(face, brep.vertices[vertex]))),
          faces.map((face) => levelOf(surfaces[face])),
          SAME / 100,
        ).point,
      ) - 1;
    })
  );
  const edgeIn = memo((group: number) =>
    memo((index: number) => {
      const edge = brep.edges[index];
      const faces = adjacency.uses[index].map(({ face }) => face).filter((face) => groupOf(face) === group);
      const [start, end] = [edge.start, edge.end].map(vertexIn(group));
      const [face] = faces;
      const arc = edge.curve.kind !== "line" && faces.length === 1 && surfaces[face].kind === "plane"
        ? moveArc(translation(scale(shape.normal(face, ZERO), liftOf(face))), edge)
        : meetBeside(
          (share) => raise(face, arcAt(edge, share).point),
          vertices[start],
          vertices[end],
          faces.map((each) => levelOf(surfaces[each])),
        );
      if (!arc) throw cannotOffset("a wall is too narrow for the neutral layer", []);
      return edges.push({ ...arc, start, end }) - 1;
    })
  );
  const moved = ({ face, edge, reversed }: Use): Coedge => ({ edge: edgeIn(groupOf(face))(edge), reversed });
  const faces = brep.faces.map((face, i): Face => ({
    ...face,
    surface: surfaces[i],
    loops: adjacency.loops[i].map((loop) => loop.map(moved)),
  }));

  const risers = new Map<string, Coedge>();
  const riser = (start: number, end: number): Coedge => {
    const back = risers.get(`${end} ${start}`);
    if (back) return opposite(back);
    return risers.set(`${start} ${end}`, {
      edge: edges.push({ ...segment(vertices[start], vertices[end]), start, end }) - 1,
      reversed: false,
    }).get(`${start} ${end}`)!;
  };
  for (const [use, twin] of adjacency.uses) {
    if (!twin || groupOf(use.face) === groupOf(twin.face)) continue;
    const [a, b] = [use.end, use.start].map(vertexIn(groupOf(use.face)));
    const [c, d] = [use.start, use.end].map(vertexIn(groupOf(twin.face)));
    const frame = frameAt(vertices[a], cross(sub(vertices[b], vertices[a]), sub(vertices[c], vertices[b])));
    faces.push({
      surface: { kind: "plane", frame },
      reversed: false,
      loops: [[opposite(moved(use)), riser(b, c), opposite(moved(twin)), riser(d, a)]],
    });
  }
  return { vertices, edges, faces, bodies: [{ ...brep.bodies[0], faces: [...faces.keys()] }] };
}
