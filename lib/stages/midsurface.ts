import { listed, unique } from "../collections.ts";
import { makeNeutral } from "../midsurface/neutral.ts";
import { partRuleOptions, type PartRules, partRulesOf, requireBends } from "./bend_rule.ts";
import { allowancesOf, type BendEntry, kFactorsIn, requireInSheet } from "./neutral.ts";
import { z } from "zod";
import type { Brep } from "../brep/brep.ts";
import type { Shape } from "../brep/shape.ts";
import type { Surface } from "../geometry/surface.ts";

import { type Checker, loadChecker } from "../kernel/checker.ts";
import type { Failure } from "../midsurface/check.ts";
import { makeMidsurface, type Measure } from "../midsurface/midsurface.ts";
import { Refusal } from "../refusal.ts";
import { recognise } from "../sheet/recognise.ts";
import { type BySide, facesOf } from "../sheet/sheet.ts";
import { validateSurface } from "../validate/validate.ts";
import {
  type BodyEntry,
  counted,
  eachBody,
  entriesOf,
  linesOf,
  readBodies,
  warningsOf,
  type Worked,
} from "./bodies.ts";
import { bestEffortOption, commonOptions, offsetOption } from "./options.ts";
import type { Report, Stage } from "./stage.ts";
import { shapeWriters } from "./writers.ts";

/** A face of the midsurface. Patches are in the order of the faces in the files. */
export interface PatchEntry {
  readonly surface: Surface["kind"];
  /** It joins two depths of the neutral layer. */
  readonly step?: boolean;
  readonly thickness: number;
  readonly area: number;
  /** The solid's faces that it lies between. */
  readonly faces: BySide<readonly number[]>;
}

export interface MidsurfaceFigures {
  readonly valid: boolean;
  readonly errors: readonly Failure[];
  readonly thickness: number;
  readonly offset: number | "neutral";
  readonly area: number;
  readonly patches: readonly PatchEntry[];
  readonly bends: readonly BendEntry[];
  /** Edges of three or more patches, of which an unbranched sheet has none. */
  readonly junctions: readonly never[];
}

export interface MidsurfaceReport extends Report {
  /** Every body has a midsurface that passed its checks. */
  readonly valid: boolean;
  readonly bodies: readonly BodyEntry<MidsurfaceFigures>[];
}

export function failedCheck(errors: readonly { readonly message: string }[], faces: readonly number[]): Refusal {
  const more = errors.length > 1 ? ` (and ${errors.length - 1} more)` : "";
  const detail = `The midsurface failed its checks: ${
    errors[0].message.replace(/\.$/, "")
  }${more}. bestEffort=true returns it all the same.`;
  return new Refusal("failedCheck", detail, { errors, faces: unique(faces) });
}

export function midsurfaceOf(
  brep: Brep,
  offset: number | "neutral",
  bestEffort: boolean,
  accepts: Checker,
  rules: PartRules,
): Worked<MidsurfaceFigures> & { shape: Shape } {
  const measure: Measure = ({ shape, patches }, at) => {
    const sourcesOf = (face: number): number[] => facesOf(patches[face]);
    if (!accepts(shape.brep, shape.faces)) {
      return [{
        check: "faces",
        message: "a patch's outline touches or crosses itself",
        faces: shape.faces.filter((face) => !accepts(shape.brep, [face])).flatMap(sourcesOf),
      }];
    }
    return validateSurface(brep, shape.brep, undefined, at === "neutral" ? kFactorsIn(brep, rules, sheet) : at).errors
      .map(({ kind, message, faces, solidFaces }) => ({
        check: kind,
        message,
        faces: [...solidFaces, ...faces.flatMap(sourcesOf)],
      }));
  };
  const sheet = recognise(brep),
    { thickness } = sheet,
    allowances = allowancesOf(sheet, rules);
  const { shape, patches, failures: errors, compromised } = offset === "neutral"
    ? makeNeutral(sheet, (id) => requireInSheet(id, allowances.bends.find((bend) => bend.id === id)!.kFactor), measure)
    : { ...makeMidsurface(sheet, offset, measure), compromised: [] };
  if (errors.length && !bestEffort) throw failedCheck(errors, errors.flatMap(({ faces }) => faces));

  const ids = (list: readonly { readonly id: string }[]): string => listed(list.map(({ id }) => id));
  const covered = sheet.features.filter(({ type }) => type === "boss" || type === "pocket"),
    uneven = sheet.bends.filter(({ kind }) => kind === "uneven");
  const warnings = [
    ...allowances.warnings,
    compromised.length && `These bends share one depth, for no step fits between them: ${compromised.join(", ")}.`,
    covered.length && `The surface runs on at the sheet's thickness under bosses and pockets: ${ids(covered)}.`,
    (uneven.length || sheet.panels.some(({ even }) => !even)) &&
    `Where the skins are not parallel, the surface keeps its distance from one of them${
      uneven.length ? `: ${ids(uneven)}` : ""
    }.`,
  ].filter((warning) => typeof warning === "string");
  return {
    shape,
    warnings,
    found: {
      valid: !errors.length,
      errors,
      thickness,
      offset,
      area: shape.area(),
      patches: patches.map(({ faces, thickness, step }, face) => ({
        surface: shape.brep.faces[face].surface.kind,
        step,
        thickness,
        area: shape.area(face),
        faces,
      })),
      bends: allowances.bends,
      junctions: [],
    },
  };
}

export function sayMidsurface({ patches, bends, thickness, area, valid }: MidsurfaceFigures): string {
  return `Midsurface: ${counted(patches.length, "patch")}, ${counted(bends.length, "bend")}, ${
    Number(thickness.toFixed(3))
  } mm thick, ${area.toFixed(1)} mm²${valid ? "" : "; NOT VALID"}`;
}

const formats = ["step", "brep", "glb", "stl"] as const;
const options = z.object({
  offset: offsetOption,
  ...partRuleOptions,
  bestEffort: bestEffortOption,
  ...commonOptions(formats),
});

export const midsurfaceStage: Stage<"file", typeof options, MidsurfaceReport, typeof formats[number]> = {
  name: "midsurface",
  description: "Makes the exact, connected midsurface of a sheet-metal solid, with every hole kept.",
  inputs: ["file"],
  formats,
  options,
  async run({ file }, given, context) {
    const { body, offset, bestEffort } = given, rules = await partRulesOf(given, context.tables, context.limits);
    const { bodies, warnings } = await readBodies(file, body, context), accepts = await loadChecker();
    const batch = eachBody(bodies, context, ({ brep }) => midsurfaceOf(brep, offset, bestEffort, accepts, rules)),
      entries = entriesOf(batch, ({ found }) => found);
    requireBends(rules, batch.done.flatMap(({ found }) => found.bends.map(({ id }) => id)));
    return {
      report: {
        valid: entries.every(({ valid }) => valid),
        bodies: entries,
        warnings: [...warnings, ...warningsOf(batch)],
      },
      writers: shapeWriters(batch.done.map(({ shape }) => shape)),
    };
  },
  summarise: ({ bodies }) => linesOf<MidsurfaceFigures>(bodies, sayMidsurface),
};
