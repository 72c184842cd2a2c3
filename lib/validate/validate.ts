import type { KFactorOf } from "./neutral_depth.ts";
import type { Brep } from "../brep/brep.ts";
import { Shape } from "../brep/shape.ts";
import { coarseShapeOf, requireSolid } from "../brep/solid.ts";
import { checkCoverage } from "./coverage.ts";
import { summarise, type ValidationError } from "./findings.ts";
import { checkFreeEdges } from "./free_edges.ts";
import { Material } from "./material.ts";
import { checkPlacement } from "./placement.ts";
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
  readonly geometric: Geometric;
  readonly topological: Topological;
}

/**
 * Checks any surface against one solid, by rays, distances and counts. `tolerance` and `offset` are shares of the
 * thickness; for the neutral layer, `offset` gives each bend's K.
 * It uses nothing of recognition, so that it does not repeat a mistake made there.
 */
export function validateSurface(
  solid: Brep,
  surface: Brep,
  tolerance = 0.05,
  offset: number | KFactorOf = 0.5,
): Validation {
  const material = new Material(requireSolid(coarseShapeOf(solid)));
  const shape = new Shape(surface, material.sag);
  const coverage = checkCoverage(material, shape, tolerance);
  const placement = checkPlacement(material, shape, tolerance, offset);
  const extra = new Set(placement.findings.filter(({ kind }) => kind === "extraPatch").map(({ face }) => face));
  const edges = checkFreeEdges(material, shape, tolerance).filter(({ kind, face }) =>
    kind === "missingPatch" || !extra.has(face)
  );
  const errors = summarise([...coverage.findings, ...placement.findings, ...edges]);
  const topology = checkTopology(material.shape, shape);
  return {
    valid: !errors.length && topology.topological.valid,
    errors: [...errors, ...topology.errors],
    geometric: {
      valid: !errors.length,
      thickness: material.thickness,
      hausdorff: !shape.faces.length ? null : Math.max(coverage.farthest, placement.farthest),
      expectedHausdorff: (typeof offset === "number" ? Math.max(offset, 1 - offset) : 0.5) * material.thickness,
      coverage: coverage.coverage,
      maxOffCentre: placement.deviation,
    },
    topological: topology.topological,
  };
}
