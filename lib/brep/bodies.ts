/** Taking Breps apart and putting them together. */
import { memo } from "../collections.ts";
import { mirrors, moveArc, movePoint, moveSurface, type Transform } from "../geometry/transform.ts";
import type { Vec3 } from "../geometry/vec.ts";
import { type Body, type Brep, type Edge, type Face, flipped } from "./brep.ts";

/** A Brep of these bodies alone, renumbered in order, without removed faces or what no face uses. */
export function extract(brep: Brep, bodies: readonly Body[] = brep.bodies): Brep {
  const vertices: Vec3[] = [];
  const edges: Edge[] = [];
  const faces: Face[] = [];
  const vertexAt = memo((old: number) => vertices.push(brep.vertices[old]) - 1);
  const edgeAt = memo((old: number) => {
    const edge = brep.edges[old];
    return edges.push({ ...edge, start: vertexAt(edge.start), end: vertexAt(edge.end) }) - 1;
  });
  const faceAt = (old: number): number => {
    const face = brep.faces[old];
    const loops = face.loops.map((loop) => loop.map(({ edge, reversed }) => ({ edge: edgeAt(edge), reversed })));
    return faces.push({ ...face, loops }) - 1;
  };
  const kept = bodies.map((body) => ({
    ...body,
    faces: body.faces.filter((f) => brep.faces[f].loops.length).map(faceAt),
  }));
  return { vertices, edges, faces, bodies: kept };
}

/** One Brep that holds every body of `breps`. */
export function combine(breps: readonly Brep[]): Brep {
  if (breps.length === 1) return breps[0];
  const vertices: Vec3[] = [];
  const edges: Edge[] = [];
  const faces: Face[] = [];
  const bodies: Body[] = [];
  for (const brep of breps) {
    const v = vertices.length;
    const e = edges.length;
    const f = faces.length;
    for (const vertex of brep.vertices) vertices.push(vertex);
    for (const edge of brep.edges) edges.push({ ...edge, start: edge.start + v, end: edge.end + v });
    for (const face of brep.faces) {
      faces.push({ ...face, loops: face.loops.map((loop) => loop.map((use) => ({ ...use, edge: use.edge + e }))) });
    }
    for (const body of brep.bodies) bodies.push({ ...body, faces: body.faces.map((face) => face + f) });
  }
  return { vertices, edges, faces, bodies };
}

export function moveFace(by: Transform, face: Face): Face {
  return { ...face, surface: moveSurface(by, face.surface), loops: (mirrors(by) ? flipped(face) : face).loops };
}

export function moveBrep(by: Transform, brep: Brep): Brep {
  return {
    vertices: brep.vertices.map((vertex) => movePoint(by, vertex)),
    edges: brep.edges.map((edge) => ({ ...edge, ...moveArc(by, edge) })),
    faces: brep.faces.map((face) => moveFace(by, face)),
    bodies: brep.bodies,
  };
}
