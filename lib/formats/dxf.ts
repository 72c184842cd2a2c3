import { cyclicSlice } from "../collections.ts";
import { asCircle, facetsOf, gap, line, type Path, pointAlong, sweepAngle } from "../geometry/paths/path.ts";
import { POINT, REFIT } from "../geometry/tolerance.ts";
import { degrees, type Vec2 } from "../geometry/vec.ts";
import type { Box } from "../geometry/paths/box_tree.ts";

/** One line of text. It starts at `at`, or has its middle there if `centred`. */
export interface Label {
  readonly text: string;
  readonly at: Vec2;
  readonly height: number;
  readonly angle: number;
  readonly centred: boolean;
}

export interface DxfLayer {
  readonly name: string;
  /** AutoCAD's colour number. */
  readonly colour: number;
  readonly dashed?: boolean;
  readonly paths?: readonly Path[];
  readonly labels?: readonly Label[];
}

/** The longest text that a DXF file may hold in one value. */
const MOST_LETTERS = 250;

/** Text with no line break, and with nothing that a CAD program would take for a control code or a field. */
function plainText(text: string): string {
  const printable = text.replace(/[\p{Cc}\u2028\u2029]/gu, " ");
  const escaped = printable.replace(/%(?=[%<°])|\\(?=[UM]\+)|\^/gi, "$& ").replaceAll("°", "%%d");
  // The limit is on what is written, and the cut must not fall within an escape.
  let length = 0;
  return escaped.replace(/%%d|\^ |./gu, (letter) => (length += letter.length) > MOST_LETTERS ? "" : letter);
}

/**
 * A closed path that ends in a line. Readers work out an arc's end from its bulge, and one that closes a contour then
 * misses the start by a rounding error. Where there are only arcs, a chord too short to stray gives way at the end.
 */
function endingStraight(path: Path): Path {
  const start = path.findLastIndex(({ bulge }) => !bulge) + 1;
  if (start) return cyclicSlice(path, start, start);
  const last = path[path.length - 1];
  const count = facetsOf(last, REFIT).length;
  const share = 1 - 1 / count;
  const to = pointAlong(last, share);
  return [
    ...path.slice(0, -1),
    { from: last.from, to, bulge: Math.tan(share * sweepAngle(last) / 4) },
    line(to, last.to),
  ];
}

/** DXF in `unit`, of layers in millimetres. A path is a circle, a line, or a polyline whose arcs are bulges. */
export async function writeDxf(
  layers: readonly DxfLayer[],
  [left, bottom, right, top]: Box,
  unit: "mm" | "in" = "mm",
): Promise<string> {
  const { DxfWriter, LWPolylineFlags, point2d, point3d, TextHorizontalAlignment, Units } = await import(
    "@tarikjabiri/dxf"
  );
  const out = new DxfWriter();
  const isInches = unit === "in";
  const round = (value: number, digits: number): number => Number(value.toFixed(digits));
  const length = (value: number): number => isInches ? round(value / 25.4, 8) : round(value, 6);
  const place = ([x, y]: Vec2): ReturnType<typeof point3d> => point3d(length(x), length(y), 0);
  out.setUnits(isInches ? Units.Inches : Units.Millimeters);
  out.setVariable("$MEASUREMENT", { 70: isInches ? 0 : 1 });
  out.setVariable("$EXTMIN", { 10: length(left), 20: length(bottom), 30: 0 });
  out.setVariable("$EXTMAX", { 10: length(right), 20: length(top), 30: 0 });
  out.addLType("DASHED", "__ __ __", [4, -2].map(length));
  for (const { name: layerName, colour, dashed, paths = [], labels = [] } of layers) {
    out.addLayer(layerName, colour, dashed ? "DASHED" : "Continuous");
    for (const path of paths) {
      const disc = asCircle(path);
      const end = path[path.length - 1].to;
      const closed = gap(path[0].from, end) < POINT;
      if (disc) out.addCircle(place(disc.centre), length(disc.radius), { layerName });
      else if (path.length === 1 && !path[0].bulge) out.addLine(place(path[0].from), place(end), { layerName });
      else {
        const corners = (closed ? endingStraight(path) : [...path, line(end, end)]).map(({ from: [x, y], bulge }) => ({
          point: point2d(length(x), length(y)),
          bulge: Math.abs(bulge) < 1e-6 ? undefined : round(bulge, 12),
        }));
        out.addLWPolyline(corners, { layerName, flags: closed ? LWPolylineFlags.Closed : LWPolylineFlags.None });
      }
    }
    for (const { text, at, height, angle, centred } of labels) {
      const alignment = centred &&
        { horizontalAlignment: TextHorizontalAlignment.Center, secondAlignmentPoint: place(at) };
      out.addText(place(at), length(height), plainText(text), {
        layerName,
        rotation: round(degrees(angle), 6),
        ...alignment,
      });
    }
  }
  return `${out.stringify()}\n`;
}
