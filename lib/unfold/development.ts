import type { Use } from "../brep/adjacency.ts";
import type { Shape } from "../brep/shape.ts";
import { flood, maxBy, memo, span, unique } from "../collections.ts";
import { curveAt, subdivided } from "../geometry/curve.ts";
import { fitPath } from "../geometry/paths/fit_path.ts";
import { gap, line, type Path, reversePath, type Segment } from "../geometry/paths/path.ts";
import { JOINT } from "../geometry/tolerance.ts";
import type { Vec2, Vec3 } from "../geometry/vec.ts";
import type { Side } from "../sheet/sheet.ts";
import type { Piece } from "./piece.ts";

/** Where a solid's edges lie in the flat, as seen from the top skin. */
export class Development {
  readonly #places = new Map<number, Vec2[]>();

  /** `pieceOf` gives the wall or bend whose skin a face is. */
  constructor(
    readonly shape: Shape,
    readonly thickness: number,
    readonly pieceOf: (face: number) => Piece | undefined,
  ) {}

  /** The pieces that a face touches, or failing that the nearest faces that touch any. */
  readonly #around = memo((face: number): Piece[] => {
    const found: Piece[] = [];
    const { adjacency } = this.shape;
    flood([face], (each) => {
      if (found.length) return [];
      found.push(...unique(adjacency.neighbours(each).flatMap((other) => this.pieceOf(other) ?? [])));
      return adjacency.neighbours(each);
    });
    return found;
  });

  /** The piece in which a point of these faces lies, though they are no skin. */
  pieceAt(faces: readonly number[], point: Vec3): Piece {
    const pieces = unique(faces.flatMap(this.#around));
    if (pieces.length === 1) return pieces[0];
    const misses = pieces.map((piece) => Math.max(0, Math.abs(piece.height(point)) - this.thickness / 2));
    const least = span(misses, (miss) => miss)[0];
    const holding = pieces.filter((_, i) => misses[i] <= least + JOINT);
    const nearest = holding.length > 1 &&
      this.shape.tree.nearest(point, Infinity, (face) => holding.includes(this.pieceOf(face)!));
    return nearest ? this.pieceOf(nearest.owner)! : holding[0];
  }

  /** The piece along an edge, if it has a skin on either side. */
  pieceAlong({ face, twin }: Use): Piece | undefined {
    return this.pieceOf(face) ?? this.pieceOf(twin.face);
  }

  /** One place for a vertex wherever the maps agree on it, so that paths meet exactly. A sharp corner gives it two. */
  #snap(vertex: number, place: Vec2): Vec2 {
    const known = this.#places.get(vertex) ?? this.#places.set(vertex, []).get(vertex)!;
    const nearest = maxBy(known, (each) => -gap(each, place));
    return nearest && gap(nearest, place) <= JOINT ? nearest : known[known.push(place) - 1];
  }

  readonly #images = memo((piece: Piece | undefined) =>
    memo((edge: number): Path => {
      const { curve, start, end } = this.shape.brep.edges[edge];
      const { params } = this.shape.polyline(edge);
      const faces = this.shape.adjacency.uses[edge].map(({ face }) => face);
      const least = curve.kind === "line" && piece && !piece.across ? 2 : piece?.strain === undefined ? 12 : 48;
      const path = fitPath((t) => {
        const { point } = curveAt(curve, t);
        return (piece ?? this.pieceAt(faces, point)).at(point);
      }, subdivided(params, Math.ceil(least / (params.length - 1))));
      return path.map(({ from, to, bulge }, i) => ({
        from: i ? from : this.#snap(start, from),
        to: i < path.length - 1 ? to : this.#snap(end, to),
        bulge,
      }));
    })
  );

  edge(use: Use): Path {
    const path = this.#images(this.pieceAlong(use))(use.edge);
    return use.reversed ? reversePath(path) : path;
  }

  /** A loop of edges, with a line across each sharp corner. One on the bottom skin is turned to run as the top's do. */
  loop(uses: readonly Use[], side: Side): Path {
    const segments = uses.flatMap((use) => this.edge(use));
    const path = segments.flatMap((segment, i): Segment[] => {
      const { from } = segments[(i + 1) % segments.length];
      return gap(segment.to, from) ? [segment, line(segment.to, from)] : [segment];
    });
    return side === "top" ? path : reversePath(path);
  }

  /** The outlines of faces on one skin. */
  region(faces: readonly number[], side: Side): Path[] {
    return this.shape.adjacency.boundary(faces).map((loop) => this.loop(loop, side));
  }
}
