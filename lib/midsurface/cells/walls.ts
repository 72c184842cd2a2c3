/** The patch cells of a solid: the material between two faces that oppose each other and are thin for their size. */
import type { Shape } from "../../brep/shape.ts";
import { maxBy, memo, span, sum } from "../../collections.ts";
import { calipers } from "../../geometry/polygon.ts";
import { invert, type Surface, surfaceAt } from "../../geometry/surface.ts";
import { DRAFT, SAME } from "../../geometry/tolerance.ts";
import { along, distance, lerp, norm, type Vec2 } from "../../geometry/vec.ts";
import { Refusal } from "../../refusal.ts";
import type { Regions } from "../../sheet/sheet.ts";
import type { Probe } from "../../sheet/thickness.ts";
import { type Chord, middleOf } from "./middle.ts";

/** What a user says of the walls. */
export interface Steering {
  readonly minThickness?: number;
  readonly maxThickness?: number;
  /** Faces that make a wall, however stocky. */
  readonly pairs?: readonly (readonly [number, number])[];
}

export interface Wall {
  /** The faces of its two skins, the smaller skin first. */
  readonly skins: readonly (readonly number[])[];
  readonly surface: Surface;
  /** The mean, where it tapers. */
  readonly thickness: number;
  readonly chords: readonly Chord[];
}

/** In its own thicknesses: how wide a wall is at least, and one whose thickness the user has allowed. */
const WIDTH = { thin: 1.5, allowed: 0.5 };
/** The ratio of thicknesses within which a narrow wall is taken for more of the wall beside it. */
const LIKE = 1.3;
/** The most times as thick as its wall that a tube may be. */
const BOSS = 2.5;

/** `left` are the walls that the user's range of thickness leaves out. */
export function findWalls(
  shape: Shape,
  regions: Regions,
  probes: readonly Probe[],
  steering: Steering,
): { walls: Wall[]; left: Wall[] } {
  const { minThickness = 0, maxThickness, pairs = [] } = steering;
  const { adjacency } = shape;
  const areaOf = memo((region: number) => shape.area(regions.faces[region]));
  // Holes are set aside: a perforated wall is as wide as its outline.
  const widthOf = memo((region: number) => {
    const lengths = adjacency.boundary(regions.faces[region]).map((loop) =>
      sum(loop, ({ edge }) => shape.length(edge))
    );
    const isFlat = shape.brep.faces[regions.faces[region][0]].surface.kind === "plane";
    return 2 * areaOf(region) / sum(lengths.sort((a, b) => b - a).slice(0, isFlat ? 1 : 2), (length) => length);
  });
  const keyOf = (a: number, b: number): string =>
    [regions.of[a], regions.of[b]].sort((p, q) => areaOf(p) - areaOf(q) || p - q).join();
  const through = Map.groupBy(
    probes.filter(({ face, exit }) => exit && regions.of[exit.face] !== regions.of[face]),
    ({ face, exit }) => keyOf(face, exit!.face),
  );

  const probesOn = Map.groupBy(probes, ({ face }) => regions.of[face]);
  const wallOf = (key: string, chords: readonly Chord[]): Wall[] => {
    const skins = key.split(",").map((region) => regions.faces[Number(region)]);
    const surface = middleOf(shape, skins, chords);
    return surface
      ? [{ skins, surface, chords, thickness: sum(chords, (chord) => distance(...chord)) / chords.length }]
      : [];
  };
  const named = new Map(pairs.map(([a, b]) => {
    const key = shape.brep.faces[a] && shape.brep.faces[b] && keyOf(a, b);
    const own = through.get(key || "");
    if (!own?.some(({ exit }) => exit!.tilt < Math.PI / 4)) {
      throw new Refusal(
        "badOption",
        `pairs: faces ${a} and ${b} do not face each other through the material. Faces count from 0.`,
        { option: "pairs" },
      );
    }
    return [key as string, own];
  }));

  const candidates = [...through].flatMap(([key, all]) => {
    const own = named.has(key) ? all : all.filter(({ exit }) => exit!.tilt < DRAFT);
    const [small, large] = key.split(",").map(Number);
    // Chords from the smaller skin come first, since `middleOf` takes the first to be square to it.
    const chords = own.toSorted((a, b) => Number(regions.of[b.face] === small) - Number(regions.of[a.face] === small))
      .map(({ face, point, normal, exit }): Chord => {
        const far = along(point, normal, -exit!.depth);
        return regions.of[face] === small ? [point, far] : [far, point];
      });
    // Faces of two kinds that oppose each other only along an edge are two walls' skins, whose joints do not line up.
    const [a, b] = [small, large].map((region) => shape.brep.faces[regions.faces[region][0]].surface.kind);
    const isFringe = (a !== b || a === "spline") &&
      own.filter(({ face }) => regions.of[face] === small).length < (probesOn.get(small)?.length ?? 0) / 3;
    return own.length > 0.7 * all.length && (named.has(key) || !isFringe)
      ? [{ key, small, large, chords, thickness: sum(own, ({ exit }) => exit!.depth) / own.length }]
      : [];
  });
  type Candidate = typeof candidates[number];
  const leastWidth = (thickness: number): number =>
    (thickness <= (maxThickness ?? 0) ? WIDTH.allowed : WIDTH.thin) * thickness;
  const isWide = memo(({ small, large, chords, thickness }: Candidate): boolean => {
    const { surface } = shape.brep.faces[regions.faces[small][0]];
    const least = leastWidth(thickness);
    if (Math.min(widthOf(small), widthOf(large)) < least) return false;
    // Two wide faces may still oppose each other only in a narrow band, as across a short lap.
    const { du, dv } = surfaceAt(surface, invert(surface, chords[0][0]));
    const overlap = chords.map(([point]) => invert(surface, point)).map(([u, v]): Vec2 => [u * norm(du), v * norm(dv)]);
    return calipers(overlap).width > 0.7 * least;
  });

  // A thick tube is no shell by itself, however long.
  const isThin = (each: Candidate): boolean => {
    const { surface } = shape.brep.faces[regions.faces[each.small][0]];
    return isWide(each) &&
      !((surface.kind === "cylinder" || surface.kind === "sphere") &&
        surface.radius < 0.7 * leastWidth(each.thickness));
  };

  // Such a tube counts as a boss on a wall. A bend or a lip is too narrow to count, but carries on the wall beside it.
  const chosen = new Set(candidates.filter((each) => named.has(each.key) || isThin(each)));
  const beside = memo((region: number) =>
    new Set(regions.faces[region].flatMap((face) => adjacency.neighbours(face)).map((face) => regions.of[face]))
  );
  const isRim = (region: number, { small, large }: Candidate): boolean =>
    beside(region).has(small) && beside(region).has(large);
  for (const wall of chosen) {
    for (const each of candidates) {
      const skins = [each.small, each.large];
      const ratio = each.thickness / wall.thickness;
      if (chosen.has(each) || ratio > BOSS || (ratio > LIKE || ratio < 1 / LIKE) && !isWide(each)) continue;
      const touches = skins.some((region) => beside(wall.small).has(region) || beside(wall.large).has(region));
      if (touches && !skins.every((region) => chosen.values().some((other) => isRim(region, other)))) chosen.add(each);
    }
  }

  const inRange = ({ key, thickness }: Candidate): boolean =>
    named.has(key) || thickness > minThickness - SAME && thickness < (maxThickness ?? Infinity) + SAME;
  const [walls, left] = [true, false].map((wanted) =>
    [...chosen].filter((each) => inRange(each) === wanted).sort((a, b) => a.small - b.small || a.large - b.large)
      .flatMap(({ key, chords }) => wallOf(key, chords))
  );
  return { walls, left };
}

/** The middle of each of a wall's chords. */
export const centresOf = ({ chords }: Wall): Chord[0][] => chords.map(([from, to]) => lerp(from, to, 0.5));

/** The thickness that most of the walls' area has. */
export function typicalThickness(shape: Shape, walls: readonly Wall[]): number {
  return maxBy(
    walls,
    (wall) =>
      sum(
        walls.filter((other) => Math.abs(other.thickness / wall.thickness - 1) < 0.1),
        ({ skins }) => shape.area(skins[0]),
      ),
  )!.thickness;
}

export const thickestOf = (walls: readonly Wall[]): number => span(walls, ({ thickness }) => thickness)[1];
