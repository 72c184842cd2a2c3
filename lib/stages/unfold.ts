import { z } from "zod";
import { toCsv } from "../bend/export/csv.ts";
import { combine, moveBrep } from "../brep/bodies.ts";
import { writeStep } from "../formats/step/write_step.ts";
import { writeZip } from "../formats/zip.ts";
import { translation } from "../geometry/transform.ts";
import type { Vec2, Vec3 } from "../geometry/vec.ts";
import { survey } from "../inspect/survey.ts";
import { FORM_MODES } from "../parameters/definitions.ts";
import { Refusal } from "../refusal.ts";
import { type Sheet, type Side, SIDES } from "../sheet/sheet.ts";
import { flatDxf, flatSvg, shortFigure } from "../unfold/drawing.ts";
import type { Flat, FlatBend } from "../unfold/flat.ts";
import { flatSolid } from "../unfold/solid.ts";
import { partRuleOptions, partRulesOf, requireBends } from "./bend_rule.ts";
import { batchOf, type BodyEntry, counted, entriesOf, linesOf, readBodies, warningsOf } from "./bodies.ts";
import type { BendEntry } from "./neutral.ts";
import { bestEffortOption, choiceOption, commonOptions, numberOption } from "./options.ts";
import {
  distinct,
  eachPart,
  figuresOf,
  type FlatFigures,
  loftOptions,
  type Part,
  partsList,
  perBody,
  type Sameness,
  type Study,
  study,
} from "./parts.ts";
import type { Content, Report, Stage } from "./stage.ts";
import type { Brep } from "../brep/brep.ts";
import { Shape } from "../brep/shape.ts";
import { type Colour, type Layer, STEEL, writeGlb } from "../formats/glb.ts";

export interface FlatBendEntry extends Omit<BendEntry, "faces">, Pick<FlatBend, "direction" | "length"> {
  /** The ends of each piece of its line. */
  readonly lines: readonly (readonly [Vec2, Vec2])[];
}

export interface UnfoldFigures extends FlatFigures, Sameness {
  readonly valid: boolean;
  readonly errors: readonly string[];
  readonly thickness: number;
  readonly side: Side;
  readonly bends: readonly FlatBendEntry[];
}

export interface UnfoldReport extends Report {
  /** Every body has a flat that passed its checks. */
  readonly valid: boolean;
  readonly bodies: readonly BodyEntry<UnfoldFigures>[];
}

/** A part that has a flat. */
interface Blank {
  readonly part: Part<Study>;
  readonly name: string;
  /** Its files' name, without the ending. */
  readonly stem: string;
  readonly sheet: Sheet;
  readonly flat: Flat;
  readonly bends: readonly FlatBendEntry[];
}

/** In millimetres, between the flats of one file. */
const SPACING = 20;
const LONGEST_STEM = 80;

function bendsOf({ allowances }: Study, flat: Flat): FlatBendEntry[] {
  return allowances!.bends.map(({ faces: _, ...entry }, i) => {
    const { direction, length, lines } = flat.bends[i];
    return { ...entry, direction, length, lines: lines.map(({ from, to }) => [from, to] as const) };
  });
}

function blanksOf(parts: readonly Part<Study>[]): Blank[] {
  const taken = new Set<string>();
  return parts.flatMap((part) => {
    const { result, copies: [{ name, index }] } = part;
    if (result instanceof Refusal || result.flat instanceof Refusal) return [];
    // No name may leave the archive's folder, be a device's on Windows, or differ from another only in case.
    let stem = [...name.replace(/[^\p{L}\p{N} ()+,_.-]/gu, "_").replace(/^[ .-]+|[ .]+$/g, "")].slice(0, LONGEST_STEM)
      .join("");
    if (/^(con|prn|aux|nul|com\d|lpt\d|)(\.|$)/i.test(stem)) stem = `body${index}${stem && "-"}${stem}`;
    while (taken.has(stem.toLowerCase())) stem += `-${index}`;
    taken.add(stem.toLowerCase());
    return [{ part, name, stem, sheet: result.sheet as Sheet, flat: result.flat, bends: bendsOf(result, result.flat) }];
  });
}

function captionOf({ name, part, flat, bends }: Blank, side: Side): string[] {
  const { size, cutLength, pierces } = figuresOf(flat),
    factors = new Set(bends.map(({ kFactor }) => shortFigure(kFactor, 3)));
  const rules = new Set(
    bends.map(({ table }) => table ? `table ${table.name}` : factors.size > 1 ? "K by bend" : `K ${[...factors]}`),
  );
  return [
    name,
    ...flat.errors.map((error) => `DO NOT CUT: ${error}.`),
    `Quantity ${part.copies.length}, ${shortFigure(flat.thickness, 3)} mm thick, ${
      size.map((length) => shortFigure(length)).join(" x ")
    } mm, ` +
    `${shortFigure(cutLength, 0)} mm of cut, ${counted(pierces, "pierce")}`,
    ...bends.length
      ? [
        `${counted(bends.length, "bend")}, ${
          [...rules].join(", ")
        }. The ${side} skin faces you, and UP is towards you.`,
      ]
      : [],
  ];
}

function bendList(blanks: readonly Blank[]): string {
  const columns = ["angle", "radius", "length", "kFactor", "allowance", "deduction"] as const;
  return toCsv([
    ["part", "bend", "direction", ...columns, "x1", "y1", "x2", "y2"],
    ...blanks.flatMap(({ name, bends }) =>
      bends.map((bend) => {
        const figures = [...columns.map((column) => bend[column]), ...bend.lines[0][0], ...bend.lines.at(-1)![1]];
        return [
          name,
          bend.id,
          bend.direction,
          ...figures.map((figure) => figure === null ? null : shortFigure(figure, 4)),
        ];
      })
    ),
  ]);
}

/** The flats as solids, side by side, each with its distance from the first. */
function laidOut(blanks: readonly Blank[]): { solid: Brep; flat: Flat; shift: number }[] {
  let reached = 0;
  return blanks.map(({ sheet, flat, name }) => {
    const shift = reached;
    reached += flat.size[1] + SPACING;
    return { solid: moveBrep(translation([0, shift, 0]), flatSolid(sheet, flat, name)), flat, shift };
  });
}

const BEND_COLOURS: Record<FlatBend["direction"], Colour> = { up: [0.02, 0.35, 0.05, 1], down: [0.7, 0.02, 0.03, 1] };

function flatLayers(blanks: readonly Blank[]): Layer[] {
  return laidOut(blanks).flatMap(({ solid, flat, shift }) => [
    { name: solid.bodies[0].name, colour: STEEL, shape: new Shape(solid) },
    ...[...Map.groupBy(flat.bends, ({ direction }) => direction)].map(([direction, bends]) => ({
      name: `bend ${direction}`,
      colour: BEND_COLOURS[direction],
      lines: bends.flatMap(({ lines }) => lines).flatMap(({ from, to }) => [from, to])
        .map(([x, y]): Vec3 => [x, y + shift, flat.thickness]),
    })),
  ]);
}

const formats = ["dxf", "svg", "step", "csv", "zip", "glb"] as const;
const options = z.object({
  ...partRuleOptions,
  side: choiceOption(SIDES).default("top").describe("The skin that faces up: top, the larger (default), or bottom."),
  formUnfoldMode: choiceOption(FORM_MODES).default("contour")
    .describe(`What the flat shows of a form: ${FORM_MODES.join(", ")} (default contour).`),
  ...loftOptions,
  bendLineExtent: numberOption("a length in millimetres, from -1000 to 1000", (length) => Math.abs(length) <= 1000)
    .default(0)
    .describe("How far bend lines pass the contour, in millimetres. Under 0 they stop short."),
  bestEffort: bestEffortOption,
  ...commonOptions(formats),
});

export const unfoldStage: Stage<"file", typeof options, UnfoldReport, typeof formats[number]> = {
  name: "unfold",
  title: "Make a flat pattern",
  description: "Makes the flat pattern of each sheet-metal part, with the allowances of your bend rule.",
  inputs: ["file"],
  formats,
  options,
  async run({ file }, given, context) {
    const { side, formUnfoldMode: formMode, loftUnfoldMode: loftMode, samples, bendLineExtent, bestEffort } = given;
    const rules = await partRulesOf(given, context.tables, context.limits),
      { bodies, warnings } = await readBodies(file, given.body, context);
    const parts = await eachPart(
      bodies,
      context,
      ({ brep }) => study(survey(brep), rules, { side, formMode, loftMode, samples, bendLineExtent, bestEffort }),
    );
    const batch = batchOf(
      bodies,
      perBody(parts, (result, _, sameness) => {
        const { flat, allowances } = result;
        if (flat instanceof Refusal) return flat;
        return {
          found: {
            valid: !flat.errors.length,
            errors: flat.errors,
            ...sameness,
            thickness: flat.thickness,
            side,
            ...figuresOf(flat),
            bends: bendsOf(result, flat),
          },
          warnings: sameness.sameAs === null ? [...allowances!.warnings, ...flat.warnings] : [],
        };
      }),
    );
    const blanks = blanksOf(parts);
    requireBends(rules, blanks.flatMap(({ bends }) => bends.map(({ id }) => id)));

    const draw = { dxf: flatDxf, svg: flatSvg };
    const archive = async (format: keyof typeof draw): Promise<Uint8Array<ArrayBuffer>> => {
      const names = new Map(blanks.map(({ part, stem }) => [part, `${stem}.${format}`])),
        members: [string, string][] = [];
      for (const blank of blanks) {
        members.push([names.get(blank.part)!, await draw[format](blank.flat, captionOf(blank, side))]);
      }
      return writeZip({ ...Object.fromEntries(members), "parts.csv": partsList(parts, (part) => names.get(part)) });
    };
    const drawn = async (format: keyof typeof draw): Promise<Content> =>
      bodies.length > 1 ? { zipped: await archive(format) } : draw[format](blanks[0].flat, captionOf(blanks[0], side));
    return {
      report: {
        valid: batch.done.filter(({ found }) => found.valid).length === bodies.length,
        bodies: entriesOf(batch, ({ found }) => found),
        warnings: [...warnings, ...warningsOf(batch)],
      },
      writers: {
        dxf: () => drawn("dxf"),
        svg: () => drawn("svg"),
        step: () => writeStep(combine(laidOut(blanks).map(({ solid }) => solid))),
        glb: () => writeGlb(flatLayers(blanks)),
        csv: () => bendList(blanks),
        zip: () => archive("dxf"),
      },
    };
  },
  summarise: ({ bodies }) =>
    linesOf<UnfoldFigures>(
      distinct<UnfoldFigures>(bodies),
      ({ size, thickness, bends, cutLength, pierces, quantity }) =>
        `Flat: ${size.map((length) => shortFigure(length)).join(" × ")} mm, ${shortFigure(thickness, 3)} mm thick, ${
          counted(bends.length, "bend")
        }, ` +
        `${shortFigure(cutLength, 0)} mm of cut, ${counted(pierces, "pierce")}${
          quantity > 1 ? `; quantity ${quantity}` : ""
        }`,
    ),
};
