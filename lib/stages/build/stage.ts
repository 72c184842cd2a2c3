import { z } from "zod";
import { toCsv } from "../../bend/export/csv.ts";
import { boundsOf } from "../../brep/bounds.ts";
import { Shape } from "../../brep/shape.ts";
import { type AbleEntry, ableOf } from "../../build/able.ts";
import type { Values } from "../../build/fields.ts";
import { surfaceAt } from "../../build/surface.ts";
import { ownerOf } from "../../build/tree.ts";
import { listed, unique } from "../../collections.ts";
import { writeGlb } from "../../formats/meshes/write_glb.ts";
import { writeZip } from "../../formats/zip.ts";
import { sub, type Vec2, type Vec3 } from "../../geometry/vec.ts";
import { checkSheet } from "../../inspect/checks/checks.ts";
import type { RuleBreach, RuleLimits } from "../../inspect/checks/rules.ts";
import { refusalFor } from "../../midsurface/verify.ts";
import type { Given } from "../../parameters/parameters.ts";
import { orRefusal, Refusal } from "../../refusal.ts";
import type { BendEntry } from "../../sheet/allowances.ts";
import { flatDxf } from "../../unfold/cut_file.ts";
import { flatSvg, shortFigure } from "../../unfold/drawing.ts";
import { figuresOf } from "../../unfold/flat.ts";
import { flatLayers } from "../../unfold/side_by_side.ts";
import { flatSolid } from "../../unfold/solid.ts";
import { materialsOf, partRuleOptions, requireBends } from "../bend_rule.ts";
import { batchOf, type BodyEntry, type BodyResult, counted, entriesOf, linesOf, warningsOf } from "../bodies.ts";
import {
  inMillimetres,
  inUnit,
  lengthsIn,
  saidIn,
  type ShopUnit,
  shopUnitOption,
  valuesInMillimetres,
  withUnit,
} from "../inches.ts";
import { inspectOptions, readChecks } from "../inspect/options.ts";
import { choiceOption, fileOptions } from "../options.ts";
import type { Content, Report, Stage } from "../stage.ts";
import { buildPart, studyTree, TREE_FIELDS, treeIn, type TreePart } from "../trees.ts";
import { bendsOf, type Blank, captionOf, type FlatBendEntry, stemMaker } from "../unfold/blanks.ts";
import { shapeWriters } from "../writers.ts";
import { type Variant, variantsOf, variantsOption } from "./variants.ts";

/** A bend has its line and direction only if the part has a flat. */
export interface BuiltBend extends BendEntry, Partial<Pick<FlatBendEntry, "direction" | "length" | "lines">> {
  readonly feature: string;
}

export interface Headline {
  readonly volume: number;
  /** Along x, y and z. */
  readonly size: Vec3;
  /** Null if the flat would overlap itself. */
  readonly flatSize: Vec2 | null;
  readonly bends: readonly BuiltBend[];
  readonly able: readonly AbleEntry[];
}

export interface BuildFigures extends Headline {
  readonly thickness: number;
  /** The bend table's name for that stock. */
  readonly gauge: string | null;
  readonly cutLength: number | null;
  readonly pierces: number | null;
  /** The name of each face of the solid. */
  readonly faces: readonly string[];
  readonly parameters: Values;
  /** The manufacturability rules that it breaks. */
  readonly warnings: readonly RuleBreach[];
}

/** The figures at the top are there unless there are rows of parameters. */
export interface BuildReport extends Report, Partial<Headline> {
  readonly unit: ShopUnit;
  /** Every variant was built. */
  readonly valid: boolean;
  readonly bodies: readonly BodyEntry<BuildFigures>[];
}

const formats = ["step", "brep", "glb", "dxf", "svg"] as const;
const SHAPES = ["solid", "midsurface", "flat"] as const;
const options = z.object({
  parameters: variantsOption,
  shape: choiceOption(SHAPES).default("solid").describe(
    "What step, brep and glb hold: solid (default), midsurface or flat.",
  ),
  ...partRuleOptions,
  unit: shopUnitOption,
  checks: inspectOptions.checks,
  ...fileOptions(formats),
});

type Options = z.output<typeof options>;
type Files = Record<typeof formats[number], () => Promise<string | Uint8Array<ArrayBuffer>> | string>;
type Result = BodyResult<BuildFigures> & { readonly files: Files };

/** The solid, or what `shape` asks for in its place. */
function shapeOf(part: TreePart, shape: Options["shape"], blank: () => Blank): Shape {
  if (shape === "solid") return part.built.shape;
  if (shape === "flat") return new Shape(flatSolid(blank().sheet, blank().flat, blank().name));
  const surface = surfaceAt(part.built, part.sheet(), 0.5);
  const { failures } = surface;
  if (failures.length) throw refusalFor(failures);
  return surface.shape;
}

function resultOf(part: TreePart, notes: readonly string[], given: Options, limits: RuleLimits): Result {
  const { built, values } = part;
  const { shape, model, origins } = built;
  const { name } = shape.brep.bodies[0];
  const { sheet, flat, allowances } = studyTree(part, { side: "top" });
  const hasFlat = !(flat instanceof Refusal);
  const blank = (): Blank => {
    if (!hasFlat) throw flat;
    return {
      name,
      quantity: 1,
      gauge: allowances!.gauge,
      shape,
      sheet: part.sheet(),
      flat,
      bends: bendsOf(allowances!, flat),
    };
  };
  if (
    !hasFlat && flat.code === "badTree" ||
    [given.format, ...given.outputs ?? []].some((each) => each === "dxf" || each === "svg")
  ) blank();
  const shown = shapeOf(part, given.shape, blank);
  const inFlat = hasFlat ? blank().bends : [];
  const figures = hasFlat ? figuresOf(flat) : undefined;
  const findings = sheet instanceof Refusal ? [] : checkSheet(sheet, flat, limits, []);
  const [low, high] = boundsOf(shape);
  const bends = (allowances?.bends ?? []).map((bend, i) => ({
    ...bend,
    ...inFlat[i],
    feature: ownerOf((model.loft ?? model.bends[i].run).name),
  }));
  requireBends(given, bends.map(({ id }) => id));
  const rules = unique(findings.map(({ rule }) => rule));
  return {
    found: {
      volume: shape.volume(),
      size: sub(high, low),
      flatSize: figures?.size ?? null,
      bends,
      able: ableOf(built),
      thickness: model.thickness,
      gauge: allowances?.gauge ?? null,
      cutLength: figures?.cutLength ?? null,
      pierces: figures?.pierces ?? null,
      faces: origins.map((origin) => origin.name),
      parameters: values,
      warnings: findings,
    },
    warnings: [
      ...notes,
      ...allowances?.warnings ?? [],
      ...hasFlat ? flat.warnings.map((warning) => saidIn(warning, given.unit)) : [`It has no flat. ${flat.message}`],
      ...rules.length
        ? [`${counted(findings.length, "check")} failed; the body's warnings give the places: ${listed(rules, 11)}.`]
        : [],
    ],
    files: {
      ...shapeWriters([shown]),
      ...given.shape === "flat" && { glb: () => writeGlb(flatLayers([blank()])) },
      dxf: () => flatDxf(blank().flat, captionOf(blank(), "top", given.unit), { unit: given.unit }),
      svg: () => flatSvg(blank().flat, captionOf(blank(), "top", given.unit), given.unit),
    },
  };
}

/** A file for each variant that was built, and a list of them all. */
async function archive(
  entries: BuildReport["bodies"],
  results: readonly (Result | Refusal)[],
  format: keyof Files,
  unit: ShopUnit,
): Promise<Content> {
  const stemOf = stemMaker();
  const members: Record<string, string | Uint8Array<ArrayBuffer>> = {};
  const rows: (string | number | null)[][] = [];
  for (const [i, result] of results.entries()) {
    const entry = entries[i];
    const { name, error, thickness, volume, size = [], flatSize, cutLength } = entry;
    const file = result instanceof Refusal ? null : `${stemOf(entry)}.${format}`;
    if (file) members[file] = await (result as Result).files[format]();
    const figures = [thickness, volume, size[0], size[1], size[2], flatSize?.[0], flatSize?.[1], cutLength];
    const note = result instanceof Refusal ? `Left out. ${error!.detail}` : result.warnings.join(" ");
    rows.push([
      name,
      file,
      ...figures.map((figure) => typeof figure === "number" ? shortFigure(figure, unit === "mm" ? 3 : 5) : null),
      note,
    ]);
  }
  const head = ["name", "file", "thickness", "volume", "x", "y", "z", "flatLength", "flatWidth", "cutLength", "note"];
  return { zipped: await writeZip({ ...members, "variants.csv": toCsv([head, ...rows]) }) };
}

export const buildStage: Stage<"file", typeof options, BuildReport, typeof formats[number]> = {
  name: "build",
  title: "Build a part from parameters",
  description: "Builds a sheet-metal part from a feature tree: its folded solid, its flat pattern or its midsurface.",
  inputs: ["file"],
  inline: TREE_FIELDS,
  textOptions: ["parameters"],
  formats,
  options,
  async run({ file }, sent, context) {
    const { limits } = context;
    const given = inMillimetres(sent);
    const { unit } = given;
    const tree = treeIn(file, limits);
    const limitsAt = await readChecks(given.checks, limits);
    if (!tree) throw new Refusal("malformedTree", 'build takes a feature tree: JSON with "parameters" and "features".');
    const isLength = lengthsIn(tree);
    const rows = typeof given.parameters === "string" || Array.isArray(given.parameters) ? given.parameters : undefined;
    const { variants, warnings } = rows
      ? await variantsOf(rows, tree, limits)
      : { variants: [{ name: tree.name || "part", parameters: given.parameters as Given }], warnings: [] };
    const names = variants.map(({ name }, index) => ({ index, name }));
    const materialOf = materialsOf(given, names);
    const results: (Result | Refusal)[] = [];
    let faces = 0;
    for (const [index, { name, parameters: typed, material }] of (variants as Variant[]).entries()) {
      context.progress(rows ? `building variant ${results.length + 1} of ${variants.length}` : "building the tree");
      const parameters = valuesInMillimetres(typed, unit, "parameters", isLength);
      const own = { ...given, parameters, material: given.table && material || materialOf({ index, name }) };
      const made = await buildPart({ ...tree, name }, own, context).catch((error) => {
        if (error instanceof Refusal) return error;
        throw error;
      });
      results.push(
        made instanceof Refusal
          ? made
          : orRefusal(() => resultOf(...made, given, limitsAt(made[0].built.model.thickness))),
      );
      if (made instanceof Refusal || (faces += made[0].built.origins.length) <= limits.maxFaces) continue;
      throw new Refusal(
        "tooLarge",
        `The first ${results.length} variants have over ${limits.maxFaces} faces. Send fewer rows at a time.`,
      );
    }
    const batch = batchOf(names, results);
    const bodies = entriesOf(batch, ({ found }) => inUnit(found, unit, isLength));
    const [{ found, files }] = batch.done;
    const { volume, size, flatSize, bends, able } = inUnit(found, unit);
    return {
      report: {
        unit,
        valid: batch.done.length === variants.length,
        ...!rows && { volume, size, flatSize, bends, able },
        bodies,
        warnings: [...warnings, ...warningsOf(batch)],
      },
      writers: rows
        ? Object.fromEntries(formats.map((format) => [format, () => archive(bodies, results, format, unit)]))
        : files,
    };
  },
  summarise: ({ bodies, unit }) =>
    linesOf<BuildFigures>(bodies, ({ size, volume, bends, flatSize }) => {
      const lengths = (each: readonly number[]): string => withUnit(each, unit);
      return `Built: ${lengths(size)}, ${shortFigure(volume, unit === "mm" ? 1 : 3)} ${unit}³, ${
        counted(bends.length, "bend")
      }, ${flatSize ? `flat ${lengths(flatSize)}` : "no flat"}`;
    }).flatMap((line, i) => [
      line,
      ...(bodies[i].warnings ?? []).slice(0, 5).map(({ rule, message }) => `  ${rule}: ${message}`),
    ]),
};
