import { discOf, gap, type Path } from "../geometry/paths/path.ts";
import { POINT } from "../geometry/tolerance.ts";
import type { Vec2 } from "../geometry/vec.ts";

export const svgNumber = (value: number): number => Number(value.toFixed(4));

/** A point in a drawing whose y runs up, as SVG has it: down from `top`. */
export const svgPoint = ([x, y]: Vec2, top: number): string => `${svgNumber(x)} ${svgNumber(top - y)}`;

export function svgPathData(path: Path, top: number): string {
  const steps = path.map((segment) => {
    if (!segment.bulge) return `L${svgPoint(segment.to, top)}`;
    const radius = svgNumber(discOf(segment).radius);
    return `A${radius} ${radius} 0 ${Number(Math.abs(segment.bulge) > 1)} ${Number(segment.bulge < 0)} ${
      svgPoint(segment.to, top)
    }`;
  });
  return `M${svgPoint(path[0].from, top)}${steps.join("")}${
    gap(path[0].from, path[path.length - 1].to) < POINT ? "Z" : ""
  }`;
}
