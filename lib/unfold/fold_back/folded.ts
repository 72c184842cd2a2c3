/** The blank, folded up again: the metal that lies within half a thickness of it, under each piece's map. */
import type { Sample, Shape } from "../../brep/shape.ts";
import { maxBy, memo, unique } from "../../collections.ts";
import { boxTree } from "../../geometry/paths/box_tree.ts";
import { boxOf, gap, type Path } from "../../geometry/paths/path.ts";
import { depthIn } from "../../geometry/paths/region.ts";
import { CUT, JOINT, SMOOTH, THICKNESS_SHARE } from "../../geometry/tolerance.ts";
import { along, dot, frameAt, type Vec2, type Vec3 } from "../../geometry/vec.ts";
import { facesOf } from "../../sheet/sheet.ts";
import type { Development } from "../development.ts";
import type { Piece } from "../piece.ts";

/** Where a point of the solid lies in the blank. */
export interface FoldedSpot {
  readonly piece: Piece;
  readonly place: Vec2;
  /** Above the middle of the sheet. */
  readonly height: number;
  /** How far inside the contours, up to a few thicknesses. It is negative outside them. */
  readonly depth: number;
  readonly up: Vec3;
}

/** Newton's method starts within a facet of its answer, so this many steps are ample. */
const MOST_STEPS = 12;
/** In thicknesses: no rule asks how much further from a contour than this a place is. */
const DEEPEST_KNOWN = 3;
/** The share of its angle: how far past its sides a corner's faces may seem to lie. */
const CORNER_SLACK = 0.02;

export class Folded {
  readonly shape: Shape;
  readonly thickness: number;
  /** How far the solid may stray from the blank along the sheet, and through it. */
  readonly slack: { readonly along: number; readonly through: number };
  readonly depthAt: (place: Vec2) => number;
  readonly #corners: readonly Piece[];

  constructor(
    readonly development: Development,
    readonly pieces: readonly Piece[],
    readonly contours: readonly Path[],
  ) {
    this.shape = development.shape;
    this.thickness = development.thickness;
    this.slack = {
      along: Math.max(JOINT, THICKNESS_SHARE * this.thickness) + CUT,
      through: 1.5 * THICKNESS_SHARE * this.thickness + CUT,
    };
    this.depthAt = depthIn(contours.flat(), DEEPEST_KNOWN * this.thickness);
    this.#corners = pieces.filter(({ seats }) => seats);
  }

  spotOf({ face, point }: Pick<Sample, "face" | "point">): FoldedSpot {
    return this.#spotIn(this.development.pieceOf(face) ?? this.development.pieceAt([face], point), point);
  }

  #spotIn(piece: Piece, point: Vec3): FoldedSpot {
    const place = piece.at(point);
    return { piece, place, height: piece.height(point), depth: this.depthAt(place), up: piece.up(point) };
  }

  readonly #piecesAt = memo((face: number): Piece[] =>
    unique([face, ...this.shape.adjacency.neighbours(face)].flatMap((each) => this.development.pieceOf(each) ?? []))
  );

  /** Whether a point is on the cut edge of any piece beside its face. One face may be the skin of one and the rim of another. */
  isOnRim({ face, point, normal }: Sample): boolean {
    return this.#piecesAt(face).some((piece) => {
      const { height, depth, up } = this.#spotIn(piece, point);
      return Math.abs(dot(normal, up)) < SMOOTH && Math.abs(depth) <= this.slack.along &&
        Math.abs(height) <= this.thickness / 2 + this.slack.through;
    });
  }

  /** The sharp or uneven corners beside a face. Each is knowingly replaced by the bend that a brake would make. */
  cornersAt(face: number): Piece[] {
    const near = this.#piecesAt(face);
    return this.#corners.filter((corner) =>
      near.some(({ id }) => id === corner.id || corner.seats!.some((seat) => seat.id === id))
    );
  }

  isInCorner({ face, point }: Sample): boolean {
    return this.cornersAt(face).some((corner) =>
      this.development.pieceOf(face) === corner || Math.abs(corner.across!(point) - 0.5) <= 0.5 + CORNER_SLACK
    );
  }

  /** Points of a piece's skins, each with its place in the flat. */
  readonly #landmarks = memo((piece: Piece) => {
    const points = facesOf(piece).flatMap((face) => this.shape.mesh(face).points);
    return (piece.across ? points : points.slice(0, 1)).map((point) => ({ point, place: piece.at(point) }));
  });

  readonly #piecesNear = memo<void, (place: Vec2, reach: number) => Piece[]>(() => {
    const boxes = this.pieces.filter((piece) => facesOf(piece).length).map((piece) => {
      const places = facesOf(piece).flatMap((face) => this.shape.adjacency.around(face))
        .flatMap((use) => this.development.edge(use));
      return { piece, box: boxOf(places) };
    });
    const near = boxTree(boxes, ({ box }) => box);
    return (place, reach) => unique(near([...place, ...place], reach).map(({ piece }) => piece));
  });

  /** The pieces that a place may belong to. Forms and sharp corners lie up to `reach` beyond any skin. */
  piecesNear(place: Vec2, reach: number): Piece[] {
    return this.#piecesNear()(place, reach);
  }

  /** The point in the middle of the sheet that a piece's map takes to `place`, by Newton's method. */
  fold(piece: Piece, place: Vec2): Vec3 | undefined {
    const step = this.thickness / 100;
    let { point } = maxBy(this.#landmarks(piece), (each) => -gap(each.place, place))!;
    for (let round = 0; round < MOST_STEPS; round++) {
      point = along(point, piece.up(point), -piece.height(point));
      const here = piece.at(point);
      if (gap(here, place) <= CUT) return point;
      const { x, y } = frameAt(point, piece.up(point));
      const [a, b] = [x, y].map((way) => piece.at(along(point, way, step)).map((each, k) => (each - here[k]) / step));
      const [du, dv] = [place[0] - here[0], place[1] - here[1]];
      const determinant = a[0] * b[1] - a[1] * b[0];
      if (!determinant) return undefined;
      point = along(along(point, x, (du * b[1] - dv * b[0]) / determinant), y, (dv * a[0] - du * a[1]) / determinant);
    }
    return undefined;
  }
}
