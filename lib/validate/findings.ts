import { maxBy, sum } from "../collections.ts";
import type { Vec3 } from "../geometry/vec.ts";
import type { Chord } from "./chords.ts";
import { Material } from "./material.ts";
import type { Specimen, Spot } from "./specimen.ts";

export const ERROR_KINDS = [
  "missingPatch",
  "gap",
  "overlap",
  "extraPatch",
  "offCentre",
  "overshoot",
  "wrongThickness",
  "topology",
  "mass",
] as const;

export type ErrorKind = typeof ERROR_KINDS[number];

/** What each check is given. */
export interface Trial {
  readonly material: Material;
  readonly specimen: Specimen;
  /** How far the surface may be out of place, as a share of the thickness there. */
  readonly tolerance: number;
}

/** A spot of the surface, with the chord through it. */
export type Located = Spot & { readonly chord: Chord };

/** One sample that shows a fault. */
export interface Finding {
  readonly kind: Exclude<ErrorKind, "topology" | "mass">;
  readonly point: Vec3;
  /** The area or length that the sample stands for, or the distance that it is out by. */
  readonly size: number;
  /** The area that it stands for, where `size` is a distance. */
  readonly area?: number;
  /** It is a free edge in the open wall, far from any rim. */
  readonly opensWall?: boolean;
  /** The solid's face for a missing patch, and otherwise the surface's. */
  readonly face: number;
}

export interface ValidationError {
  readonly kind: ErrorKind;
  readonly point: Vec3;
  readonly size: number;
  readonly unit: "mm" | "mm2" | "mm3" | "count";
  readonly message: string;
  /** Indices of the midsurface's faces. */
  readonly faces: readonly number[];
  /** In place of those, the numbers of some of a mesh's elements. */
  readonly elements?: readonly number[];
  /** Indices of the solid's faces. */
  readonly solidFaces: readonly number[];
}

/** Whether a kind's samples add up or the worst one counts, its unit, and how to say it. */
const KINDS: Record<Finding["kind"], readonly [adds: boolean, unit: "mm" | "mm2", say: (size: number) => string]> = {
  missingPatch: [true, "mm2", (size) => `About ${size} mm² of a wall has no surface in it.`],
  gap: [true, "mm", (size) => `${size} mm of a face's edges should be shared with a neighbour and are not.`],
  overlap: [true, "mm2", (size) => `About ${size} mm² of a face lies in a wall that another face covers too.`],
  extraPatch: [true, "mm2", (size) => `A face of ${size} mm² stands for no wall of the solid.`],
  offCentre: [false, "mm", (size) => `A face lies up to ${size} mm from where it should in its wall.`],
  overshoot: [false, "mm", (size) => `A face reaches up to ${size} mm outside the material.`],
  wrongThickness: [false, "mm", (size) => `A face's thickness is up to ${size} mm from that of its wall.`],
};

/** One error for each kind and face, the largest of each kind first. */
export function summarise(findings: readonly Finding[]): ValidationError[] {
  const errors = [...Map.groupBy(findings, ({ kind, face }) => `${kind} ${face}`).values()].map((group) => {
    const { kind, face } = group[0];
    const [adds, unit, say] = KINDS[kind];
    const worst = maxBy(group, ({ size }) => size)!;
    const size = adds ? sum(group, (finding) => finding.size) : worst.size;
    const { point } = adds ? group[group.length >> 1] : worst;
    const [faces, solidFaces] = kind === "missingPatch" ? [[], [face]] : [[face], []];
    return { kind, point, size, unit, message: say(Number(size.toPrecision(3))), faces, solidFaces };
  });
  return errors.sort((a, b) => ERROR_KINDS.indexOf(a.kind) - ERROR_KINDS.indexOf(b.kind) || b.size - a.size);
}
