/** The outlines that features draw, in their own frames. */
import { EXACT } from "../../geometry/paths/crossings.ts";
import { overlay } from "../../geometry/paths/overlay.ts";
import { boxOf, line, type Path, polygon } from "../../geometry/paths/path.ts";
import type { Vec2 } from "../../geometry/vec.ts";
import { type Fields, LEAST, POSITIVE } from "../fields.ts";
import { rimsOf } from "../plate.ts";
import type { SHAPES } from "../schema.ts";

/** Whether closed paths, with the material on their left, bound it without crossing or touching. */
export function isSimple(segments: Path): boolean {
  const stretches = overlay([segments]);
  const count = segments.length;
  return stretches.length === count && new Set(stretches.map(({ from }) => from)).size === count &&
    stretches.every(({ left, right }) => left.length === 1 && !right.length);
}

function requireSimple(fields: Fields, key: string, path: Path): Path {
  if (isSimple(rimsOf(path, "", String))) return path;
  throw fields.fault(key, "it must enclose an area, and not cross or touch itself");
}

export const loopAt = (fields: Fields, key: string): Path => requireSimple(fields, key, fields.path(key, "closed"));

export function rectangle([left, bottom]: Vec2, [right, top]: Vec2): Path {
  return polygon([[left, bottom], [right, bottom], [right, top], [left, top]]);
}

/** A strip along x between two half circles with these centres. */
export function obround(from: number, to: number, radius: number): Path {
  return rectangle([from, -radius], [to, radius]).map((segment, i) => ({ ...segment, bulge: i % 2 }));
}

/** A straight's outline. Its last edge is its root, which runs back along v = 0. */
export function shapeOf(fields: Fields, width: number, length: number): Path {
  const shape = fields.take<typeof SHAPES[number]>("shape") ?? "rectangle";
  if (shape === "user") {
    const path = fields.path("outline", "open");
    const first = path[0].from;
    const last = path.at(-1)!.to;
    if (first[1] || last[1] || !(first[0] < last[0])) {
      throw fields.fault("outline", "it must run from [u0, 0] to [u1, 0], with u0 under u1");
    }
    if (boxOf(path)[1] < -EXACT) throw fields.fault("outline", "it must not reach back into the bend, under v = 0");
    return requireSimple(fields, "outline", [...path, line(last, first)]);
  }
  if (shape === "l" || shape === "t") {
    const [reach, height] = fields.pair("arm", POSITIVE);
    const neck = length - height;
    const far = width + reach;
    if (neck < LEAST) throw fields.fault("arm", `its height must be under the straight, ${Number(length.toFixed(4))}`);
    const start: Vec2[] = shape === "t" ? [[0, neck], [-reach, neck], [-reach, length]] : [[0, length]];
    return polygon([[0, 0], ...start, [far, length], [far, neck], [width, neck], [width, 0]]);
  }
  const [first, second] = shape === "trapezoid" ? fields.pair("inset") : [0, 0];
  const tip = width - first - second;
  if (tip < -EXACT) throw fields.fault("inset", `together they are over the width, ${Number(width.toFixed(4))}`);
  return polygon([[0, 0], [first, length], [tip < LEAST ? first : width - second, length], [width, 0]]);
}
