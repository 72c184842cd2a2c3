import { z } from "zod";
import { eachPart, type Part, perBody, type Sameness } from "../../assembly/parts.ts";
import { toCsv } from "../../bend/export/csv.ts";
import { combine } from "../../brep/bodies.ts";
import { writeGlb } from "../../formats/meshes/write_glb.ts";
import { writeStep } from "../../formats/step/write_step.ts";
import { writeZip } from "../../formats/zip.ts";
import { movePoint } from "../../geometry/transform.ts";
import { findPressedIn, type HardwareEntry, type PressedIn, withHardware } from "../../inspect/pressed_in.ts";
import { readingWarnings, type Study, study } from "../../inspect/study.ts";
import { survey } from "../../inspect/survey.ts";
import { FORM_MODES } from "../../parameters/definitions.ts";
import { Refusal } from "../../refusal.ts";
import { type Sheet, type Side, SIDES } from "../../sheet/sheet.ts";
import { flatDxf, flatSvg, shortFigure } from "../../unfold/drawing.ts";
import { figuresOf, type FlatFigures, type Operation } from "../../unfold/flat.ts";
import { flatLayers, laidOut } from "../../unfold/side_by_side.ts";
import { bodyRulesOf, materialsOf, partRuleOptions, requireBends } from "../bend_rule.ts";
import { batchOf, type BodyEntry, counted, distinct, entriesOf, linesOf, warningsOf } from "../bodies.ts";
import { inMillimetres, inUnit, saidIn, type ShopUnit, shopUnitOption, withUnit } from "../inches.ts";
import { partsList } from "../inspect/parts_list.ts";
import { bestEffortOption, choiceOption, commonOptions, lengthOption } from "../options.ts";
import type { Content, Report, Stage } from "../stage.ts";
import { readParts, studyTree, TREE_FIELDS } from "../trees.ts";
import { bendsOf, type Blank, captionOf, type FlatBendEntry, stemMaker } from "./blanks.ts";
import { loftOptions, thicknessOption } from "./options.ts";

export interface UnfoldFigures extends FlatFigures, Sameness {
  readonly valid: boolean;
  readonly errors: readonly string[];
  readonly thickness: number;
  /** The bend table's name for that stock. */
  readonly gauge: string | null;
  readonly side: Side;
  readonly bends: readonly FlatBendEntry[];
  /** What is left to do after cutting and bending. */
  readonly operations: readonly Operation[];
}

export interface UnfoldReport extends Report {
  readonly unit: ShopUnit;
  /** Every body has a flat that passed its checks. */
  readonly valid: boolean;
  /** Every sheet has. Hardware and other solids do not count. */
  readonly sheetsValid: boolean;
  readonly bodies: readonly (BodyEntry<UnfoldFigures> & HardwareEntry)[];
  readonly pressedIn: readonly PressedIn[];
}

function blanksOf(parts: readonly Part<Study>[]): (Blank & { part: Part<Study>; stem: string })[] {
  const stemOf = stemMaker();
  return parts.flatMap((part) => {
    const { result, copies } = part;
    if (result instanceof Refusal || result.flat instanceof Refusal) return [];
    const { flat, sheet, allowances } = result;
    const [{ name }] = copies;
    const bends = bendsOf(allowances!, flat);
    return [{
      part,
      name,
      quantity: copies.length,
      gauge: allowances!.gauge,
      stem: stemOf(copies[0]),
      sheet: sheet as Sheet,
      flat,
      bends,
    }];
  });
}

/** Whether a part has a flat that passed its checks, or needs none. One that cannot be read may be a sheet. */
function isSettled({ result }: Part<Study>): boolean {
  if (result instanceof Refusal) return false;
  const { flat, hardware } = result;
  return flat instanceof Refusal ? hardware !== undefined || result.class !== "poorSheet" : !flat.errors.length;
}

function bendList(blanks: readonly Blank[], unit: ShopUnit): string {
  const columns = ["angle", "radius", "length", "kFactor", "allowance", "deduction"] as const;
  return toCsv([
    ["part", "bend", "direction", ...columns, "x1", "y1", "x2", "y2"],
    ...blanks.flatMap(({ name, bends }) =>
      inUnit(bends, unit).map((bend) => {
        const figures = [...columns.map((column) => bend[column]), ...bend.lines[0][0], ...bend.lines.at(-1)![1]];
        return [
          name,
          bend.id,
          bend.direction,
          ...figures.map((figure) => figure === null ? null : shortFigure(figure, unit === "mm" ? 4 : 5)),
        ];
      })
    ),
  ]);
}

const formats = ["dxf", "svg", "step", "csv", "zip", "glb"] as const;
const options = z.object({
  ...partRuleOptions,
  side: choiceOption(SIDES).default("top").describe("The skin that faces up: top, the larger (default), or bottom."),
  formUnfoldMode: choiceOption(FORM_MODES).optional()
    .describe(`What the flat shows of a form: ${FORM_MODES.join(", ")} (default contour).`),
  unit: shopUnitOption,
  thickness: thicknessOption,
  ...loftOptions,
  bendLineExtent: lengthOption("a length from -1000 to 1000", (length) => Math.abs(length) <= 1000)
    .optional()
    .describe("How far bend lines pass the contour (default 0). Under 0 they stop short."),
  bestEffort: bestEffortOption,
  ...commonOptions(formats),
});

export const unfoldStage: Stage<"file", typeof options, UnfoldReport, typeof formats[number]> = {
  name: "unfold",
  title: "Make a flat pattern",
  description: "Makes the flat pattern of each sheet-metal part, with the allowances of your bend rule.",
  inputs: ["file"],
  inline: TREE_FIELDS,
  formats,
  options,
  async run({ file }, sent, context) {
    const given = inMillimetres(sent);
    const { unit, side, formUnfoldMode: formMode, loftUnfoldMode: loftMode, samples, bendLineExtent, bestEffort } =
      given;
    const modes = { side, formMode, loftMode, samples, bendLineExtent, bestEffort };
    const { all, bodies, warnings } = await readParts(file, given, context);
    const rulesOf = await bodyRulesOf(given, all, context);
    const materialOf = materialsOf(given, all);
    const parts = await eachPart(
      bodies,
      (body) => materialOf(body)?.toLowerCase(),
      context.progress,
      (body) =>
        body.tree
          ? studyTree(body.tree, modes)
          : study(survey(body.brep, given.thickness, bodies.length === 1), rulesOf(body), modes),
    );
    const say = (warning: string): string => saidIn(warning, unit);
    const batch = batchOf(
      bodies,
      perBody(parts, (result, copy, sameness) => {
        const { flat, allowances } = result;
        if (flat instanceof Refusal) return flat;
        return {
          found: {
            valid: !flat.errors.length,
            errors: flat.errors,
            ...sameness,
            thickness: flat.thickness,
            gauge: allowances!.gauge,
            side,
            ...figuresOf(flat),
            bends: bendsOf(allowances!, flat),
            operations: flat.operations.map((operation) => ({
              ...operation,
              faces: operation.faces.map((face) => copy.faces[face]),
              point: movePoint(copy.motion, operation.point),
            })),
          },
          warnings: sameness.sameAs === null
            ? [...readingWarnings(result).map(say), ...allowances!.warnings, ...flat.warnings.map(say)]
            : [],
        };
      }),
    );
    const blanks = blanksOf(parts);
    requireBends(given, blanks.flatMap(({ bends }) => bends.map(({ id }) => id)));

    const draw = { dxf: flatDxf, svg: flatSvg };
    const archive = async (format: keyof typeof draw): Promise<Uint8Array<ArrayBuffer>> => {
      const names = new Map(blanks.map(({ part, stem }) => [part, `${stem}.${format}`]));
      const members: [string, string][] = [];
      for (const blank of blanks) {
        members.push([names.get(blank.part)!, await draw[format](blank.flat, captionOf(blank, side, unit), unit)]);
      }
      return writeZip({
        ...Object.fromEntries(members),
        "parts.csv": partsList(parts, unit, (part) => names.get(part)),
      });
    };
    const drawn = async (format: keyof typeof draw): Promise<Content> =>
      bodies.length > 1
        ? { zipped: await archive(format) }
        : draw[format](blanks[0].flat, captionOf(blanks[0], side, unit), unit);
    return {
      report: {
        unit,
        valid: batch.done.filter(({ found }) => found.valid).length === bodies.length,
        sheetsValid: parts.every(isSettled),
        bodies: withHardware(entriesOf(batch, ({ found }) => inUnit(found, unit)), parts),
        pressedIn: inUnit(findPressedIn(parts), unit),
        warnings: [...warnings, ...warningsOf(batch)],
      },
      writers: {
        dxf: () => drawn("dxf"),
        svg: () => drawn("svg"),
        step: () => writeStep(combine(laidOut(blanks).map(({ solid }) => solid))),
        glb: () => writeGlb(flatLayers(blanks)),
        csv: () => bendList(blanks, unit),
        zip: () => archive("dxf"),
      },
    };
  },
  summarise: ({ bodies, unit }) =>
    linesOf<UnfoldFigures>(
      distinct<UnfoldFigures>(bodies),
      ({ size, thickness, bends, cutLength, pierces, quantity }) =>
        `Flat: ${withUnit(size, unit)}, ${withUnit([thickness], unit, 3)} thick, ${counted(bends.length, "bend")}, ` +
        `${withUnit([cutLength], unit, 0)} of cut, ${counted(pierces, "pierce")}${
          quantity > 1 ? `; quantity ${quantity}` : ""
        }`,
    ),
};
