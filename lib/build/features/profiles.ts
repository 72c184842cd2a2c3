/** The section of an attached wall: its bends and straights, and where the first bend starts. */
import { setbackOf } from "../../bend/mathematics.ts";
import { range } from "../../collections.ts";
import { EXACT } from "../../geometry/paths/crossings.ts";
import { radians } from "../../geometry/vec.ts";
import { ANY, type Fields, LEAST, POSITIVE, type Range, ZERO_OR_MORE } from "../fields.ts";
import type { FeatureInstance, Model } from "../model.ts";
import type { PROFILES } from "../schema.ts";

/** A bend in degrees, positive towards the top, with its inside radius, and the straight after it. */
export interface Step {
  readonly angle: number;
  readonly radius: number;
  readonly length: number;
}

const LEAST_ANGLE = 0.1;

const turning = (above: number, under: number): Range => [
  `above ${above} and under ${under}, with either sign`,
  (angle) => Math.abs(angle) >= above + LEAST_ANGLE && Math.abs(angle) <= under - LEAST_ANGLE,
];
const OF_WALL: Range = [
  "from −180 to 180",
  (angle) => !angle || Math.abs(angle) >= LEAST_ANGLE && Math.abs(angle) <= 180,
];
const SIGNED: Range = ["positive or negative", (angle) => Math.abs(angle) > 0];

function radiusOf(fields: Fields, thickness: number, key = "radius"): number {
  const given = fields.number(key, ZERO_OR_MORE, "SMT_DFLT_BEND_RADIUS");
  const radius = given - (fields.choice("radiusSide", "SMT_DFLT_RADIUS_SIDE") === "outside" ? thickness : 0);
  if (radius > -EXACT) return radius < LEAST ? 0 : radius;
  throw fields.fault(key, `an outside radius of ${given} is under the thickness, ${thickness}`);
}

/** The straight that is left of a field's length when bends have `taken` theirs. */
function straight(fields: Fields, key: string, taken: number, given = fields.number(key, POSITIVE)): number {
  if (given - taken > -EXACT) return given - taken < LEAST ? 0 : given - taken;
  throw fields.fault(key, `${given} leaves a negative straight, for the bends take ${Number(taken.toFixed(4))}`);
}

/** The rise of two opposite bends of this angle, in radians, with no straight between them. */
export const riseOf = (angle: number, radius: number, thickness: number): number =>
  (2 * radius + thickness) * (1 - Math.cos(angle));

export function sectionOf(instance: FeatureInstance, model: Model): Step[] {
  const { thickness } = model;
  const own = instance.fields;
  const isFlange = own.feature.type === "flange";
  const profile = own.take<typeof PROFILES[number]>("profile") ?? "i";
  if (profile === "user") {
    const way = Math.sign(own.number("angle", SIGNED, 1));
    return range(own.count("segments")).map((i) => {
      const key = `segments.${i}`;
      const radius = radiusOf(own, thickness, own.has(`${key}.radius`) ? `${key}.radius` : "radius");
      const fields = own.withRadius(radius);
      const angle = way * fields.number(`${key}.angle`, turning(0, 360));
      return { angle, radius, length: fields.number(`${key}.length`, ZERO_OR_MORE, 0) };
    });
  }
  if (!isFlange && !own.number("angle", OF_WALL, "SMT_DFLT_BEND_ANGLE")) {
    return [{ angle: 0, radius: 0, length: own.peek("shape") === "user" ? NaN : own.number("height", POSITIVE) }];
  }

  const radius = profile === "flushed" ? model.clearance(instance) / 2 : radiusOf(own, thickness);
  const fields = own.withRadius(radius);
  const outside = radius + thickness;
  const step = (angle: number, length = 0): Step => ({ angle, radius, length });
  const setback = (angle: number, depth = thickness): number =>
    setbackOf({ thickness: depth, radius, angle: Math.abs(angle) });
  const depth = (): number => fields.flag("heightIncludesThickness", true) ? thickness : 0;
  const hem = (): number => 180 * Math.sign(fields.number("angle", SIGNED, 1));
  switch (profile) {
    case "i": {
      const angle = fields.number("angle", isFlange ? turning(0, 360) : OF_WALL, "SMT_DFLT_BEND_ANGLE");
      // An outline of the user's own has its own height.
      return [step(angle, fields.peek("shape") === "user" ? NaN : straight(fields, "height", setback(angle, depth())))];
    }
    case "arc":
      return [step(fields.number("angle", turning(0, 360), "SMT_DFLT_BEND_ANGLE"))];
    case "c":
      return [step(fields.number("angle", turning(180, 360), 270))];
    case "s":
    case "joggle": {
      const angle = fields.number("angle", turning(0, 180), profile === "s" ? "SMT_DFLT_BEND_ANGLE" : 45);
      const turned = radians(Math.abs(angle));
      const rise = riseOf(turned, radius, thickness);
      const left = profile === "s"
        ? straight(fields, "height", rise + depth())
        : straight(fields, "step", rise, fields.number("step", POSITIVE, thickness));
      return [step(angle, left / Math.sin(turned)), step(-angle, straight(fields, "length", setback(angle)))];
    }
    case "open":
    case "flushed":
      return [step(hem(), straight(fields, "length", outside))];
    case "z":
      return [step(hem(), straight(fields, "length", 2 * outside)), step(-hem(), straight(fields, "length", outside))];
    case "duck": {
      const angle = fields.number("angle", turning(180, 270), 210);
      const turned = radians(Math.abs(angle));
      const gap = fields.number("gap", POSITIVE, thickness / 4);
      const widest = radius * (1 - Math.cos(turned));
      if (gap > widest + EXACT) {
        throw fields.fault(
          "gap",
          `${gap} leaves a negative straight, for the bend ends ${widest.toFixed(4)} off the wall`,
        );
      }
      return [step(angle, widest - gap < LEAST ? 0 : (gap - widest) / Math.sin(turned))];
    }
  }
}

/** How far outward of the edge the first bend starts. */
export function startOf(fields: Fields, { angle, radius }: Step, thickness: number): number {
  const position = fields.take<string>("position") ?? "bendOutside";
  const turned = Math.abs(angle);
  const offset = position.startsWith("offset") ? fields.number("offset", ANY, 0) : 0;
  if (position === "bendOutside" || position === "offsetFromBendStart" || !angle) return offset;
  const depth = fields.flag("flipThickness") ? 0 : thickness;
  if (position !== "profileOnEdge") return offset - setbackOf({ thickness: depth, radius, angle: turned });
  if (turned >= 180) throw fields.fault("position", "profileOnEdge needs an angle under 180. Use constrained");
  return -(radius + depth) * Math.tan(radians(turned) / 2);
}
