/** The options that `inspect` shares with `unfold`. */
import { z } from "zod";
import { DXF_VERSIONS } from "../../formats/dxf.ts";
import { LAYER_NAMES } from "../../unfold/cut_file.ts";
import { LOFT_MODES, MOST_SAMPLES } from "../../unfold/flat.ts";
import { choiceOption, flagOption, lengthOption, listOption, numberOption } from "../options.ts";

export const loftOptions = {
  loftUnfoldMode: choiceOption(LOFT_MODES).default("triangulation")
    .describe(`How a bend that is no cylinder or cone is laid flat: ${LOFT_MODES.join(", ")} (default triangulation).`),
  samples: numberOption(
    `a whole number from 1 to ${MOST_SAMPLES}`,
    (count) => Number.isInteger(count) && count >= 1 && count <= MOST_SAMPLES,
  )
    .optional().describe("The strips that such a bend is divided into (default: enough for rims within 0.002 mm)."),
} satisfies z.ZodRawShape;

export const thicknessOption = lengthOption("a length above 0", (length) => length > 0).optional()
  .describe("The stock's thickness, where a part could be read in two ways (default: measured).");

const BEND_RADIUS = 'a length from 0, or "table"';
const RIP = '"auto", or bends such as bend3,bend7';
const LAYERS = `layers out of ${LAYER_NAMES.join(", ")}, each with any new name after a colon, as in OUTER:CUT`;

/** From a list, or from JSON with a new name for each layer. */
function readLayers(given: string | readonly string[] | Readonly<Record<string, string>>): unknown {
  const text = typeof given === "string" ? given : JSON.stringify(given);
  return text.replace(/^\s*[{[]|[}\]]\s*$|"/g, "").split(/[,;]/).map((each) =>
    each.split(/[:=]/).map((part) => part.trim())
  )
    .map(([layer, name = layer.toUpperCase(), ...rest]) => [layer.toUpperCase(), name, ...rest]);
}

/** How the part is made. */
export const shopOptions = {
  bendRadius: z.union(
    [choiceOption(["table"] as const), lengthOption(BEND_RADIUS, (radius) => radius >= 0)],
    BEND_RADIUS,
  ).optional()
    .describe('The inside radius that the tool makes of sharp and nominal corners, or "table" for the stock\'s.'),
  rip: listOption(z.string(RIP).toLowerCase().regex(/^(auto|bend\d+)$/, RIP))
    .refine((ids) => ids.length === 1 || ids.length > 1 && !ids.includes("auto"), RIP).optional()
    .describe('Opens a closed profile or box: "auto", or the ids of the bends to cut. A tube gets a wrap template.'),
  ripGap: lengthOption("a length above 0", (gap) => gap > 0).optional()
    .describe("The width of a rip (default a tenth of the thickness, and at least 0.1 mm)."),
  brakeAngle: numberOption("an angle from 1 to 45", (angle) => angle >= 1 && angle <= 45, "angle").optional()
    .describe(
      "Every cone and loft gets a fan of lines, bent by at most this each (default: 10, and only if too tight to roll).",
    ),
  align: choiceOption(["rectangle", "bends"] as const).optional()
    .describe("Lay the flat in its smallest rectangle (default), or square to its main bends."),
} satisfies z.ZodRawShape;

/** How its cut file is written. */
export const cutFileOptions = {
  dxfVersion: z.preprocess(
    (given: string | number) => String(given).replace(/^r?(?=20)/i, ""),
    choiceOption(DXF_VERSIONS),
  ).optional()
    .describe("R12, 2000 or 2007 (default)."),
  dxfEntities: choiceOption(["polylines", "segments"] as const).optional()
    .describe("polylines and circles (default), or segments: only lines and arcs."),
  layers: z.preprocess(
    readLayers,
    z.array(z.tuple([z.enum(LAYER_NAMES, LAYERS), z.string().regex(/^[\w$-]{1,31}$/, LAYERS)], LAYERS)),
  )
    .optional().describe(`The only DXF layers to write: ${LAYERS}.`),
  foldMarks: choiceOption(["cut", "etch"] as const).optional()
    .describe("Marks the ends of bend lines in the DXF: cut makes notches, and etch short lines."),
  foldMarkSize: lengthOption("a length above 0", (size) => size > 0).optional()
    .describe("The depth of a notch (default 0.5 mm), or the length of an etched line (default 5 mm)."),
  holeMarks: flagOption().optional().describe("Labels countersunk, tapped and formed holes, on the DXF layer HOLES."),
} satisfies z.ZodRawShape;
