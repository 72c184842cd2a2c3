/** A solid, recognised and unfolded once for `inspect` and `unfold`. */
import type { PartRules } from "../bend/rule.ts";
import { orRefusal, Refusal } from "../refusal.ts";
import { type Allowances, allowancesOf } from "../sheet/allowances.ts";
import { recogniseGauged } from "../sheet/recognise.ts";
import type { Bend } from "../sheet/sheet.ts";
import type { Flat, UnfoldRule } from "../unfold/flat.ts";
import type { Rip } from "../unfold/rips.ts";
import { takenFromWalls, type ToolRadius, withToolRadius } from "../unfold/tool_radius.ts";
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
  /** Where the solid was cut open. The rest is then of the ripped solid. */
  readonly rips?: readonly Rip[];
}

export interface UnfoldModes
  extends Pick<UnfoldRule, "side">, Partial<Omit<UnfoldRule, "widthOf" | "side" | "asMade">> {
  readonly bendRadius?: ToolRadius;
}

export function unfoldRule({ bends }: Allowances, modes: UnfoldModes): UnfoldRule {
  const { formMode = "contour", loftMode = "triangulation", bendLineExtent = 0 } = modes;
  const byId = new Map(bends.map((bend) => [bend.id, bend]));
  return { ...modes, formMode, loftMode, bendLineExtent, widthOf: ({ id }) => byId.get(id)! };
}

/** That a stocky part was read as a plate, and in which other ways it could be. */
export function readingWarnings({ thickness, stocky, stated, remarks = [] }: Survey): string[] {
  if (!stocky || stated) return [...remarks];
  const others = stocky.others.map((other) => `${roughly(other)} mm`).join(" or ");
  const choice = others && ` It could also be cut from ${others}, and the option thickness chooses.`;
  return [...remarks, `It is stocky for a sheet, and was read as a plate ${roughly(thickness!)} mm thick.${choice}`];
}

export function study(found: Survey, rules: PartRules, modes: UnfoldModes): Study {
  const { sheet } = found;
  if (sheet instanceof Refusal) return { ...found, ...classify(found), flat: sheet };
  const rolled = found.stated || modes.bendRadius !== undefined ? undefined : rolledStock(found);
  if (rolled) return study({ ...found, sheet: rolled }, rules, modes);
  const made = modes.bendRadius === undefined ? sheet : withToolRadius(sheet, rules, modes.bendRadius);
  const allowances = allowancesOf(made, rules);
  const rule = retooled(unfoldRule(allowances, modes), sheet.bends, made.bends);
  const flat = orRefusal(() => unfold(sheet, rule));
  // A moulding passes for a sheet with pads and contacts, until it has to lie flat.
  const asSolid = flat instanceof Refusal && flat.code === "notDevelopable" && orRefusal(() => recogniseGauged(found));
  if (asSolid instanceof Refusal) return study({ ...found, sheet: asSolid, stocky: undefined }, rules, modes);
  return { ...found, ...classify(found, flat instanceof Refusal ? flat : undefined), flat, allowances, rule };
}

/** An angle or channel with a sharp heel is sawn from stock. */
function rolledStock({ stock }: Survey): Refusal | undefined {
  const { shape, section = [], wall } = stock?.tube ?? {};
  if (shape !== "angle" && shape !== "channel") return undefined;
  const sizes = [...section, wall!].map(roughly).join(" × ");
  return new Refusal(
    "rolledStock",
    `It is ${shape} stock of ${sizes} mm, to be sawn. To bend it from sheet, give bendRadius or thickness.`,
  );
}

function retooled(rule: UnfoldRule, drawn: readonly Bend[], made: readonly Bend[]): UnfoldRule {
  const byId = new Map(drawn.map(({ id }, i) => [id, made[i]]));
  return drawn === made ? rule : {
    ...rule,
    asMade: ({ id }) => byId.get(id)!,
    widthOf(bend) {
      const { kFactor, allowance } = rule.widthOf(bend);
      return {
        kFactor,
        allowance: allowance === null ? null : allowance - 2 * takenFromWalls(bend, byId.get(bend.id)!),
      };
    },
  };
}

/** The thickness of a body that has walls. */
export function thicknessOf({ class: kind, linear, sheet, thickness, isTapered }: Study): number | null {
  const hasWalls = kind === "linear"
    ? linear!.hollow || isTapered || !(sheet instanceof Refusal) || sheet.code === "branched" ||
      sheet.code === "rolledStock"
    : kind !== "solid";
  return hasWalls ? thickness ?? null : null;
}
