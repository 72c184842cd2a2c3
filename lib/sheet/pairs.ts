import type { Shape } from "../brep/shape.ts";
import { sum, unique } from "../collections.ts";
import { project, type Surface } from "../geometry/surface.ts";
import { OPPOSED, THICKNESS_SHARE } from "../geometry/tolerance.ts";
import type { Regions } from "./sheet.ts";
import type { Probe } from "./thickness.ts";

/** Which regions face which through the sheet. */
export interface Pairs {
  /** For each region. The relation is mutual. */
  readonly partners: readonly (readonly number[])[];
  /** The regions whose partner is only roughly a thickness away, with the mean distance. */
  readonly uneven: ReadonlyMap<number, number>;
}

/** A form's flank that was modelled by a shift in place of an offset: its thickness, tilt, and greatest width. */
const FLANK = { thinnest: 0.55, thickest: 1.45, tilt: 0.35, width: 4 };

export function findPairs(shape: Shape, regions: Regions, probes: readonly Probe[], thickness: number): Pairs {
  const partners = regions.faces.map(() => new Set<number>());
  const byRegion = Map.groupBy(probes, ({ face }) => regions.of[face]);
  const surfaceOf = (region: number): Surface => shape.brep.faces[regions.faces[region][0]].surface;
  const exits = (list: readonly Probe[], own: number): number[] =>
    unique(list.map(({ exit }) => regions.of[exit!.face])).filter((other) => other !== own);
  const pair = (a: number, b: number): void => void [partners[a].add(b), partners[b].add(a)];
  const onGauge = (depth: number): boolean => Math.abs(depth / thickness - 1) <= THICKNESS_SHARE;

  for (const [region, own] of byRegion) {
    const through = own.filter(({ exit }) => exit && exit.tilt < OPPOSED && onGauge(exit.depth));
    for (const other of exits(through, region)) {
      // One probe proves little: skins that are not concentric are also a thickness apart along one line.
      const surface = surfaceOf(other);
      const parallel = surface.kind === "spline" || surfaceOf(region).kind === "spline"
        ? through.length > 0.6 * own.length
        : surface.kind === surfaceOf(region).kind &&
          own.every(({ point }) => onGauge(Math.abs(project(surface, point).height)));
      if (parallel) pair(region, other);
    }
  }

  const narrow = (region: number): boolean => {
    const faces = regions.faces[region];
    const perimeter = sum(shape.adjacency.boundary(faces).flat(), ({ edge }) => shape.length(edge));
    return 2 * shape.area(faces) < FLANK.width * thickness * perimeter;
  };
  // The outside of a bend of radius 0 faces only its axis, though the bend's end faces lie about there too.
  const isRoundOfCorner = (region: number): boolean => {
    const { surface, reversed } = shape.brep.faces[regions.faces[region][0]];
    return surface.kind === "cylinder" && !reversed && onGauge(surface.radius);
  };
  const unpaired = new Set(partners.keys().filter((region) => !partners[region].size && !isRoundOfCorner(region)));
  const uneven = new Map<number, number>();
  for (const region of unpaired) {
    const own = byRegion.get(region) ?? [];
    const through = own.filter(({ exit }) =>
      exit && exit.tilt < FLANK.tilt && exit.depth > FLANK.thinnest * thickness &&
      exit.depth < FLANK.thickest * thickness &&
      unpaired.has(regions.of[exit.face])
    );
    if (through.length < 0.3 * own.length || !narrow(region)) continue;
    for (const other of exits(through, region).filter(narrow)) {
      pair(region, other);
      const depth = sum(through, ({ exit }) => exit!.depth) / through.length;
      uneven.set(region, depth).set(other, uneven.get(other) ?? depth);
    }
  }
  return { partners: partners.map((set) => [...set]), uneven };
}
