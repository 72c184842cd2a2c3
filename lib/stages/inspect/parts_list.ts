/** The parts list of `inspect` and `unfold`. */
import type { Part } from "../../assembly/parts.ts";
import { toCsv } from "../../bend/export/csv.ts";
import { UNITS } from "../../bend/units.ts";
import { unique } from "../../collections.ts";
import { type Study, thicknessOf } from "../../inspect/study.ts";
import type { TubeEntry } from "../../inspect/tube.ts";
import { Refusal } from "../../refusal.ts";
import { fallbacksOf } from "../../sheet/allowances.ts";
import { lengthIn, shortFigure } from "../../unfold/drawing.ts";
import { figuresOf, type FlatFigures } from "../../unfold/flat.ts";
import { saidIn, type ShopUnit } from "../inches.ts";

const CUT_LIST = ["stock", "section", "wall", "stockLength", "endAngle1", "endAngle2", "cuts", "stockCutLength"];

function cutListOf(tube: TubeEntry | undefined, unit: ShopUnit): (string | number | null)[] {
  if (!tube) return CUT_LIST.map(() => null);
  const { shape, section, wall, length, endAngles, cuts, cutLength } = tube;
  const figure = (value: number): number => lengthIn(unit, value, 3);
  const angles = endAngles.map((angle) => angle && shortFigure(angle));
  return [
    shape,
    section.map(figure).join(" x "),
    wall && figure(wall),
    figure(length),
    ...angles,
    cuts,
    figure(cutLength),
  ];
}

export function sayTube({ shape, section, wall, length, endAngles }: TubeEntry, unit: ShopUnit): string {
  const sizes = [...section, ...wall ? [wall] : []].map((each) => lengthIn(unit, each)).join(" x ");
  const ends = endAngles.map((angle) => angle === null ? "shaped" : `${shortFigure(angle, 1)}°`).join(" and ");
  return `Stock: ${shape} ${sizes}, ${lengthIn(unit, length)} long, ends ${ends}`;
}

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
    [...head, "bodies", ...fileOf ? ["file"] : [], "note", ...CUT_LIST],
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
        ...cutListOf(found?.stock?.tube, unit),
      ];
    }),
  ]);
}
