/** Unions and differences of closed paths. Clipper works on facets, and the arcs that they came from are put back. */
// @ts-types="@types/clipper-lib"
import library from "clipper-lib";
import { cyclicSlice } from "../../collections.ts";
import { CUT } from "../tolerance.ts";
import { TURN, unwrap, type Vec2 } from "../vec.ts";
import { bearing, type Disc, discOf, facetsOf, gap, meanWidth, type Path, type Segment } from "./path.ts";
import { tidy, withoutSpikes } from "./tidy.ts";

const GRID = 1e5;
const SAG = CUT / 4;

const OPERATIONS = { union: "ctUnion", minus: "ctDifference", common: "ctIntersection" } as const;

/**
 * Each operand is the region round which its paths together wind counter-clockwise. The result's outlines run that way
 * and its holes the other. Slivers narrower than the cutting tolerance are left out.
 */
export function clip(operation: keyof typeof OPERATIONS, subject: readonly Path[], tool: readonly Path[] = []): Path[] {
  // Loading Clipper takes as long as a small part does, so it waits until here.
  const { Clipper, ClipType, PolyFillType, PolyType } = library;
  const known = new Map<string, { point: Vec2; disc?: Disc }>();
  const toGrid = (path: Path): library.Path =>
    path.flatMap((segment) => {
      const disc = segment.bulge ? discOf(segment) : undefined;
      return facetsOf(segment, SAG).map((point, i) => {
        const x = Math.round(point[0] * GRID);
        const y = Math.round(point[1] * GRID);
        const key = `${x} ${y}`;
        if (!i || !known.has(key)) known.set(key, { point, disc: i ? disc : undefined });
        return { X: x, Y: y };
      });
    });
  const clipper = new Clipper();
  const rings: library.Paths = [];
  clipper.AddPaths(subject.map(toGrid), PolyType.ptSubject, true);
  clipper.AddPaths(tool.map(toGrid), PolyType.ptClip, true);
  clipper.Execute(ClipType[OPERATIONS[operation]], rings, PolyFillType.pftPositive, PolyFillType.pftPositive);
  return rings
    .map((ring) =>
      tidy(withArcs(ring.map(({ X, Y }) => known.get(`${X} ${Y}`) ?? { point: [X / GRID, Y / GRID] })), CUT)
    )
    .map(withoutSpikes)
    .filter((path) => meanWidth(path) > CUT / 2);
}

/** A ring's sides, with an arc for each run of them on one circle. A point within an arc knows its `disc`. */
function withArcs(ring: readonly { point: Vec2; disc?: Disc }[]): Path {
  const sides = ring.map((start, i) => {
    const end = ring[(i + 1) % ring.length];
    const ends = [start.point, end.point];
    const disc = [start.disc, end.disc].find((each) =>
      each && ends.every((point) => Math.abs(gap(each.centre, point) - each.radius) <= 1.1 * SAG) &&
      gap(start.point, end.point) ** 2 <= 9 * SAG * each.radius
    );
    const sweep = disc ? unwrap(bearing(disc.centre, end.point) - bearing(disc.centre, start.point), 0, TURN) : 0;
    return { from: start.point, to: end.point, disc, sweep };
  });
  const first = Math.max(0, sides.findIndex(({ disc }, i) => disc !== sides.at(i - 1)!.disc));
  const runs: typeof sides = [];
  for (const side of cyclicSlice(sides, first, first)) {
    const last = runs.at(-1);
    if (last && side.disc && last.disc === side.disc && last.sweep * side.sweep > 0) {
      runs[runs.length - 1] = { ...last, to: side.to, sweep: last.sweep + side.sweep };
    } else runs.push(side);
  }
  return runs.map(({ from, to, sweep }): Segment => ({ from, to, bulge: Math.tan(sweep / 4) }));
}
