import { sum } from "../../collections.ts";
import { convexHull } from "../polygon.ts";
import { CUT } from "../tolerance.ts";
import type { Vec2 } from "../vec.ts";
import { bearing, boxOf, flatten, gap, type Path } from "./path.ts";

/** A rigid motion of the plane, which may turn it over. */
export interface Motion {
  (point: Vec2): Vec2;
  readonly mirrors?: boolean;
}

/** A turn about the origin, and then a shift. */
export function motion(angle: number, [dx, dy]: Vec2 = [0, 0]): Motion {
  const c = Math.cos(angle);
  const s = Math.sin(angle);
  return ([x, y]) => [c * x - s * y + dx, s * x + c * y + dy];
}

export const TURN_OVER: Motion = Object.assign(([x, y]: Vec2): Vec2 => [x, -y], { mirrors: true });

export function inTurn(first: Motion, second: Motion): Motion {
  return Object.assign((point: Vec2) => second(first(point)), { mirrors: !first.mirrors !== !second.mirrors });
}

export function movePath(by: Motion, path: Path): Path {
  return path.map(({ from, to, bulge }) => ({ from: by(from), to: by(to), bulge: by.mirrors ? -bulge : bulge }));
}

function meanOf(points: readonly Vec2[]): Vec2 {
  return [sum(points, ([x]) => x) / points.length, sum(points, ([, y]) => y) / points.length];
}

/** The motion, with no mirror, that takes each of `from` nearest to its fellow in `to`. */
export function bestMotion(from: readonly Vec2[], to: readonly Vec2[]): Motion {
  const a = meanOf(from);
  const b = meanOf(to);
  let c = 0;
  let s = 0;
  from.forEach(([x, y], i) => {
    const [px, py, qx, qy] = [x - a[0], y - a[1], to[i][0] - b[0], to[i][1] - b[1]];
    c += px * qx + py * qy;
    s += px * qy - py * qx;
  });
  const angle = Math.atan2(s, c);
  const [x, y] = motion(angle)(a);
  return motion(angle, [b[0] - x, b[1] - y]);
}

/**
 * The motion that lays a closed path's smallest enclosing rectangle along x, with its corner at the origin. That
 * rectangle has a side on the convex hull (Freeman and Shapira), and rotating calipers try each (Toussaint).
 */
export function toSmallestRectangle(path: Path): Motion {
  const hull = convexHull(flatten(path, CUT / 100));
  const at = (i: number): Vec2 => hull[i % hull.length];
  const reach = [0, 0, 0];
  const options = hull.map((origin, i) => {
    const angle = bearing(origin, at(i + 1));
    const turned = motion(-angle);
    const scores = [(k: number) => turned(at(k))[0], (k: number) => turned(at(k))[1], (k: number) => -turned(at(k))[0]];
    const [right, top, left] = scores.map((score, k) => {
      reach[k] = Math.max(reach[k], k ? reach[k - 1] : i + 1);
      while (reach[k] < i + hull.length && score(reach[k] + 1) >= score(reach[k])) reach[k]++;
      return score(reach[k]);
    });
    const length = right + left;
    const width = top - turned(origin)[1];
    return { angle: angle + (width > length + CUT ? Math.PI / 2 : 0), length, width, side: gap(origin, at(i + 1)) };
  });
  // Of rectangles that are as small as each other, the one along the longest side leaves that side level.
  const least = options.reduce((a, b) => b.length * b.width < a.length * a.width ? b : a);
  const { angle } = options.filter(({ length, width }) =>
    length * width <= (least.length + CUT / 10) * (least.width + CUT / 10)
  )
    .reduce((a, b) => b.side > a.side + CUT ? b : a);
  const [x, y] = boxOf(movePath(motion(-angle), path));
  return motion(-angle, [-x, -y]);
}

/** The motion that takes the origin to `origin` and the x axis to a bearing, with y on its right if it `mirrors`. */
export function placement(origin: Vec2, heading: number, mirrors = false): Motion {
  return mirrors ? inTurn(TURN_OVER, motion(heading, origin)) : motion(heading, origin);
}

export function undo(by: Motion): Motion {
  const origin = by([0, 0]);
  const back = inTurn(motion(0, [-origin[0], -origin[1]]), motion(-bearing(origin, by([1, 0]))));
  return by.mirrors ? inTurn(back, TURN_OVER) : back;
}

export function reflection(a: Vec2, b: Vec2): Motion {
  return inTurn(undo(placement(a, bearing(a, b))), placement(a, bearing(a, b), true));
}
