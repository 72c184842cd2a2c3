/** The options that steer a midsurface. */
import { z } from "zod";
import { METHODS, type Steering } from "../../midsurface/midsurface.ts";
import { Refusal } from "../../refusal.ts";
import { bestEffortOption, choiceOption, lengthOption, offsetOption } from "../options.ts";

const PAIRS = "pairs of faces, as 3:7,4:9 or [[3,7],[4,9]]";
const thicknessOption = lengthOption("a thickness above 0", (thickness) => thickness > 0).optional();

function readPairs(value: readonly (readonly [number, number])[] | string): unknown {
  if (typeof value !== "string") return value;
  const pairs = value.replace(/\s/g, "").replace(/^\[(.*)\]$/, "$1").replace(/\[(\d+),(\d+)\]/g, "$1:$2");
  return pairs.split(",").filter(Boolean).map((pair) =>
    pair.split(":").map((face) => /^\d+$/.test(face) ? Number(face) : face)
  );
}

export const surfaceOptions = {
  offset: offsetOption,
  minThickness: thicknessOption.describe("Walls thinner than this get no patch."),
  maxThickness: thicknessOption.describe(
    "Walls thicker than this get no patch, and those up to it get one even if they are stocky.",
  ),
  pairs: z.preprocess(
    readPairs,
    z.array(z.tuple([z.int(PAIRS).min(0, PAIRS), z.int(PAIRS).min(0, PAIRS)], PAIRS), PAIRS),
  ).optional()
    .describe(`Faces that make a wall whatever its size: ${PAIRS}.`),
  method: choiceOption(METHODS).optional().describe(
    "Try only this method: offset, cells, section or medial (default: each in turn).",
  ),
  bestEffort: bestEffortOption,
};

export type SurfaceOptions = z.output<z.ZodObject<typeof surfaceOptions>>;

export function requireRange({ minThickness = 0, maxThickness = Infinity }: Steering): void {
  if (minThickness > maxThickness) {
    throw new Refusal("badOption", "minThickness is over maxThickness.", { option: "minThickness" });
  }
}
