/** From the solid to the surface: every chord through a wall should cross the surface once. */
import { span, sum } from "../collections.ts";
import { MEETING_SHARE, SAME } from "../geometry/tolerance.ts";
import type { Hit } from "../geometry/triangle_tree.ts";
import { along, distance, dot, norm, reject, sub } from "../geometry/vec.ts";
import { GRAZING, middleOfChord, type SampledChord } from "./chords.ts";
import type { Finding, Trial } from "./findings.ts";
import { contactsOf } from "./specimen.ts";

export interface CoverageCheck {
  readonly findings: readonly Finding[];
  /** The share of the walls' area that has a surface. */
  readonly coverage: number;
  /** The farthest that a skin lies from the surface. */
  farthest(): number;
}

export function checkCoverage(trial: Trial): CoverageCheck {
  const { material: { walls }, specimen } = trial;
  const { neighbours } = contactsOf(specimen);
  const findings = walls.flatMap((wall): Finding[] => {
    const layers = layersOn(trial, wall, neighbours);
    const doubled = doubledAmong(trial, wall, layers);
    // Both skins sample each wall, so a sample stands for half its area.
    const size = wall.area / 2;
    if (doubled.length > 1) {
      return [{ kind: "overlap", point: doubled[1].point, size, face: span(doubled, ({ owner }) => owner)[1] }];
    }
    if (layers.length || isServed(trial, wall)) return [];
    return [{ kind: "missingPatch", point: middleOfChord(wall), size, face: Math.min(wall.fromFace, wall.toFace) }];
  });
  const missing = sum(findings, ({ kind, size }) => kind === "missingPatch" ? 2 * size : 0);
  const farthest = (): number =>
    span(walls, ({ from }) => {
      const nearest = specimen.tree.nearest(from);
      return nearest ? specimen.distance(nearest, from) : 0;
    })[1];
  return { findings, coverage: 1 - missing / sum(walls, ({ area }) => area), farthest };
}

/** A surface that lies on a skin may be this far outside its facets. */
const marginOf = ({ material }: Trial): number => 2 * material.sag;

/** One hit for each layer of the surface that a chord crosses. A ray through an edge meets the facets on both sides. */
function layersOn(trial: Trial, wall: SampledChord, neighbours: (face: number) => readonly number[]): Hit[] {
  const { from, to, inward, thickness } = wall;
  const margin = marginOf(trial);
  const hits = trial.specimen.tree.castAll(along(from, inward, -margin), inward, distance(from, to) + 2 * margin)
    .filter(({ normal }) => Math.abs(dot(normal, inward)) > GRAZING);
  const slack = Math.max(trial.material.sag, MEETING_SHARE * thickness);
  const areOne = (a: Hit, b: Hit): boolean =>
    b.distance - a.distance < slack &&
    (a.owner === b.owner || neighbours(a.owner).includes(b.owner) && dot(a.normal, b.normal) > 0);
  return hits.filter((hit, i) => !hits.slice(0, i).some((earlier) => areOne(earlier, hit)));
}

/** The next wall's surface may lie on the skin that it shares with this one, as in a closed hem, and is no second layer. */
function doubledAmong(trial: Trial, { thickness }: SampledChord, layers: readonly Hit[]): Hit[] {
  const inside = layers.filter((hit) => hit.distance > 2 * marginOf(trial) && hit.distance < thickness);
  if (inside.length > 1) return inside;
  return layers.filter((hit) =>
    layers.some((other) => other !== hit && Math.abs(other.distance - hit.distance) < SAME)
  );
}

/** Whether a chord that crosses no surface has one all the same. */
function isServed({ material, specimen, tolerance }: Trial, wall: SampledChord): boolean {
  const centre = middleOfChord(wall);
  const nearest = specimen.tree.nearest(centre);
  if (!nearest) return false;
  const slack = 2 * material.sag + specimen.slack(nearest.owner);
  if (nearest.distance > Math.max(material.thickness, wall.thickness / 2) + slack) return false;
  // A web as wide as it is thick has its surface along the chord, and a deep pocket's floor has it above.
  if (Math.abs(dot(nearest.normal, wall.inward)) < GRAZING || !material.isPlainWall(wall)) return true;
  return norm(reject(sub(nearest.point, centre), wall.inward)) <= tolerance * wall.thickness + slack;
}
