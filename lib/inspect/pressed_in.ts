/** The hardware of an assembly, and the holes of its sheets that hardware is pressed into. */
import type { NamedSolid, Part } from "../assembly/parts.ts";
import type { Placement } from "../brep/copies.ts";
import { levelOf, pierce } from "../geometry/meet.ts";
import { inverse, movePoint, moveVector } from "../geometry/transform.ts";
import { along, distance, negate, toLocal, type Vec3 } from "../geometry/vec.ts";
import { Refusal } from "../refusal.ts";
import type { Sheet } from "../sheet/sheet.ts";
import type { Hardware, HardwareKind } from "./hardware.ts";
import type { Study } from "./study.ts";

export interface HardwareEntry {
  /** It is a bought fastener, to judge by its shape. */
  readonly hardware: boolean;
  readonly hardwareKind: HardwareKind | null;
}

export interface PressedIn {
  /** The indices of the two bodies, with their names. */
  readonly body: number;
  readonly name: string;
  readonly kind: HardwareKind;
  readonly sheet: number;
  readonly sheetName: string;
  /** The hole's id among the sheet's features, its diameter and its centre. */
  readonly hole: string;
  readonly diameter: number;
  readonly point: Vec3;
}

/** In millimetres, on the radius: a clinch or rivet shank is this close to its hole, and a clearance hole is wider. */
const PRESS_FIT = 0.08;
/** In thicknesses from the sheet's middle. A clinch shank is undercut, so it fills its hole only at some depths. */
const DEPTHS = [-0.4, 0, 0.4];

const studied = <Result>(parts: readonly Part<Result>[]): { result: Result; copy: NamedSolid & Placement }[] =>
  parts.flatMap(({ result, copies }) => result instanceof Refusal ? [] : copies.map((copy) => ({ result, copy })));

/** The entries, each with what kind of hardware its body is. That is said of bodies that are left out too. */
export function withHardware<Entry extends { readonly index: number }>(
  entries: readonly Entry[],
  parts: readonly Part<Study>[],
): (Entry & HardwareEntry)[] {
  const kinds = new Map(studied(parts).map(({ result, copy }) => [copy.index, result.hardware?.kind]));
  return entries.map((entry) => {
    const hardwareKind = kinds.get(entry.index) ?? null;
    return { ...entry, hardware: hardwareKind !== null, hardwareKind };
  });
}

export function findPressedIn(parts: readonly Part<Study>[]): PressedIn[] {
  const bodies = studied(parts);
  const fasteners = bodies.filter(({ result: { hardware } }) =>
    hardware && !["screw", "washer"].includes(hardware.kind)
  );
  const holes = !fasteners.length
    ? []
    : bodies.flatMap(({ result: { sheet, hardware }, copy }) =>
      sheet instanceof Refusal || hardware ? [] : sheet.features
        .filter(({ type }) => type === "hole" || type === "countersink" || type === "cutout")
        .map(({ id, centre }) => ({ sheet, copy, id, centre, point: movePoint(copy.motion, centre) }))
    );
  return fasteners.flatMap(({ result, copy }) => {
    const hardware = result.hardware!;
    const back = inverse(copy.motion);
    const filled = holes.flatMap((hole): PressedIn[] => {
      const [x, y, z] = toLocal(hardware.frame, movePoint(back, hole.point));
      const { thickness } = hole.sheet;
      if (Math.hypot(x, y) > 2 * PRESS_FIT || z < -thickness / 2 || z > hardware.length + thickness / 2) return [];
      const across = moveVector(inverse(hole.copy.motion), moveVector(copy.motion, hardware.frame.x));
      const radius = radiusOf(hole.sheet, hole.centre, across);
      const fills = DEPTHS.some((depth) => shankAt(result, hardware, z + depth * thickness) >= radius - PRESS_FIT);
      return !fills ? [] : [{
        body: copy.index,
        name: copy.name,
        kind: hardware.kind,
        sheet: hole.copy.index,
        sheetName: hole.copy.name,
        hole: hole.id,
        diameter: 2 * radius,
        point: hole.point,
      }];
    });
    // What fits the holes of two sheets passes through them.
    return filled.length === 1 ? filled : [];
  });
}

/** A hole's radius in one direction, to its exact face. */
function radiusOf({ shape }: Sheet, centre: Vec3, across: Vec3): number {
  const hit = shape.tree.cast(centre, across, Infinity);
  return hit ? distance(pierce(hit.point, across, levelOf(shape.brep.faces[hit.owner].surface)), centre) : Infinity;
}

/** A fastener's outside radius along its frame's x, at a height above its end. */
function shankAt({ shape }: Study, { frame, diameter }: Hardware, height: number): number {
  const outside = along(along(frame.origin, frame.z, height), frame.x, diameter);
  return diameter - (shape.tree.cast(outside, negate(frame.x), diameter)?.distance ?? diameter);
}
