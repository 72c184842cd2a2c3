/** A body's features as a report lists them. */
import { unique } from "../collections.ts";
import { THICKNESS_SHARE } from "../geometry/tolerance.ts";
import { centroid, type Vec3 } from "../geometry/vec.ts";
import { Refusal } from "../refusal.ts";
import { findSeams, type Seam } from "../sheet/features/seams.ts";
import type { Gauged } from "../sheet/recognise.ts";
import { type Feature, type FeatureType, isForm, otherSide, type Sheet } from "../sheet/sheet.ts";
import { FIRST_STRIPS, type Flat, type UnfoldRule } from "../unfold/flat.ts";
import { findFlatWalls } from "./flat_walls.ts";
import { ribOf } from "./rib.ts";

export type ListedType = FeatureType | Seam["type"] | "wrongFlange";
export type FaceRole = "top" | "bottom" | "thickness" | "internal" | "external" | "all";

/** What does not apply to a type is null. */
export interface ListedFeature {
  readonly id: string;
  readonly type: ListedType;
  readonly faces: Readonly<Partial<Record<FaceRole, readonly number[]>>>;
  readonly adjacent: readonly string[];
  /** It is what a sheet-metal program would have made. */
  readonly valid: boolean;
  readonly point: Vec3;
  readonly extent: number | null;
  readonly parent: string | null;
  readonly pattern: string | null;
  readonly members: readonly string[] | null;
  /** The mean, where a wall tapers. */
  readonly thickness: number | null;
  readonly thicknessRange: readonly [number, number] | null;
  readonly explodable: boolean | null;
  readonly unfoldMode: string | null;
  readonly closed: boolean | null;
  readonly samples: number | null;
  readonly analytical: boolean | null;
  readonly curve: readonly Vec3[] | null;
  readonly profileRadius: number | null;
  readonly roundRadius: number | null;
}

type Draft = Pick<ListedFeature, "id" | "type" | "faces" | "point"> & Partial<ListedFeature>;

const BLANK = {
  valid: true,
  extent: null,
  parent: null,
  pattern: null,
  members: null,
  thickness: null,
  thicknessRange: null,
  explodable: null,
  unfoldMode: null,
  closed: null,
  samples: null,
  analytical: null,
  curve: null,
  profileRadius: null,
  roundRadius: null,
};

export function allFaces({ faces }: Pick<ListedFeature, "faces">): number[] {
  return Object.values(faces).flat();
}

function completed({ shape }: Pick<Gauged, "shape">, drafts: readonly Draft[]): ListedFeature[] {
  const owner = new Map(drafts.flatMap((draft) => allFaces(draft).map((face) => [face, draft.id] as const)));
  return drafts.map(({ id, type, faces, ...rest }) => {
    const touching = allFaces({ faces }).flatMap((face) => shape.adjacency.neighbours(face)).flatMap((face) =>
      owner.get(face) ?? []
    );
    return { id, type, faces, adjacent: unique(touching).filter((other) => other !== id), ...BLANK, ...rest };
  });
}

/** Gives each item the next id of its type. */
function numbered<T extends { readonly type: string }>(items: readonly T[]): (T & { id: string })[] {
  const counts = new Map<string, number>();
  return items.map((item) => ({
    ...item,
    id: item.type + counts.set(item.type, (counts.get(item.type) ?? 0) + 1).get(item.type),
  }));
}

/** `flat` is the sheet's, or why it has none. */
export function sheetFeatures(
  sheet: Sheet,
  { formMode, loftMode, samples }: UnfoldRule,
  flat: Flat | Refusal,
): ListedFeature[] {
  const failure = flat instanceof Refusal ? flat : undefined;
  const stripsOf = new Map(flat instanceof Refusal ? [] : flat.bends.map(({ bend, strips }) => [bend.id, strips]));
  const { sideOf } = sheet;
  const bends = new Map(sheet.bends.map((bend) => [bend.id, bend]));
  const particulars = (feature: Feature): Pick<Draft, "faces"> & Partial<Draft> => {
    const { id, type, faces, rank } = feature;
    const bend = bends.get(id);
    const [top, bottom, thickness] = ["top", "bottom", undefined].map((side) =>
      faces.filter((face) => sideOf[face] === side)
    );
    if (type === "flange") {
      return { faces: { top, bottom }, thickness: sheet.thickness, thicknessRange: [sheet.thickness, sheet.thickness] };
    }
    if (isForm(feature)) {
      const form = { valid: rank !== "primary", explodable: rank !== "primary", unfoldMode: formMode };
      return type === "rib"
        ? { faces: { top, bottom }, ...form, ...ribOf(sheet, feature) }
        : { faces: { top, bottom, thickness }, ...form };
    }
    if (!bend) return { faces: { all: faces } };
    const closed = failure?.code === "closedProfile" && failure.data.bends!.join() === id;
    if (bend.kind === "lofted") {
      const strips = samples ?? stripsOf.get(id) ?? FIRST_STRIPS;
      return { faces: { top, bottom }, closed, samples: strips, unfoldMode: loftMode, analytical: false };
    }
    return {
      faces: { internal: bend.faces[bend.inside], external: bend.faces[otherSide(bend.inside)] },
      valid: type !== "wrongBend",
      ...bend.kind === "cone" && { closed, unfoldMode: "analytical", analytical: true },
    };
  };
  const seams = numbered(findSeams(sheet));
  const inSeams = new Set(seams.flatMap(({ faces }) => faces));
  const gone = new Set(sheet.features.filter(({ faces }) => inSeams.has(faces[0])).map(({ id }) => id));
  return completed(sheet, [
    ...sheet.features.filter(({ id, members }) => !gone.has(id) && !members?.every((member) => gone.has(member))).map(
      (feature): Draft => {
        const { id, type, centre, extent, parent = null, pattern = null } = feature;
        const members = feature.members?.filter((member) => !gone.has(member)) ?? null;
        return { id, type, point: centre, extent, parent, pattern, members, ...particulars(feature) };
      },
    ),
    ...seams.map(({ id, type, faces, centre }) => ({
      id,
      type,
      faces: { all: faces },
      point: centre,
    })),
  ]);
}

/** The flat walls of a body that is no sheet. */
export function wallFeatures(gauged: Gauged): ListedFeature[] {
  const drafts = findFlatWalls(gauged).map(({ top, bottom, thickness, thicknessRange }) => {
    const valid = thicknessRange.every((each) => Math.abs(each / gauged.thickness! - 1) <= THICKNESS_SHARE);
    const type = valid ? "flange" as const : "wrongFlange" as const;
    return {
      type,
      faces: { top, bottom },
      valid,
      thickness,
      thicknessRange,
      point: centroid(gauged.shape.bounds([...top, ...bottom])),
    };
  });
  return completed(gauged, numbered(drafts));
}
