import { cyclic } from "../collections.ts";
import { segment } from "../geometry/fit_curve.ts";
import { discOf, type Path, type Segment, sweepAngle } from "../geometry/paths/path.ts";
import type { Surface } from "../geometry/surface.ts";
import { IDENTITY, translation } from "../geometry/transform.ts";
import { frameAt, sub, type Vec2, type Vec3 } from "../geometry/vec.ts";
import { type Brep, type Coedge, type Edge, type Face, flipped, opposite } from "./brep.ts";

const UP = IDENTITY.z;

/** Upright faces over segments, with their normals to the right. */
class Uprights {
  readonly vertices: Vec3[] = [];
  readonly edges: Edge[] = [];

  addVertex(point: Vec2, z: number): number {
    return this.vertices.push([...point, z]) - 1;
  }

  #add(edge: Edge): Coedge {
    return { edge: this.edges.push(edge) - 1, reversed: false };
  }

  straight(start: number, end: number): Coedge {
    return this.#add({ ...segment(this.vertices[start], this.vertices[end]), start, end });
  }

  run(piece: Segment, start: number, end: number): Coedge {
    if (!piece.bulge) return this.straight(start, end);
    const { centre, radius } = discOf(piece);
    const origin: Vec3 = [...centre, this.vertices[start][2]];
    const frame = frameAt(origin, [0, 0, Math.sign(piece.bulge)], sub(this.vertices[start], origin));
    const curve = { kind: "circle", frame, radius } as const;
    return this.#add({ curve, from: 0, to: Math.abs(sweepAngle(piece)), start, end });
  }
}

function faceOver(piece: Segment, [low, high]: readonly Coedge[], [first, second]: readonly Coedge[]): Face {
  return {
    surface: surfaceOver(piece),
    reversed: piece.bulge < 0,
    loops: [[low, second, opposite(high), opposite(first)]],
  };
}

function surfaceOver(piece: Segment): Surface {
  const { from, to } = piece;
  if (!piece.bulge) return { kind: "plane", frame: frameAt([...from, 0], [to[1] - from[1], from[0] - to[0], 0]) };
  const { centre, radius } = discOf(piece);
  const origin: Vec3 = [...centre, 0];
  return { kind: "cylinder", frame: frameAt(origin, UP, sub([...piece.bulge > 0 ? from : to, 0], origin)), radius };
}

/** The solid between z = 0 and `height` over closed paths with the material on their left. Its first faces are those two. */
export function prismOver(paths: readonly Path[], height: number, name: string): Brep {
  const uprights = new Uprights();
  const sides: Face[] = [];
  const loops = paths.map((path) => {
    const levels = [0, height].map((z) => path.map(({ from }) => uprights.addVertex(from, z)));
    const [low, high] = levels.map((corners) =>
      path.map((piece, i) => uprights.run(piece, corners[i], cyclic(corners, i + 1)))
    );
    const posts = levels[0].map((start, i) => uprights.straight(start, levels[1][i]));
    path.forEach((piece, i) => sides.push(faceOver(piece, [low[i], high[i]], [posts[i], cyclic(posts, i + 1)])));
    return [low, high];
  });
  const [bottom, top] = [0, height].map((z, k): Face => ({
    surface: { kind: "plane", frame: translation([0, 0, z]) },
    reversed: false,
    loops: loops.map((both) => both[k]),
  }));
  const faces = [flipped(bottom), top, ...sides];
  const { vertices, edges } = uprights;
  return { vertices, edges, faces, bodies: [{ name, kind: "solid", faces: [...faces.keys()] }] };
}

/** A face over each segment, between two heights. Those whose ends are equal share an edge. */
export function surfaceOverAll(pieces: readonly Segment[], heights: readonly [number, number], name: string): Brep {
  const uprights = new Uprights();
  const posts = new Map<string, Coedge>();
  const postAt = (point: Vec2): Coedge => {
    const post = posts.get(String(point)) ??
      uprights.straight(uprights.addVertex(point, heights[0]), uprights.addVertex(point, heights[1]));
    posts.set(String(point), post);
    return post;
  };
  const faces = pieces.map((piece) => {
    const ends = [postAt(piece.from), postAt(piece.to)];
    const [first, second] = ends.map(({ edge }) => uprights.edges[edge]);
    return faceOver(
      piece,
      [uprights.run(piece, first.start, second.start), uprights.run(piece, first.end, second.end)],
      ends,
    );
  });
  const { vertices, edges } = uprights;
  return { vertices, edges, faces, bodies: [{ name, kind: "surface", faces: [...faces.keys()] }] };
}
