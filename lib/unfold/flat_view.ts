/** The flat on paper: to a standard scale, with its overall sizes, and each bend line's number and distance from the corner. */
import { maxBy, rising, unique } from "../collections.ts";
import type { Ink, PageMark } from "../formats/pdf.ts";
import type { Box } from "../geometry/paths/box_tree.ts";
import { type Motion, movePath } from "../geometry/paths/motion.ts";
import { bearing, between, circle, gap, type Path, polar, polygon } from "../geometry/paths/path.ts";
import { CUT } from "../geometry/tolerance.ts";
import type { Vec2 } from "../geometry/vec.ts";
import { lengthIn, linesOf, numberOf } from "./drawing.ts";
import type { Flat } from "./flat.ts";
import { INKS, PENS, TEXT, thinLines } from "./page.ts";

/** Those of ISO 5455, and the steps between them that shops use. */
const SCALES = [
  50,
  20,
  10,
  5,
  4,
  2,
  1,
  1 / 1.5,
  1 / 2,
  1 / 2.5,
  1 / 3,
  1 / 4,
  1 / 5,
  1 / 7.5,
  1 / 10,
  1 / 15,
  1 / 20,
  1 / 50,
  1 / 100,
];
/** In millimetres of paper, from the flat: the overall dimensions, and the figures of the bend lines. */
const CLEAR = { overall: 9, ordinate: 9, all: 26 };
const BALLOON = 2.8;
const DASHES = { up: [4, 1.5], down: [5, 1, 0.6, 1] };

export interface Balloon {
  readonly text: string;
  readonly ink: Ink;
  /** Where it may stand, the best first. */
  readonly places: readonly Vec2[];
}

/** `tags` are letters that stand beside holes. */
export function flatView(
  flat: Flat,
  [left, bottom, right, top]: Box,
  unit: "mm" | "in",
  tags: readonly { text: string; point: Vec2; diameter: number }[],
): { marks: PageMark[]; scale: string } {
  const [length, width] = flat.size;
  const most = Math.min((right - left - 2 * CLEAR.all) / length, (top - bottom - 2 * CLEAR.all) / width);
  // A template is of use only at full size.
  const scale = flat.isTemplate && most >= 1 ? 1 : SCALES.find((each) => each <= most) ?? most;
  const place: Motion = (
    [x, y],
  ) => [(left + right) / 2 + scale * (x - length / 2), (bottom + top) / 2 + scale * (y - width / 2)];
  const placed = (paths: readonly Path[]): Path[] => paths.map((path) => movePath(place, path));
  const balloons = flat.bends.toSorted((a, b) => a.length - b.length).map((bend): Balloon => {
    const { from, to } = maxBy(bend.lines, (each) => gap(each.from, each.to))!;
    const onLine = [0.5, 0.35, 0.65, 0.2, 0.8].map((share) => place(between(from, to, share)));
    const beside = [1, -1, 2, -2].map((k) => polar(onLine[0], 2.2 * k * BALLOON, bearing(from, to) + Math.PI / 2));
    const isShort = scale * gap(from, to) < 3 * BALLOON;
    return {
      text: numberOf(bend),
      ink: INKS[bend.direction],
      places: isShort ? [...beside, ...onLine] : [...onLine, ...beside],
    };
  });
  const marks: PageMark[] = [
    {
      paths: placed([flat.outer, ...flat.inner].map(({ path }) => path)),
      width: PENS.thick,
      ink: INKS.black,
      fill: INKS.metal,
    },
    { paths: placed(flat.marks.flatMap(({ paths }) => paths)), width: PENS.thin, ink: INKS.form },
    ...(["up", "down"] as const).map((way) => ({
      paths: placed(linesOf(flat, way)),
      width: 1.5 * PENS.thin,
      ink: INKS[way],
      dashes: DASHES[way],
    })),
    ...overall(place([0, width]), place([length, width]), lengthIn(unit, length)),
    ...overall(place([length, width]), place([length, 0]), lengthIn(unit, width)),
    ...[0, 1].flatMap((axis) => ordinates(flat, place, axis, unit)),
    ...tags.map(({ text, point, diameter }) => ({
      text,
      at: polar(place(point), scale * diameter / 2 + 0.5, Math.PI / 4),
      height: TEXT.usual,
      ink: INKS.form,
    })),
    ...balloonMarks(balloons),
  ];
  const [a, b] = (scale >= 1 ? [scale, 1] : [1, 1 / scale]).map((each) => Number(each.toPrecision(3)));
  return { marks, scale: `${a}:${b}` };
}

/** Each takes the first of its places that is clear of the others. */
export function balloonMarks(balloons: readonly Balloon[]): PageMark[] {
  const taken: Vec2[] = [];
  return balloons.flatMap(({ text, ink, places }): PageMark[] => {
    const centre = places.find((each) => taken.every((other) => gap(each, other) > 2 * BALLOON)) ?? places[0];
    taken.push(centre);
    return [
      { paths: [circle({ centre, radius: BALLOON })], width: PENS.thin, ink, fill: INKS.white },
      {
        text,
        at: [centre[0], centre[1] - TEXT.usual / 2],
        height: TEXT.usual,
        anchor: 0.5,
        bold: true,
        ink,
        room: 1.6 * BALLOON,
      },
    ];
  });
}

/** A dimension that stands to the left of the way from one point to the other. */
function overall(from: Vec2, to: Vec2, figure: number): PageMark[] {
  const heading = bearing(from, to);
  const out = (point: Vec2, reach: number): Vec2 => polar(point, reach, heading + Math.PI / 2);
  const [start, end] = [from, to].map((point) => out(point, CLEAR.overall));
  const arrow = (tip: Vec2, way: number): Path =>
    polygon([tip, polar(tip, 2.5, way - 0.17), polar(tip, 2.5, way + 0.17)]);
  const isUpright = Math.abs(heading) > 1;
  return [
    thinLines([[start, end], ...[from, to].map((point) => [out(point, 1), out(point, CLEAR.overall + 2)] as const)]),
    {
      paths: [arrow(start, heading), arrow(end, heading + Math.PI)],
      width: PENS.thin,
      ink: INKS.black,
      fill: INKS.black,
    },
    {
      text: String(figure),
      at: out(between(start, end, 0.5), isUpright ? 4.5 : 1.2),
      height: 1.3 * TEXT.usual,
      anchor: 0.5,
      angle: isUpright ? Math.PI / 2 : 0,
      bold: true,
    },
  ];
}

/** The places along an axis of the bend lines that are square to it. Figures that would crowd are moved along on a jog. */
function ordinates({ bends, size }: Flat, place: Motion, axis: number, unit: "mm" | "in"): PageMark[] {
  const across = bends.filter(({ brakeLines }) => !brakeLines).map(({ lines }) => lines[0]).filter(({ from, to }) =>
    Math.abs(from[axis] - to[axis]) < CUT
  );
  if (!across.length) return [];
  const values = rising(unique([0, ...across.map(({ from }) => Number(from[axis].toFixed(2)))]));
  const at = (along: number, out: number): Vec2 =>
    axis ? [place([0, 0])[0] - out, along] : [along, place([0, 0])[1] - out];
  const due = values.map((value) => place([value, value])[axis]);
  const spacing = 1.5 * TEXT.usual;
  const pushed = due.reduce((all: number[], each) => [...all, Math.max(each, (all.at(-1) ?? -Infinity) + spacing)], []);
  const end = place(size)[axis] + spacing;
  const spread = pushed.map((each, i) => Math.min(each, end - spacing * (pushed.length - 1 - i)));
  return values.flatMap((value, i): PageMark[] => [
    thinLines([[at(due[i], 1), at(due[i], 4)], [at(due[i], 4), at(spread[i], 7)], [
      at(spread[i], 7),
      at(spread[i], CLEAR.ordinate - 1),
    ]]),
    {
      text: String(lengthIn(unit, value)),
      at: at(spread[i] + (axis ? -1 : 1) * TEXT.usual / 2, CLEAR.ordinate),
      height: TEXT.usual,
      anchor: 1,
      angle: axis ? 0 : Math.PI / 2,
    },
  ]);
}
