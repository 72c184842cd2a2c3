import { memo, range, span } from "../collections.ts";
import { type Curve, curveAt, subdivided, weighted } from "../geometry/curve.ts";
import { fitPath } from "../geometry/paths/fit_path.ts";
import { type Motion, movePath } from "../geometry/paths/motion.ts";
import { circle, line, type Path, polar } from "../geometry/paths/path.ts";
import { breaksOf, domainOf } from "../geometry/spline.ts";
import { SEWING } from "../geometry/tolerance.ts";
import { TURN, type Vec2 } from "../geometry/vec.ts";
import { Refusal } from "../refusal.ts";

/** A run of group codes and values that starts with code 0. */
interface Entity {
  readonly type: string;
  /** Of the file, from 1. */
  readonly line: number;
  readonly pairs: [code: number, value: string][];
}

/** Millimetres in each of $INSUNITS. A drawing with none is taken to be in millimetres. */
const UNITS = new Map([[0, 1], [1, 25.4], [2, 304.8], [4, 1], [5, 10], [6, 1000], [9, 0.0254], [13, 0.001], [14, 100]]);
/** What annotates a drawing and is no part of any outline. */
const NOTES =
  /^(M?TEXT|(\w+_)?DIMENSION|TOLERANCE|M?LEADER|MULTILEADER|HATCH|POINT|ATTDEF|VIEWPORT|SEQEND|VERTEX|XLINE|RAY)$/;

const damaged = (at: number, cause: string): Refusal =>
  new Refusal("malformedFile", `The DXF file is damaged at line ${at}: ${cause}. Export it again.`);
const unsupported = (message: string): Refusal => new Refusal("unsupportedGeometry", message);

/** Of a POLYLINE's flags. */
const IN_SPACE = 8;
const MESH = 16 | 64;
/** How far past a whole turn, in radians, the rounding of 2π may take a curve's end. */
const ROUNDED_TURN = 1e-4;

function entitiesOf(text: string): Entity[] {
  const lines = text.trim().split(/\r\n?|\n/);
  const entities: Entity[] = [];
  for (let i = 0; i < lines.length; i += 2) {
    const code = /^\s*-?\d+\s*$/.test(lines[i]) ? Number(lines[i]) : NaN;
    const value = lines[i + 1]?.trim() ?? "";
    if (Number.isNaN(code)) throw damaged(i + 1, "a group code should stand there");
    if (code === 0 && value.toUpperCase() === "EOF") return entities;
    if (code === 0) entities.push({ type: value.toUpperCase(), line: i + 1, pairs: [] });
    else if (code !== 999) entities.at(-1)?.pairs.push([code, value]);
  }
  throw damaged(lines.length, "it ends with no EOF");
}

function numbersOf({ pairs, line }: Entity, code: number): number[] {
  return pairs.filter((pair) => pair[0] === code).map(([, value]) => {
    if (value && Number.isFinite(Number(value))) return Number(value);
    throw damaged(line, `code ${code} holds ${JSON.stringify(value.slice(0, 20))} and not a number`);
  });
}

function polylineOf(corners: readonly { at: Vec2; bulge: number }[], closed: boolean): Path {
  return corners.slice(0, closed ? undefined : -1).map(({ at, bulge }, i) => ({
    from: at,
    to: corners[(i + 1) % corners.length].at,
    bulge,
  }));
}

function pathOf(entity: Entity, vertices: readonly Entity[], scale: number): Path {
  const all = memo((code: number) => numbersOf(entity, code));
  const one = (code: number): number => all(code)[0] ?? 0;
  const point = (code: number, i = 0): Vec2 => [(all(code)[i] ?? 0) * scale, (all(code + 10)[i] ?? 0) * scale];
  const sweepFrom = (start: number, end: number): number =>
    Math.abs(end - start - TURN) < ROUNDED_TURN ? TURN : end - start - TURN * Math.floor((end - start) / TURN - 1e-9);
  if (all(10).length !== all(20).length) throw damaged(entity.line, "a point lacks its x or its y");
  if (/^(ARC|CIRCLE|ELLIPSE)$/.test(entity.type) && !(all(40)[0] >= 0)) {
    throw damaged(entity.line, "a curve's radius is missing or negative");
  }
  const along = (curve: Curve, params: number[]): Path =>
    fitPath((t) => curveAt(curve, t).point.slice(0, 2) as unknown as Vec2, params);
  switch (entity.type) {
    case "LINE":
      return [line(point(10), point(11))];
    case "CIRCLE":
      return circle({ centre: point(10), radius: one(40) * scale });
    case "ARC": {
      if (one(50) === one(51)) {
        throw unsupported(
          `The arc at line ${entity.line} of the DXF file ends at the angle where it starts. Delete it, or draw a circle.`,
        );
      }
      const start = one(50) * TURN / 360;
      const sweep = sweepFrom(start, one(51) * TURN / 360);
      const at = (k: number): Vec2 => polar(point(10), one(40) * scale, start + k * sweep / 2);
      return range(2).map((k) => ({ from: at(k), to: at(k + 1), bulge: Math.tan(sweep / 8) }));
    }
    case "LWPOLYLINE": {
      // A bulge belongs to the vertex before it, and may be left out.
      const bulges: number[] = [];
      for (const [code] of entity.pairs.filter(([code]) => code === 10 || code === 42)) {
        if (code === 10) bulges.push(0);
        else bulges[bulges.length - 1] = all(42).shift()!;
      }
      return polylineOf(bulges.map((bulge, i) => ({ at: point(10, i), bulge })), Boolean(one(70) & 1));
    }
    case "POLYLINE": {
      if (one(70) & MESH) {
        throw unsupported(`The DXF file has a mesh at line ${entity.line}. Draw its outline instead.`);
      }
      const corners = vertices.map((vertex) => [10, 20, 42, 70].map((code) => numbersOf(vertex, code)[0] ?? 0)).filter((
        [, , , flags],
      ) => !(flags & 16));
      return polylineOf(corners.map(([x, y, bulge]) => ({ at: [x * scale, y * scale], bulge })), Boolean(one(70) & 1));
    }
    case "ELLIPSE": {
      const [x, y] = point(11);
      const major = Math.hypot(x, y);
      const way = one(230) < 0 ? -1 : 1;
      const frame = {
        origin: [...point(10), 0],
        x: [x / major, y / major, 0],
        y: [-way * y / major, way * x / major, 0],
        z: [0, 0, way],
      } as const;
      return along(
        { kind: "ellipse", frame, major, minor: major * one(40) },
        subdivided([one(41), one(41) + sweepFrom(one(41), one(42))], 32),
      );
    }
    case "SPLINE": {
      // Programs draw different curves through the same points.
      if (!all(10).length && all(11).length) {
        throw unsupported(
          `The spline at line ${entity.line} of the DXF file has only fit points. Export it with control points, or as a polyline.`,
        );
      }
      const poles = all(10).map((_, i) => weighted([...point(10, i), 0], all(41)[i] ?? 1));
      const curve = { kind: "spline", degree: one(71), knots: all(40), poles } as const;
      const isSound = curve.degree > 0 && poles.length > curve.degree &&
        curve.knots.length === poles.length + curve.degree + 1 &&
        curve.knots.every((knot, i) => !i || knot >= curve.knots[i - 1]) && all(41).every((weight) => weight > 0) &&
        [0, poles.length].includes(all(41).length);
      if (!isSound) throw damaged(entity.line, "a spline lacks its control points or knots");
      return along(curve, subdivided(breaksOf(curve, ...domainOf(curve)), 12));
    }
  }
  throw unsupported(
    `The DXF file has ${
      JSON.stringify(entity.type.slice(0, 20))
    } at line ${entity.line}. Explode blocks and regions into lines and arcs.`,
  );
}

const MIRROR: Motion = Object.assign(([x, y]: Vec2): Vec2 => [-x, y], { mirrors: true });

/** The curves in a text DXF's model space, in millimetres, each with its layer. Splines and ellipses become arcs. */
export function readDxf(text: string): { layer: string; path: Path }[] {
  const entities = entitiesOf(text);
  const valueOf = ({ pairs }: Entity, code: number): string => pairs.find((pair) => pair[0] === code)?.[1] ?? "";
  const section = (name: string): number =>
    entities.findIndex((each) => each.type === "SECTION" && valueOf(each, 2).toUpperCase() === name);
  const header = entities[section("HEADER")]?.pairs ?? [];
  const at = header.findIndex(([, value]) => value === "$INSUNITS");
  const scale = UNITS.get(at < 0 ? 0 : Number(header[at + 1]?.[1]));
  const start = section("ENTITIES");
  if (!scale) {
    throw unsupported(
      "The DXF file's $INSUNITS is no unit of a part. Export it in millimetres or inches.",
    );
  }
  if (start < 0) return [];
  const close = entities.findIndex(({ type }, i) => i > start && type === "ENDSEC");
  const body = entities.slice(start + 1, close);
  if (close < 0) throw damaged(entities[start].line, "its entities have no ENDSEC");
  return body.flatMap((entity, i) => {
    const isOnPaper = valueOf(entity, 67) === "1";
    const isInvisible = valueOf(entity, 60) === "1";
    if (NOTES.test(entity.type) || isOnPaper || isInvisible) return [];
    let end = i + 1;
    while (body[end]?.type === "VERTEX") end++;
    const vertices = body.slice(i + 1, end);
    const path = pathOf(entity, vertices, scale);
    const [x, y, z] = [210, 220, 230].map((code) => numbersOf(entity, code)[0] ?? 0);
    const isInSpace = entity.type === "POLYLINE" && Number(valueOf(entity, 70)) & IN_SPACE;
    const heights = entity.type === "LINE"
      ? [30, 31].map((code) => numbersOf(entity, code)[0] ?? 0)
      : (isInSpace ? vertices : [entity]).flatMap((each) => numbersOf(each, 30));
    const [low, high] = span(heights, (height) => height * scale);
    if (high - low > SEWING || Math.hypot(x, y) > 1e-6 && entity.type !== "LINE") {
      throw unsupported(
        `The curve at line ${entity.line} of the DXF file is not in the xy plane.`,
      );
    }
    // These are given in their own plane's axes, which are mirrored if it faces down.
    const isMirrored = z < 0 && !isInSpace && /^(ARC|CIRCLE|(LW)?POLYLINE)$/.test(entity.type);
    return path.length ? [{ layer: valueOf(entity, 8), path: isMirrored ? movePath(MIRROR, path) : path }] : [];
  });
}
