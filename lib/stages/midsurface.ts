import { z } from "zod";
import { bodyRulesOf, partRuleOptions, requireBends } from "./bend_rule.ts";
import { type BodyEntry, counted, eachBody, entriesOf, linesOf, warningsOf } from "./bodies.ts";
import { MESH_FORMATS, meshOptions, meshWriters, type MidsurfaceFigures, withMesh } from "./meshing.ts";
import { commonOptions } from "./options.ts";
import type { Report, Stage } from "./stage.ts";
import { surfaceOf } from "./surface.ts";
import { requireRange, surfaceOptions } from "./surface_options.ts";
import { readParts, TREE_FIELDS } from "./trees.ts";
import { shapeWriters } from "./writers.ts";

export interface MidsurfaceReport extends Report {
  /** Every body has a midsurface that passed its checks. */
  readonly valid: boolean;
  readonly bodies: readonly BodyEntry<MidsurfaceFigures>[];
}

function sayMidsurface({ patches, bends, junctions, thickness, area, valid, mesh }: MidsurfaceFigures): string {
  const figures = [
    counted(patches.length, "patch"),
    junctions.length ? counted(junctions.length, "junction") : counted(bends.length, "bend"),
    `${patches.some((patch) => Math.abs(patch.thickness / thickness - 1) > 0.1) ? "mostly " : ""}${
      Number(thickness.toFixed(3))
    } mm thick`,
    `${area.toFixed(1)} mm²`,
  ];
  const meshed = mesh
    ? `\nMesh: ${counted(mesh.quads, "quad")} and ${
      counted(mesh.triangles, "triangle")
    } of ${mesh.elementSize} mm, least angle ${mesh.minAngle.toFixed(0)}°`
    : "";
  return `Midsurface: ${figures.join(", ")}${valid ? "" : "; NOT VALID"}${meshed}`;
}

const formats = ["step", "brep", "glb", "stl", ...MESH_FORMATS] as const;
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
    const { all, bodies, warnings } = await readParts(file, given, context);
    const rulesOf = await bodyRulesOf(given, all, context);
    const batch = eachBody(
      bodies,
      context,
      (body) => withMesh(surfaceOf(body.brep, given, rulesOf(body), body.tree), given, context.limits),
    );
    const entries = entriesOf(batch, ({ found }) => found);
    requireBends(given, batch.done.flatMap(({ found }) => found.bends.map(({ id }) => id)));
    return {
      report: {
        valid: entries.every(({ valid }) => valid),
        bodies: entries,
        warnings: [...warnings, ...warningsOf(batch)],
      },
      writers: { ...shapeWriters(batch.done.map(({ shape }) => shape)), ...meshWriters(batch.done) },
    };
  },
  summarise: ({ bodies }) => linesOf<MidsurfaceFigures>(bodies, sayMidsurface),
};
