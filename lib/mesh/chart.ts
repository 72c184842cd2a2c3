/** A face is meshed in a plane, its chart, in which it has nearly its true lengths and keeps its hand. */
import { type Outline, ringsOf } from "../brep/outline.ts";
import type { Shape } from "../brep/shape.ts";
import { maxBy, range, span, sum } from "../collections.ts";
import { subdivided } from "../geometry/curve.ts";
import { motion } from "../geometry/paths/motion.ts";
import { bearing } from "../geometry/paths/path.ts";
import { apexOf, type Cone, invert, normalAt, type Sphere, type Surface, surfaceAt } from "../geometry/surface.ts";
import { SAME } from "../geometry/tolerance.ts";
import { angleBetween, distance, norm, type Vec2 } from "../geometry/vec.ts";
import { elementsFor, longestFor, MOST_ASPECT, type Sizing, stepFor } from "./sizing.ts";

export interface FaceChart {
  fromUv(uv: Vec2): Vec2;
  toUv(point: Vec2): Vec2;
  /** The sides of an element along the chart's axes. */
  readonly steps: Vec2;
}

/** Round a sphere's pole, the share of a turn that a full one takes, so that the two sides of a seam stay apart. */
const ALMOST_A_TURN = 0.98;
/** A cone that widens more than this is charted as a fan round its apex. */
const MOST_FLARE = 2;
/** The chords by which a line across a face is measured. */
const CHORDS = 24;

export function chartOf(shape: Shape, face: number, sizing: Sizing, quads = false): FaceChart {
  const { surface } = shape.brep.faces[face];
  const outline = shape.outline(face);
  if (surface.kind === "plane") return planeChart(shape, outline, sizing);
  const uvs = ringsOf(outline).flat();
  const bounds = [0, 1].map((k) => span(uvs, (uv) => uv[k]));
  const [narrowest, widest] = span(uvs, (uv) => norm(surfaceAt(surface, uv).du));
  const isFan = surface.kind === "cone" && widest > MOST_FLARE * narrowest ||
    surface.kind === "sphere" && narrowest < SAME;
  return isFan ? fanChart(surface, middleOf(bounds), sizing) : scaledChart(surface, bounds, sizing, quads);
}

const middleOf = ([[u0, u1], [v0, v1]]: readonly Vec2[]): Vec2 => [(u0 + u1) / 2, (v0 + v1) / 2];

/** Rows of elements run along the longest straight edge. */
function planeChart(shape: Shape, { loops }: Outline, { size }: Sizing): FaceChart {
  const side = maxBy(loops.flat(), ({ coedge, uvs }) => uvs.length === 2 ? shape.length(coedge.edge) : 0)!;
  const angle = bearing(side.uvs[0], side.uvs[1]);
  return { fromUv: motion(-angle), toUv: motion(angle), steps: [size, size] };
}

/** Polar coordinates round an apex or pole. */
function fanChart(surface: Cone | Sphere, [u, v]: Vec2, sizing: Sizing): FaceChart {
  const isCone = surface.kind === "cone";
  const pole = isCone ? invert(surface, apexOf(surface))[1] : Math.sign(v || 1) * Math.PI / 2;
  const way = Math.sign(v - pole);
  const speed = isCone ? 1 : surface.radius;
  const spread = isCone ? Math.sin(surface.angle) : ALMOST_A_TURN;
  const step = isCone ? sizing.size : Math.max(sizing.shortest, speed / elementsFor(speed, 1, sizing));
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

/** The surface's own parameters, each scaled to length along the line through the face's middle. */
function scaledChart(surface: Surface, bounds: readonly Vec2[], sizing: Sizing, quads: boolean): FaceChart {
  const [u, v] = middleOf(bounds);
  const [across, along] = bounds.map(([low, high], k) => {
    const line = subdivided([low, high], CHORDS).map((t): Vec2 => k ? [u, t] : [t, v]);
    const points = line.map((uv) => surfaceAt(surface, uv).point);
    const normals = line.map((uv) => normalAt(surface, uv));
    const length = sum(range(CHORDS), (i) => distance(points[i], points[i + 1]));
    const turn = sum(range(CHORDS), (i) => angleBetween(normals[i], normals[i + 1]));
    return { speed: length / (high - low), step: stepFor(length, turn, sizing) };
  });
  const lengthwise = Math.min(surface.kind === "cylinder" ? sizing.size : along.step, longestFor(across.step, sizing));
  // A tight bend's quadrilaterals are long by design. Its chart is squeezed, or refining would take them for slivers.
  const squeeze = surface.kind === "cylinder" && quads ? Math.min(1, MOST_ASPECT * across.step / lengthwise) : 1;
  return {
    fromUv: ([a, b]) => [a * across.speed, b * along.speed * squeeze],
    toUv: ([x, y]) => [x / across.speed, y / along.speed / squeeze],
    steps: [Math.min(across.step, longestFor(along.step, sizing)), lengthwise * squeeze],
  };
}
