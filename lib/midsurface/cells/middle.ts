import { ringsOf } from "../../brep/outline.ts";
import type { Shape } from "../../brep/shape.ts";
import { span } from "../../collections.ts";
import { subdivided, weighted } from "../../geometry/curve.ts";
import { refitSurface } from "../../geometry/fit_surface.ts";
import { levelOf, pierce } from "../../geometry/meet.ts";
import { offsetSurface } from "../../geometry/offset.ts";
import { interpolate } from "../../geometry/spline.ts";
import { tensorProduct } from "../../geometry/spline_surface.ts";
import { normalAt, project, type Surface, surfaceAt } from "../../geometry/surface.ts";
import { PARALLEL, REFIT, SAME } from "../../geometry/tolerance.ts";
import {
  add,
  cross,
  dot,
  type Frame,
  frameAt,
  lerp,
  negate,
  norm,
  reject,
  scale,
  sub,
  toLocal,
  type Vec3,
} from "../../geometry/vec.ts";

/** A straight line through a wall, from one skin to the other. */
export type Chord = readonly [Vec3, Vec3];

/** The share of its width by which a fitted surface runs on past its skin. */
const OVERRUN = 0.15;
const ROWS = 16;

/** The cylinder or cone about a frame's z that passes through a point, and widens along z by the half `angle`. */
export function turnedThrough(frame: Frame, point: Vec3, angle: number): Surface {
  const [x, y, z] = toLocal(frame, point);
  const origin = add(frame.origin, scale(frame.z, z));
  const radius = Math.hypot(x, y);
  if (Math.abs(angle) < PARALLEL) return { kind: "cylinder", frame: { ...frame, origin }, radius };
  return {
    kind: "cone",
    frame: frameAt(origin, scale(frame.z, Math.sign(angle)), frame.x),
    radius,
    angle: Math.abs(angle),
  };
}

/** The surface midway between two faces that the `chords` join. It is exact for walls that taper in a straight line. */
export function middleOf(
  shape: Shape,
  [first, second]: readonly (readonly number[])[],
  chords: readonly Chord[],
): Surface | undefined {
  const { surface: a, reversed } = shape.brep.faces[first[0]];
  const b = shape.brep.faces[second[0]].surface;
  const [[from, to]] = chords;
  const [thinnest, thickest] = span(chords, ([p, q]) => norm(sub(p, q)));
  if (a.kind === "plane" && b.kind === "plane") {
    // Points of the bisector are as far under one face as under the other.
    const [m, n] = [shape.normal(first[0], from), shape.normal(second[0], to)];
    const normal = sub(m, n);
    const middle = lerp(from, to, 0.5);
    const excess = dot(sub(middle, from), m) - dot(sub(middle, to), n);
    return {
      kind: "plane",
      frame: frameAt(add(middle, scale(normal, -excess / dot(normal, normal))), normal, a.frame.x),
    };
  }
  if (
    (a.kind === "cylinder" || a.kind === "cone") && (b.kind === "cylinder" || b.kind === "cone") &&
    norm(cross(a.frame.z, b.frame.z)) < PARALLEL
  ) {
    const apart = reject(sub(b.frame.origin, a.frame.origin), a.frame.z);
    if (a.kind === "cylinder" && b.kind === "cylinder") {
      return {
        ...a,
        frame: { ...a.frame, origin: add(a.frame.origin, scale(apart, 0.5)) },
        radius: (a.radius + b.radius) / 2,
      };
    }
    if (norm(apart) < SAME) {
      const [alpha, beta] = [a, b].map((each) =>
        each.kind === "cone" ? each.angle * Math.sign(dot(each.frame.z, a.frame.z)) : 0
      );
      const middle = lerp(from, to, 1 / (1 + 1 / Math.cos(alpha - beta)));
      return turnedThrough(a.frame, middle, (alpha + beta) / 2);
    }
  }
  if (a.kind !== "spline" && thickest - thinnest < SAME) return offsetSurface(a, (reversed ? 1 : -1) * thickest / 2);

  const uvs = first.flatMap((face) => shape.brep.faces[face].surface === a ? ringsOf(shape.outline(face)).flat() : []);
  const [us, vs] = [0, 1].map((k) => span(uvs, (uv) => uv[k])).map(([low, high]) =>
    subdivided([low - OVERRUN * (high - low), high + OVERRUN * (high - low)], ROWS)
  );
  const grid = us.map((u) =>
    vs.map((v) => {
      const { point } = surfaceAt(a, [u, v]);
      const normal = normalAt(a, [u, v]);
      const { foot } = project(b, point);
      return weighted(
        lerp(point, pierce(add(point, scale(normal, dot(sub(foot, point), normal))), negate(normal), levelOf(b)), 0.5),
      );
    })
  );
  const fitted = tensorProduct(grid, (poles) => interpolate(us, poles), (poles) => interpolate(vs, poles));
  return refitSurface(fitted, REFIT)?.surface ?? fitted;
}
