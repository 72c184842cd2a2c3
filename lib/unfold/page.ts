/** The paper that drawings are laid out on: its frame, title block and tables. Lengths are millimetres of paper. */
import { sum } from "../collections.ts";
import type { Ink, Lettering, PageMark, Stroke } from "../formats/pdf.ts";
import type { Box } from "../geometry/paths/box_tree.ts";
import { line, type Path, polygon } from "../geometry/paths/path.ts";
import type { Vec2 } from "../geometry/vec.ts";

/** A3, lying. It is still legible on A4. */
export const PAPER: Vec2 = [420, 297];
export const FRAME: Box = [10, 10, 410, 287];
export const INKS = {
  black: [0, 0, 0],
  grey: [0.4, 0.4, 0.4],
  metal: [0.94, 0.95, 0.96],
  white: [1, 1, 1],
  up: [0.05, 0.3, 0.7],
  down: [0.8, 0.1, 0.1],
  form: [0.1, 0.5, 0.25],
} as const satisfies Record<string, Ink>;
export const PENS = { thick: 0.45, thin: 0.2 };
export const TEXT = { usual: 2.5, small: 1.8, large: 4 };
export const ROW = 5.5;
const PADDING = 1.5;

export interface TableColumn {
  readonly title: string;
  readonly width: number;
  readonly isText?: boolean;
}

export const rectangleOf = ([left, bottom, right, top]: Box): Path =>
  polygon([[left, bottom], [right, bottom], [right, top], [left, top]]);

export const thinLines = (ends: readonly (readonly [Vec2, Vec2])[], ink: Ink = INKS.black): Stroke => ({
  paths: ends.map(([from, to]) => [line(from, to)]),
  width: PENS.thin,
  ink,
});

export const frameMark = (): Stroke => ({ paths: [rectangleOf(FRAME)], width: PENS.thick, ink: INKS.black });

/** From its top left corner downwards, one `ROW` for its titles and for each row. Figures stand to the right. */
export function tableMarks(
  [left, top]: Vec2,
  columns: readonly TableColumn[],
  rows: readonly (readonly string[])[],
): PageMark[] {
  const startOf = (column: number): number => left + sum(columns.slice(0, column), ({ width }) => width);
  const all = [columns.map(({ title }) => title), ...rows];
  const right = startOf(columns.length);
  const bottom = top - ROW * all.length;
  return [
    thinLines([
      ...[...all.keys(), all.length].map((row): [Vec2, Vec2] => [[left, top - ROW * row], [right, top - ROW * row]]),
      ...[...columns.keys(), columns.length].map((
        column,
      ): [Vec2, Vec2] => [[startOf(column), top], [startOf(column), bottom]]),
    ], INKS.grey),
    ...all.flatMap((cells, row) =>
      cells.map((text, column): Lettering => {
        const { width, isText } = columns[column];
        const x = startOf(column) + (isText ? PADDING : width - PADDING);
        const at: Vec2 = [x, top - ROW * (row + 1) + (ROW - TEXT.usual) / 2];
        return { text, at, height: TEXT.usual, anchor: isText ? 0 : 1, bold: !row, room: width - 2 * PADDING };
      })
    ),
  ];
}

/** Rows of fields, each with its name over its value. The first row is in large letters. */
export function titleBlock(
  [left, bottom, right, top]: Box,
  rows: readonly (readonly (readonly [string, string])[])[],
): PageMark[] {
  const height = (top - bottom) / rows.length;
  return rows.flatMap((fields, row) =>
    fields.flatMap(([name, value], i): PageMark[] => {
      const width = (right - left) / fields.length;
      const [x, y] = [left + width * i, top - height * (row + 1)];
      const room = width - 2 * PADDING;
      return [
        { paths: [rectangleOf([x, y, x + width, y + height])], width: PENS.thin, ink: INKS.black },
        { text: name, at: [x + PADDING, y + height - 1 - TEXT.small], height: TEXT.small, ink: INKS.grey },
        { text: value, at: [x + PADDING, y + PADDING], height: row ? 1.2 * TEXT.usual : TEXT.large, bold: true, room },
      ];
    })
  );
}

/** A text broken at spaces into lines of about so many letters. */
export function wrapped(text: string, letters: number): string[] {
  return text.match(new RegExp(`\\S.{0,${letters}}(?=\\s|$)|\\S{1,${letters}}`, "gu")) ?? [];
}
