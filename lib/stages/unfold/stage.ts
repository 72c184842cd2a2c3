import { z } from "zod";
import { type Copy, eachPart, type Part, perBody, type Sameness } from "../../assembly/parts.ts";
import type { PartRules } from "../../bend/rule.ts";
import { writeHingedGlb } from "../../formats/meshes/write_hinged_glb.ts";
import { movePoint } from "../../geometry/transform.ts";
import { radians, type Vec3 } from "../../geometry/vec.ts";
import { opened } from "../../inspect/opened.ts";
import { findPressedIn, type HardwareEntry, type PressedIn, withHardware } from "../../inspect/pressed_in.ts";
import { readingWarnings, type Study, study } from "../../inspect/study.ts";
import { survey } from "../../inspect/survey.ts";
import { FORM_MODES } from "../../parameters/definitions.ts";
import { Refusal } from "../../refusal.ts";
import { type Side, SIDES } from "../../sheet/sheet.ts";
import { figuresOf, type FlatFigures, type Operation } from "../../unfold/flat.ts";
import { leavesOf } from "../../unfold/hinges.ts";
import type { HoleNote } from "../../unfold/hole_notes.ts";
import type { Rip } from "../../unfold/rips.ts";
import { squaredToBends } from "../../unfold/squared.ts";
import { bodyRulesOf, materialsOf, partRuleOptions, requireBends, RULE_KINDS } from "../bend_rule.ts";
import {
  batchOf,
  type BodyEntry,
  type BodyResult,
  counted,
  distinct,
  entriesOf,
  linesOf,
  warningsOf,
} from "../bodies.ts";
import { inMillimetres, inUnit, saidIn, type ShopUnit, shopUnitOption, withUnit } from "../inches.ts";
import { bestEffortOption, choiceOption, commonOptions, flagOption, lengthOption } from "../options.ts";
import type { Report, Stage } from "../stage.ts";
import { type PartBody, readParts, studyTree, TREE_FIELDS } from "../trees.ts";
import { bendsOf, type Blank, type FlatBendEntry, holesOf } from "./blanks.ts";
import { type FileStyle, FLAT_FORMATS, flatWriters } from "./files.ts";
import { cutFileOptions, loftOptions, shopOptions, thicknessOption } from "./options.ts";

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
  /** Round holes that need more than a cut. */
  readonly holes: readonly HoleNote[];
  /** The seams to weld. */
  readonly rips: readonly Rip[];
  /** The flat goes round a tube's outside, and is no blank. */
  readonly template: boolean;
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

/** Undefined for a part with no flat. */
function blankOf(result: Study | Refusal, name: string, quantity: number): Blank | undefined {
  if (result instanceof Refusal || result.flat instanceof Refusal) return undefined;
  const { flat, shape, allowances } = result;
  const sheet = result.sheet instanceof Refusal || flat.isTemplate ? undefined : result.sheet;
  return { name, quantity, gauge: allowances!.gauge, shape, sheet, flat, bends: bendsOf(allowances!, flat) };
}

/** Whether a part has a flat that passed its checks, or needs none. One that cannot be read may be a sheet. */
function isSettled({ result }: Part<Study>): boolean {
  if (result instanceof Refusal) return false;
  const { flat, hardware } = result;
  return flat instanceof Refusal ? hardware !== undefined || result.class !== "poorSheet" : !flat.errors.length;
}

const formats = FLAT_FORMATS;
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
  ...shopOptions,
  ...cutFileOptions,
  hinged: flagOption().optional().describe("The glb is one part's flat on hinges, with an animation that folds it up."),
  bestEffort: bestEffortOption,
  ...commonOptions(formats),
});

type Given = z.output<typeof options>;

async function studyBody(body: PartBody, given: Given, rules: PartRules, isAlone: boolean): Promise<Study> {
  const {
    side,
    formUnfoldMode: formMode,
    loftUnfoldMode: loftMode,
    samples,
    bendLineExtent,
    bestEffort,
    bendRadius,
    rip,
  } = given;
  const brakeAngle = given.brakeAngle && radians(given.brakeAngle);
  const modes = { side, formMode, loftMode, samples, bendLineExtent, bestEffort, bendRadius, brakeAngle };
  if (body.tree && bendRadius !== undefined) {
    throw new Refusal("badOption", "A tree has its own radius. Set that in its parameters, and leave bendRadius out.", {
      option: "bendRadius",
    });
  }
  const closed = body.tree
    ? studyTree(body.tree, modes)
    : study(survey(body.brep, given.thickness, isAlone), rules, modes);
  const wantsBlank = bendRadius !== undefined || RULE_KINDS.some((kind) => given[kind] !== undefined);
  const found = rip
    ? await opened(closed, rules, modes, { rip: rip[0] === "auto" ? "auto" : rip, gap: given.ripGap, wantsBlank })
    : closed;
  return given.align === "bends" && !(found.flat instanceof Refusal)
    ? { ...found, flat: squaredToBends(found.flat) }
    : found;
}

function resultOf(
  result: Study,
  copy: Copy,
  sameness: Sameness,
  { side, unit }: Given,
): BodyResult<UnfoldFigures> | Refusal {
  const blank = blankOf(result, copy.name, sameness.quantity);
  if (!blank) return result.flat as Refusal;
  const { flat, gauge, bends } = blank;
  const move = (point: Vec3): Vec3 => movePoint(copy.motion, point);
  const say = (warning: string): string => saidIn(warning, unit);
  return {
    found: {
      valid: !flat.errors.length,
      errors: flat.errors,
      ...sameness,
      thickness: flat.thickness,
      gauge,
      side,
      ...figuresOf(flat),
      bends,
      operations: flat.operations.map((operation) => ({
        ...operation,
        faces: operation.faces.map((face) => copy.faces[face]),
        point: move(operation.point),
      })),
      holes: holesOf(blank, side),
      rips: result.rips?.map((rip) => ({ ...rip, start: move(rip.start), end: move(rip.end) })) ?? [],
      template: flat.isTemplate ?? false,
    },
    warnings: sameness.sameAs === null
      ? [...readingWarnings(result).map(say), ...result.allowances!.warnings, ...flat.warnings.map(say)]
      : [],
  };
}

function styleOf(given: Given): FileStyle {
  const { unit, side, dxfVersion: version, dxfEntities: entities, foldMarkSize, bendLineExtent } = given;
  const layers = given.layers && new Map(given.layers);
  if (given.foldMarks === "etch" && layers && !layers.has("ETCH")) {
    throw new Refusal("badOption", "foldMarks=etch draws on the layer ETCH, which layers leaves out. Add it there.", {
      option: "layers",
    });
  }
  const foldMarks = given.foldMarks ?? (layers?.has("ETCH") ? "etch" : undefined);
  const holeMarks = given.holeMarks ?? layers?.has("HOLES") ?? false;
  return { unit, side, version, entities, layers, foldMarks, foldMarkSize, bendLineExtent, holeMarks };
}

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
    const { unit } = given;
    const style = styleOf(given);
    const withMaterial = { ...given, materialNeedsNoTable: [given.format, ...given.outputs ?? []].includes("pdf") };
    const { all, bodies, warnings } = await readParts(file, withMaterial, context);
    if (given.rip && given.rip[0] !== "auto" && bodies.length > 1) {
      throw new Refusal("badOption", "Each part numbers its own bends. Pick one with body, or give rip=auto.", {
        option: "rip",
      });
    }
    const rulesOf = await bodyRulesOf(withMaterial, all, context);
    const materialOf = materialsOf(given, all);
    const parts = await eachPart(
      bodies,
      (body) => materialOf(body)?.toLowerCase(),
      context,
      (body) => studyBody(body, given, rulesOf(body), bodies.length === 1),
    );
    const batch = batchOf(bodies, perBody(parts, (result, copy, sameness) => resultOf(result, copy, sameness, given)));
    const blanks = parts.flatMap((part) => {
      const [first] = part.copies;
      const blank = blankOf(part.result, first.name, part.copies.length);
      return blank ? [{ ...blank, part, material: materialOf(first) }] : [];
    });
    requireBends(given, blanks.flatMap(({ bends }) => bends.map(({ id }) => id)));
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
        ...flatWriters(blanks, parts, style),
        ...given.hinged && { glb: () => writeHingedGlb(leavesOf(blanks[0].flat)) },
      },
    };
  },
  summarise: ({ bodies, unit }) =>
    linesOf<UnfoldFigures>(
      distinct<UnfoldFigures>(bodies),
      ({ size, thickness, bends, cutLength, pierces, quantity, template }) =>
        `${template ? "Wrap template" : "Flat"}: ${withUnit(size, unit)}, ${withUnit([thickness], unit, 3)} thick, ${
          counted(bends.length, "bend")
        }, ` +
        `${withUnit([cutLength], unit, 0)} of cut, ${counted(pierces, "pierce")}${
          quantity > 1 ? `; quantity ${quantity}` : ""
        }`,
    ),
};
