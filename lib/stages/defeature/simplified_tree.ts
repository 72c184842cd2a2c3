/** What `defeature` reports of a part that has a tree. */
import { PHASES, simplify } from "../../build/simplify.ts";
import { ownerOf } from "../../build/tree.ts";
import { listed } from "../../collections.ts";
import type { DefeatureRule } from "../../defeature/verdicts.ts";
import { centroid, distance, ZERO } from "../../geometry/vec.ts";
import type { FeatureType } from "../../sheet/sheet.ts";
import type { TreePart } from "../trees.ts";
import type { FeatureEntry } from "./feature_entry.ts";

export interface PhaseEntry {
  readonly phase: typeof PHASES[number];
  /** Those that it removed, or for the dormant phase those that it lists. */
  readonly features: readonly string[];
  readonly facesAfter: number;
}

const TYPES: Readonly<Record<string, FeatureType>> = { wall: "flange", flatWall: "flange", mirror: "pattern" };

export function simplified(
  part: TreePart,
  rule: DefeatureRule,
): { tree: TreePart; removed: FeatureEntry[]; kept: FeatureEntry[]; phases: PhaseEntry[]; warnings: string[] } {
  const parts = new Map([[part.built, part]]);
  const { shape, origins } = part.built;
  const { built, verdicts, facesBetween } = simplify(part.built, rule, (tree) => {
    const other = part.rebuild(tree);
    parts.set(other.built, other);
    return other.built;
  });
  const facesOf = Map.groupBy(shape.faces, (face) => ownerOf(origins[face].source));
  const entries = part.built.tree.features.map(({ id, type, of }) => {
    const faces = facesOf.get(id) ?? [];
    const bounds = faces.length ? shape.bounds(faces) : [ZERO, ZERO] as const;
    const { goes, blocked, ...verdict } = verdicts.get(id) ?? {
      goes: false,
      phase: "taxonomy",
      reason: "walls and bends always stay",
      size: shape.area(faces),
      extent: distance(bounds[0], bounds[1]),
    };
    const entry: FeatureEntry = {
      id,
      type: TYPES[type] ?? type,
      ...verdict,
      body: 0,
      point: centroid(bounds),
      faces,
      members: of,
    };
    return {
      entry,
      goes,
      refused: blocked ||
        !goes && [id, entry.type].some((name) => rule.remove.includes(name)) && verdict.phase !== "request",
    };
  });
  const [removed, kept] = [true, false].map((way) =>
    entries.filter(({ goes }) => goes === way).map(({ entry }) => entry)
  );
  const refused = entries.filter((each) => each.refused).map(({ entry }) => entry.id);
  return {
    tree: parts.get(built)!,
    removed,
    kept,
    phases: PHASES.map((phase) => ({
      phase,
      features: (phase === "dormant" ? kept : removed).filter((entry) =>
        (entry.phase === "request" && phase !== "dormant" ? "taxonomy" : entry.phase) === phase
      )
        .map(({ id }) => id),
      facesAfter: phase === "taxonomy" ? facesBetween : built.shape.faces.length,
    })),
    warnings: refused.length ? [`Some features could not be removed; kept gives the reasons: ${listed(refused)}.`] : [],
  };
}
