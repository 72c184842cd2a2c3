/** The relations between a bend's allowance, deduction and factors. Tables are written in degrees, so angles here are too. */

/** `radius` is the inside one, and `angle` is turned from flat. */
export interface BendShape {
  readonly thickness: number;
  readonly radius: number;
  readonly angle: number;
}

export type ValueType = "allowance" | "deduction" | "k-factor" | "y-factor";

export const DEFAULT_K = 0.44;
const RADIANS = Math.PI / 180;

export const kOfY = (y: number): number => y * 2 / Math.PI;
const yOfK = (k: number): number => k * Math.PI / 2;

/** One leg's: to the virtual corner up to 90°, and to the arc's outer tangent beyond. */
export function setbackOf({ thickness, radius, angle }: BendShape): number {
  return (radius + thickness) * (angle >= 90 ? 1 : Math.tan(angle * RADIANS / 2));
}

export function toAllowance(type: ValueType, value: number, bend: BendShape): number {
  if (type === "allowance") return value;
  if (type === "deduction") return 2 * setbackOf(bend) - value;
  return bend.angle * RADIANS * (bend.radius + (type === "k-factor" ? value : kOfY(value)) * bend.thickness);
}

export function fromAllowance(type: ValueType, allowance: number, bend: BendShape): number {
  if (type === "allowance" || type === "deduction") return toAllowance(type, allowance, bend);
  const k = (allowance / (bend.angle * RADIANS) - bend.radius) / bend.thickness;
  return type === "k-factor" ? k : yOfK(k);
}

export interface BendFigures {
  readonly allowance: number;
  readonly deduction: number;
  readonly setback: number;
  readonly kFactor: number;
  readonly yFactor: number;
  readonly neutralRadius: number;
}

export function figuresOf(allowance: number, bend: BendShape): BendFigures {
  const kFactor = fromAllowance("k-factor", allowance, bend);
  const deduction = fromAllowance("deduction", allowance, bend);
  return {
    allowance,
    deduction,
    setback: setbackOf(bend),
    kFactor,
    yFactor: yOfK(kFactor),
    neutralRadius: bend.radius + kFactor * bend.thickness,
  };
}

/** Whether a K puts the neutral layer in the sheet. */
export const isPlausible = (k: number): boolean => k >= -1e-9 && k <= 1 + 1e-9;
