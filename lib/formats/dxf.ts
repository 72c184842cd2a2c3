import { cyclicSlice } from "../collections.ts";
import type { Box } from "../geometry/paths/box_tree.ts";
import {
  asCircle,
  bearing,
  discOf,
  facetsOf,
  gap,
  line,
  type Path,
  pointAlong,
  type Segment,
  sweepAngle,
} from "../geometry/paths/path.ts";
import { POINT, REFIT } from "../geometry/tolerance.ts";
import { degrees, type Vec2 } from "../geometry/vec.ts";
import { type DxfEntity, writeR12 } from "./dxf_r12.ts";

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

export const DXF_VERSIONS = ["R12", "2000", "2007"] as const;

/** The defaults are millimetres, 2007 and polylines. */
export interface DxfDialect {
  readonly unit?: "mm" | "in";
  readonly version?: typeof DXF_VERSIONS[number];
  readonly entities?: "polylines" | "segments";
}

/** The longest text that a DXF file may hold in one value. */
const MOST_LETTERS = 250;

/** Text with no line break, and with nothing that a CAD program would take for a control code or a field. */
function plainText(text: string, isOld: boolean): string {
  const printable = text.replace(/[\p{Cc}\u2028\u2029]/gu, " ");
  const escaped = printable.replace(/%(?=[%<°])|\\(?=[UM]\+)|\^/gi, "$& ").replaceAll("°", "%%d");
  // The limit is on what is written, and the cut must not fall within an escape.
  let length = 0;
  return escaped.replace(/%%d|\^ |./gu, (letter) => {
    const written = isOld ? escapedText(letter) : letter;
    return (length += written.length) > MOST_LETTERS ? "" : written;
  });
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

/** Releases before 2007 have no Unicode, but an escape for each letter. */
const escapedText = (text: string): string =>
  text.replace(/[^ -~]/g, (letter) => `\\U+${letter.charCodeAt(0).toString(16).toUpperCase().padStart(4, "0")}`);

/** An arc that strays less than this from its chord is a line, since its centre would be too far away to write. */
const FLAT_ARC = 1e-5;

/** A path is a circle, a line, or a polyline whose arcs are bulges. As `segments` it is only lines and arcs. */
function entitiesOf(
  { paths = [], labels = [] }: DxfLayer,
  { version, entities }: DxfDialect,
  length: (value: number) => number,
): DxfEntity[] {
  const place = ([x, y]: Vec2): Vec2 => [length(x), length(y)];
  const ofSegment = (segment: Segment): DxfEntity => {
    const { from, to, bulge } = segment;
    if (Math.abs(bulge) * gap(from, to) / 2 < FLAT_ARC) return { kind: "line", from: place(from), to: place(to) };
    const { centre, radius } = discOf(segment);
    const [start, end] = (bulge > 0 ? [from, to] : [to, from]).map((point) =>
      round((degrees(bearing(centre, point)) + 360) % 360, 10)
    );
    return { kind: "arc", centre: place(centre), radius: length(radius), start, end };
  };
  const ofPath = (path: Path): DxfEntity[] => {
    if (entities === "segments" || path.length === 1 && !path[0].bulge) return path.map(ofSegment);
    const disc = asCircle(path);
    if (disc) return [{ kind: "circle", centre: place(disc.centre), radius: length(disc.radius) }];
    const end = path[path.length - 1].to;
    const closed = gap(path[0].from, end) < POINT;
    const corners = (closed ? endingStraight(path) : [...path, line(end, end)]).map(({ from, bulge }) => ({
      point: place(from),
      bulge: Math.abs(bulge) < 1e-6 ? undefined : round(bulge, 12),
    }));
    return [{ kind: "polyline", corners, closed }];
  };
  const isOld = (version ?? "2007") !== "2007";
  const ofLabel = ({ text, at, height, angle, centred }: Label): DxfEntity => ({
    kind: "text",
    text: plainText(text, isOld),
    at: place(at),
    height: length(height),
    angle: round(degrees(angle), 6),
    centred,
  });
  return [...paths.flatMap(ofPath), ...labels.map(ofLabel)];
}

const round = (value: number, digits: number): number => Number(value.toFixed(digits));

/** DXF of layers in millimetres. */
export async function writeDxf(layers: readonly DxfLayer[], box: Box, dialect: DxfDialect = {}): Promise<string> {
  const isInches = dialect.unit === "in";
  const length = (value: number): number => isInches ? round(value / 25.4, 8) : round(value, 6);
  const [left, bottom, right, top] = box.map(length);
  const dashes = [4, -2].map(length);
  const filled = layers.map((layer) => ({ ...layer, entities: entitiesOf(layer, dialect, length) }));
  if (dialect.version === "R12") {
    const inCapitals = filled.map((layer) => ({ ...layer, name: layer.name.toUpperCase() }));
    return writeR12(inCapitals, [left, bottom, right, top], dashes);
  }

  const { DxfWriter, LWPolylineFlags, point2d, point3d, TextHorizontalAlignment, Units } = await import(
    "@tarikjabiri/dxf"
  );
  const out = new DxfWriter();
  const place = ([x, y]: Vec2): ReturnType<typeof point3d> => point3d(x, y, 0);
  out.setUnits(isInches ? Units.Inches : Units.Millimeters);
  if (dialect.version === "2000") {
    out.setVariable("$ACADVER", { 1: "AC1015" });
    out.setVariable("$DWGCODEPAGE", { 3: "ANSI_1252" });
  }
  out.setVariable("$MEASUREMENT", { 70: isInches ? 0 : 1 });
  out.setVariable("$EXTMIN", { 10: left, 20: bottom, 30: 0 });
  out.setVariable("$EXTMAX", { 10: right, 20: top, 30: 0 });
  out.addLType("DASHED", "__ __ __", dashes);
  for (const { name: layerName, colour, dashed, entities } of filled) {
    // Every file has layer 0 already.
    if (layerName !== "0") out.addLayer(layerName, colour, dashed ? "DASHED" : "Continuous");
    for (const each of entities) {
      if (each.kind === "circle") out.addCircle(place(each.centre), each.radius, { layerName });
      else if (each.kind === "line") out.addLine(place(each.from), place(each.to), { layerName });
      else if (each.kind === "arc") out.addArc(place(each.centre), each.radius, each.start, each.end, { layerName });
      else if (each.kind === "polyline") {
        const corners = each.corners.map(({ point, bulge }) => ({ point: point2d(...point), bulge }));
        out.addLWPolyline(corners, { layerName, flags: each.closed ? LWPolylineFlags.Closed : LWPolylineFlags.None });
      } else {
        const alignment = each.centred &&
          { horizontalAlignment: TextHorizontalAlignment.Center, secondAlignmentPoint: place(each.at) };
        out.addText(place(each.at), each.height, each.text, { layerName, rotation: each.angle, ...alignment });
      }
    }
  }
  return `${out.stringify()}\n`;
}
