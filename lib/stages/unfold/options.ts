/** The options that `inspect` shares with `unfold`. */
import type { z } from "zod";
import { LOFT_MODES, MOST_SAMPLES } from "../../unfold/flat.ts";
import { choiceOption, lengthOption, numberOption } from "../options.ts";

export const loftOptions = {
  loftUnfoldMode: choiceOption(LOFT_MODES).default("triangulation")
    .describe(`How a bend that is no cylinder or cone is laid flat: ${LOFT_MODES.join(", ")} (default triangulation).`),
  samples: numberOption(
    `a whole number from 1 to ${MOST_SAMPLES}`,
    (count) => Number.isInteger(count) && count >= 1 && count <= MOST_SAMPLES,
  )
    .optional().describe("The strips that such a bend is divided into (default: enough for rims within 0.002 mm)."),
} satisfies z.ZodRawShape;

export const thicknessOption = lengthOption("a length above 0", (length) => length > 0).optional()
  .describe("The stock's thickness, where a part could be read in two ways (default: measured).");
