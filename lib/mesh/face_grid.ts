/** One face's triangles: a grid of points, refined by Ruppert's rule where it meets the outline. */
import { keepTime } from "../allotment.ts";
import type { Face } from "../brep/brep.ts";
import type { Outline } from "../brep/outline.ts";
import { range, span } from "../collections.ts";
import { type Box, boxTree } from "../geometry/paths/box_tree.ts";
import { between, gap, line, offSegment } from "../geometry/paths/path.ts";
import { type Ring, segmentsCross, turn } from "../geometry/polygon.ts";
import { normalAt } from "../geometry/surface.ts";
import { triangulate } from "../geometry/triangulate.ts";
import { angleBetween, type Vec2, type Vec3 } from "../geometry/vec.ts";
import type { Chart } from "./chart.ts";
import { SMALLEST, wholeCount } from "./sizing.ts";
import { SAME } from "../geometry/tolerance.ts";

/** The side of an element along an edge. `index` counts from the edge's own start. */
export interface Span {
  readonly from: Vec2;
  readonly to: Vec2;
  readonly edge: number;
  readonly index: number;
  /** Where it starts in space. Faces that share the edge share this very object. */
  readonly node: Vec3;
  readonly nextNode: Vec3;
}

export interface FaceGrid {
  readonly spans: readonly Span[];
  /** The start of each span, and then the points within the face. */
  readonly points: readonly Vec2[];
  readonly triangles: readonly (readonly number[])[];
  /** Spans that are too long for what lies near them. */
  readonly crowded: readonly Span[];
}

const LEAST_SINE = Math.sin(20 * Math.PI / 180);
/** The most that a triangle may turn through, and the longest that its side may be in element sizes. */
const MOST_TURN = 0.85;
const LONGEST_SIDE = 1.6;
/** How near the outline a point of the grid may lie, in steps of the grid. */
const CLEARANCE = 0.5;
const PASSES = 4;

const boxOf = (
  a: Vec2,
  b: Vec2,
): Box => [Math.min(a[0], b[0]), Math.min(a[1], b[1]), Math.max(a[0], b[0]), Math.max(a[1], b[1])];

function spansOf(outline: Outline, chart: Chart): Span[][] {
  return [outline.loops[outline.outer], ...outline.loops.toSpliced(outline.outer, 1)].map((loop) =>
    loop.flatMap(({ coedge: { edge, reversed }, uvs, points }) =>
      range(uvs.length - 1).map((i) => ({
        from: chart.fromUv(uvs[i]),
        to: chart.fromUv(uvs[i + 1]),
        edge,
        index: reversed ? uvs.length - 2 - i : i,
        node: points[i],
        nextNode: points[i + 1],
      }))
    )
  );
}

/** The points of a grid that fits the outline's box, where they are clear of the outline. */
function gridIn(outer: Ring, near: (box: Box) => Span[], steps: Vec2): Vec2[] {
  const [[x0, x1], [y0, y1]] = [0, 1].map((k) => span(outer, (point) => point[k]));
  const columns = wholeCount((x1 - x0) / steps[0]);
  const rows = wholeCount((y1 - y0) / steps[1]);
  const dx = (x1 - x0) / columns;
  const dy = (y1 - y0) / rows;
  const scaled = ([x, y]: Vec2): Vec2 => [x / dx, y / dy];
  return range(rows - 1).flatMap((row) => {
    const y = y0 + dy * (row + 1);
    const found: Vec2[] = [];
    const crossings = near([x0, y, x1, y]).filter(({ from, to }) => from[1] > y !== to[1] > y)
      .map(({ from, to }) => from[0] + (to[0] - from[0]) * (y - from[1]) / (to[1] - from[1])).sort((a, b) => a - b);
    for (let i = 0; i + 1 < crossings.length; i += 2) {
      for (let column = Math.ceil((crossings[i] - x0) / dx); x0 + column * dx < crossings[i + 1]; column++) {
        const x = x0 + column * dx;
        const isClear = near([x - dx, y - dy, x + dx, y + dy]).every(({ from, to }) =>
          offSegment(line(scaled(from), scaled(to)), scaled([x, y])) > CLEARANCE
        );
        if (isClear) found.push([x, y]);
      }
    }
    return found;
  });
}

function circumcentre(a: Vec2, b: Vec2, c: Vec2): Vec2 {
  const [px, py, qx, qy] = [b[0] - a[0], b[1] - a[1], c[0] - a[0], c[1] - a[1]];
  const p = px * px + py * py;
  const q = qx * qx + qy * qy;
  const twice = 2 * turn(a, b, c);
  return [a[0] + (qy * p - py * q) / twice, a[1] + (px * q - qx * p) / twice];
}

/** `before` is the face's grid from the last round, whose inner points are kept. */
export function gridFace(
  { surface }: Face,
  outline: Outline,
  chart: Chart,
  size: number,
  before: FaceGrid | undefined,
): FaceGrid & { isDone: boolean } {
  const loops = spansOf(outline, chart);
  const spans = loops.flat();
  const rings = loops.map((loop) => loop.map(({ from }) => from));
  const near = boxTree(spans, ({ from, to }) => boxOf(from, to));
  const least = SMALLEST.refined * size;
  const crowded = new Set<Span>();
  // Coarse facets of edges that nearly touch may cross, and no triangle makes sense until they are finer.
  for (const each of spans) {
    if (
      gap(each.from, each.to) > 2 * least &&
      near(boxOf(each.from, each.to)).some(({ from, to }) => segmentsCross(each.from, each.to, from, to, SAME))
    ) {
      crowded.add(each);
    }
  }
  const isTangled = crowded.size > 0;
  const hugs = (point: Vec2): boolean =>
    near([...point, ...point], size / 4).some((each) =>
      offSegment(line(each.from, each.to), point) < gap(each.from, each.to) / 4
    );
  const inner = isTangled
    ? []
    : before && before.points.length > before.spans.length
    ? before.points.slice(before.spans.length).filter((point) => !hugs(point))
    : gridIn(rings[0], near, chart.steps);

  for (let pass = 0;; pass++) {
    const points = [...rings.flat(), ...inner];
    const flat = triangulate(rings, inner);
    const triangles = range(flat.length / 3).map((i) => flat.slice(3 * i, 3 * i + 3));
    const count = inner.length;
    if (pass === PASSES || isTangled) return { spans, points, triangles, crowded: [...crowded], isDone: false };
    const normals = surface.kind === "plane" ? undefined : points.map((point) => normalAt(surface, chart.toUv(point)));
    const added = new Map<string, Vec2[]>();
    const cellOf = ([x, y]: Vec2, i = 0, j = 0): string => `${Math.floor(x / size) + i} ${Math.floor(y / size) + j}`;
    for (const corners of triangles) {
      keepTime(1);
      const [a, b, c] = corners.map((i) => points[i]);
      const sides = [gap(b, c), gap(c, a), gap(a, b)];
      const shortest = Math.min(...sides);
      const longest = Math.max(...sides);
      const tip = corners[sides.indexOf(shortest)];
      const isSliver = turn(a, b, c) * shortest < LEAST_SINE * sides[0] * sides[1] * sides[2];
      // No point can blunt a sharp corner of the outline itself.
      const isCorner = tip < spans.length &&
        corners.every((i) =>
          i === tip || spans[i]?.nextNode === spans[tip].node || spans[i]?.node === spans[tip].nextNode
        );
      // Nor can it mend a hair of material, which would only turn into many slivers.
      const isHair = turn(a, b, c) < longest * least / 2;
      const isCoarse = longest > LONGEST_SIDE * size ||
        normals !== undefined &&
          corners.some((i, k) => angleBetween(normals[i], normals[corners.at(k - 1)!]) > MOST_TURN);
      if (longest < 2 * least || !(isCoarse || isSliver && !isCorner && !isHair)) continue;

      const centre = circumcentre(a, b, c);
      const radius = gap(centre, a);
      const middle = between(a, between(b, c, 0.5), 2 / 3);
      if (!Number.isFinite(radius)) continue;
      const crossed = near(boxOf(middle, centre)).filter(({ from, to }) => segmentsCross(middle, centre, from, to, 0));
      const encroached = crossed.length
        ? [
          crossed.reduce((p, q) =>
            offSegment(line(q.from, q.to), middle) < offSegment(line(p.from, p.to), middle) ? q : p
          ),
        ]
        : near([...centre, ...centre], size / 2).filter(({ from, to }) =>
          gap(centre, between(from, to, 0.5)) < 0.45 * gap(from, to)
        );
      for (const each of encroached) if (gap(each.from, each.to) > 2 * least) crowded.add(each);
      const isTaken = [-1, 0, 1].some((i) =>
        [-1, 0, 1].some((j) => added.get(cellOf(centre, i, j))?.some((other) => gap(other, centre) < radius))
      );
      if (encroached.length || isTaken) continue;
      added.set(cellOf(centre), [...added.get(cellOf(centre)) ?? [], centre]);
      inner.push(centre);
    }
    if (inner.length === count) return { spans, points, triangles, crowded: [...crowded], isDone: true };
  }
}
