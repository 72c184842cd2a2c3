import { Refusal } from "../../refusal.ts";
import { addressOf, numberIn } from "../cells.ts";
import { type Formula, loadCompiler } from "../formula.ts";
import type { Worksheet } from "../saved_file.ts";
import { broken, type TableLimits } from "../table.ts";
import type { Unit } from "../units.ts";
import { plainFormula } from "./dialect.ts";

/**
 * Gives the function that evaluates a cell, and those that it depends on first. `names` says, for a cell, which cell each
 * name stands for: a constant's, or one of the cell's own headers.
 */
export async function openSpreadsheet(
  sheet: Worksheet,
  unit: Unit,
  limits: TableLimits,
  names: (cell: string, name: string) => string | number | undefined,
): Promise<(cell: string) => number> {
  const texts = new Map(sheet.rows.flatMap((row, i) => row.map((text, j) => [addressOf(i, j), text] as const)));
  const compile = texts.values().some((text) => text[0] === "=") ? await loadCompiler(limits) : undefined;
  const values = new Map<string, number>();
  const formulas = new Map<string, Formula>();
  const target = (cell: string, name: string): string | number | undefined =>
    names(cell, name) ?? (/^[A-Z]{1,3}\d+$/.test(name) ? name : undefined);

  return (start) => {
    // The stack is explicit, for a chain of references may be as long as the file.
    const stack = [start];
    const open = new Set(stack);
    while (!values.has(start)) {
      const cell = stack[stack.length - 1];
      const text = texts.get(cell) ?? "";
      if (text[0] === "=") {
        if (!formulas.has(cell)) {
          formulas.set(
            cell,
            compile!(plainFormula(text, sheet), cell, (name) => target(cell, name) !== undefined),
          );
        }
        const formula = formulas.get(cell)!;
        const inputs = formula.names.map((name) => [name, target(cell, name)!] as const);
        const needed = inputs.map(([, source]) => source).find((source): source is string =>
          typeof source === "string" && !values.has(source)
        );
        if (needed && open.has(needed)) {
          const cycle = [...stack.slice(stack.indexOf(needed)).slice(0, 20), needed];
          throw new Refusal(
            "badTable",
            `A circular reference: ${cycle.join(" → ")}. Put a number in one of these cells.`,
            { cell: needed },
          );
        }
        if (needed && !texts.get(needed)) throw broken(cell, `its formula refers to ${needed}, which is blank`);
        if (needed) {
          stack.push(needed);
          open.add(needed);
          continue;
        }
        const value = formula.evaluate(
          new Map(inputs.map(([name, source]) => [name, typeof source === "string" ? values.get(source)! : source])),
        );
        if (!Number.isFinite(value)) throw broken(cell, `its formula gives ${value}`);
        values.set(cell, value);
      } else values.set(cell, numberIn(text, cell, unit));
      open.delete(stack.pop()!);
    }
    return values.get(start)!;
  };
}
