import { moveFace } from "../../brep/bodies.ts";
import { type Body, type Brep, type Edge, type Face, flipped } from "../../brep/brep.ts";
import { chain } from "../../brep/chain.ts";
import { span } from "../../collections.ts";
import { arcAt, subdivided } from "../../geometry/curve.ts";
import { nappeOf } from "../../geometry/surface.ts";
import { compose, inverse, moveArc, movePoint, type Transform } from "../../geometry/transform.ts";
import type { Vec2, Vec3 } from "../../geometry/vec.ts";
import { Refusal } from "../../refusal.ts";
import { requireFewMarks, tooManyFaces } from "../limits.ts";
import { readRecords, type Reference, type ShapeRecord } from "./read_records.ts";

const MOST_DEPTH = 200;
/** Placed shapes of any kind that a face may stand for, before a file of few faces is taken to be too large. */
const SHAPES_PER_FACE = 10;

/**
 * Reads OpenCascade's BREP text, with every location applied. Each placed solid is a body, in the file's order, and all
 * other faces together are one last body of kind `surface`. Bodies have no names.
 */
export function readBrep(text: string, maxFaces = Infinity): Brep {
  requireFewMarks(text, "Fa", maxFaces);
  const root = readRecords(text);
  const vertices: Vec3[] = [];
  const edges: Edge[] = [];
  const faces: Face[] = [];
  const bodies: Body[] = [];
  const loose = { faces: [] as number[], known: new Map<string, number>() };
  let visits = 0;

  /** `known` numbers the vertices and edges of one body, so that touching solids share none. */
  const once = (known: Map<string, number>, { shape, place }: Reference, make: () => number): number => {
    const key = `${shape.id} ${placeKey(place)}`;
    return known.get(key) ?? known.set(key, make()).get(key)!;
  };
  const addEdge = (edge: Reference, known: Map<string, number>): number => {
    const { shape } = edge;
    const ends = childrenOf({ ...edge, reversed: false });
    const trace = shape.kind === "Ed" ? shape.inSpace : undefined;
    const [start, end] = [false, true].map((reversed) => {
      const vertex = ends.find((candidate) => candidate.reversed === reversed);
      const record = vertex?.shape;
      if (record?.kind !== "Ve") throw damaged("an edge lacks a vertex");
      return once(known, vertex!, () => vertices.push(movePoint(vertex!.place, record.point)) - 1);
    });
    if (!trace || !(trace.from < trace.to)) throw damaged("an edge has no curve in space");
    return edges.push({ ...moveArc(compose(edge.place, trace.place), trace.curve(trace.from, trace.to)), start, end }) -
      1;
  };
  const addFace = (face: Reference, known: Map<string, number>): number => {
    const { shape } = face;
    if (shape.kind !== "Fa" || !shape.surface) throw damaged("a face has no surface, only triangles");
    const wires = childrenOf({ ...face, reversed: false }).filter((wire) => wire.shape.kind === "Wi").map(childrenOf);
    // An edge within a face of a surface is where another face stands on it. Within a solid's, it means nothing.
    const lists = wires.map((wire) =>
      wire.filter(({ shape, internal }) =>
        shape.kind === "Ed" && !shape.degenerate && (!internal || known === loose.known)
      ).flatMap((use) => {
        const edge = once(known, use, () => addEdge(use, known));
        return use.internal
          ? [{ edge, reversed: false }, { edge, reversed: true }]
          : [{ edge, reversed: use.reversed }];
      })
    );
    const hasSlits = known === loose.known && wires.flat().some(({ internal }) => internal);
    const loops = (hasSlits ? [lists.flat()] : lists).flatMap((coedges) => {
      const found = chain(edges, coedges);
      if (!found) throw damaged("a face's edges do not form a closed loop");
      return found;
    });
    if (!loops.length) throw damaged("a face has no edges");
    const found = shape.surface(() => boundsOf(shape, wires.flat()));
    const place = compose(face.place, shape.place);
    const toSurface = inverse(place);
    const points = (): Vec3[] => loops.flat().map(({ edge }) => movePoint(toSurface, arcAt(edges[edge], 0.5).point));
    const placed = moveFace(place, { surface: nappeOf(found.surface, points), reversed: found.flipped, loops });
    return faces.push(face.reversed ? flipped(placed) : placed) - 1;
  };
  const visit = (at: Reference, body: typeof loose, depth: number): void => {
    if (faces.length > maxFaces || ++visits > maxFaces * SHAPES_PER_FACE) {
      throw tooManyFaces(maxFaces);
    }
    if (depth > MOST_DEPTH) throw damaged(`its shapes are nested more than ${MOST_DEPTH} deep`);
    const { kind } = at.shape;
    if (kind === "Fa") body.faces.push(addFace(at, body.known));
    if (kind !== "Sh" && kind !== "So" && kind !== "CS" && kind !== "Co") return;
    const owner = kind === "So" ? { faces: [], known: new Map() } : body;
    for (const child of childrenOf(at)) visit(child, owner, depth + 1);
    if (kind === "So" && owner.faces.length) bodies.push({ name: "", kind: "solid", faces: owner.faces });
  };

  if (root) visit(root, loose, 0);
  if (loose.faces.length) bodies.push({ name: "", kind: "surface", faces: loose.faces });
  return { vertices, edges, faces, bodies };
}

function damaged(cause: string): Refusal {
  return new Refusal(
    "malformedFile",
    `The model is damaged: ${cause}. Check it in your CAD program and export it again.`,
  );
}

function childrenOf(parent: Reference): Reference[] {
  return parent.shape.children.map(({ shape, reversed, internal, place }) => ({
    shape,
    internal: internal || parent.internal,
    reversed: reversed !== parent.reversed,
    place: compose(parent.place, place),
  }));
}

const placeKeys = new WeakMap<Transform, string>();

/** The same for two products of locations that differ only by rounding. */
function placeKey(place: Transform): string {
  if (!placeKeys.has(place)) {
    placeKeys.set(
      place,
      [...place.origin, ...place.x, ...place.y, ...place.z].map((x) => Math.round(x * 1e7 + 0.123)).join(),
    );
  }
  return placeKeys.get(place)!;
}

/** The (u, v) bounds of a face, from the file's own curves on its surface. */
function boundsOf(face: ShapeRecord & { kind: "Fa" }, uses: readonly Reference[]): [Vec2, Vec2] {
  const traces = uses.flatMap(({ shape }) => shape.kind === "Ed" ? shape.onSurfaces : []).filter(({ surface }) =>
    surface === face.surface
  );
  const points = traces.flatMap(({ curve, from, to }) => {
    const arc = curve(from, to);
    return subdivided([0, 1], 32).map((share) => arcAt(arc, share).point);
  });
  const [u, v] = [0, 1].map((k) => span(points, (point) => point[k]));
  if (!(u[0] < u[1] && v[0] < v[1])) throw damaged("a swept face has no extent on its surface");
  return [u, v];
}
