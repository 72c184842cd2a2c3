/**
 * The flat as stiff leaves on hinges, which a viewer can fold up. A tight bend is one hinge on its centre line, and a wide or
 * stepped one is several. It is a picture of the folding, with no thickness and no radius.
 */
import { maxBy, range } from "../collections.ts";
import type { Leaf } from "../formats/meshes/write_hinged_glb.ts";
import { clip } from "../geometry/paths/clip.ts";
import { coverOf } from "../geometry/paths/overlay.ts";
import {
  bearing,
  beside,
  between,
  flatten,
  type Path,
  pathArea,
  polar,
  polygon,
  type Segment,
} from "../geometry/paths/path.ts";
import { piecesOf } from "../geometry/paths/region.ts";
import { triangulate } from "../geometry/triangulate.ts";
import { radians } from "../geometry/vec.ts";
import type { Flat, FlatBend } from "./flat.ts";

interface Hinge {
  readonly lines: readonly Segment[];
  /** Positive towards the viewer. */
  readonly angle: number;
  /** How far its cut runs on past its lines. */
  readonly overrun: number;
}

/** In millimetres: half the width of the cut between two leaves. */
const CUT_WIDTH = 0.01;
/** In thicknesses: a bend up to this radius is one hinge. A wider one has a hinge for each step of the turn. */
const TIGHT = 3;
const STEP = radians(15);
/** The share of the flat's length by which a leaf's outline may stray. */
const SAG = 2e-4;

function hingesOf({ bend: { angle, radius = 0 }, direction, lines, brakeLines }: FlatBend, thickness: number): Hinge[] {
  const sense = direction === "up" ? 1 : -1;
  if (brakeLines) {
    return brakeLines.map((each) => ({ lines: each.lines, angle: sense * each.angle, overrun: thickness }));
  }
  const count = radius > TIGHT * thickness ? Math.ceil(angle / STEP) : 1;
  const width = angle * (radius + thickness / 2);
  return range(count).map((i) => {
    const aside = width * ((i + 0.5) / count - 0.5);
    return {
      lines: lines.map((line) => beside(line, aside)),
      angle: sense * angle / count,
      overrun: 10 * CUT_WIDTH + Math.abs(aside),
    };
  });
}

/** The largest leaf, with the others hanging from it. */
export function leavesOf(flat: Flat): Leaf {
  const hinges = flat.bends.flatMap((bend) => hingesOf(bend, flat.thickness));
  const cuts = hinges.flatMap(({ lines, overrun }) =>
    lines.map(({ from, to }) => {
      const heading = bearing(from, to);
      const longer = { from: polar(from, -overrun, heading), to: polar(to, overrun, heading), bulge: 0 };
      const [right, left] = [-CUT_WIDTH, CUT_WIDTH].map((aside) => beside(longer, aside));
      return polygon([right.from, right.to, left.to, left.from]);
    })
  );
  const pieces = piecesOf(clip("minus", [flat.outer, ...flat.inner].map(({ path }) => path), cuts));
  const covers = pieces.map((piece) => coverOf(piece.flat()));
  const pieceBeside = (line: Segment, aside: number): Path[] | undefined => {
    const { from, to } = beside(line, aside);
    return pieces.find((_, i) => covers[i](between(from, to, 0.5)));
  };
  const joints = hinges.flatMap(({ lines, angle }) =>
    lines.map((line) => ({
      line,
      angle,
      left: pieceBeside(line, 2 * CUT_WIDTH),
      right: pieceBeside(line, -2 * CUT_WIDTH),
    }))
  );
  const root = maxBy(pieces, ([outer]) => pathArea(outer))!;
  const hung = new Set([root]);
  const leafOf = (piece: Path[], hinge?: Leaf["hinge"]): Leaf => {
    const rings = piece.map((path) => flatten(path, SAG * flat.size[0]));
    const children = joints.flatMap(({ line, angle, left, right }) => {
      const child = right === piece ? left : left === piece ? right : undefined;
      if (!child || hung.has(child)) return [];
      hung.add(child);
      // A turn about the line's own direction lifts what lies on its left.
      return [
        leafOf(child, {
          origin: line.from,
          heading: bearing(line.from, line.to),
          angle: child === left ? angle : -angle,
        }),
      ];
    });
    return { points: rings.flat(), triangles: triangulate(rings), hinge, children };
  };
  return leafOf(root);
}
