import { z } from "zod";
import { sum } from "../../collections.ts";
import { writeDxf } from "../../formats/dxf.ts";
import { readProfile } from "../../formats/profile.ts";
import { boxOf, pathLength } from "../../geometry/paths/path.ts";
import { type CentreLine, findMidcurve } from "../../midsurface/midcurve.ts";
import { MIDDLE } from "../../midsurface/midsurface.ts";
import { partRulesOf } from "../bend_rule.ts";
import { counted } from "../bodies.ts";
import { requireRange, surfaceOptions } from "../midsurface/options.ts";
import { fileOptions } from "../options.ts";
import type { Report, Stage } from "../stage.ts";
import { drawing } from "./drawing.ts";

export interface MidcurveReport extends Report {
  readonly valid: boolean;
  /** They meet only at their ends. */
  readonly segments: readonly CentreLine[];
  readonly length: number;
}

const formats = ["svg", "dxf"] as const;
const { minThickness, maxThickness, bestEffort } = surfaceOptions;
const options = z.object({ minThickness, maxThickness, bestEffort, ...fileOptions(formats) });

export const midcurveStage: Stage<"file", typeof options, MidcurveReport, typeof formats[number]> = {
  name: "midcurve",
  title: "Find a profile's centre lines",
  description: "Finds the connected centre lines of a thin flat profile, given as JSON or DXF, with their thickness.",
  inputs: ["file"],
  inline: ["outer", "holes"],
  formats,
  options,
  async run({ file }, given, { limits }) {
    requireRange(given);
    const profile = readProfile(file.bytes, limits.maxFaces);
    const box = boxOf(profile[0]);
    const rules = await partRulesOf({ bendRules: {} }, {}, limits);
    const { segments, solution: { failures, cells } } = findMidcurve(profile, { ...given, offset: MIDDLE, rules });
    const valid = !failures.length;
    const warnings = cells.some(({ kind }) => kind === "thick")
      ? ["Part of the profile is too thick for a centre line, or outside the range of thickness."]
      : [];
    return {
      report: { valid, segments, length: sum(segments, (segment) => pathLength([segment])), warnings },
      writers: {
        svg: () => drawing(profile, segments),
        dxf: () => writeDxf([{ name: "MIDCURVE", colour: 1, paths: segments.map((segment) => [segment]) }], box),
      },
    };
  },
  summarise: (
    { segments, length, valid },
  ) => [`Midcurve: ${counted(segments.length, "segment")}, ${length.toFixed(2)} mm long${valid ? "" : "; NOT VALID"}`],
};
