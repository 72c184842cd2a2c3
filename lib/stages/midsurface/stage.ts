import { z } from "zod";
import { SOLVER_FORMATS } from "../../solvers/solvers.ts";
import { bodyRulesOf, materialsOf, partRuleOptions, requireBends } from "../bend_rule.ts";
import { batchByPart, type BodyEntry, counted, entriesOf, linesOf, warningsOf } from "../bodies.ts";
import { commonOptions } from "../options.ts";
import type { Report, Stage } from "../stage.ts";
import { type PartBody, readParts, TREE_FIELDS } from "../trees.ts";
import { shapeWriters } from "../writers.ts";
import { surfaceOf } from "./body.ts";
import {
  massRatioOf,
  meshOptions,
  meshWriters,
  type MidsurfaceFigures,
  placeMeshed,
  requireSizes,
  withMesh,
} from "./meshing.ts";
import { requireRange, surfaceOptions } from "./options.ts";

export interface MidsurfaceReport extends Report {
  /** Every body has a midsurface that passed its checks. */
  readonly valid: boolean;
  /** Of all the bodies that have one. */
  readonly massRatio: number;
  readonly bodies: readonly BodyEntry<MidsurfaceFigures>[];
}

/** Walls within this share of the commonest thickness are not worth a "mostly". */
const NEARLY_EVEN = 0.1;

function sayMidsurface(
  { patches, bends, junctions, thickness, area, massRatio, valid, mesh }: MidsurfaceFigures,
): string {
  const varies = patches.some(({ thicknessRange }) =>
    thicknessRange.some((each) => Math.abs(each / thickness - 1) > NEARLY_EVEN)
  );
  const figures = [
    counted(patches.length, "patch"),
    junctions.length ? counted(junctions.length, "junction") : counted(bends.length, "bend"),
    `${varies ? "mostly " : ""}${Number(thickness.toFixed(3))} mm thick`,
    `${area.toFixed(1)} mm²`,
    `${(100 * massRatio).toFixed(1)}% of the mass`,
  ];
  const lines = [`Midsurface: ${figures.join(", ")}${valid ? "" : "; NOT VALID"}`];
  if (mesh) {
    const elements = `${counted(mesh.quads, "quad")} and ${counted(mesh.triangles, "triangle")}`;
    lines.push(`Mesh: ${elements} of ${mesh.elementSize} mm, least angle ${mesh.minAngle.toFixed(0)}°`);
  }
  return lines.join("\n");
}

const formats = ["step", "brep", "glb", "stl", ...SOLVER_FORMATS] as const;
const options = z.object({ ...surfaceOptions, ...partRuleOptions, ...meshOptions, ...commonOptions(formats) });

export const midsurfaceStage: Stage<"file", typeof options, MidsurfaceReport, typeof formats[number]> = {
  name: "midsurface",
  title: "Make a midsurface",
  description: "Makes the connected midsurface of a thin-walled solid, with every hole kept, and its shell mesh.",
  inputs: ["file"],
  inline: TREE_FIELDS,
  formats,
  options,
  async run({ file }, given, context) {
    requireRange(given);
    requireSizes(given);
    const { all, bodies, warnings } = await readParts(file, given, context);
    const rulesOf = await bodyRulesOf(given, all, context);
    const batch = await batchByPart(bodies, context, {
      variantOf: materialsOf(given, all),
      work: (body: PartBody) => withMesh(surfaceOf(body.brep, given, rulesOf(body), body.tree), given, context.limits),
      place: placeMeshed,
    });
    const entries = entriesOf(batch, ({ found }) => found);
    requireBends(given, batch.done.flatMap(({ found }) => found.bends.map(({ id }) => id)));
    return {
      report: {
        valid: entries.every(({ valid }) => valid),
        massRatio: massRatioOf(batch.done),
        bodies: entries,
        warnings: [...warnings, ...warningsOf(batch)],
      },
      writers: { ...shapeWriters(batch.done.map(({ shape }) => shape)), ...meshWriters(batch.done) },
    };
  },
  summarise: ({ bodies }) => linesOf<MidsurfaceFigures>(bodies, sayMidsurface),
};
