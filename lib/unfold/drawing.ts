/** The flat's labels, and its drawing as SVG. */
import { convert, type Unit } from "../bend/units.ts";
import { listed, maxBy } from "../collections.ts";
import type { Label } from "../formats/dxf.ts";
import { svgNumber, svgPathData, svgPoint } from "../formats/svg.ts";
import { escapeXml } from "../formats/xml.ts";
import { boxTree } from "../geometry/paths/box_tree.ts";
import { clip } from "../geometry/paths/clip.ts";
import { bearing, between, boxOf, gap, type Path, polar, polygon, type Segment } from "../geometry/paths/path.ts";
import { PARALLEL } from "../geometry/tolerance.ts";
import { clamp, degrees, unwrap, type Vec2 } from "../geometry/vec.ts";
import type { Flat, FlatBend } from "./flat.ts";

/** The width of a letter, and the distance between lines, in heights of a capital. */
const LETTER = 0.8;
export const LEADING = 1.9;
/** The least share of the usual height that a label may shrink to. */
const SMALLEST = 0.25;
const INK = { cut: "#1f2328", up: "#1f6fb2", down: "#d1242f", form: "#2e8b57", note: "#57606a" };

export const shortFigure = (value: number, digits = 2): number => Number(value.toFixed(digits));

/** A length in millimetres as a figure in `unit`. Inches get two more decimals. */
export function lengthIn(unit: Unit, length: number, digits = 2): number {
  return shortFigure(convert(length, "mm", unit), unit === "mm" ? digits : digits + 2);
}

export function letterHeight({ size: [length] }: Flat): number {
  return Number((length / 90).toPrecision(2));
}

function sayBend({ bend: { kind, angle, radius }, direction, brakeLines }: FlatBend, unit: Unit): string {
  if (brakeLines) {
    return `${direction.toUpperCase()} ${brakeLines.length} x ${shortFigure(degrees(brakeLines[0].angle), 1)}°`;
  }
  return `${direction.toUpperCase()} ${shortFigure(degrees(angle))}° ${
    radius === undefined ? kind : `R${lengthIn(unit, radius, unit === "mm" ? 3 : 2)}`
  }`;
}

export const numberOf = ({ bend }: FlatBend): string => bend.id.replace("bend", "");

/** A label beside each bend's longest line, as large as fits along it, and moved or shrunk until it is clear of the others. */
export function bendLabels(flat: Flat, unit: Unit): (Label & Pick<FlatBend, "direction">)[] {
  const largest = letterHeight(flat);
  const taken: Path[] = [];
  const holesIn = boxTree(flat.inner, ({ path }) => boxOf(path));
  return flat.bends.toSorted((a, b) => a.length - b.length).map((bend) => {
    const text = `${numberOf(bend)}: ${sayBend(bend, unit)}`;
    const { from, to } = maxBy(bend.lines, (line) => gap(line.from, line.to))!;
    const angle = unwrap(bearing(from, to), PARALLEL, Math.PI);
    const aside = angle + Math.PI / 2;
    const room = gap(from, to);
    const fitting = clamp(room / (text.length * LETTER), SMALLEST * largest, largest);
    const options = [1, 0.7, 0.5].flatMap((share) => {
      const height = Math.max(share * fitting, SMALLEST * largest);
      const half = text.length * LETTER * height / 2;
      return [0, 2.1, -2.1].filter((slide) => !slide || 6.2 * half < room).flatMap((slide) =>
        [0.5, -1.5].map((lift) => {
          const at = polar(polar(between(from, to, 0.5), slide * half, angle), lift * height, aside);
          const corners = [[-half, -0.2], [half, -0.2], [half, 1.2], [-half, 1.2]];
          return { at, height, box: polygon(corners.map(([k, up]) => polar(polar(at, k, angle), up * height, aside))) };
        })
      );
    });
    const clear = options.filter((option) => !clip("common", [option.box], taken).length);
    const { at, height, box } = clear.find((option) =>
      option.height === clear[0].height && !holesIn(boxOf(option.box)).length
    ) ?? clear[0] ?? options.at(-1)!;
    taken.push(box);
    return { text, at, height, angle, centred: true, direction: bend.direction };
  });
}

/** A line for each kind of bend, since the label of a short one may be too small to read. */
export function legendOf({ bends }: Flat, unit: Unit): string[] {
  return [...Map.groupBy(bends, (bend) => sayBend(bend, unit))].map(([text, alike]) =>
    `${text}: bend ${listed(alike.map(numberOf), 24)}`
  );
}

export function linesOf({ bends }: Flat, way: FlatBend["direction"]): Path[] {
  return bends.filter(({ direction }) => direction === way).flatMap(foldLinesOf).map((line) => [line]);
}

/** A bend that is made in steps has a line for each. */
function foldLinesOf({ lines, brakeLines }: FlatBend): readonly Segment[] {
  return brakeLines?.flatMap((each) => each.lines) ?? lines;
}

/** A drawing at full size, with the overall dimensions and each bend line's label. */
export function flatSvg(flat: Flat, caption: readonly string[], unit: "mm" | "in" = "mm"): string {
  const [length, width] = flat.size;
  const h = letterHeight(flat);
  const n = svgNumber;
  const xy = (point: Vec2): string => svgPoint(point, width);
  const dataOf = (path: Path): string => svgPathData(path, width);
  const draw = (id: string, data: readonly string[], ink: string, style = 'fill="none"'): string =>
    data.length ? `<path id="${id}" stroke="${ink}" ${style} d="${data.join("")}"/>` : "";
  const write = ({ text, at, height, angle, centred }: Label, ink: string, kind = ""): string =>
    `<text${kind && ` class="${kind}"`} transform="translate(${xy(at)}) rotate(${n(-degrees(angle))})" font-size="${
      n(1.35 * height)
    }" fill="${ink}"${centred ? ' text-anchor="middle"' : ""}>${escapeXml(text)}</text>`;

  const off = 3 * h;
  const dimensions = [[[0, -off], [length, -off]], [[-off, 0], [-off, width]]] as const;
  const rules = dimensions.flatMap(([from, to]) => {
    const angle = bearing(from, to);
    const stroke = (at: Vec2, way: number, reach: number): string => `M${xy(at)}L${xy(polar(at, reach, angle + way))}`;
    const inward = (angle ? -1 : 1) * Math.PI / 2;
    const arrow = Math.min(h, gap(from, to) / 3);
    return [
      `M${xy(from)}L${xy(to)}`,
      ...[from, to].flatMap((end, i) => [
        stroke(end, inward, off - h / 2),
        stroke(end, inward, -h / 2),
        ...[0.3, -0.3].map((splay) => stroke(end, i * Math.PI + splay, arrow)),
      ]),
    ];
  });
  const figures = dimensions.map(([from, to]): Label => {
    const angle = bearing(from, to);
    const at = polar(between(from, to, 0.5), h / 2, angle + Math.PI / 2);
    return { text: `${lengthIn(unit, gap(from, to))}`, at, height: 1.2 * h, angle, centred: true };
  });
  const rows = [...caption, ...legendOf(flat, unit)];
  const rowAt = (row: number): Vec2 => [0, -off - (row + 2) * LEADING * h];
  const dashes = { up: [2, 0.8], down: [2.5, 0.6, 0.4, 0.6] };
  const margin = 7 * h;
  const [wide, high] = [length + 2 * margin, width + margin + off + (rows.length + 3) * LEADING * h].map(n);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${wide}mm" height="${high}mm" viewBox="${n(-margin)} ${
      n(-margin)
    } ${wide} ${high}" style="max-width:100%;height:auto" font-family="sans-serif" stroke-width="${
      n(h / 9)
    }" role="img">`,
    `<title>${escapeXml(caption[0])}</title>`,
    `<rect x="${n(-margin)}" y="${n(-margin)}" width="${wide}" height="${high}" fill="#fff"/>`,
    draw(
      "CUT",
      [flat.outer, ...flat.inner].map(({ path }) => dataOf(path)),
      INK.cut,
      'fill="#eef1f5" fill-rule="evenodd"',
    ),
    draw("FORM", flat.marks.flatMap(({ paths }) => paths.map(dataOf)), INK.form),
    ...(["up", "down"] as const).map((way) =>
      draw(
        `BEND_${way.toUpperCase()}`,
        linesOf(flat, way).map(dataOf),
        INK[way],
        `fill="none" stroke-dasharray="${dashes[way].map((k) => n(k * h)).join(" ")}"`,
      )
    ),
    draw("DIMENSIONS", rules, INK.note, `fill="none" stroke-width="${n(h / 16)}"`),
    ...figures.map((label) => write(label, INK.cut, "figure")),
    ...bendLabels(flat, unit).map((label) => write(label, INK[label.direction])),
    ...rows.map((text, i) =>
      write({ text, at: rowAt(i), height: i ? h : 1.3 * h, angle: 0, centred: false }, i ? INK.note : INK.cut)
    ),
    "</svg>\n",
  ].filter(Boolean).join("\n");
}
