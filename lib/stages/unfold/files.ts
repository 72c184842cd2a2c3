/** The files of `unfold`. */
import type { Part } from "../../assembly/parts.ts";
import { toCsv } from "../../bend/export/csv.ts";
import { combine } from "../../brep/bodies.ts";
import { writeGlb } from "../../formats/meshes/write_glb.ts";
import { writeStep } from "../../formats/step/write_step.ts";
import { writeZip } from "../../formats/zip.ts";
import type { Study } from "../../inspect/study.ts";
import type { Side } from "../../sheet/sheet.ts";
import { type CutStyle, flatDxf } from "../../unfold/cut_file.ts";
import { flatSvg, shortFigure } from "../../unfold/drawing.ts";
import { flatLayers, laidOut } from "../../unfold/side_by_side.ts";
import { inUnit, type ShopUnit } from "../inches.ts";
import { partsList } from "../inspect/parts_list.ts";
import type { Content, Writers } from "../stage.ts";
import { type Blank, captionOf, holesOf, stemMaker } from "./blanks.ts";
import { type DrawnPart, shopDrawing } from "./shop_drawing.ts";

export const FLAT_FORMATS = ["dxf", "svg", "pdf", "step", "csv", "zip", "glb"] as const;

export interface FileStyle extends Omit<CutStyle, "holes"> {
  readonly unit: ShopUnit;
  readonly side: Side;
  readonly holeMarks: boolean;
}

/** With several bodies, the formats that hold one part give an archive. */
export function flatWriters(
  blanks: readonly DrawnPart[],
  parts: readonly Part<Study>[],
  style: FileStyle,
): Writers<typeof FLAT_FORMATS[number]> {
  const { unit, side } = style;
  const draw = {
    dxf: (blank: Blank) =>
      flatDxf(blank.flat, captionOf(blank, side, unit), {
        ...style,
        holes: style.holeMarks ? holesOf(blank, side) : undefined,
      }),
    svg: (blank: Blank) => flatSvg(blank.flat, captionOf(blank, side, unit), unit),
  };
  const archive = async (format: keyof typeof draw): Promise<Uint8Array<ArrayBuffer>> => {
    const stemOf = stemMaker();
    const names = new Map(blanks.map(({ part }) => [part, `${stemOf(part.copies[0])}.${format}`]));
    const members: [string, string][] = [];
    for (const blank of blanks) members.push([names.get(blank.part)!, await draw[format](blank)]);
    return writeZip({ ...Object.fromEntries(members), "parts.csv": partsList(parts, unit, (part) => names.get(part)) });
  };
  const isOneBody = parts.length === 1 && parts[0].copies.length === 1;
  const drawn = async (format: keyof typeof draw): Promise<Content> =>
    isOneBody ? draw[format](blanks[0]) : { zipped: await archive(format) };
  return {
    dxf: () => drawn("dxf"),
    svg: () => drawn("svg"),
    pdf: () =>
      shopDrawing(blanks.filter(({ part }) => parts.length === 1 || !(part.result as Study).hardware), parts, style),
    step: () => writeStep(combine(laidOut(blanks).map(({ solid }) => solid))),
    glb: () => writeGlb(flatLayers(blanks)),
    csv: () => bendList(blanks, unit),
    zip: () => archive("dxf"),
  };
}

function bendList(blanks: readonly Blank[], unit: ShopUnit): string {
  const columns = ["angle", "radius", "length", "kFactor", "allowance", "deduction"] as const;
  const short = (figure: number | null): number | null =>
    figure === null ? null : shortFigure(figure, unit === "mm" ? 4 : 5);
  return toCsv([
    ["part", "bend", "direction", ...columns, "x1", "y1", "x2", "y2"],
    ...blanks.flatMap(({ name, bends }) =>
      inUnit(bends, unit).map((bend) => {
        const figures = [...columns.map((column) => bend[column]), ...bend.lines[0][0], ...bend.lines.at(-1)![1]];
        return [name, bend.id, bend.direction, ...figures.map(short)];
      })
    ),
  ]);
}
