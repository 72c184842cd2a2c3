/** The geometry entities of ISO 10303-42, in millimetres and radians. */
import { range, span } from "../../collections.ts";
import { type Arc, type Curve, curveAt, weighted } from "../../geometry/curve.ts";
import { domainOf, type Spline, trimSpline } from "../../geometry/spline.ts";
import { tensorProduct } from "../../geometry/spline_surface.ts";
import type { Surface } from "../../geometry/surface.ts";
import { extrudedSurface } from "../../geometry/sweep.ts";
import { cross, dot, type Frame, frameAt, norm, TURN, unit, type Vec3 } from "../../geometry/vec.ts";
import type { ExchangeFile, Instance } from "./exchange_file.ts";
import { flagIn, instanceAt, listIn, numberIn, sizeIn, unknown, valuesAt } from "./expect.ts";
import type { Value } from "./parameters.ts";
import type { Units } from "./units.ts";

const MOST_NESTING = 8;
const MOST_DEGREE = 25;
/** In millimetres. Nothing real is further out, and squares of it are still exact enough. */
const FURTHEST = 1e9;

/** The function that makes a clamped spline of `count` poles on these knots. */
function onKnots(order: Value, times: Value, values: Value, count: number): (poles: Spline["poles"]) => Spline {
  const degree = numberIn(order);
  const counts = listIn(times).map(numberIn);
  const distinct = listIn(values).map(numberIn);
  const isWhole = (x: number, most: number): boolean => Number.isInteger(x) && x >= 1 && x <= most;
  const isSound = isWhole(degree, MOST_DEGREE) && count > degree && counts.length === distinct.length &&
    counts.every((each, i) =>
      isWhole(each, degree + Number(!i || i === counts.length - 1)) && !(distinct[i] <= distinct[i - 1])
    );
  const knots = isSound ? distinct.flatMap((knot, i) => Array<number>(counts[i]).fill(knot)) : [];
  const [from, to] = domainOf({ degree, knots });
  if (knots.length !== count + degree + 1 || !(from < to)) unknown("a spline's knots");
  const isClamped = counts[0] > degree && counts.at(-1)! > degree;
  return (poles) => isClamped ? { degree, knots, poles } : trimSpline({ degree, knots, poles }, from, to);
}

export class Geometry {
  constructor(readonly file: ExchangeFile, readonly units: Units) {}

  #triple(value: Value | undefined, type: string, scale: number): Vec3 {
    const instance = instanceAt(this.file, value);
    const triple = instance.type === type && this.file.triple(instance) || unknown(`${instance.type} for ${type}`);
    for (let k = 0; k < 3; k++) triple[k] *= scale;
    return norm(triple) < FURTHEST ? triple : unknown("a coordinate");
  }

  point(value: Value | undefined): Vec3 {
    return this.#triple(value, "CARTESIAN_POINT", this.units.length);
  }

  #direction(value: Value | undefined): Vec3 {
    const direction = this.#triple(value, "DIRECTION", 1);
    return norm(direction) > 1e-12 ? unit(direction) : unknown("a direction");
  }

  #length(value: Value | undefined): number {
    const length = sizeIn(value) * this.units.length;
    return length < FURTHEST ? length : unknown("a length");
  }

  frame(value: Value | undefined): Frame {
    const [, origin, axis, towards] = valuesAt(this.file, value, "AXIS2_PLACEMENT_3D");
    const z: Vec3 = axis === "$" ? [0, 0, 1] : this.#direction(axis);
    const x: Vec3 = towards !== "$" ? this.#direction(towards) : Math.abs(z[0]) < 1 - 1e-12 ? [1, 0, 0] : [0, 1, 0];
    return norm(cross(z, x)) > 1e-9 ? frameAt(this.point(origin), z, x) : unknown("a placement");
  }

  /** A spline's parameters in the order of a simple instance, without its name, and its weights if it has any. */
  #splineParts(instance: Instance, type: string): { values: readonly Value[]; weights?: readonly Value[] } {
    if (instance.type) return { values: this.file.values(instance).slice(1) };
    const parts = this.file.parts(instance);
    const weights = parts.get(`RATIONAL_${type}`);
    const values = [type, `${type}_WITH_KNOTS`].flatMap((part) =>
      parts.get(part) ?? unknown("an instance of several types")
    );
    return { values, weights: weights && listIn(weights[0]) };
  }

  #poles(points: Value, weights: Value | undefined): number[][] {
    return listIn(points).map((point, i) =>
      weighted(this.point(point), weights === undefined ? 1 : sizeIn(listIn(weights)[i]))
    );
  }

  /** `forward` is false if trimming has reversed it. Its trimmed ends are left to the vertices. */
  curve(value: Value | undefined, depth = 0): { curve: Curve; forward: boolean } {
    const instance = instanceAt(this.file, value);
    if (instance.type === "" || instance.type === "B_SPLINE_CURVE_WITH_KNOTS") {
      const { values: [degree, points, , , , counts, knots], weights } = this.#splineParts(instance, "B_SPLINE_CURVE");
      const poles = this.#poles(points, weights);
      return { curve: { kind: "spline", ...onKnots(degree, counts, knots, poles.length)(poles) }, forward: true };
    }
    const [, first, second, third, fourth] = this.file.values(instance);
    switch (depth < MOST_NESTING && instance.type) {
      case "LINE": {
        const direction = this.#direction(valuesAt(this.file, second, "VECTOR")[1]);
        return { curve: { kind: "line", origin: this.point(first), direction }, forward: true };
      }
      case "CIRCLE":
        return { curve: { kind: "circle", frame: this.frame(first), radius: this.#length(second) }, forward: true };
      case "ELLIPSE": {
        const frame = this.frame(first);
        const a = this.#length(second);
        const b = this.#length(third);
        const turned = a < b ? frameAt(frame.origin, frame.z, frame.y) : frame;
        return {
          curve: { kind: "ellipse", frame: turned, major: Math.max(a, b), minor: Math.min(a, b) },
          forward: true,
        };
      }
      case "SURFACE_CURVE":
      case "SEAM_CURVE":
      case "INTERSECTION_CURVE":
        return this.curve(first, depth + 1);
      case "TRIMMED_CURVE": {
        const { curve, forward } = this.curve(first, depth + 1);
        return { curve, forward: forward === flagIn(fourth) };
      }
      default:
        return unknown(instance.type);
    }
  }

  /** `points` gives some of the face's, by which a swept surface is bounded. */
  surface(value: Value | undefined, points: () => readonly Vec3[]): Surface {
    const instance = instanceAt(this.file, value);
    if (instance.type === "" || instance.type === "B_SPLINE_SURFACE_WITH_KNOTS") {
      const { values, weights } = this.#splineParts(instance, "B_SPLINE_SURFACE");
      const [degreeU, degreeV, grid, , , , , countsU, countsV, knotsU, knotsV] = values;
      const poles = listIn(grid).map((row, i) => this.#poles(row, weights && listIn(weights[i])));
      if (!poles.length || poles.some(({ length }) => length !== poles[0].length)) unknown("a grid of poles");
      return tensorProduct(
        poles,
        onKnots(degreeU, countsU, knotsU, poles.length),
        onKnots(degreeV, countsV, knotsV, poles[0].length),
      );
    }
    const [, first, second, third, isOuter = ".T."] = this.file.values(instance);
    switch (instance.type) {
      case "PLANE":
        return { kind: "plane", frame: this.frame(first) };
      case "CYLINDRICAL_SURFACE":
        return { kind: "cylinder", frame: this.frame(first), radius: this.#length(second) };
      case "SPHERICAL_SURFACE":
        return { kind: "sphere", frame: this.frame(first), radius: this.#length(second) };
      case "CONICAL_SURFACE": {
        const angle = sizeIn(third) * this.units.angle;
        const radius = second === 0 ? 0 : this.#length(second);
        return angle < Math.PI / 2 ? { kind: "cone", frame: this.frame(first), radius, angle } : unknown("a cone");
      }
      // A torus that passes through its axis has an inner sheet. A face there that does not say so fails the checks.
      case "DEGENERATE_TOROIDAL_SURFACE":
      case "TOROIDAL_SURFACE":
        if (!flagIn(isOuter)) unknown("the inner sheet of a torus");
        return { kind: "torus", frame: this.frame(first), major: this.#length(second), minor: this.#length(third) };
      case "SURFACE_OF_LINEAR_EXTRUSION": {
        const profile = this.#profile(first);
        const direction = this.#direction(valuesAt(this.file, second, "VECTOR")[1]);
        const heights = range(9).map((i) =>
          dot(curveAt(profile.curve, profile.from + (profile.to - profile.from) * i / 8).point, direction)
        );
        const [low, high] = span(points(), (point) => dot(point, direction));
        const margin = (high - low) / 10;
        return extrudedSurface(profile, direction, [
          low - Math.max(...heights) - margin,
          high - Math.min(...heights) + margin,
        ]);
      }
      default:
        return unknown(instance.type);
    }
  }

  /** The whole of a curve that has bounds. */
  #profile(value: Value | undefined): Arc {
    const { curve, forward } = this.curve(value);
    if (curve.kind === "line" || !forward) return unknown("a swept curve");
    const [from, to] = curve.kind === "spline" ? domainOf(curve) : [0, TURN];
    return { curve, from, to };
  }
}
