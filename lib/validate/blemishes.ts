/**
 * Exact faces must be right everywhere. A mesh cannot be: its elements are larger than the details of a junction, a boss or
 * a step. So in a mesh, a kind of finding that touches little of it is a blemish, unless it opens a wall.
 */
import { memo, sum } from "../collections.ts";
import type { Finding, Trial } from "./findings.ts";

/** The share of a mesh that one kind of finding may touch. */
const MOST_BLEMISHED = 0.025;
/** A skin of so many thicknesses square is left out if this share of it has no surface, however large the part. */
const LEFT_OUT = { side: 5, share: 0.5 };

export function sortOut(
  { material, specimen }: Trial,
  findings: readonly Finding[],
): { faults: Finding[]; blemishes: Finding[] } {
  if (specimen.isExact) return { faults: [...findings], blemishes: [] };
  const areaOf = ({ kind, area, size }: Finding): number => area ?? (kind === "gap" || kind === "overshoot" ? 0 : size);
  const most = MOST_BLEMISHED * sum(specimen.faces, specimen.area);
  const widespread = new Set(
    [...Map.groupBy(findings, ({ kind }) => kind)].filter(([, own]) => sum(own, areaOf) > most).map(([kind]) => kind),
  );
  const missing = Map.groupBy(findings.filter(({ kind }) => kind === "missingPatch"), ({ face }) => face);
  const isLeftOut = memo((face: number) => {
    const area = material.shape.area(face);
    return area > (LEFT_OUT.side * material.thickness) ** 2 && sum(missing.get(face)!, areaOf) > LEFT_OUT.share * area;
  });
  const isGrave = ({ kind, face, opensWall }: Finding): boolean =>
    opensWall || widespread.has(kind) || kind === "missingPatch" && isLeftOut(face);
  // A crack is one fault, also where it runs on to a rim.
  const placeOf = ({ kind, face }: Finding): string => `${kind} ${face}`;
  const grave = new Set(findings.filter(isGrave).map(placeOf));
  const isFault = (finding: Finding): boolean => grave.has(placeOf(finding));
  return { faults: findings.filter(isFault), blemishes: findings.filter((finding) => !isFault(finding)) };
}
