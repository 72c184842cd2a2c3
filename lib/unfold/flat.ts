import { sum } from "../collections.ts";
import { type Path, pathArea, pathLength, type Segment } from "../geometry/paths/path.ts";
import type { Transform } from "../geometry/transform.ts";
import type { Vec2, Vec3 } from "../geometry/vec.ts";
import type { FORM_MODES } from "../parameters/definitions.ts";
import type { Bend, Side } from "../sheet/sheet.ts";

export const LOFT_MODES = ["analytical", "triangulation", "quadrangulation"] as const;

export const MOST_SAMPLES = 1000;
/** Where the rule gives no count of strips, the first that is tried. */
export const FIRST_STRIPS = 16;

export type FormMode = typeof FORM_MODES[number];
export type LoftMode = typeof LOFT_MODES[number];

export interface UnfoldRule {
  /** A bend whose radius varies has no allowance, only a K. */
  widthOf(bend: Bend): { readonly kFactor: number; readonly allowance: number | null };
  /** The skin that faces up. */
  readonly side: Side;
  readonly formMode: FormMode;
  readonly loftMode: LoftMode;
  /** Strips across a lofted bend. Without it there are as many as keep its rims within the cutting tolerance. */
  readonly samples?: number;
  /** How far bend lines pass the contour. */
  readonly bendLineExtent: number;
  /** Give a flat that fails its checks, with its errors. */
  readonly bestEffort?: boolean;
  /** The most by which one line of a fan is bent. */
  readonly brakeAngle?: number;
  /** The bend as the tool makes it, where that is not as it is drawn. */
  asMade?(bend: Bend): Bend;
}

/** A closed cut, with the material on its left. */
export interface Contour {
  readonly path: Path;
  /** The solid's faces along it. */
  readonly faces: readonly number[];
}

export interface FlatBend {
  readonly bend: Bend;
  /** Up is towards someone who looks at the flat. */
  readonly direction: "up" | "down";
  /** Its centre line, in a piece for each stretch of material. */
  readonly lines: readonly Segment[];
  /** The length of material that is bent. */
  readonly length: number;
  /** The outlines of the strip that it takes. */
  readonly zone: readonly Path[];
  /** How many strips a lofted bend is laid in. */
  readonly strips?: number;
  /** For a cone or loft that is too tight to roll: a fan of lines, each bent by the same angle. */
  readonly brakeLines?: readonly { readonly lines: readonly Segment[]; readonly angle: number }[];
}

export type BendProcess = "bent" | "rolled" | "stepped";

/** In thicknesses: from this inside radius on, a curve is rolled. A press brake's tools are tighter. */
export const ROLLED_RADIUS = 10;

export function processOf({ bend: { kind, radius = 0 }, brakeLines }: FlatBend, thickness: number): BendProcess {
  return brakeLines
    ? "stepped"
    : kind === "cone" || kind === "lofted" || radius >= ROLLED_RADIUS * thickness
    ? "rolled"
    : "bent";
}

/** What the flat shows of a feature that is not cut. */
export interface Mark {
  readonly feature: string;
  readonly footprint: readonly Path[];
  /** By the form mode. They need not be closed. */
  readonly paths: readonly Path[];
  /** What carries a form that is kept from the part to the flat solid. */
  readonly kept?: Transform;
}

/** Work that the part needs after it is cut and bent. */
export interface Operation {
  /** `machine` takes metal away, `add` puts it on, and `form` moves it. `trim` is metal that the part must do without. */
  readonly kind: "machine" | "add" | "form" | "trim";
  /** The ids of the features there, or else a name of its own. Warnings and marks use the same. */
  readonly names: readonly string[];
  /** The solid's faces, and a point on them. */
  readonly faces: readonly number[];
  readonly point: Vec3;
}

/** A blank, with its smallest enclosing rectangle along x from the origin. */
export interface Flat {
  readonly thickness: number;
  readonly size: Vec2;
  readonly outer: Contour;
  readonly inner: readonly Contour[];
  readonly bends: readonly FlatBend[];
  readonly marks: readonly Mark[];
  readonly operations: readonly Operation[];
  /** The checks that it failed. */
  readonly errors: readonly string[];
  readonly warnings: readonly string[];
  /** It goes round a tube's outside, and is no blank. */
  readonly isTemplate?: boolean;
}

/** What a quote needs of a flat. */
export interface FlatFigures {
  /** Of its smallest enclosing rectangle, the longer side first. */
  readonly size: Vec2;
  readonly area: number;
  readonly cutLength: number;
  readonly pierces: number;
}

export function figuresOf({ size, outer, inner }: Flat): FlatFigures {
  const paths = [outer, ...inner].map(({ path }) => path);
  return { size, area: sum(paths, pathArea), cutLength: sum(paths, pathLength), pierces: paths.length };
}
