import type { Brep } from "../brep/brep.ts";
import { coarseShapeOf, requireSolid } from "../brep/solid.ts";
import { distance } from "../geometry/vec.ts";
import { sortOut } from "./blemishes.ts";
import { checkCoverage } from "./coverage.ts";
import { summarise, type Trial, type ValidationError } from "./findings.ts";
import { EVERYWHERE, type Focus } from "./focus.ts";
import { checkFreeEdges } from "./free_edges.ts";
import { centreFault, MASS_SLACK, massOfSolid } from "./mass.ts";
import { Material } from "./material.ts";
import type { KFactorOf } from "./neutral_depth.ts";
import { checkPlacement } from "./placement.ts";
import { exactSubject, type Subject } from "./specimen.ts";
import { checkTopology, type Topological } from "./topology.ts";

export interface Geometric {
  readonly valid: boolean;
  /** The solid's commonest thickness. */
  readonly thickness: number;
  /** The Hausdorff distance between the surface and the walls' faces (null with no surface), and what it is for a flat wall. */
  readonly hausdorff: number | null;
  readonly expectedHausdorff: number;
  /** The share of the walls' area that has a surface in it, from 0 to 1. */
  readonly coverage: number;
  /** The farthest that the surface lies from its place in a wall. */
  readonly maxOffCentre: number;
}

export interface Validation {
  readonly valid: boolean;
  readonly errors: readonly ValidationError[];
  /** What is amiss in a mesh, but too local to make it invalid. Exact faces have none. */
  readonly remarks: readonly ValidationError[];
  /** The shell's mass over the solid's. A surface with no thickness of its own is given the solid's. */
  readonly massRatio: number;
  readonly geometric: Geometric;
  readonly topological: Topological;
}

/** As a share of the thickness. */
export const USUAL_TOLERANCE = 0.05;

/**
 * Checks any surface against one solid, by rays, distances and counts. `tolerance` and `offset` are shares of the
 * thickness; for the neutral layer, `offset` gives each bend's K.
 * It uses nothing of recognition, so that it does not repeat a mistake made there.
 */
export function validateSurface(
  solid: Brep,
  surface: Brep | Subject,
  tolerance: number = USUAL_TOLERANCE,
  offset: number | KFactorOf = 0.5,
  focus: Focus = EVERYWHERE,
): Validation {
  const material = new Material(requireSolid(coarseShapeOf(solid)), focus);
  const specimen = (typeof surface === "function" ? surface : exactSubject(surface))(material.sag);
  const trial = { material, specimen, tolerance };
  const coverage = checkCoverage(trial);
  const placement = checkPlacement(trial, offset);
  const extra = new Set(placement.findings.filter(({ kind }) => kind === "extraPatch").map(({ face }) => face));
  const edges = checkFreeEdges(trial).filter(({ kind, face }) => kind === "missingPatch" || !extra.has(face));
  const { faults, blemishes } = sortOut(trial, [...coverage.findings, ...placement.findings, ...edges]);
  const geometric = [...summarise(faults), ...checkMass(trial)];
  const { topological, errors, remarks } = checkTopology(material.shape, specimen);
  return {
    valid: !geometric.length && topological.valid,
    errors: [...geometric, ...errors],
    remarks: [...summarise(blemishes), ...remarks],
    massRatio: (specimen.mass?.volume ?? placement.volume) / material.shape.volume(),
    geometric: {
      valid: !geometric.length,
      thickness: material.thickness,
      // It costs as much as a check, and only a report wants it.
      get hausdorff() {
        return specimen.faces.length ? Math.max(coverage.farthest(), placement.farthest()) : null;
      },
      expectedHausdorff: (typeof offset === "number" ? Math.max(offset, 1 - offset) : 0.5) * material.thickness,
      coverage: coverage.coverage,
      maxOffCentre: placement.deviation,
    },
    topological,
  };
}

/** The same with every figure measured, so that it no longer holds the rays and samples of its body. */
export const measured = (validation: Validation): Validation => ({
  ...validation,
  geometric: { ...validation.geometric },
});

/** A specimen with a thickness of its own must have the solid's mass and centre of gravity. */
function checkMass({ material: { shape, thickness }, specimen: { mass } }: Trial): ValidationError[] {
  if (!mass) return [];
  const solid = massOfSolid(shape);
  const error = { kind: "mass", point: mass.centre, faces: [], solidFaces: [] } as const;
  const excess = Math.abs(mass.volume - solid.volume);
  if (excess > MASS_SLACK * solid.volume) {
    const message = `The shell has ${(100 * mass.volume / solid.volume).toFixed(1)}% of the solid's mass.`;
    return [{ ...error, size: excess, unit: "mm3", message }];
  }
  const fault = centreFault(mass, solid, distance(...shape.bounds()), thickness / 2);
  return fault
    ? [{
      ...error,
      size: distance(mass.centre, solid.centre),
      unit: "mm",
      message: `The shell is out of balance: ${fault}.`,
    }]
    : [];
}
