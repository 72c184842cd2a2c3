/** B-spline arithmetic in any dimension, after Piegl and Tiller, The NURBS Book. */
import { range } from "../collections.ts";

/** A degree and a full knot vector, with repeated knots written out. */
export interface Basis {
  readonly degree: number;
  readonly knots: readonly number[];
}

/** A polynomial spline. A rational one holds weighted coordinates followed by the weight. */
export interface Spline extends Basis {
  readonly poles: readonly (readonly number[])[];
}

export function domainOf({ degree, knots }: Basis): [number, number] {
  return [knots[degree], knots[knots.length - 1 - degree]];
}

/** The distinct knots strictly between `from` and `to`, with those two at the ends. */
export function breaksOf({ knots }: Basis, from: number, to: number): number[] {
  const breaks = [from];
  const slack = (to - from) * 1e-9;
  for (const knot of knots) if (knot > breaks[breaks.length - 1] + slack && knot < to - slack) breaks.push(knot);
  return [...breaks, to];
}

/** The distinct knots and how often each stands. */
export function knotRuns({ knots }: Basis): { values: number[]; counts: number[] } {
  const values: number[] = [];
  const counts: number[] = [];
  for (const knot of knots) {
    if (knot === values.at(-1)) counts[counts.length - 1]++;
    else {
      values.push(knot);
      counts.push(1);
    }
  }
  return { values, counts };
}

function spanAt({ degree, knots }: Basis, t: number): number {
  let low = degree;
  let high = knots.length - degree - 2;
  while (high > low && knots[high] === knots[high + 1]) high--;
  while (low < high && knots[low] === knots[low + 1]) low++;
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if (knots[middle] <= t) low = middle;
    else high = middle - 1;
  }
  return low;
}

/**
 * Writes the basis functions that act at `t` and their slopes, and gives the first pole that they act on. Past the
 * domain the end polynomials carry on.
 */
export function fillBasis(basis: Basis, t: number, values: number[], slopes: number[]): number {
  const { degree, knots } = basis;
  const span = spanAt(basis, t);
  values[0] = 1;
  for (let j = 1; j <= degree; j++) {
    let saved = 0;
    let previous = 0;
    for (let r = 0; r < j; r++) {
      const right = knots[span + r + 1];
      const left = knots[span + r + 1 - j];
      const share = values[r] / (right - left);
      values[r] = saved + (right - t) * share;
      saved = (t - left) * share;
      slopes[r] = j * (previous - share);
      previous = share;
    }
    values[j] = saved;
    slopes[j] = j * previous;
  }
  return span - degree;
}

function basisAt(basis: Basis, t: number): { first: number; values: number[] } {
  const values: number[] = [];
  return { first: fillBasis(basis, t, values, []), values };
}

export function splineAt(spline: Spline, t: number): number[] {
  const { first, values } = basisAt(spline, t);
  return spline.poles[0].map((_, k) => values.reduce((total, w, i) => total + w * spline.poles[first + i][k], 0));
}

/** The piece between `from` and `to`, with clamped ends and the same parameter. */
export function trimSpline(spline: Spline, from: number, to: number): Spline {
  const { degree } = spline;
  const knots = [...spline.knots];
  const poles = [...spline.poles];
  const [start, end] = [from, to].map((t) => knots.find((knot) => Math.abs(knot - t) < (to - from) * 1e-10) ?? t);
  for (const t of [start, end]) {
    for (let count = knots.filter((knot) => knot === t).length; count < degree; count++) {
      const span = spanAt({ degree, knots }, t);
      const blended = range(degree).map((k) => {
        const i = span - degree + 1 + k;
        const share = (t - knots[i]) / (knots[i + degree] - knots[i]);
        return poles[i].map((x, c) => share * x + (1 - share) * poles[i - 1][c]);
      });
      poles.splice(span - degree + 1, degree - 1, ...blended);
      knots.splice(span + 1, 0, t);
    }
  }
  const first = knots.lastIndexOf(start);
  const last = knots.indexOf(end);
  const ends = (t: number): number[] => Array(degree + 1).fill(t);
  return {
    degree,
    knots: [...ends(start), ...knots.slice(first + 1, last), ...ends(end)],
    poles: poles.slice(first - degree, last),
  };
}

/** The spline, cubic where there are points enough, that takes `values` at the rising `params`. */
export function interpolate(params: readonly number[], values: readonly (readonly number[])[]): Spline {
  const count = params.length;
  const degree = Math.min(3, count - 1);
  const ends = (t: number): number[] => Array(degree + 1).fill(t);
  const basis = { degree, knots: [...ends(params[0]), ...params.slice(2, count - 2), ...ends(params[count - 1])] };
  const rows = params.map((t) => basisAt(basis, t));
  const poles = values.map((value) => [...value]);
  // The collocation matrix is banded and totally positive, so elimination needs no pivoting.
  const subtract = (row: number, other: number, factor: number): void =>
    poles[row].forEach((_, c) => poles[row][c] -= factor * poles[other][c]);
  for (let i = 0; i < count; i++) {
    const pivot = rows[i];
    for (let j = i + 1; j < count && rows[j].first <= i; j++) {
      const row = rows[j];
      const factor = row.values[i - row.first] / pivot.values[i - pivot.first];
      for (let c = i; c <= pivot.first + degree; c++) {
        row.values[c - row.first] -= factor * pivot.values[c - pivot.first];
      }
      subtract(j, i, factor);
    }
  }
  for (let i = count - 1; i >= 0; i--) {
    const { first, values } = rows[i];
    for (let c = i + 1; c <= first + degree; c++) subtract(i, c, values[c - first]);
    poles[i] = poles[i].map((x) => x / values[i - first]);
  }
  return { ...basis, poles };
}

const MOST_FIT_POINTS = 400;

/** A spline with the parameter of `at` that stays within `tolerance` of it, or as near as 400 points bring it. */
export function approximate(at: (t: number) => readonly number[], from: number, to: number, tolerance: number): Spline {
  const known = new Map<number, readonly number[]>();
  const value = (t: number): readonly number[] => known.get(t) ?? known.set(t, at(t)).get(t)!;
  const misses = (spline: Spline, t: number): boolean =>
    Math.hypot(...splineAt(spline, t).map((x, c) => x - value(t)[c])) > tolerance;

  const straight = interpolate([from, to], [value(from), value(to)]);
  if (![0.5, 0.25, 0.75, 0.1].some((share) => misses(straight, from + (to - from) * share))) return straight;
  for (let params = [0, 0.25, 0.5, 0.75].map((share) => from + (to - from) * share).concat(to), round = 0;; round++) {
    const spline = interpolate(params, params.map(value));
    const more = params.slice(1).map((t, i) => (t + params[i]) / 2).filter((t) => misses(spline, t));
    if (!more.length || round === 10 || params.length + more.length > MOST_FIT_POINTS) return spline;
    params = [...params, ...more].sort((a, b) => a - b);
  }
}
