/** The flat as DXF, in the layers and entities that a machine wants. */
import { type DxfDialect, type DxfLayer, type Label, writeDxf } from "../formats/dxf.ts";
import { clip } from "../geometry/paths/clip.ts";
import { bearing, gap, line, type Path, pathArea, polar, polygon } from "../geometry/paths/path.ts";
import { depthIn } from "../geometry/paths/region.ts";
import { JOINT } from "../geometry/tolerance.ts";
import type { Vec2 } from "../geometry/vec.ts";
import { Refusal } from "../refusal.ts";
import { bendLabels, LEADING, legendOf, letterHeight, linesOf } from "./drawing.ts";
import type { Flat } from "./flat.ts";
import { holeLabels, type HoleNote } from "./hole_notes.ts";

export const LAYER_NAMES = ["OUTER", "INNER", "BEND_UP", "BEND_DOWN", "FORM", "NOTES", "HOLES", "ETCH"] as const;
export type LayerName = typeof LAYER_NAMES[number];

export interface CutStyle extends DxfDialect {
  /** The layers to write, each with its name in the file. */
  readonly layers?: ReadonlyMap<LayerName, string>;
  readonly foldMarks?: "cut" | "etch";
  readonly foldMarkSize?: number;
  /** With these there is a layer that marks them. */
  readonly holes?: readonly HoleNote[];
  /** How far the flat's bend lines pass its contours. */
  readonly bendLineExtent?: number;
}

/** In millimetres: the depth of a notch, and the length of an etched line. */
const FOLD_MARK = { cut: 0.5, etch: 5 };
/** No mark takes more than this share of its line. */
const MOST_MARKED = 0.2;

/** `caption` is a few lines that say what the part is. */
export function flatDxf(flat: Flat, caption: readonly string[], style: CutStyle = {}): Promise<string> {
  const { unit = "mm", foldMarks, holes, layers: picked } = style;
  const height = letterHeight(flat);
  const notes = [...caption, ...legendOf(flat, unit)].map((text, i): Label => ({
    text,
    at: [0, -(i + 1.5) * LEADING * height],
    height,
    angle: 0,
    centred: false,
  }));
  const marks = foldMarks
    ? markPlaces(flat, style.foldMarkSize ?? FOLD_MARK[foldMarks], style.bendLineExtent ?? 0)
    : [];
  const [outer, ...inner] = foldMarks === "cut"
    ? notched(flat, marks)
    : [flat.outer, ...flat.inner].map(({ path }) => path);
  const all: (DxfLayer & { name: LayerName })[] = [
    { name: "OUTER", colour: 7, paths: [outer] },
    { name: "INNER", colour: 4, paths: inner },
    { name: "BEND_UP", colour: 5, dashed: true, paths: linesOf(flat, "up") },
    { name: "BEND_DOWN", colour: 1, dashed: true, paths: linesOf(flat, "down") },
    { name: "FORM", colour: 3, paths: flat.marks.flatMap(({ paths }) => paths) },
    { name: "NOTES", colour: 8, labels: [...bendLabels(flat, unit), ...notes] },
  ];
  if (holes) all.push({ name: "HOLES", colour: 6, labels: holeLabels(holes, height, unit) });
  if (foldMarks === "etch") {
    all.push({
      name: "ETCH",
      colour: 2,
      paths: marks.map(({ end, inward, size }) => [line(end, polar(end, size, inward))]),
    });
  }
  const named = all.flatMap((layer) =>
    !picked ? [layer] : picked.has(layer.name) ? [{ ...layer, name: picked.get(layer.name)! }] : []
  );
  const merged = [...Map.groupBy(named, ({ name }) => name.toUpperCase()).values()].map((alike): DxfLayer => ({
    ...alike[0],
    paths: alike.flatMap(({ paths = [] }) => paths),
    labels: alike.flatMap(({ labels = [] }) => labels),
  }));
  return writeDxf(merged, [0, 0, ...flat.size], style);
}

interface MarkPlace {
  readonly end: Vec2;
  /** The bearing along the bend line. */
  readonly inward: number;
  readonly size: number;
}

/** Where each bend's first and last line meet the contours. */
function markPlaces(flat: Flat, size: number, extent: number): MarkPlace[] {
  const depthAt = depthIn([flat.outer, ...flat.inner].flatMap(({ path }) => path), 2 * JOINT);
  return flat.bends.flatMap(({ lines, brakeLines }) => brakeLines?.map((each) => each.lines) ?? [lines]).flatMap((
    lines,
  ) =>
    [lines[0], line(lines.at(-1)!.to, lines.at(-1)!.from)].map(({ from, to }) => {
      const inward = bearing(from, to);
      const end = [polar(from, extent, inward), from].find((each) => Math.abs(depthAt(each)) < JOINT);
      return end ? [{ end, inward, size: Math.min(size, MOST_MARKED * gap(from, to)) }] : [];
    })
  ).flat();
}

/** The contours, the outer first, with a right-angled notch at each place. */
function notched(flat: Flat, places: readonly MarkPlace[]): Path[] {
  const notches = places.map(({ end, inward, size }) =>
    polygon([0, 1, 2, 3].map((quarter) => polar(end, size, inward + quarter * Math.PI / 2)))
  );
  const contours = [flat.outer, ...flat.inner].map(({ path }) => path);
  const result = notches.length ? clip("minus", contours, notches).sort((a, b) => pathArea(b) - pathArea(a)) : contours;
  if (result.length === contours.length && result.filter((path) => pathArea(path) > 0).length === 1) return result;
  throw new Refusal(
    "badOption",
    "The fold marks would cut through to another contour. Give a smaller foldMarkSize, or etch them.",
    {
      option: "foldMarkSize",
    },
  );
}
