/** The method for a sheet of one thickness: its midsurface is an offset of one skin. */
import { listed } from "../../collections.ts";
import { Refusal } from "../../refusal.ts";
import { allowancesOf } from "../../sheet/allowances.ts";
import { reliefOf } from "../../sheet/features/openings.ts";
import { recogniseGauged } from "../../sheet/recognise.ts";
import { facesOf, type Sheet } from "../../sheet/sheet.ts";
import type { Focus } from "../../validate/focus.ts";
import { validateSurface } from "../../validate/validate.ts";
import { graphOf } from "../graph.ts";
import { MIDDLE, type Midsurface, type Order, type Solution, type Workpiece } from "../midsurface.ts";
import { verify } from "../verify.ts";
import { makeNeutral } from "./neutral.ts";
import { kFactorsIn, requireInSheet } from "./neutral_k.ts";
import { type Check, makeMidsurface } from "./offset.ts";

/** The share of a sheet's mass that its grooves and pads may be, if the surface is to pass over them. */
const UNSEEN_MASS = 0.035;

export function byOffset({ shape: { brep }, sheet, layerAt }: Workpiece, { offset, rules }: Order): Solution {
  if (sheet instanceof Refusal) throw sheet;
  const check: Check = (surface, depth, focus) =>
    verify(surface, () => {
      const layer = depth === "neutral" ? kFactorsIn(brep, rules, sheet) : depth;
      const errorsBy = (focus?: Focus) => validateSurface(brep, surface.shape.brep, undefined, layer, focus).errors;
      // Few samples measure a fault badly, so only the full check may find one.
      return focus && !errorsBy(focus).length ? [] : errorsBy();
    });
  const make = layerAt ?? ((depth: number): Midsurface => makeMidsurface(sheet, depth, check));
  const makeAtNeutral = (): ReturnType<typeof makeNeutral> => {
    const factors = new Map(allowancesOf(sheet, rules).bends.map(({ id, kFactor }) => [id, kFactor]));
    return makeNeutral(sheet, (id) => requireInSheet(id, factors.get(id)!), check, make);
  };
  const { compromised, ...surface } = offset === "neutral" ? makeAtNeutral() : { ...make(offset), compromised: [] };
  const skinsDiffer = sheet.shape.area(sheet.skins.top) - sheet.shape.area(sheet.skins.bottom);
  return {
    ...surface,
    method: "offset",
    sheet,
    thickness: sheet.thickness,
    middleAreaRatio: offset === "neutral" ? 1 : 1 + (MIDDLE - offset) * skinsDiffer / surface.shape.area(),
    warnings: warningsOf(sheet, surface, compromised),
    junctions: [],
    cells: graphOf(surface).cells,
    counts: () => true,
  };
}

/** The last resort, for a sheet with a groove from rim to rim or a large half-shear. It is taken as a shop's blank. */
export function byOffsetOfBlank(part: Workpiece, order: Order): Solution {
  const solution = byOffset({ ...part, sheet: recogniseGauged(part.gauged(), "blank") }, order);
  const massRatio = solution.shape.area() * solution.thickness / part.shape.volume();
  const isSound = !solution.failures.length && Math.abs(massRatio - 1) <= UNSEEN_MASS &&
    validateSurface(part.shape.brep, solution.shape.brep).valid;
  if (!isSound) throw new Refusal("branched", "Its grooves and pads are too large for one surface to pass over.");
  const warning = "The surface follows one skin, and runs on at the sheet's thickness under any groove or pad.";
  return { ...solution, warnings: [...solution.warnings, warning] };
}

/** `compromised` are the bends that could not have a neutral depth of their own. */
function warningsOf(sheet: Sheet, { patches }: Midsurface, compromised: readonly string[]): string[] {
  const idsOf = (list: readonly { readonly id: string }[]): string => listed(list.map(({ id }) => id));
  const followed = new Set(patches.flatMap(facesOf));
  const passed = reliefOf(sheet, "boss", "pocket").filter(({ faces }) => !faces.some((face) => followed.has(face)));
  const uneven = sheet.bends.filter(({ kind }) => kind === "uneven");
  const warnings: string[] = [];
  if (compromised.length) {
    warnings.push(`These bends share one depth, for no step fits between them: ${compromised.join(", ")}.`);
  }
  if (passed.length) {
    warnings.push(`The surface runs on at the sheet's thickness under bosses and pockets: ${idsOf(passed)}.`);
  }
  if (uneven.length || sheet.panels.some(({ even }) => !even)) {
    const places = uneven.length ? `: ${idsOf(uneven)}` : "";
    warnings.push(`Where the skins are not parallel, the surface keeps its distance from one of them${places}.`);
  }
  return warnings;
}
