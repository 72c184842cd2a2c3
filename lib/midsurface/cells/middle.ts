/** The surface midway between a wall's two skins. It is exact for walls that are even, or that taper in a straight line. */
import { ringsOf } from "../../brep/outline.ts";
import type { Shape } from "../../brep/shape.ts";
import { span } from "../../collections.ts";
import { subdivided, weighted } from "../../geometry/curve.ts";
import { refitSurface } from "../../geometry/fit_surface.ts";
import { levelOf, pierce } from "../../geometry/meet.ts";
import { offsetSurface } from "../../geometry/offset.ts";
import { interpolate } from "../../geometry/spline.ts";
import { tensorProduct } from "../../geometry/spline_surface.ts";
import { type Cone, type Cylinder, normalAt, project, type Surface, surfaceAt } from "../../geometry/surface.ts";
import { PARALLEL, REFIT, SAME } from "../../geometry/tolerance.ts";
import {
  add,
  along,
  cross,
  distance,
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
  type Vec2,
  type Vec3,
} from "../../geometry/vec.ts";

/** A straight line through a wall, from one skin to the other. */
export type Traverse = readonly [from: Vec3, to: Vec3];

/** The share of its width by which a fitted surface runs on past its skin. */
const OVERRUN = 0.15;
/** A fitted surface passes through a grid of so many steps each way. */
const FIT_STEPS = 16;

const isTube = (surface: Surface): surface is Cylinder | Cone => surface.kind === "cylinder" || surface.kind === "cone";

/** The first of the `traverses` must be square to the first skin. */
export function middleOf(
  shape: Shape,
  [first, second]: readonly (readonly number[])[],
  traverses: readonly Traverse[],
): Surface | undefined {
  const { surface: near, reversed } = shape.brep.faces[first[0]];
  const far = shape.brep.faces[second[0]].surface;
  const [traverse] = traverses;
  if (near.kind === "plane" && far.kind === "plane") {
    return bisector(traverse, shape.normal(first[0], traverse[0]), shape.normal(second[0], traverse[1]), near.frame.x);
  }
  const tube = isTube(near) && isTube(far) ? tubeBetween(near, far, traverse) : undefined;
  if (tube) return tube;
  const [thinnest, thickest] = span(traverses, (each) => distance(...each));
  const isEven = thickest - thinnest < SAME;
  if (isEven && near.kind !== "spline") return offsetSurface(near, (reversed ? 1 : -1) * thickest / 2);
  const outlines = first.filter((face) => shape.brep.faces[face].surface === near).map(shape.outline);
  return fitBetween(near, far, outlines.flatMap((outline) => ringsOf(outline).flat()));
}

/** The plane whose points are as far under one flat skin as under the other. */
function bisector([from, to]: Traverse, nearNormal: Vec3, farNormal: Vec3, xAxis: Vec3): Surface {
  const normal = sub(nearNormal, farNormal);
  const middle = lerp(from, to, 0.5);
  const excess = dot(sub(middle, from), nearNormal) - dot(sub(middle, to), farNormal);
  return { kind: "plane", frame: frameAt(along(middle, normal, -excess / dot(normal, normal)), normal, xAxis) };
}

/** The middle between two parallel cylinders, or between cones on one axis. */
function tubeBetween(near: Cylinder | Cone, far: Cylinder | Cone, [from, to]: Traverse): Surface | undefined {
  const { frame } = near;
  if (norm(cross(frame.z, far.frame.z)) >= PARALLEL) return undefined;
  const eccentricity = reject(sub(far.frame.origin, frame.origin), frame.z);
  if (near.kind === "cylinder" && far.kind === "cylinder") {
    const origin = along(frame.origin, eccentricity, 0.5);
    return { ...near, frame: { ...frame, origin }, radius: (near.radius + far.radius) / 2 };
  }
  if (norm(eccentricity) >= SAME) return undefined;
  const [alpha, beta] = [near, far].map((each) =>
    each.kind === "cone" ? each.angle * Math.sign(dot(each.frame.z, frame.z)) : 0
  );
  const equidistant = lerp(from, to, 1 / (1 + 1 / Math.cos(alpha - beta)));
  return turnedThrough(frame, equidistant, (alpha + beta) / 2);
}

/** The cylinder or cone about a frame's z that passes through a point, and widens along z by the half `angle`. */
export function turnedThrough(frame: Frame, point: Vec3, angle: number): Surface {
  const [x, y, z] = toLocal(frame, point);
  const origin = add(frame.origin, scale(frame.z, z));
  const radius = Math.hypot(x, y);
  if (Math.abs(angle) < PARALLEL) return { kind: "cylinder", frame: { ...frame, origin }, radius };
  const widening = scale(frame.z, Math.sign(angle));
  return { kind: "cone", frame: frameAt(origin, widening, frame.x), radius, angle: Math.abs(angle) };
}

/** A spline through the middles of lines square to `near`, over the part of it that `outline` bounds and a little more. */
function fitBetween(near: Surface, far: Surface, outline: readonly Vec2[]): Surface {
  const [us, vs] = [0, 1].map((k) => span(outline, (uv) => uv[k])).map(([low, high]) =>
    subdivided([low - OVERRUN * (high - low), high + OVERRUN * (high - low)], FIT_STEPS)
  );
  const middleAt = (uv: Vec2): Vec3 => {
    const { point } = surfaceAt(near, uv);
    const normal = normalAt(near, uv);
    const guess = along(point, normal, dot(sub(project(far, point).foot, point), normal));
    return lerp(point, pierce(guess, negate(normal), levelOf(far)), 0.5);
  };
  const grid = us.map((u) => vs.map((v) => weighted(middleAt([u, v]))));
  const fitted = tensorProduct(grid, (poles) => interpolate(us, poles), (poles) => interpolate(vs, poles));
  return refitSurface(fitted, REFIT)?.surface ?? fitted;
}
