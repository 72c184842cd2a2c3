import type { Brep } from "../../brep/brep.ts";
import { type Sample, Shape } from "../../brep/shape.ts";
import { clamp, dot, negate, type Vec3 } from "../../geometry/vec.ts";
import { maxBy } from "../../collections.ts";
import { distanceToSurface, project, sameSurface } from "../../geometry/surface.ts";
import { SAME } from "../../geometry/tolerance.ts";
import { split } from "../../kernel/splitter.ts";
import type { Sheet } from "./sheets.ts";
import type { Wall } from "./walls.ts";

/** A piece of a sheet that lies in the material. */
export interface Fragment {
  readonly face: number;
  readonly sheet: Sheet;
  /** The wall whose patch cell it lies in. With none, it lies in an interface cell. */
  readonly wall?: Wall;
  /** It lies on the solid's surface, as the upper part of a tall step's bridge must. */
  readonly exposed: boolean;
  readonly point: Vec3;
}

export interface Arrangement {
  /** Its faces are all the pieces, in the material or not. */
  readonly shape: Shape;
  readonly fragments: ReadonlyMap<number, Fragment>;
}

/** The share of a fragment that must lie between a wall's skins for it to be part of that wall. */
const CORE_SHARE = 0.3;

/** Cuts the sheets by each other and by the solid, and sorts the pieces. */
export function arrange(solid: Shape, sheets: readonly Sheet[], thickness: number): Arrangement {
  const brep: Brep = split(sheets.flatMap(({ faces }) => faces), [solid.brep]);
  const shape = new Shape(brep, solid.sag);
  const fragments = new Map<number, Fragment>();
  const seen = new Set<string>();
  const sag = Math.min(solid.sag, thickness / 10);
  /** Above 0 outside the material, and under 0 in it. Near the surface it is exact, where facets could not tell. */
  const heightOf = ({ point, normal }: Sample): number => {
    const near = solid.tree.nearest(point, 2 * sag);
    if (!near) return -dot(solid.tree.cast(point, normal, Infinity)?.normal ?? negate(normal), normal) * thickness;
    const { surface, reversed } = solid.brep.faces[near.owner];
    const { height } = project(surface, point);
    return Math.abs(height) < near.distance - sag ? sag : height * (reversed ? -1 : 1);
  };
  for (const face of shape.faces) {
    const { surface, loops } = brep.faces[face];
    const key = loops.flat().map(({ edge }) => edge).sort().join();
    const rough = shape.samples(face, 5);
    const height = rough.map(heightOf).sort((a, b) => a - b)[2];
    // Sheets that overlap give their common piece twice.
    if (seen.has(key + surface.kind) || !(height < SAME)) {
      continue;
    }
    seen.add(key + surface.kind);
    const { point } = rough[2];
    const lying = sheets.filter((sheet) =>
      surface.kind === "spline"
        ? sheet.surface.kind === "spline" && distanceToSurface(sheet.surface, point) < SAME
        : sameSurface(sheet.surface, surface)
    );
    const exposed = height > -SAME;
    if (!lying.length || (exposed && lying.every(({ walls }) => walls.length))) continue;
    const walls = lying.flatMap((sheet) => sheet.walls);
    const samples = walls.length && !exposed
      ? shape.samples(face, clamp(Math.ceil(shape.area(face) / thickness ** 2), 8, 30))
      : [];
    const between = Map.groupBy(samples, ({ point, normal }) => {
      const [a, b] = [normal, negate(normal)].map((way) => solid.tree.cast(point, way, Infinity)?.owner ?? -1);
      return walls.find(({ skins: [first, second] }) =>
        first.includes(a) && second.includes(b) || first.includes(b) && second.includes(a)
      );
    });
    const isCore = samples.length - (between.get(undefined)?.length ?? 0) > CORE_SHARE * samples.length;
    const wall = isCore ? maxBy(between.keys().filter(Boolean), (each) => between.get(each)!.length) : undefined;
    fragments.set(face, {
      face,
      sheet: lying.find((sheet) => sheet.walls.includes(wall!)) ?? lying[0],
      wall,
      point,
      exposed,
    });
  }
  return { shape, fragments };
}
