/** What to do about surfaces that still have open air on both sides when every gap up to the widest is closed. */
import { maxBy, range, sum } from "../collections.ts";
import { areaOf, cornersOf, countOf, nextSide, normalOf, pointAt, triangleOf } from "../geometry/triangle_mesh.ts";
import type { TriangleTree } from "../geometry/triangle_tree.ts";
import { centroid, cross, distance, distanceToSegment, dot, lerp, sub, unit, type Vec3 } from "../geometry/vec.ts";
import { Refusal } from "../refusal.ts";
import { roundedUp } from "./scale.ts";
import type { Sheets } from "./sheets.ts";

/** Shares of the whole area: overhangs of sheets that mostly bound the solid, and stray sheets, that may be dropped. */
const OVERHANGS = 0.05;
const STRAYS = 0.001;
/** So many rim edges are compared with all the others. */
const PROBES = 200;

export const placed = (point: Vec3): string => `(${point.map((x) => Number(x.toFixed(3))).join(", ")})`;

/** Whether the `bare` area of each triangle is only loose ends. Otherwise a body would be lost with it. */
export function isLooseEnds(sheets: Sheets, bare: ReadonlyMap<number, number>): boolean {
  const bySheet = [...Map.groupBy(range(countOf(sheets)), (t) => sheets.sheetOf[t]).values()].map((triangles) => ({
    area: sum(triangles, (t) => areaOf(cornersOf(sheets, t))),
    bare: sum(triangles, (t) => bare.get(t) ?? 0),
  }));
  const total = sum(bySheet, ({ area }) => area);
  return sum(bySheet, ({ bare }) => bare) < OVERHANGS * total &&
    sum(bySheet, ({ area, bare }) => 2 * bare > area ? bare : 0) < STRAYS * total;
}

export function looseEndsWarning(sheets: Sheets, bare: ReadonlyMap<number, number>): string {
  const [largest] = maxBy(bare, ([, area]) => area)!;
  const area = Number(sum(bare.values(), (each) => each).toPrecision(3));
  return `${area} mm² of surface enclosed nothing and was dropped, as near ${
    placed(centroid(cornersOf(sheets, largest)))
  }.`;
}

/** Names the widest gap: from a rim edge to another sheet, or to a rim of its own that faces it. */
export function leakRefusal(
  sheets: Sheets,
  tree: TriangleTree,
  bare: ReadonlyMap<number, number>,
  maxGap: number,
): Refusal {
  const { points, triangles, across, sheetOf } = sheets;
  const rims = range(across.length).filter((side) => across[side] < 0).map((side) => ({
    t: triangleOf(side),
    from: pointAt(points, triangles[side]),
    to: pointAt(points, triangles[nextSide(side)]),
  })).map((rim) => {
    const middle = lerp(rim.from, rim.to, 0.5);
    const other = tree.nearest(middle, Infinity, (t) => sheetOf[t] !== sheetOf[rim.t]);
    return { ...rim, middle, gap: other?.distance ?? Infinity };
  });
  const leaking = new Set([...bare.keys()].map((t) => sheetOf[t]));
  const suspects = rims.filter(({ t }) => leaking.has(sheetOf[t])).sort((a, b) => b.gap - a.gap || 0).slice(0, PROBES);
  for (const rim of suspects) {
    const ahead = cross(sub(rim.to, rim.from), normalOf(cornersOf(sheets, rim.t)));
    const size = Math.hypot(...ahead);
    for (const { from, to, middle } of rims) {
      const isBehind = dot(sub(middle, rim.middle), ahead) < -0.1 * size * distance(middle, rim.middle);
      if (isBehind || dot(unit(sub(to, from)), unit(sub(rim.to, rim.from))) > -0.3) continue;
      rim.gap = Math.min(rim.gap, distanceToSegment(rim.middle, from, to));
    }
  }
  const wide = suspects.filter(({ gap }) => gap > maxGap).sort((a, b) => b.gap - a.gap || 0);
  const [widest] = wide;
  const detail = widest && widest.gap < Infinity
    ? `The widest opening is about ${roundedUp(widest.gap)} mm across, near ${
      placed(widest.middle)
    }. Raise maxGap to that if it is a crack, or mend the model there.`
    : "Its surfaces enclose nothing: a face may be missing, or it may be a sheet with no thickness.";
  return new Refusal("openMesh", `The mesh stays open when gaps up to ${maxGap} mm are closed. ${detail}`, {
    openEdges: (widest ? wide : suspects).slice(0, 100).map(({ from, to }) => ({ from, to })),
  });
}
