import { z } from "zod";
import type { Patches } from "../../formats/meshes/patches.ts";
import { readMesh } from "../../formats/meshes/read_mesh.ts";
import type { CadFile } from "../../kernel/read_cad.ts";
import { orRefusal } from "../../refusal.ts";
import { solidsOfMesh } from "../../repair/solids.ts";
import { SOLVER_FORMATS } from "../../solvers/solvers.ts";
import { bodyRulesOf, materialsOf, partRuleOptions, requireBends } from "../bend_rule.ts";
import {
  type Batch,
  batchByPart,
  batchOf,
  type BodyEntry,
  counted,
  entriesOf,
  linesOf,
  picked,
  warningsOf,
} from "../bodies.ts";
import { commonOptions } from "../options.ts";
import type { Context, Report, Stage } from "../stage.ts";
import { type PartBody, readParts, TREE_FIELDS } from "../trees.ts";
import { massRatioOf, type Meshed, meshOptions, type MidsurfaceFigures, placeMeshed, requireSizes } from "./meshing.ts";
import { assemble, type Groundwork, groundworkOf, type ModelFigures, sayModel } from "./model.ts";
import { deckMaterialsOf, forBodies, modelOptions, requireModel } from "./model_options.ts";
import { requireRange, surfaceOptions } from "./options.ts";
import { requireNoHardware } from "./roster.ts";
import { requireMeshable, shellOf, shellOfFacets } from "./shell.ts";

export interface MidsurfaceReport extends Report, ModelFigures {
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
const options = z.object({
  ...surfaceOptions,
  ...partRuleOptions,
  ...meshOptions,
  ...modelOptions,
  ...commonOptions(formats),
});

type Given = z.output<typeof options>;

interface Shells {
  readonly whole: Batch<Meshed>;
  readonly groundwork: Groundwork;
  readonly warnings: readonly string[];
}

async function meshSolids(file: CadFile, given: Given, context: Context): Promise<Shells> {
  const own = forBodies(given);
  const { warnings, ...parts } = await readParts(file, own, context);
  const groundwork = await groundworkOf(parts, given);
  const rulesOf = await bodyRulesOf(own, parts.all, context);
  const whole = await batchByPart(parts.bodies, context, {
    variantOf: materialsOf(own, parts.all),
    work(body: PartBody) {
      requireNoHardware(groundwork.roster, body.index);
      return shellOf(body.brep, { ...own, sizeOf: groundwork.roster.sizeOf }, rulesOf(body), context, body.tree);
    },
    place: placeMeshed,
  });
  return { whole, groundwork, warnings };
}

function meshFacets(facets: Patches, given: Given, context: Context): Shells {
  requireMeshable(given);
  const { solids, warnings } = solidsOfMesh(facets, context.limits.maxCells, context.progress);
  const all = solids.map((solid, index) => ({ index, name: `body${index}`, solid }));
  const groundwork = {
    roster: { solidOf: (body: number) => solids[body], hardwareOf: () => undefined },
    materials: deckMaterialsOf(given, all, given.table !== undefined),
    labels: () => [],
  };
  const bodies = picked(all, given.body);
  const results = bodies.map(({ solid, name }) => orRefusal(() => shellOfFacets(solid, name, given, context)));
  return { whole: batchOf(bodies, results), groundwork, warnings };
}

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
    requireModel(given);
    const facets = await readMesh(file.bytes, file.name ?? "", context.limits.maxElements);
    const { whole, groundwork, warnings } = facets
      ? meshFacets(facets, given, context)
      : await meshSolids(file, given, context);
    requireBends(given, whole.done.flatMap(({ found }) => found.bends.map(({ id }) => id)));
    const { batch, figures, ...model } = assemble(whole, (shell) => shell, groundwork, given, context);
    const entries = entriesOf(batch, ({ found }) => found);
    const report = {
      valid: entries.every(({ valid }) => valid),
      massRatio: massRatioOf(batch.done),
      bodies: entries,
      ...figures,
      warnings: [...warnings, ...warningsOf(batch), ...model.warnings],
    };
    return { report, writers: model.writers, defaultFormats: model.defaultFormats };
  },
  summarise: (report) => [...linesOf<MidsurfaceFigures>(report.bodies, sayMidsurface), ...sayModel(report)],
};
