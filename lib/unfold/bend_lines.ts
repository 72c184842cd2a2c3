import { maxBy, range, span } from "../collections.ts";
import { curveAt, subdivided } from "../geometry/curve.ts";
import { boxTree } from "../geometry/paths/box_tree.ts";
import {
  bearing,
  boxOf,
  gap,
  line,
  offSegment,
  type Path,
  pathLength,
  polar,
  polygon,
  type Segment,
} from "../geometry/paths/path.ts";
import { CUT, JOINT } from "../geometry/tolerance.ts";
import type { Vec2, Vec3 } from "../geometry/vec.ts";
import { type Bend, otherSide, SIDES } from "../sheet/sheet.ts";
import type { Development } from "./development.ts";
import type { Contour, FlatBend, UnfoldRule } from "./flat.ts";
import type { Piece } from "./piece.ts";

/** A hair off the middle, where files often split a face or end a hole. */
const MIDDLE = 0.5 + 1e-7;

/** Where the outlines of `faces` cross their bend, a share of the way through it. */
export function crossings({ shape }: Development, piece: Piece, faces: readonly number[], share: number): Vec3[] {
  return shape.adjacency.boundary(faces).flat().flatMap(({ edge }) => {
    const { curve, start, end } = shape.brep.edges[edge];
    const params = subdivided(shape.polyline(edge).params, 2);
    const isPast = (t: number): boolean => piece.across!(curveAt(curve, t).point) > share;
    const past = params.map(isPast);
    // An edge's neighbours must agree with it on their vertices.
    [past[0], past[past.length - 1]] = [start, end].map((vertex) => piece.across!(shape.brep.vertices[vertex]) > share);
    return range(params.length - 1).filter((i) => past[i] !== past[i + 1]).map((i) => {
      let [low, high] = [params[i], params[i + 1]];
      for (let round = 0; round < 36; round++) {
        if (isPast((low + high) / 2) === past[i]) low = (low + high) / 2;
        else high = (low + high) / 2;
      }
      return curveAt(curve, low).point;
    });
  });
}

function merged(spans: readonly Vec2[]): Vec2[] {
  const result: [number, number][] = [];
  for (const [low, high] of spans.toSorted((a, b) => a[0] - b[0])) {
    const last = result.at(-1);
    if (last && low <= last[1] + JOINT) last[1] = Math.max(last[1], high);
    else result.push([low, high]);
  }
  return result;
}

/** The stretches of one line that lie in material. Each row has the places where it crosses a skin's outline. */
export function linesThrough(rows: readonly (readonly Vec2[])[]): Segment[] {
  const all = rows.flat();
  const origin = maxBy(all, (point) => gap(point, all[0]))!;
  const heading = bearing(origin, maxBy(all, (point) => gap(point, origin))!);
  const spans = merged(rows.flatMap((row) => {
    const places = row.map((point) => gap(origin, point)).sort((a, b) => a - b);
    return range(places.length >> 1).map((i): Vec2 => [places[2 * i], places[2 * i + 1]]);
  }));
  return spans.map(([low, high]) => line(polar(origin, low, heading), polar(origin, high, heading)));
}

/** A bend in the flat, with its line as far as its skins reach. */
export function flatBend(development: Development, bend: Bend, piece: Piece, rule: UnfoldRule): FlatBend {
  const rows = piece.creases?.length
    ? piece.creases.map((ends) => ends.map(piece.at))
    : SIDES.map((side) => crossings(development, piece, bend.faces[side], MIDDLE).map(piece.at));
  const lines = linesThrough(rows);
  const strip = ({ from, to }: Segment): Path => {
    const half = (rule.widthOf(bend).allowance ?? 0) / 2;
    const beside = (point: Vec2, k: number): Vec2 => polar(point, k * half, bearing(from, to) + Math.PI / 2);
    return polygon([beside(from, -1), beside(to, -1), beside(to, 1), beside(from, 1)]);
  };
  const outside = otherSide(bend.inside);
  return {
    bend,
    direction: bend.inside === rule.side ? "up" : "down",
    lines,
    length: pathLength(lines),
    zone: piece.seats ? lines.map(strip) : development.region(bend.faces[outside], outside),
    strips: piece.strips,
  };
}

/** In thicknesses: how far a rounded or chamfered rim may lie past the skins. */
const WIDEST_RIM = 2;

/** The bends with their lines carried on to the contours, and then `extent` further. */
export function withLinesTo(
  contours: readonly Contour[],
  bends: readonly FlatBend[],
  thickness: number,
  extent: number,
): FlatBend[] {
  const near = boxTree(contours.flatMap(({ path }) => path), (segment) => boxOf([segment]));
  const most = WIDEST_RIM * thickness;
  const toContour = (end: Vec2, heading: number): number => {
    const around = near([...end, ...end], most);
    for (let reached = 0, round = 0; reached <= most && round < 30; round++) {
      const clear = span(around, (segment) => offSegment(segment, polar(end, reached, heading)))[0];
      if (clear < CUT) return reached;
      reached += clear;
    }
    return 0;
  };
  return bends.map((bend) => {
    const origin = bend.lines[0].from;
    const heading = bearing(origin, bend.lines[0].to);
    const spans = merged(
      bend.lines.map((
        { from, to },
      ) => [gap(origin, from) - toContour(from, heading + Math.PI), gap(origin, to) + toContour(to, heading)]),
    );
    // A line that stops short still keeps a third of its length.
    const extended = spans.map(([low, high]): Vec2 => {
      const reach = Math.max(extent, (low - high) / 3);
      return [low - reach, high + reach];
    });
    return {
      ...bend,
      lines: merged(extended).map(([low, high]) => line(polar(origin, low, heading), polar(origin, high, heading))),
    };
  });
}
