import { TABLE_LIMITS } from "../../lib/bend/table.ts";
import { loadLean } from "../../lib/kernel/lean.ts";
import { solveMidsurface, workpieceOf } from "../../lib/midsurface/choose.ts";
import { partRulesOf } from "../../lib/stages/bend_rule.ts";

await loadLean();

export const rules = await partRulesOf({ bendRules: {} }, {}, TABLE_LIMITS);

export const solve = (solid, order = {}) => solveMidsurface(workpieceOf(solid), { offset: 0.5, rules, ...order });
