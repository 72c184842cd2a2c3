/** What every method of making a midsurface is asked, and what it gives. */
import type { PartRules } from "../bend/rule.ts";
import type { Shape } from "../brep/shape.ts";
import type { Vec3 } from "../geometry/vec.ts";
import type { Refusal } from "../refusal.ts";
import type { Gauged } from "../sheet/recognise.ts";
import type { BySide, Sheet } from "../sheet/sheet.ts";
import type { ValidationError } from "../validate/findings.ts";

/** A face of a midsurface. */
export interface Patch {
  /** The solid's faces that it lies between. */
  readonly faces: BySide<readonly number[]>;
  /** The mean, where it tapers. */
  readonly thickness: number;
  /** There where it tapers. */
  readonly thicknessAt?: (point: Vec3) => number;
  /** It stands across the walls, to join two depths: those of the neutral layer, or the middles of a step or lap. */
  readonly step?: boolean;
}

/** A check that a result failed. `faces` are the solid's. */
export interface Failure {
  readonly check: string;
  readonly message: string;
  readonly faces: readonly number[];
}

export interface Midsurface {
  /** Its normals point towards the top skin. */
  readonly shape: Shape;
  /** One for each face. */
  readonly patches: readonly Patch[];
  readonly failures: readonly Failure[];
}

/** What a user says of the walls. */
export interface Steering {
  readonly minThickness?: number;
  readonly maxThickness?: number;
  /** Faces that make a wall, however stocky. */
  readonly pairs?: readonly (readonly [number, number])[];
}

export interface Order extends Steering {
  /** The share of the way from the bottom skin to the top. */
  readonly offset: number | "neutral";
  /** They place the neutral layer. */
  readonly rules: PartRules;
  /** Return a result that fails its checks, if there is no better. */
  readonly bestEffort?: boolean;
  /** Try only this one. */
  readonly method?: MethodName;
  /** Only a mesh is wanted, so an exact method need not struggle. */
  readonly wantsOnlyMesh?: boolean;
}

/** A solid, with what has been recognised in it. */
export interface Workpiece {
  readonly shape: Shape;
  /** Or why it is not one sheet. */
  readonly sheet: Sheet | Refusal;
  gauged(): Gauged;
  /** A part that was built from a tree knows its own layers. */
  layerAt?(offset: number): Midsurface;
}

export interface Junction {
  readonly id: string;
  readonly type: "L" | "T" | "Y" | "X" | "K" | "star" | "aligned" | "step" | "lap";
  readonly patches: readonly number[];
  readonly length: number;
  readonly point: Vec3;
}

export interface CellEntry {
  readonly id: string;
  /** A patch cell makes a patch, an interface cell joins patches, and a thick one does neither. */
  readonly kind: "patch" | "interface" | "thick";
  readonly thickness: number | null;
  readonly patches: readonly number[];
  /** The solid's. */
  readonly faces: readonly number[];
  readonly junction: string | null;
  /** The cells that it touches. */
  readonly adjacent: readonly string[];
}

export const METHODS = ["offset", "cells", "section", "medial"] as const;

export type MethodName = typeof METHODS[number];

/** A method's result. A method that does not suit the part throws a `Refusal`. */
export interface Solution extends Midsurface {
  readonly method: Exclude<MethodName, "medial">;
  /** The commonest. */
  readonly thickness: number;
  readonly warnings: readonly string[];
  /** The sheet whose bends the report lists. */
  readonly sheet?: Sheet;
  /** For a surface off the middle: the middle's area over its own. */
  readonly middleAreaRatio?: number;
  /** The skins of the walls that the user's range of thickness leaves out. */
  readonly unwanted?: readonly number[];
  readonly junctions: readonly Junction[];
  readonly cells: readonly CellEntry[];
  /** Whether an error of validation counts. Those that a block or an unwanted wall explains do not. */
  counts(error: ValidationError): boolean;
}

export const MIDDLE = 0.5;

export const localThickness = ({ thickness, thicknessAt }: Patch, point: Vec3): number =>
  thicknessAt?.(point) ?? thickness;
