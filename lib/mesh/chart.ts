import { ringsOf } from "../brep/outline.ts";
import type { Shape } from "../brep/shape.ts";
import { maxBy, range, span, sum } from "../collections.ts";
import { subdivided } from "../geometry/curve.ts";
import { motion } from "../geometry/paths/motion.ts";
import { bearing } from "../geometry/paths/path.ts";
import { apexOf, invert, normalAt, surfaceAt } from "../geometry/surface.ts";
import { SAME } from "../geometry/tolerance.ts";
import { angleBetween, distance, norm, type Vec2 } from "../geometry/vec.ts";
import { elementsFor, LONGEST, SMALLEST, wholeCount } from "./sizing.ts";

/** A plane in which a face has nearly its true lengths and keeps its hand. */
export interface Chart {
  fromUv(uv: Vec2): Vec2;
  toUv(point: Vec2): Vec2;
  /** The sides of an element along the chart's axes. */
  readonly steps: Vec2;
}

/** Round a pole, the share of a turn that a full one takes, so that the two sides of a seam stay apart. */
const ALMOST = 0.98;

export function chartOf(shape: Shape, face: number, size: number): Chart {
  const { surface } = shape.brep.faces[face];
  const outline = shape.outline(face);
  if (surface.kind === "plane") {
    // Rows of elements run along the longest straight edge.
    const side = maxBy(outline.loops.flat(), ({ coedge, uvs }) => uvs.length === 2 ? shape.length(coedge.edge) : 0)!;
    const angle = bearing(side.uvs[0], side.uvs[1]);
    return { fromUv: motion(-angle), toUv: motion(angle), steps: [size, size] };
  }
  const uvs = ringsOf(outline).flat();
  const bounds = [0, 1].map((k) => span(uvs, (uv) => uv[k]));
  const [u, v] = bounds.map(([low, high]) => (low + high) / 2);
  const [narrowest, widest] = span(uvs, (uv) => norm(surfaceAt(surface, uv).du));
  if (surface.kind === "cone" && widest > 2 * narrowest || surface.kind === "sphere" && narrowest < SAME) {
    const pole = surface.kind === "cone" ? invert(surface, apexOf(surface))[1] : Math.sign(v || 1) * Math.PI / 2;
    const way = Math.sign(v - pole);
    const [speed, spread] = surface.kind === "cone" ? [1, Math.sin(surface.angle)] : [surface.radius, ALMOST];
    const step = surface.kind === "cone" ? size : speed / elementsFor(speed, 1, size);
    return {
      fromUv([a, b]) {
        const reach = (b - pole) * way * speed;
        const angle = (a - u) * spread * way;
        return [reach * Math.sin(angle), reach * Math.cos(angle)];
      },
      toUv: ([x, y]) => [u + Math.atan2(x, y) / spread * way, pole + Math.hypot(x, y) / speed * way],
      steps: [step, step],
    };
  }
  const [across, along] = [0, 1].map((k) => {
    const line = subdivided(bounds[k], 24).map((t): Vec2 => k ? [u, t] : [t, v]);
    const points = line.map((uv) => surfaceAt(surface, uv).point);
    const length = sum(range(24), (i) => distance(points[i], points[i + 1]));
    const turn = sum(range(24), (i) => angleBetween(normalAt(surface, line[i]), normalAt(surface, line[i + 1])));
    return {
      speed: length / (bounds[k][1] - bounds[k][0]),
      step: length / wholeCount(elementsFor(length, turn, size)),
    };
  });
  const stepOf = (own: number, other: number): number =>
    Math.min(own, LONGEST * Math.max(other, SMALLEST.curved * size));
  return {
    fromUv: ([a, b]) => [a * across.speed, b * along.speed],
    toUv: ([x, y]) => [x / across.speed, y / along.speed],
    steps: [stepOf(across.step, along.step), stepOf(surface.kind === "cylinder" ? size : along.step, across.step)],
  };
}
