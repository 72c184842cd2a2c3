import type { Blend } from "../brep/collapse.ts";
import type { Shape } from "../brep/shape.ts";
import type { Vec3 } from "../geometry/vec.ts";

/** The bottom skin is the one of smaller area, unless a feature tree says which it is. */
export type Side = "bottom" | "top";

export const SIDES: readonly Side[] = ["bottom", "top"];

export function otherSide(side: Side): Side {
  return side === "top" ? "bottom" : "top";
}

export type BySide<T> = Readonly<Record<Side, T>>;

/** The faces of a panel, wall, bend or patch, on both skins. */
export const facesOf = ({ faces }: { faces: BySide<readonly number[]> }): number[] => [...faces.bottom, ...faces.top];

/** A face of a panel or wall. One that is pressed flat on another has only its outer skin. */
export const anyFace = ({ faces }: { faces: BySide<readonly number[]> }): number => faces.top[0] ?? faces.bottom[0];

/**
 * What a solid is taken for. As a `solid`, which is how a shell model must take it, metal that touches is one. As a
 * `blank` it is what a shop makes from one sheet: contacts are rips, and pads and grooves come afterwards. A `plate` is
 * a blank however thick.
 */
export type Reading = "solid" | "blank" | "plate";

/** Faces that a file keeps apart although they share an edge and lie on one surface. */
export interface Regions {
  /** Each region's faces. */
  readonly faces: readonly (readonly number[])[];
  /** Each face's region. */
  readonly of: readonly number[];
}

/** A solid sorted into its two skins and the rest. Faces are indices into `shape.brep.faces`. */
export interface Skins {
  readonly shape: Shape;
  readonly thickness: number;
  readonly regions: Regions;
  readonly skins: BySide<readonly number[]>;
  /** Each face's skin, or undefined for a cut face. */
  readonly sideOf: readonly (Side | undefined)[];
  /** The faces of neither skin: rims, the insides of holes, bosses, pockets and engraving. */
  readonly cutFaces: readonly number[];
  /** Pieces of the two skins that face each other. A corner whose skins are not parallel is in none. */
  readonly panels: readonly Panel[];
}

export interface Panel {
  readonly faces: BySide<readonly number[]>;
  /** False on the flank of a form that was modelled thinner or thicker than the sheet. */
  readonly even: boolean;
  readonly thickness: number;
}

export interface Wall {
  readonly id: string;
  readonly faces: BySide<readonly number[]>;
  /** From the bottom skin to the top. */
  readonly normal: Vec3;
}

export interface Bend {
  readonly id: string;
  /** `uneven`: its skins are not coaxial. `sharp`: it has no faces. `lofted`: its skins are free-form. */
  readonly kind: "cylinder" | "cone" | "uneven" | "sharp" | "lofted";
  readonly faces: BySide<readonly number[]>;
  /** The skin on the inside of the bend. */
  readonly inside: Side;
  /** Turned from flat. */
  readonly angle: number;
  /** The inside radius, where there is just one. */
  readonly radius: number | undefined;
  /** The ids of the walls and bends that it joins. */
  readonly joins: readonly string[];
}

export const FEATURE_TYPES = [
  "flange",
  "bend",
  "wrongBend",
  "loftedBend",
  "hole",
  "countersink",
  "slot",
  "cutout",
  "notch",
  "bendRelief",
  "cornerRelief",
  "round",
  "chamfer",
  "pocket",
  "boss",
  "engraving",
  "form",
  "rib",
  "pattern",
] as const;

export type FeatureType = typeof FEATURE_TYPES[number];

/** How a feature comes off the solid. */
export type Removal =
  | { readonly by: "fill" }
  | { readonly by: "collapse"; readonly blends: readonly Blend[] }
  | { readonly by: "nothing"; readonly reason: string };

export interface Feature {
  readonly id: string;
  readonly type: FeatureType;
  /** Kulkarni's classes: primary features are the part, secondary ones matter by size, tertiary ones never do. */
  readonly rank: "primary" | "secondary" | "tertiary";
  /** No face is in two features. A pattern has none. */
  readonly faces: readonly number[];
  /** The area of its faces, or the area that it opens in both skins if that is more. */
  readonly size: number;
  /** Its largest extent along the sheet. */
  readonly extent: number;
  /** About how much material it is, where its size and the thickness do not tell. */
  readonly roughVolume?: number;
  readonly centre: Vec3;
  readonly removal: Removal;
  /** The ids of the features with which it shares an edge. */
  readonly adjacent: readonly string[];
  /** The feature that it lies in or on, as a hole does in a boss. */
  readonly parent?: string;
  /** The pattern that it is a member of. */
  readonly pattern?: string;
  /** A pattern's members. */
  readonly members?: readonly string[];
}

/** What recognition finds in a solid of constant thickness, once, for every stage. */
export interface Sheet extends Skins {
  readonly walls: readonly Wall[];
  readonly bends: readonly Bend[];
  /** The faces of each form. */
  readonly forms: readonly (readonly number[])[];
  /** Walls, and bends that have faces, are here too, under the same ids. They are found when first asked for. */
  readonly features: readonly Feature[];
}

/** Any solid with its features. Only a sheet has skins. */
export type Featured = Pick<Sheet, "shape" | "thickness" | "features"> & Partial<Pick<Sheet, "sideOf">>;

/** Whether the feature is sheet that is pressed out of shape. */
export const isForm = ({ type }: Feature): boolean => type === "form" || type === "rib";

/** Gives a feature's faces together with those of all that lies in it. */
export function withChildren(features: readonly Feature[]): (feature: Feature) => number[] {
  const children = Map.groupBy(features, ({ parent }) => parent);
  const within = ({ id, faces }: Feature): number[] => [...faces, ...(children.get(id) ?? []).flatMap(within)];
  return within;
}
