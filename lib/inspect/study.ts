/** A solid, recognised and unfolded once for `inspect` and `unfold`. */
import type { PartRules } from "../bend/rule.ts";
import { orRefusal, Refusal } from "../refusal.ts";
import { type Allowances, allowancesOf } from "../sheet/allowances.ts";
import { recogniseGauged } from "../sheet/recognise.ts";
import type { Flat, UnfoldRule } from "../unfold/flat.ts";
import { unfold } from "../unfold/unfold.ts";
import { roughly } from "../words.ts";
import type { Linear } from "./linear.ts";
import { type BodyClass, classify, type Survey } from "./survey.ts";

/** What both stages find in one solid. */
export interface Study extends Survey {
  readonly class: BodyClass;
  readonly linear: Linear | null;
  /** Or why there is none. */
  readonly flat: Flat | Refusal;
  /** These two are there for a sheet. */
  readonly allowances?: Allowances;
  readonly rule?: UnfoldRule;
}

export type UnfoldModes = Pick<UnfoldRule, "side"> & Partial<Omit<UnfoldRule, "widthOf">>;

export function unfoldRule({ bends }: Allowances, modes: UnfoldModes): UnfoldRule {
  const { formMode = "contour", loftMode = "triangulation", bendLineExtent = 0 } = modes;
  const byId = new Map(bends.map((bend) => [bend.id, bend]));
  return { ...modes, formMode, loftMode, bendLineExtent, widthOf: ({ id }) => byId.get(id)! };
}

/** That a stocky part was read as a plate, and in which other ways it could be. */
export function readingWarnings({ thickness, stocky, stated }: Survey): string[] {
  if (!stocky || stated) return [];
  const others = stocky.others.map((other) => `${roughly(other)} mm`).join(" or ");
  const choice = others && ` It could also be cut from ${others}, and the option thickness chooses.`;
  return [`It is stocky for a sheet, and was read as a plate ${roughly(thickness!)} mm thick.${choice}`];
}

export function study(found: Survey, rules: PartRules, modes: UnfoldModes): Study {
  const { sheet } = found;
  if (sheet instanceof Refusal) return { ...found, ...classify(found), flat: sheet };
  const allowances = allowancesOf(sheet, rules);
  const rule = unfoldRule(allowances, modes);
  const flat = orRefusal(() => unfold(sheet, rule));
  // A moulding passes for a sheet with pads and contacts, until it has to lie flat.
  const asSolid = flat instanceof Refusal && flat.code === "notDevelopable" && orRefusal(() => recogniseGauged(found));
  if (asSolid instanceof Refusal) return study({ ...found, sheet: asSolid, stocky: undefined }, rules, modes);
  return { ...found, ...classify(found, flat instanceof Refusal ? flat : undefined), flat, allowances, rule };
}

/** The thickness of a body that has walls. */
export function thicknessOf({ class: kind, linear, sheet, thickness, isTapered }: Study): number | null {
  const hasWalls = kind === "linear"
    ? linear!.hollow || isTapered || !(sheet instanceof Refusal) || sheet.code === "branched"
    : kind !== "solid";
  return hasWalls ? thickness ?? null : null;
}
