/**
 * Merges the grid's many points into few. Each point holds the input planes of all that were merged into it and must
 * stay near every one, as in Ronfard and Rossignac's method, so creases and corners survive. Lengths are in cells.
 */
import { keepTime } from "../allotment.ts";
import { unique } from "../collections.ts";
import { lastSide, nextSide, pointAt, triangleOf } from "../geometry/triangle_mesh.ts";
import { distance, lerp, type Vec3 } from "../geometry/vec.ts";
import type { ClosedMesh } from "./closed_mesh.ts";
import type { Tethers } from "./tethers.ts";

/** How far points may leave their planes, step by step: those on creases absorb their neighbours before any moves. */
const SLACKS = [0.03, 0.15, 0.4];
/** The share of that by which the middle of a triangle or its sides may, since the worst place is elsewhere. */
const SAG = 0.6;
/** A triangle is not made lower than this, so that rounding cannot turn it over. */
const LOWEST = 0.05;
/** The cosine within which a triangle follows a plane. */
const FOLLOWS = 0.9;
/** The cosine past which two neighbours are folded together. */
const FOLDED = -0.5;
/** Planes have no bounds, so a triangle with a side longer than this is held to the input itself, within `STRAY`. */
const LONG = 6;
const STRAY = 0.3;
/** The longest edge that is taken for a crease or corner that the grid has cut off, and how far out that may lie. */
const CHIPPED = 2.5;
const CHIP = 1.2;

/** Sets `into` to a triangle's unit normal, and gives its height over its longest side. */
function measure(p: Float64Array, a: number, b: number, c: number, into: Float64Array): number {
  const bx = p[3 * b] - p[3 * a];
  const by = p[3 * b + 1] - p[3 * a + 1];
  const bz = p[3 * b + 2] - p[3 * a + 2];
  const cx = p[3 * c] - p[3 * a];
  const cy = p[3 * c + 1] - p[3 * a + 1];
  const cz = p[3 * c + 2] - p[3 * a + 2];
  const x = by * cz - bz * cy;
  const y = bz * cx - bx * cz;
  const z = bx * cy - by * cx;
  const size = Math.sqrt(x * x + y * y + z * z);
  into[0] = x / size;
  into[1] = y / size;
  into[2] = z / size;
  return size / Math.sqrt(Math.max(squared(p, a, b), squared(p, b, c), squared(p, c, a)));
}

function squared(p: Float64Array, a: number, b: number): number {
  const x = p[3 * a] - p[3 * b];
  const y = p[3 * a + 1] - p[3 * b + 1];
  const z = p[3 * a + 2] - p[3 * b + 2];
  return x * x + y * y + z * z;
}

const cosine = (a: Float64Array, b: Float64Array): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

export interface Surroundings {
  /** From the input. */
  distance(place: Vec3): number;
  /** Whether a place is in a critical cell, where a gap may be bridged. */
  isCritical(place: Vec3): boolean;
}

/** Removes as many as it can of the points that are not `fixed`. The mesh's last point must be a spare one. */
export function decimate(
  mesh: ClosedMesh,
  fixed: Uint8Array,
  tethers: Tethers,
  input: Surroundings,
): void {
  const { points, triangles, across } = mesh;
  const spare = points.length / 3 - 1;
  const [before, after, beside, place] = [0, 1, 2, 3].map(() => new Float64Array(3));
  let slack = 0;

  /** Whether the triangles round a side's start stay sound when it is collapsed to the point `at`. */
  const keepsShape = (fan: readonly number[], side: number, at: number): boolean => {
    const from = triangles[side];
    const to = mesh.endOf(side);
    const gone = triangleOf(across[side]);
    for (const each of fan) {
      if (each === side || triangleOf(each) === gone) continue;
      const b = mesh.endOf(each);
      const c = triangles[lastSide(each)];
      const height = measure(points, at, b, c, after);
      if (!(height > 1e-9)) return false;
      const old = measure(points, from, b, c, before);
      const turn = cosine(before, after);
      if (height < LOWEST && height < old / 2 || turn < 0) return false;
      // Corners that are each near their own planes may still span a crease.
      const isHeld = tethers.holdsAll(b, c, at, points, slack) || tethers.holdsAll(c, b, at, points, slack);
      if (!isHeld && sag(at, b, c, from, to) > Math.max(SAG * slack, sag(from, b, c, from, to))) return false;
      const longest = Math.max(squared(points, at, b), squared(points, at, c));
      measure(points, from, c, triangles[lastSide(across[lastSide(each)])], beside);
      // The two sides of a fin can grow together without leaving their plane.
      if (longest > LONG ** 2 && 2 * (1 - turn) * longest > SLACKS[0] ** 2 || cosine(before, beside) < FOLDED) {
        const stray = worst(at, b, c, offInput);
        if (stray > STRAY && worst(at, b, c, offSoundInput) > STRAY) return false;
        if (stray > STRAY && stray > worst(from, b, c, offInput) + SLACKS[0]) return false;
      }
      if (turn > 0.9999) continue;
      const was = fit(before, b, c, from, to);
      const is = fit(after, b, c, from, to);
      if (is < FOLLOWS && was >= FOLLOWS || turn < 0.3 && !(is > 0.99 && was < FOLLOWS)) return false;
      measure(points, c, b, triangles[lastSide(across[nextSide(each)])], beside);
      if (cosine(after, beside) < Math.min(FOLDED, cosine(before, beside) - 0.01)) return false;
    }
    return true;
  };
  const fit = (normal: Float64Array, p: number, q: number, r: number, s: number): number =>
    Math.max(tethers.fit(p, normal), tethers.fit(q, normal), tethers.fit(r, normal), tethers.fit(s, normal));
  /** The most that `gap` gives for the middles of a triangle and of its sides at `a`, each put in `place`. */
  const worst = (a: number, b: number, c: number, gap: () => number): number => {
    let most = 0;
    for (let i = 0; i < 3; i++) {
      const ofB = i === 2 ? 1 / 3 : i / 2;
      const ofC = i === 2 ? 1 / 3 : 0.5 - ofB;
      for (let k = 0; k < 3; k++) {
        place[k] = (1 - ofB - ofC) * points[3 * a + k] + ofB * points[3 * b + k] + ofC * points[3 * c + k];
      }
      most = Math.max(most, gap());
    }
    return most;
  };
  const offInput = (): number => input.distance(pointAt(place, 0));
  const offSoundInput = (): number => input.isCritical(pointAt(place, 0)) ? 0 : offInput();
  const sag = (a: number, b: number, c: number, r: number, s: number): number =>
    worst(
      a,
      b,
      c,
      () =>
        Math.min(
          tethers.distance(b, place),
          tethers.distance(c, place),
          tethers.distance(r, place),
          tethers.distance(s, place),
        ),
    );

  /** For each point, the first pass in which it is worth another look. */
  const due = new Int32Array(points.length / 3);
  const NEVER = 1 << 30;
  const merge = (fan: readonly number[], side: number, pass: number): void => {
    for (const each of fan) if (due[mesh.endOf(each)] === NEVER) due[mesh.endOf(each)] = pass;
    due[mesh.endOf(side)] = pass + 1;
    tethers.hand(triangles[side], mesh.endOf(side));
    mesh.collapse(fan, side);
  };

  /** Merges both ends of a side where their planes meet. */
  const sharpen = (fan: readonly number[], side: number, pass: number): boolean => {
    const from = triangles[side];
    const to = mesh.endOf(side);
    if (fixed[to] || squared(points, from, to) > CHIPPED ** 2) return false;
    if (tethers.allow(from, points, to, slack) || tethers.allow(to, points, from, slack)) return false;
    const middle = lerp(pointAt(points, from), pointAt(points, to), 0.5);
    const corner = tethers.planes.meeting(unique([...tethers.of(from), ...tethers.of(to)]), middle, SLACKS[0]);
    if (!corner || distance(corner, middle) > CHIP || input.distance(corner) > 2 * STRAY) return false;
    points.set(corner, 3 * spare);
    if (
      !keepsShape(fan, side, spare) || !keepsShape(mesh.fan(to), across[side], spare) || !mesh.canCollapse(fan, side)
    ) return false;
    points.set(corner, 3 * to);
    merge(fan, side, pass);
    return true;
  };

  const visit = (point: number, pass: number): void => {
    const fan = mesh.fan(point);
    const choices: number[] = [];
    const length = (side: number): number => squared(points, point, mesh.endOf(side));
    // Short edges go first, so that no point gathers a fan of thousands.
    const longest = 4 * 2.5 ** pass;
    due[point] = NEVER;
    for (const side of fan) {
      if (!tethers.allow(point, points, mesh.endOf(side), slack)) continue;
      if (length(side) > longest) due[point] = pass + 1;
      else choices.push(side);
    }
    while (choices.length) {
      let best = 0;
      for (let i = 1; i < choices.length; i++) if (length(choices[i]) < length(choices[best])) best = i;
      const side = choices[best];
      choices[best] = choices[choices.length - 1];
      choices.pop();
      if (keepsShape(fan, side, mesh.endOf(side)) && mesh.canCollapse(fan, side)) return merge(fan, side, pass);
    }
    fan.some((side) => sharpen(fan, side, pass));
  };

  let loose = due.map((_, point) => point).filter((point) => !fixed[point] && mesh.isUsed(point));
  for (slack of SLACKS) {
    due.fill(0);
    for (let pass = 0; loose.some((point) => due[point] < NEVER); pass++) {
      keepTime();
      for (const point of loose) if (due[point] <= pass) visit(point, pass);
      loose = loose.filter((point) => mesh.isUsed(point));
    }
  }
}
