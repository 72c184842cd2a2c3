/** The shape records of OpenCascade's BREP format, versions 1 to 3, as the file has them. */
import { compose, IDENTITY, inverse, type Transform } from "../../geometry/transform.ts";
import type { Vec3 } from "../../geometry/vec.ts";
import { type CurveRecord, readCurve, readSurface, type SurfaceRecord } from "./read_geometry.ts";
import { Tokens } from "./tokens.ts";

/** A placed use of a shape. Internal and external uses bound nothing and are left out. */
export interface Reference {
  readonly shape: ShapeRecord;
  readonly reversed: boolean;
  /** An edge that lies within its face. */
  readonly internal: boolean;
  readonly place: Transform;
}

export interface Trace {
  readonly curve: CurveRecord;
  readonly from: number;
  readonly to: number;
}

export interface EdgeRecord {
  readonly kind: "Ed";
  readonly degenerate: boolean;
  readonly inSpace?: Trace & { readonly place: Transform };
  readonly onSurfaces: readonly (Trace & { readonly surface: SurfaceRecord })[];
}

export type ShapeRecord =
  & { readonly id: number; readonly children: readonly Reference[] }
  & (
    | { readonly kind: "Ve"; readonly point: Vec3 }
    | EdgeRecord
    | { readonly kind: "Fa"; readonly surface?: SurfaceRecord; readonly place: Transform }
    | { readonly kind: "Wi" | "Sh" | "So" | "CS" | "Co" }
  );

/** The file's top shape, or undefined if it has none. */
export function readRecords(text: string): Reference | undefined {
  const tokens = new Tokens(text);
  const version = Number(/CASCADE Topology V(\d)/.exec(text)?.[1]);
  const places = readPlaces(tokens);
  const place = (): Transform => places[tokens.number()] ?? tokens.fail("the number of a location");
  const flatCurves = tokens.section("Curve2ds", () => readCurve(tokens, 2));
  const curves = tokens.section("Curves", () => readCurve(tokens, 3));
  const surfaces = tokens.section("Surfaces", () => readSurface(tokens));
  tokens.skipPast("TShapes");
  const count = tokens.count();
  const shapes: ShapeRecord[] = [];

  const skip = (words: number): unknown => tokens.list(words, () => tokens.word());
  const edge = (): EdgeRecord => {
    skip(3);
    const degenerate = tokens.number() === 1;
    const onSurfaces: EdgeRecord["onSurfaces"][number][] = [];
    let inSpace: EdgeRecord["inSpace"];
    for (let kind = tokens.number(); kind !== 0; kind = tokens.number()) {
      if (kind === 1) {
        inSpace = { curve: tokens.pick(curves, "a curve"), place: place(), from: tokens.number(), to: tokens.number() };
      } else if (kind === 2 || kind === 3) {
        const traces = [tokens.pick(flatCurves, "a curve")];
        if (kind === 3) {
          // A seam's second curve number and its continuity may be written with no space between them.
          const word = tokens.word();
          if (/^\d+$/.test(word)) skip(1);
          traces.push(flatCurves[parseInt(word) - 1] ?? tokens.fail("the number of a curve"));
        }
        const surface = tokens.pick(surfaces, "a surface");
        const [, from, to] = tokens.list(3, () => tokens.number());
        onSurfaces.push(...traces.map((curve) => ({ curve, surface, from, to })));
        if (version === 2) skip(4);
      } else skip([5, 2, 3, 4][kind - 4] ?? tokens.fail("a kind of edge data"));
    }
    return { kind: "Ed", degenerate, inSpace, onSurfaces };
  };
  const reference = (): Reference | undefined => {
    const word = tokens.word();
    const shape = shapes[count - Number(word.slice(1))];
    if (!shape || !"+-ie".includes(word[0])) tokens.fail("a reference to an earlier shape");
    const placed = { shape, reversed: word[0] === "-", internal: word[0] === "i", place: place() };
    return "+-".includes(word[0]) || (placed.internal && (shape.kind === "Ed" || shape.kind === "Wi"))
      ? placed
      : undefined;
  };
  const rest = (): { id: number; children: Reference[] } => {
    // What lies between the geometry and the seven flags is a vertex's parameters or a face's triangulation.
    while (!/^[01]{7}$/.test(tokens.word()) || !/^[-+ie*]/.test(tokens.peek() ?? "*"));
    const children: (Reference | undefined)[] = [];
    while (tokens.peek() !== "*") children.push(reference());
    skip(1);
    return { id: shapes.length, children: children.filter((child) => child !== undefined) };
  };

  while (shapes.length < count) {
    const kind = tokens.word();
    if (kind === "Ve") {
      skip(1);
      shapes.push({ kind, point: tokens.vector(), ...rest() });
    } else if (kind === "Ed") shapes.push({ ...edge(), ...rest() });
    else if (kind === "Fa") {
      skip(2);
      shapes.push({ kind, surface: surfaces[tokens.number() - 1], place: place(), ...rest() });
    } else if (kind === "Wi" || kind === "Sh" || kind === "So" || kind === "CS" || kind === "Co") {
      shapes.push({ kind, ...rest() });
    } else tokens.fail("a kind of shape");
  }
  return count ? reference() : undefined;
}

const MOST_POWER = 1000;

function readPlaces(tokens: Tokens): Transform[] {
  const places = [IDENTITY];
  tokens.section("Locations", () => {
    if (tokens.number() === 1) {
      const rows = tokens.list(3, () => tokens.list(4, () => tokens.number()));
      const [x, y, z, origin] = [0, 1, 2, 3].map((k): Vec3 => [rows[0][k], rows[1][k], rows[2][k]]);
      return places.push({ origin, x, y, z });
    }
    let product = IDENTITY;
    for (let index = tokens.number(); index !== 0; index = tokens.number()) {
      const factor = places[index] ?? tokens.fail("the number of an earlier location");
      const power = tokens.number();
      if (Math.abs(power) > MOST_POWER) tokens.fail(`a power up to ${MOST_POWER}`);
      for (let i = 0; i < Math.abs(power); i++) product = compose(power < 0 ? inverse(factor) : factor, product);
    }
    return places.push(product);
  });
  return places;
}
