import { z } from "zod";
import { prismOver } from "../brep/prism.ts";
import { sum } from "../collections.ts";
import { writeDxf } from "../formats/dxf.ts";
import { readProfile } from "../formats/profile.ts";
import { svgNumber, svgPathData, svgPoint } from "../formats/svg.ts";
import { curveAt, subdivided } from "../geometry/curve.ts";
import { fitPath } from "../geometry/paths/fit_path.ts";
import { boxOf, type Path, pathLength, type Segment } from "../geometry/paths/path.ts";
import { SAME } from "../geometry/tolerance.ts";
import type { Vec2, Vec3 } from "../geometry/vec.ts";
import { orRefusal, Refusal } from "../refusal.ts";
import { partRulesOf } from "./bend_rule.ts";
import { counted } from "./bodies.ts";
import { fileOptions } from "./options.ts";
import type { Report, Stage } from "./stage.ts";
import { type Made, surfaceOf } from "./surface.ts";
import { requireRange, surfaceOptions } from "./surface_options.ts";

export interface MidcurveReport extends Report {
  readonly valid: boolean;
  /** They meet only at their ends. */
  readonly segments: readonly (Segment & { readonly thickness: number })[];
  readonly length: number;
}

/** In sizes of the profile: how far it is drawn out, which must make its depth count for nothing. */
const DEPTH = 4;

/** The surface's edges on the profile's plane. */
function segmentsOf({ shape, found: { patches } }: Made): MidcurveReport["segments"] {
  const flat = ([x, y]: Vec3): Vec2 => [x, y];
  return shape.brep.edges.flatMap(({ curve, start, end }, edge) => {
    const { params, points } = shape.polyline(edge);
    const [use] = shape.adjacency.uses[edge];
    if (!use || points.some(([, , z]) => Math.abs(z) > SAME)) return [];
    return fitPath((t) => flat(curveAt(curve, t).point), subdivided(params, 4)).map(({ from, to, bulge }, i, all) => ({
      from: i ? from : flat(shape.brep.vertices[start]),
      to: i < all.length - 1 ? to : flat(shape.brep.vertices[end]),
      bulge,
      thickness: patches[use.face].thickness,
    }));
  });
}

function drawing(profile: readonly Path[], segments: readonly Segment[]): string {
  const [left, bottom, right, top] = boxOf(profile[0]);
  const unit = Math.max(right - left, top - bottom) / 300;
  const box = [left - 10 * unit, -10 * unit, right - left + 20 * unit, top - bottom + 20 * unit].map(svgNumber);
  const joints = segments.flatMap(({ from, to }) => [from, to]).map((point) => `M${svgPoint(point, top)}h0`);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${box[2]}mm" height="${box[3]}mm" viewBox="${
      box.join(" ")
    }" style="max-width:100%;height:auto" stroke-linecap="round" role="img">`,
    `<path id="PROFILE" fill="#eef1f5" fill-rule="evenodd" stroke="#1f2328" stroke-width="${svgNumber(unit / 2)}" d="${
      profile.map((path) => svgPathData(path, top)).join("")
    }"/>`,
    `<path id="MIDCURVE" fill="none" stroke="#d1242f" stroke-width="${svgNumber(unit)}" d="${
      segments.map((segment) => svgPathData([segment], top)).join("")
    }"/>`,
    `<path id="JOINTS" stroke="#d1242f" stroke-width="${svgNumber(4 * unit)}" d="${[...new Set(joints)].join("")}"/>`,
    "</svg>\n",
  ].join("\n");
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
    const depth = DEPTH * Math.max(box[2] - box[0], box[3] - box[1]);
    const rules = await partRulesOf({ bendRules: {} }, {}, limits);
    // The centre lines are the section of the midsurface of the profile drawn out, so one rule resolves the junctions of both.
    const made = orRefusal(() => surfaceOf(prismOver(profile, depth, "profile"), { ...given, offset: 0.5 }, rules));
    if (made instanceof Refusal) {
      const detail = made.code === "notThin"
        ? "The profile has no strip that is thin for its length. maxThickness admits stockier ones."
        : `No centre lines could be found that pass the checks. ${
          made.code === "failedCheck" ? "bestEffort=true returns them all the same" : "Simplify the profile"
        }.`;
      throw new Refusal(made.code, detail);
    }
    const segments = segmentsOf(made);
    const { valid, cells } = made.found;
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
