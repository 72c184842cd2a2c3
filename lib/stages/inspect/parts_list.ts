/** The parts list of `inspect` and `unfold`. */
import type { Part } from "../../assembly/parts.ts";
import { toCsv } from "../../bend/export/csv.ts";
import { UNITS } from "../../bend/units.ts";
import { unique } from "../../collections.ts";
import { type Study, thicknessOf } from "../../inspect/study.ts";
import { Refusal } from "../../refusal.ts";
import { fallbacksOf } from "../../sheet/allowances.ts";
import { shortFigure } from "../../unfold/drawing.ts";
import { figuresOf, type FlatFigures } from "../../unfold/flat.ts";
import { saidIn, type ShopUnit } from "../inches.ts";

/** A row for each part. `fileOf` names its cut file. */
export function partsList<Result extends Study>(
  parts: readonly Part<Result>[],
  unit: ShopUnit,
  fileOf?: (part: Part<Result>) => string | undefined,
): string {
  const head = [
    "name",
    "quantity",
    "class",
    "thickness",
    "flatLength",
    "flatWidth",
    "area",
    "cutLength",
    "pierces",
    "bends",
    "volume",
  ];
  return toCsv([
    [...head, "bodies", ...fileOf ? ["file"] : [], "note"],
    ...parts.map((part) => {
      const { copies, result } = part;
      const found = result instanceof Refusal ? undefined : result;
      const flat = found?.flat ?? result as Refusal;
      const { size = [], area, cutLength, pierces } = flat instanceof Refusal
        ? {} as Partial<FlatFigures>
        : figuresOf(flat);
      const digits = unit === "mm" ? 3 : 5;
      const figures: [value: number | null | undefined, power: number][] = [
        [found && thicknessOf(found), 1],
        [size[0], 1],
        [size[1], 1],
        [area, 2],
        [cutLength, 1],
        [pierces, 0],
        [found?.allowances?.bends.length, 0],
        [found?.shape.volume(), 3],
      ];
      const notes = flat instanceof Refusal
        ? [`${fileOf ? "Left out. " : ""}${flat.message}`]
        : [...fallbacksOf(found!.allowances!.bends), ...flat.warnings.map((warning) => saidIn(warning, unit))];
      return [
        unique(copies.map(({ name }) => name)).join(" / "),
        copies.length,
        found?.class ?? null,
        ...figures.map(([value, power]) =>
          typeof value === "number" ? shortFigure(value / UNITS[unit] ** power, digits) : null
        ),
        copies.map(({ index }) => index).join(" "),
        ...fileOf ? [fileOf(part) ?? null] : [],
        notes.join(" "),
      ];
    }),
  ]);
}
