/** The drawing for the press brake: a page for each part, after a parts list if there are several. */
import type { Part } from "../../assembly/parts.ts";
import { range, rowsOf, unique } from "../../collections.ts";
import { type PageMark, writePdf } from "../../formats/pdf.ts";
import type { Box } from "../../geometry/paths/box_tree.ts";
import { type Motion, movePath, placement, undo } from "../../geometry/paths/motion.ts";
import { bearing, boxOf, polar, type Segment } from "../../geometry/paths/path.ts";
import { degrees } from "../../geometry/vec.ts";
import { type Study, thicknessOf } from "../../inspect/study.ts";
import { Refusal } from "../../refusal.ts";
import { fallbacksOf } from "../../sheet/allowances.ts";
import type { Side } from "../../sheet/sheet.ts";
import { lengthIn, numberOf, shortFigure } from "../../unfold/drawing.ts";
import type { Flat } from "../../unfold/flat.ts";
import { balloonMarks, flatView } from "../../unfold/flat_view.ts";
import { foldedView } from "../../unfold/folded_view.ts";
import { sayHole } from "../../unfold/hole_notes.ts";
import {
  FRAME,
  frameMark,
  INKS,
  PAPER,
  PENS,
  ROW,
  type TableColumn,
  tableMarks,
  TEXT,
  titleBlock,
  wrapped,
} from "../../unfold/page.ts";
import { squaredToBends } from "../../unfold/squared.ts";
import { saidIn, type ShopUnit } from "../inches.ts";
import { sayTube } from "../inspect/parts_list.ts";
import { type Blank, holesOf, ruleIn, stockIn } from "./blanks.ts";

export interface DrawnPart extends Blank {
  readonly part: Part<Study>;
  readonly material?: string;
}

interface Paperwork {
  readonly unit: ShopUnit;
  readonly side: Side;
}

/** The right-hand column holds the folded view, the bend table and the title block. Notes go under the flat. */
const COLUMN = 270;
const FOLDED: Box = [COLUMN + 4, 195, FRAME[2] - 4, FRAME[3] - 4];
const TITLE: Box = [COLUMN, FRAME[1], FRAME[2], 50];
const TABLE_TOP = FOLDED[1] - 4;
const NOTE = { letters: 140, pitch: 4, most: 16 };
const rowsBetween = (top: number, bottom: number): number => Math.floor((top - bottom) / ROW) - 1;
const LIST_TOP = FRAME[3] - 16;
const LIST_ROWS = rowsBetween(LIST_TOP, FRAME[1] + 4);

const BEND_COLUMNS: readonly TableColumn[] = [
  { title: "Bend", width: 12 },
  { title: "Way", width: 21, isText: true },
  { title: "Angle", width: 17 },
  { title: "Inside", width: 14 },
  { title: "Radius", width: 14 },
  { title: "To edge", width: 17 },
  { title: "Length", width: 16 },
  { title: "K", width: 12 },
  { title: "Deduct", width: 17 },
];
const PART_COLUMNS: readonly TableColumn[] = [
  { title: "Page", width: 14 },
  { title: "Part", width: 140, isText: true },
  { title: "Quantity", width: 20 },
  { title: "Material", width: 40, isText: true },
  { title: "Thickness", width: 23 },
  { title: "Flat", width: 40 },
  { title: "Bends", width: 16 },
  { title: "Remark", width: 97, isText: true },
];

function listPages(title: string, columns: readonly TableColumn[], rows: readonly string[][]): PageMark[][] {
  return rowsOf(rows, LIST_ROWS).map((own) => [
    frameMark(),
    { text: title, at: [FRAME[0] + 5, LIST_TOP + 6], height: TEXT.large, bold: true, room: FRAME[2] - FRAME[0] - 10 },
    ...tableMarks([FRAME[0] + 5, LIST_TOP], columns, own),
  ]);
}

export function shopDrawing(
  drawn: readonly DrawnPart[],
  parts: readonly Part<Study>[],
  paperwork: Paperwork,
): Promise<Uint8Array<ArrayBuffer>> {
  const hasList = parts.length > 1;
  const sheets = drawn.map((each) => partPages(each, paperwork));
  let next = 1 + (hasList ? rowsOf(parts, LIST_ROWS).length : 0);
  const firstPages = new Map(drawn.map(({ part }, i) => [part, (next += sheets[i].length) - sheets[i].length]));
  const rows = parts.map((part) =>
    partRow(part, drawn.find((each) => each.part === part), firstPages.get(part), paperwork.unit)
  );
  const pages = [...hasList ? listPages(`Parts list, in ${paperwork.unit}`, PART_COLUMNS, rows) : [], ...sheets.flat()];
  const numbered = pages.map((marks, i): PageMark[] => [
    ...marks,
    { text: `Page ${i + 1} of ${pages.length}`, at: [FRAME[2], FRAME[1] - 4], height: TEXT.usual, anchor: 1 },
  ]);
  return writePdf(numbered, PAPER, hasList ? "Parts" : drawn[0].name);
}

function partRow(
  { copies, result }: Part<Study>,
  drawn: DrawnPart | undefined,
  page: number | undefined,
  unit: ShopUnit,
): string[] {
  const found = result instanceof Refusal ? undefined : result;
  const thickness = drawn?.flat.thickness ?? (found && !found.hardware ? thicknessOf(found) : null);
  const refusal = (found?.flat ?? result) as Refusal;
  const remark = found?.hardware
    ? `Bought ${found.hardware.kind}`
    : found?.stock
    ? sayTube(found.stock.tube, unit)
    : drawn
    ? ""
    : refusal.message;
  return [
    String(page ?? ""),
    unique(copies.map(({ name }) => name)).join(" / "),
    String(copies.length),
    drawn?.material ?? "",
    thickness ? String(lengthIn(unit, thickness, 3)) : "",
    drawn ? squaredToBends(drawn.flat).size.map((each) => lengthIn(unit, each)).join(" x ") : "",
    String(drawn?.bends.length ?? ""),
    remark,
  ];
}

/** A bend table that is too long for the page goes on over the next. */
function partPages(given: DrawnPart, { unit, side }: Paperwork): PageMark[][] {
  const drawn = { ...given, flat: squaredToBends(given.flat) };
  const { flat, name, quantity, material = "" } = drawn;
  const holes = [...Map.groupBy(holesOf(drawn, side), (hole) => sayHole(hole, unit))];
  const letterOf = (i: number): string => String.fromCharCode(65 + i % 26);
  const notes = [
    ...flat.bends.length
      ? [`Dimensions are to the middle of each bend. The ${side} skin faces you, and UP is towards you.`]
      : [],
    ...holes.map(([text, own], i) => `${letterOf(i)}: ${own.length} x ${text}`),
    ...fallbacksOf(drawn.bends),
    ...flat.warnings.map((warning) => saidIn(warning, unit)),
  ].sort((a, b) => Number(b.startsWith("DO NOT")) - Number(a.startsWith("DO NOT"))).flatMap((note) =>
    wrapped(note, NOTE.letters)
  );
  const shown = notes.length > NOTE.most ? [...notes.slice(0, NOTE.most - 1), "The report has more notes."] : notes;
  const notesTop = FRAME[1] + 2 + NOTE.pitch * shown.length;
  const tags = holes.flatMap(([, own], i) =>
    own.map(({ point, diameter }) => ({ text: letterOf(i), point, diameter }))
  );
  const view = flatView(flat, [FRAME[0], notesTop, COLUMN, FRAME[3]], unit, tags);
  const rows = bendRows(drawn, unit);
  const room = rowsBetween(TABLE_TOP, TITLE[3] + 2);
  const page: PageMark[] = [
    frameMark(),
    ...view.marks,
    ...shown.map((text, i): PageMark => ({
      text,
      at: [FRAME[0] + 3, notesTop - NOTE.pitch * (i + 0.8)],
      height: TEXT.usual,
      room: COLUMN - FRAME[0] - 6,
    })),
    ...foldedMarks(drawn, side),
    ...rows.length ? tableMarks([COLUMN, TABLE_TOP], BEND_COLUMNS, rows.slice(0, room)) : [],
    ...titleBlock(TITLE, [
      [["Part", name]],
      [["Material", material], ["Thickness", stockIn(drawn, unit)], ["Quantity", String(quantity)]],
      [["Bend rule", flat.isTemplate ? "Wrap template" : ruleIn(drawn.bends)], ["Scale on A3", view.scale], [
        "Unit",
        unit,
      ]],
    ]),
  ];
  return [page, ...listPages(`${name}: further bends`, BEND_COLUMNS, rows.slice(room))];
}

function bendRows({ flat, bends }: Blank, unit: ShopUnit): string[][] {
  const inUnit = (length: number | null): string => length === null ? "" : String(lengthIn(unit, length));
  return bends.map(({ direction, process, angle, radius, length, kFactor, deduction }, i) => {
    const { brakeLines } = flat.bends[i];
    const step = brakeLines && degrees(brakeLines[0].angle);
    const turned = step ?? angle;
    const isHem = Math.round(turned) >= 180;
    return [
      numberOf(flat.bends[i]),
      `${process === "rolled" ? "ROLL " : isHem ? "HEM " : ""}${direction.toUpperCase()}`,
      `${step ? `${brakeLines.length} x ` : ""}${shortFigure(turned, 1)}°`,
      process !== "rolled" && !isHem ? `${shortFigure(180 - turned, 1)}°` : "",
      inUnit(radius),
      inUnit(step ? null : toEdge(flat, flat.bends[i].lines[0])),
      inUnit(length),
      String(shortFigure(kFactor, 3)),
      inUnit(deduction),
    ];
  });
}

/** For the back gauge: from a bend line to the farthest metal on its shorter side. */
function toEdge({ outer }: Flat, { from, to }: Segment): number {
  const [, below, , above] = boxOf(movePath(undo(placement(from, bearing(from, to))), outer.path));
  return Math.min(-below, above);
}

function foldedMarks({ shape, sheet, flat }: Blank, side: Side): PageMark[] {
  const { outlines, tangents, bends } = foldedView(shape, sheet, side);
  const [left, bottom, right, top] = boxOf([...outlines, ...tangents]);
  const scale = Math.min((FOLDED[2] - FOLDED[0]) / (right - left), (FOLDED[3] - FOLDED[1]) / (top - bottom)) * 0.92;
  const place: Motion = ([x, y]) => [
    (FOLDED[0] + FOLDED[2]) / 2 + scale * (x - (left + right) / 2),
    (FOLDED[1] + FOLDED[3]) / 2 + scale * (y - (bottom + top) / 2),
  ];
  const pathsOf = (segments: readonly Segment[]) => movePath(place, segments).map((segment) => [segment]);
  const balloons = flat.bends.flatMap((each) => {
    const point = bends.get(each.bend.id);
    const places = point && [place(point), ...range(6).map((i) => polar(place(point), 6, i))];
    return places ? [{ text: numberOf(each), ink: INKS[each.direction], places }] : [];
  });
  return [
    { paths: pathsOf(tangents), width: PENS.thin, ink: INKS.grey },
    { paths: pathsOf(outlines), width: 1.5 * PENS.thin, ink: INKS.black },
    ...balloonMarks(balloons),
  ];
}
