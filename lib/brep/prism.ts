import { cyclic } from "../collections.ts";
import { segment } from "../geometry/fit_curve.ts";
import { discOf, type Path, type Segment, sweepAngle } from "../geometry/paths/path.ts";
import type { Surface } from "../geometry/surface.ts";
import { IDENTITY, translation } from "../geometry/transform.ts";
import { frameAt, sub, type Vec3 } from "../geometry/vec.ts";
import { type Brep, type Coedge, type Edge, type Face, flipped, opposite } from "./brep.ts";

const UP = IDENTITY.z;

/** The solid between z = 0 and `height` over closed paths with the material on their left. Its first faces are those two. */
export function prismOver(paths: readonly Path[], height: number, name: string): Brep {
  const vertices: Vec3[] = [];
  const edges: Edge[] = [];
  const sides: Face[] = [];
  const addEdge = (edge: Edge): Coedge => ({ edge: edges.push(edge) - 1, reversed: false });
  const run = (piece: Segment, start: number, end: number): Coedge => {
    if (!piece.bulge) return addEdge({ ...segment(vertices[start], vertices[end]), start, end });
    const { centre, radius } = discOf(piece);
    const origin: Vec3 = [...centre, vertices[start][2]];
    const frame = frameAt(origin, [0, 0, Math.sign(piece.bulge)], sub(vertices[start], origin));
    return addEdge({ curve: { kind: "circle", frame, radius }, from: 0, to: Math.abs(sweepAngle(piece)), start, end });
  };
  const surfaceOf = (piece: Segment): Surface => {
    const { from, to } = piece;
    if (!piece.bulge) return { kind: "plane", frame: frameAt([...from, 0], [to[1] - from[1], from[0] - to[0], 0]) };
    const { centre, radius } = discOf(piece);
    const origin: Vec3 = [...centre, 0];
    return { kind: "cylinder", frame: frameAt(origin, UP, sub([...piece.bulge > 0 ? from : to, 0], origin)), radius };
  };
  const loops = paths.map((path) => {
    const levels = [0, height].map((z) => path.map(({ from }) => vertices.push([...from, z]) - 1));
    const [low, high] = levels.map((corners) => path.map((piece, i) => run(piece, corners[i], cyclic(corners, i + 1))));
    const posts = levels[0].map((start, i) =>
      addEdge({ ...segment(vertices[start], vertices[levels[1][i]]), start, end: levels[1][i] })
    );
    path.forEach((piece, i) =>
      sides.push({
        surface: surfaceOf(piece),
        reversed: piece.bulge < 0,
        loops: [[low[i], cyclic(posts, i + 1), opposite(high[i]), opposite(posts[i])]],
      })
    );
    return [low, high];
  });
  const [bottom, top] = [0, height].map((z, k): Face => ({
    surface: { kind: "plane", frame: translation([0, 0, z]) },
    reversed: false,
    loops: loops.map((both) => both[k]),
  }));
  const faces = [flipped(bottom), top, ...sides];
  return { vertices, edges, faces, bodies: [{ name, kind: "solid", faces: [...faces.keys()] }] };
}
