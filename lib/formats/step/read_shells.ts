/** The topology entities of ISO 10303-42. */
import { type Body, type Brep, type Coedge, type Edge, type Face, flipped, opposite } from "../../brep/brep.ts";
import { chain } from "../../brep/chain.ts";
import { memo } from "../../collections.ts";
import { type Arc, arcAt, type Curve, curveAt, parameterOf } from "../../geometry/curve.ts";
import { domainOf, trimSpline } from "../../geometry/spline.ts";
import { POINT, SAME, SEWING } from "../../geometry/tolerance.ts";
import { clamp, distance, TURN, type Vec3 } from "../../geometry/vec.ts";
import { nappeOf } from "../../geometry/surface.ts";
import type { Instance } from "./exchange_file.ts";
import { flagIn, instanceAt, listIn, unknown, valuesAt } from "./expect.ts";
import type { Value } from "./parameters.ts";
import type { Geometry } from "./read_geometry.ts";

/** The piece of a curve from one point on to another, or right round if the edge `isClosed`. */
function arcBetween(curve: Curve, start: Vec3, end: Vec3, isClosed: boolean): Arc {
  if (curve.kind !== "spline") {
    const from = parameterOf(curve, start);
    const to = curve.kind === "line"
      ? parameterOf(curve, end)
      : isClosed
      ? from + TURN
      : parameterOf(curve, end, from + Math.PI);
    return to - from > POINT ? { curve, from, to } : unknown("an edge of no length");
  }
  const [low, high] = domainOf(curve);
  const first = curveAt(curve, low).point;
  const last = curveAt(curve, high).point;
  const placeOf = (point: Vec3): number => clamp(parameterOf(curve, point), low, high);
  const isRing = distance(first, last) < SAME;
  const slack = isRing ? SAME : POINT;
  const from = distance(start, first) < slack ? low : placeOf(start);
  const to = distance(end, last) < slack ? high : placeOf(end);
  if (from < to && (!isClosed || to - from > (high - low) / 2)) return { curve, from, to };
  if (!isRing || from === high || to === low) return unknown("the ends of an edge");
  // The edge runs over the place where the curve closes.
  const before = trimSpline(curve, from, high);
  const after = trimSpline(curve, low, to);
  const { degree } = curve;
  const ratio = before.poles.at(-1)![3] / after.poles[0][3];
  const knots = [...before.knots.slice(0, -1), ...after.knots.slice(degree + 1).map((knot) => knot + high - low)];
  const poles = [...before.poles, ...after.poles.slice(1).map((pole) => pole.map((x) => x * ratio))];
  return { curve: { kind: "spline", degree, knots, poles }, from, to: knots.at(-1)! };
}

/**
 * The body of a solid or a surface model, as the file has it: faces may lack their seams. Loops start
 * where the kernel starts them, since features are numbered in that order.
 */
export function readShells(item: Instance, geometry: Geometry, kind: Body["kind"]): Brep {
  const { file } = geometry;
  const vertices: Vec3[] = [];
  const edges: Edge[] = [];
  const faces: Face[] = [];
  const seen = new Set<Instance>();
  /** Shells, faces and loops belong to one owner, so a small file cannot stand for a huge one. */
  const once = (value: Value | undefined): Instance => {
    const instance = instanceAt(file, value);
    return seen.size < seen.add(instance).size ? instance : unknown("a shared shell, face or loop");
  };

  const vertexAt = memo((vertex: Instance) =>
    vertices.push(geometry.point(valuesAt(file, vertex, "VERTEX_POINT")[1])) - 1
  );
  /** An edge always runs with its curve, which may be against the file's. */
  const edgeAt = memo((edge: Instance): Coedge => {
    const [, first, second, shape, sense] = valuesAt(file, edge, "EDGE_CURVE");
    const { curve, forward } = geometry.curve(shape);
    const reversed = flagIn(sense) !== forward;
    const start = vertexAt(instanceAt(file, reversed ? second : first));
    const end = vertexAt(instanceAt(file, reversed ? first : second));
    const arc = arcBetween(curve, vertices[start], vertices[end], start === end);
    // The checks try each coedge's end, which leaves out one end of a free edge.
    const misses = (vertex: number, share: number): boolean =>
      distance(arcAt(arc, share).point, vertices[vertex]) > SEWING;
    if (kind === "surface" && (misses(start, 0) || misses(end, 1))) unknown("a vertex that is off its edge");
    return { edge: edges.push({ curve: arc.curve, from: arc.from, to: arc.to, start, end }) - 1, reversed };
  });
  /** End to end, with the face on their left as its surface faces. */
  const boundAt = (value: Value, faceSense: boolean, isFlat: boolean): Coedge[] => {
    const bound = instanceAt(file, value);
    const [, reference, sense] = file.values(bound);
    if (bound.type !== "FACE_OUTER_BOUND" && bound.type !== "FACE_BOUND") unknown(bound.type);
    // A lone vertex marks a pole, which the seam will find.
    if (once(reference).type === "VERTEX_LOOP") return [];
    const uses = listIn(valuesAt(file, reference, "EDGE_LOOP")[1]).map((each) => {
      const [, , , edge, along] = valuesAt(file, each, "ORIENTED_EDGE");
      const use = edgeAt(instanceAt(file, edge));
      return flagIn(along) === flagIn(sense) === faceSense ? use : opposite(use);
    });
    if (!uses.length) unknown("a loop with no edges");
    return flagIn(sense) === faceSense
      ? uses
      : isFlat
      ? [...uses.slice(0, 1), ...uses.slice(1).reverse()]
      : uses.reverse();
  };
  const faceAt = (value: Value): Face => {
    const instance = once(value);
    const [, bounds, shape, sense] = file.values(instance);
    if (instance.type !== "ADVANCED_FACE" && instance.type !== "FACE_SURFACE") unknown(instance.type);
    const isFlat = file.follow(shape)?.type === "PLANE";
    const loops = listIn(bounds).flatMap((bound) =>
      chain(edges, boundAt(bound, flagIn(sense), isFlat)) ?? unknown("an open loop")
    );
    if (!loops.length) unknown("a face with no edges");
    const points = (): Vec3[] =>
      loops.flat().flatMap(({ edge }) => [0, 0.25, 0.5, 0.75, 1].map((share) => arcAt(edges[edge], share).point));
    const face = { surface: nappeOf(geometry.surface(shape, points), points), reversed: false, loops };
    return flagIn(sense) ? face : flipped(face);
  };
  const addShell = (value: Value, forward = true): void => {
    const instance = once(value);
    const values = file.values(instance);
    if (instance.type === "ORIENTED_CLOSED_SHELL" && file.follow(values[2])?.type === "CLOSED_SHELL") {
      return addShell(values[2], flagIn(values[3]));
    }
    if (instance.type !== "CLOSED_SHELL" && instance.type !== "OPEN_SHELL") unknown(instance.type);
    for (const face of listIn(values[1])) faces.push(forward ? faceAt(face) : flipped(faceAt(face)));
  };

  const [, outer, voids = []] = file.values(item);
  for (const shell of kind === "solid" ? [outer, ...listIn(voids)] : listIn(outer)) addShell(shell);
  return { vertices, edges, faces, bodies: [{ name: "", kind, faces: faces.map((_, i) => i) }] };
}
