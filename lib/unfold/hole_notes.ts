/** The round holes of a flat that need more work than a cut: what kind, and what size. */
import { maxBy, memo, span, unique } from "../collections.ts";
import type { Label } from "../formats/dxf.ts";
import { asCircle, polar } from "../geometry/paths/path.ts";
import { CUT } from "../geometry/tolerance.ts";
import { degrees, toLocal, type Vec2 } from "../geometry/vec.ts";
import { isForm, type Sheet, type Side, withChildren } from "../sheet/sheet.ts";
import { lengthIn, shortFigure } from "./drawing.ts";
import type { Flat } from "./flat.ts";

export interface HoleNote {
  /** A `tapDrill` is a plain hole of just the size that is drilled for a thread. */
  readonly kind: "countersink" | "counterbore" | "tapped" | "tapDrill" | "collar";
  /** Its centre in the flat. */
  readonly point: Vec2;
  /** As it is cut. */
  readonly diameter: number;
  /** The diameter of a countersink's mouth, a counterbore, or a collar's bore. */
  readonly size?: number;
  /** A countersink's whole angle. */
  readonly angle?: number;
  readonly thread?: string;
  /** The side of the flat that it is on. */
  readonly direction?: "up" | "down";
}

/** Coarse metric threads: the nominal size, the least diameter of the thread, and the drill. Drills of 2.5 and 5 are common holes. */
const THREADS: readonly (readonly number[])[] = [
  [2, 1.567, 1.6],
  [2.5, 2.013, 2.05],
  [3, 2.459],
  [4, 3.242, 3.3],
  [5, 4.134, 4.2],
  [6, 4.917],
  [8, 6.647, 6.8],
  [10, 8.376, 8.5],
  [12, 10.106, 10.2],
];
/** The share of the nominal size within which a modelled thread's crests are taken to be its. */
const THREAD_SLACK = 0.05;

function threadOf(diameter: number, isModelled: boolean): string | undefined {
  const fits = ([nominal, ...sizes]: readonly number[]): boolean =>
    sizes.some((size) => Math.abs(size - diameter) < (isModelled ? THREAD_SLACK * nominal : 2 * CUT));
  return THREADS.filter(fits).map(([nominal]) => `M${nominal}`).at(0);
}

/** `side` is the skin that faces up. */
export function holeNotesOf(sheet: Sheet, flat: Flat, side: Side): HoleNote[] {
  const { shape, sideOf, features } = sheet;
  const within = withChildren(features);
  const owner = new Map(features.flatMap((feature) => feature.faces.map((face) => [face, feature])));
  const formOf = new Map(features.filter(isForm).flatMap((form) => within(form).map((face) => [face, form])));
  const surfaceOf = (face: number) => shape.brep.faces[face].surface;
  const directionOf = (faces: readonly number[]): HoleNote["direction"] => {
    const [skin, other] = unique(
      faces.flatMap((face) => shape.adjacency.neighbours(face)).flatMap((face) => sideOf[face] ?? []),
    );
    return !skin || other ? undefined : skin === side ? "up" : "down";
  };
  const radiusOf = memo((face: number): number => {
    const surface = surfaceOf(face);
    if (surface.kind !== "cone" && surface.kind !== "cylinder") return 0;
    return span(shape.mesh(face).points, (point) => Math.hypot(...toLocal(surface.frame, point).slice(0, 2)))[1];
  });
  return flat.inner.flatMap(({ path, faces: along }): HoleNote[] => {
    const disc = asCircle(path);
    if (!disc) return [];
    const hole = { point: disc.centre, diameter: 2 * disc.radius };
    const form = along.map((face) => formOf.get(face)).find(Boolean);
    const faces = form ? within(form) : unique(along.flatMap((face) => owner.get(face)?.faces ?? [face]));
    const bores = faces.filter((face) => surfaceOf(face).kind === "cylinder" && shape.brep.faces[face].reversed);
    const [bore] = span(bores, radiusOf);
    if (form && bores.length && bore > disc.radius + CUT) {
      return [{ kind: "collar", ...hole, size: 2 * bore, thread: threadOf(2 * bore, false) }];
    }
    const isThreaded = !form && faces.some((face) => surfaceOf(face).kind === "spline");
    const thread = threadOf(hole.diameter, isThreaded);
    const sunk = form ? [] : faces.filter((face) => radiusOf(face) > disc.radius + CUT);
    const widest = maxBy(sunk, radiusOf);
    if (widest === undefined || isThreaded) {
      return thread ? [{ kind: isThreaded ? "tapped" : "tapDrill", ...hole, thread }] : [];
    }
    const cone = sunk.map(surfaceOf).find((surface) => surface.kind === "cone");
    const angle = cone && 2 * Math.abs(degrees(cone.angle));
    return [{
      kind: cone ? "countersink" : "counterbore",
      ...hole,
      size: 2 * radiusOf(widest),
      angle,
      direction: directionOf(sunk),
    }];
  });
}

/** In the trade's short words. */
export function sayHole({ kind, size = 0, angle = 0, thread, direction }: HoleNote, unit: "mm" | "in"): string {
  const across = `Ø${lengthIn(unit, size)}`;
  const where = direction?.toUpperCase() ?? "BOTH SIDES";
  return {
    countersink: `CSK ${across} x ${shortFigure(angle, 0)}° ${where}`,
    counterbore: `CBORE ${across} ${where}`,
    tapped: `TAP ${thread}`,
    tapDrill: `${thread} DRILL SIZE`,
    collar: `COLLAR ${across}${thread ? ` FOR ${thread}` : ""}`,
  }[kind];
}

/** Each stands above its hole. */
export function holeLabels(notes: readonly HoleNote[], height: number, unit: "mm" | "in"): Label[] {
  return notes.map((note) => ({
    text: sayHole(note, unit),
    at: polar(note.point, (note.size ?? note.diameter) / 2 + height / 3, Math.PI / 2),
    height: Math.min(height, note.diameter / 2),
    angle: 0,
    centred: true,
  }));
}
