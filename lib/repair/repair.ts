import { range } from "../collections.ts";
import type { Patches } from "../formats/meshes/patches.ts";
import { countOf, subMesh, triangleOf } from "../geometry/triangle_mesh.ts";
import { TriangleTree } from "../geometry/triangle_tree.ts";
import { Refusal } from "../refusal.ts";
import { Budget } from "./budget.ts";
import { check, type Promised, type RepairVerdict } from "./check.ts";
import { type Defects, defectsOf, edgeDefects } from "./defects.ts";
import { groupTriangles, isSound, matchSides } from "./edges.ts";
import { Unlucky } from "./grid/raw_mesh.ts";
import { isLooseEnds, leakRefusal, looseEndsWarning } from "./leaks.ts";
import { rebuild } from "./rebuild.ts";
import { roundedUp, type Scale, scaleOf } from "./scale.ts";
import { rimsOf } from "./seams.ts";
import { type Sheets, sheetsOf } from "./sheets.ts";
import { agreement, type Arranged, arrangeShells } from "./shells.ts";
import { Site } from "./site.ts";
import { type Derived, weld, weldWithin } from "./weld.ts";

/** How many places of the grid are tried. */
const ATTEMPTS = 3;
/** The least tolerance, in steps of single precision. Below it, rounding would undo the work. */
const GRAINS = 32;
/** In cubic cells: a new shell smaller than this is noise. */
const SPECK = 27;

export interface RepairRule {
  readonly tolerance?: number;
  readonly maxGap?: number;
  readonly maxCells: number;
  /** Drops whatever cannot be closed, where that leaves anything. */
  readonly bestEffort?: boolean;
}

interface Outcome {
  readonly method: "weld" | "rebuild";
  readonly mesh: Arranged;
  readonly verdict: RepairVerdict;
  readonly warnings: readonly string[];
}

export interface Repaired extends Outcome {
  readonly tolerance: number;
  readonly maxGap: number;
  readonly scale: Scale;
  readonly before: Defects;
  readonly patches: number;
  readonly flippedPatches: number;
}

/** Closes a mesh. The verdict says whether the result keeps the promise. */
export function repair(given: Patches, rule: RepairRule, progress: (step: string) => void): Repaired {
  progress("finding the defects");
  const welded = weld(given);
  const input = { ...subMesh(welded, range(countOf(welded))), origins: welded.origins };
  if (!countOf(input)) {
    throw new Refusal("noSurface", "The file holds no triangle that has an area. Export the part again.");
  }
  const mates = matchSides(input);
  const sheets = sheetsOf(input, mates);
  const rims = rimsOf(sheets);
  const tree = new TriangleTree(input);
  const scale = scaleOf(input, tree);
  const { size, wall } = scale;
  const finest = roundedUp(GRAINS * scale.grain);
  const widest = Math.min(size / 100, wall / 2);
  const budget = new Budget(rule.maxCells, sheets, tree, rule.maxGap ?? widest);
  const tolerance = rule.tolerance ?? budget.fitting(Math.max(Math.min(size / 1000, wall / 10), finest));
  const maxGap = rule.maxGap ?? roundedUp(Math.max(2 * tolerance, widest));
  const promised = { input, tree, rims, tolerance, maxGap };

  let outcome = byWelding(mates, sheets, scale, promised);
  if (!outcome) {
    budget.require(tolerance);
    if (tolerance < finest) {
      throw new Refusal(
        "tooLarge",
        `A tolerance of ${tolerance} mm is finer than a mesh's single-precision numbers hold this far from the origin. Give a tolerance of ${finest} or more.`,
        { option: "tolerance" },
      );
    }
    outcome = byRebuilding(sheets, promised, budget, rule, progress);
  }

  const { mesh } = outcome;
  const groupAt = (side: number): number => given.groups[input.origins[triangleOf(side)]];
  const patches = groupTriangles(
    mates,
    (side) => isSound(input.triangles, mates, side) && groupAt(side) === groupAt(mates[side]),
  );
  const votes = new Float64Array(patches.count);
  mesh.origins.forEach((origin, t) => origin >= 0 && (votes[patches.of[origin]] += agreement(mesh, input, t)));
  const flippedPatches = votes.filter((vote) => vote < 0).length;
  const before = defectsOf(input, mates, tree.bvh);
  return { ...outcome, tolerance, maxGap, scale, before, patches: patches.count, flippedPatches };
}

/** The result of joining points and turning triangles over, if that is enough. */
function byWelding(mates: Int32Array, sheets: Sheets, { grain }: Scale, promised: Promised): Outcome | undefined {
  const { input, tolerance, maxGap } = promised;
  const most = Math.min(tolerance, maxGap);
  const attempt = (mesh: Derived): Outcome | undefined => {
    const across = matchSides(mesh);
    if (!countOf(mesh) || Object.values(edgeDefects(mesh, across)).some(Boolean)) return undefined;
    const defects = defectsOf(mesh, across);
    if (defects.intersections) return undefined;
    const arranged = arrangeShells(mesh, input, 0);
    const verdict = check(arranged, promised, defects);
    return verdict.errors.length ? undefined : { method: "weld", mesh: arranged, verdict, warnings: [] };
  };
  if (!mates.some((mate, side) => mate === side)) {
    return attempt({ ...sheets, origins: Int32Array.from(range(countOf(input))) });
  }
  for (const reach of [Math.min(most, 4 * grain), most / 30, most / 5, most]) {
    const joined = weldWithin(input, mates, reach);
    const outcome = joined && attempt({ ...sheetsOf(joined, matchSides(joined)), origins: joined.origins });
    if (outcome) return outcome;
  }
}

function byRebuilding(
  sheets: Sheets,
  promised: Promised,
  budget: Budget,
  { bestEffort }: RepairRule,
  progress: (step: string) => void,
): Outcome {
  const { input, tree, tolerance, maxGap } = promised;
  let outcome: Outcome | undefined;
  for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
    try {
      progress("cutting out the defects");
      const site = new Site(sheets, tolerance, maxGap, attempt, budget);
      const cutOut = site.seal();
      const bare = new Map([...cutOut.outside.bare].map(([t, area]) => [t, area * tolerance ** 2]));
      const leak = (): Refusal => leakRefusal(sheets, tree, bare, maxGap);
      const leaks = bare.size > 0 && !isLooseEnds(sheets, bare);
      if (leaks && !bestEffort) throw leak();
      progress("closing the gaps");
      const closed = rebuild(site, cutOut, progress);
      progress("checking the result");
      const mesh = arrangeShells(closed, input, SPECK * tolerance ** 3);
      if (!countOf(mesh)) throw leak();
      const verdict = check(mesh, promised);
      const errors = [...verdict.errors, ...leaks ? ["a part that stays open is left out"] : []];
      outcome = {
        method: "rebuild",
        mesh,
        verdict: { ...verdict, errors },
        warnings: bare.size ? [looseEndsWarning(sheets, bare)] : [],
      };
      if (!verdict.errors.length) break;
    } catch (error) {
      if (!(error instanceof Unlucky)) throw error;
    }
  }
  if (outcome) return outcome;
  throw new Refusal(
    "failedCheck",
    "The mesh's surfaces lie too closely on each other to be cut apart. Try another tolerance.",
  );
}
