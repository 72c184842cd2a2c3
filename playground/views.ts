/** Each view of a part: its stage, its usual options, and its report in words. */
import type { DefeatureReport, InspectReport, PipelineReport, UnfoldReport, ValidationReport } from "../lib/mod.ts";
import { figures, note, short } from "./dom.ts";

export interface View {
  readonly label: string;
  readonly stage: string;
  readonly usual: readonly string[];
  /** Options for the picture alone. A download is made without them, so it is refused if it fails its checks. */
  readonly preview?: Readonly<Record<string, string>>;
  describe(report: never): HTMLElement[];
}

const MOST_NOTES = 50;
const mm = (...lengths: readonly number[]): string => `${lengths.map((length) => short(length)).join(" × ")} mm`;

/** Notes for each body that was done, under its name if there are several. */
function each<Body extends { name: string; error?: unknown }>(
  bodies: readonly Body[],
  say: (body: Required<Body>) => [Record<string, string>, ...HTMLElement[]],
): HTMLElement[] {
  return bodies.filter(({ error }) => !error).slice(0, MOST_NOTES).flatMap((body) => {
    const [entries, ...notes] = say(body as Required<Body>);
    return [figures({ ...bodies.length > 1 && { Body: body.name }, ...entries }), ...notes.slice(0, MOST_NOTES)];
  });
}

function verdict({ valid, errors }: Pick<ValidationReport, "valid" | "errors">): HTMLElement[] {
  if (valid) return [note("good", "The surface passed validation against the solid.")];
  const details = errors.slice(0, MOST_NOTES).map(({ message, point }) =>
    note("bad", `At ${point.map((x) => short(x, 1)).join(", ")}: ${message}`)
  );
  return [note("bad", "The surface is not valid."), ...details];
}

export const VIEWS: readonly View[] = [{
  label: "Solid",
  stage: "inspect",
  usual: ["table", "kFactor"],
  describe: ({ bodies }: InspectReport) =>
    each(bodies, ({ class: kind, thickness, bends, flatSize, warnings }) => [{
      Class: kind,
      ...thickness !== null && { Thickness: mm(thickness) },
      Bends: String(bends.length),
      ...flatSize && { Flat: mm(...flatSize) },
    }, ...warnings.map(({ message }) => note("warning", message))]),
}, {
  label: "Defeatured",
  stage: "defeature",
  usual: ["maxMassChange", "maxSize"],
  preview: { highlight: "true" },
  describe: ({ facesBefore, facesAfter, removed, massChangePercent }: DefeatureReport) => [
    figures({
      "Faces before": String(facesBefore),
      "Faces after": String(facesAfter),
      "Features removed": String(removed.length),
      "Mass change": `${massChangePercent.toFixed(2)}%`,
    }),
    note(
      "plain",
      removed.length
        ? `Removed: ${removed.slice(0, MOST_NOTES).map(({ id }) => id).join(", ")}.`
        : "Nothing is small enough to remove.",
    ),
  ],
}, {
  label: "Midsurface",
  stage: "pipeline",
  usual: ["maxSize", "offset"],
  preview: { highlight: "true", bestEffort: "true" },
  describe: ({ valid, midsurface, validation }: PipelineReport) => [
    ...each(midsurface.bodies, ({ thickness, area, patches, junctions, errors }) => [{
      Thickness: mm(thickness),
      Area: `${short(area, 0)} mm²`,
      Patches: String(patches.length),
      Junctions: String(junctions.length),
    }, ...errors.map(({ message }) => note("bad", message))]),
    ...verdict({ valid, errors: validation.errors }),
  ],
}, {
  label: "Flat",
  stage: "unfold",
  usual: ["table", "kFactor", "side"],
  describe: ({ bodies }: UnfoldReport) =>
    each(bodies, ({ size, thickness, cutLength, pierces, bends, errors }) => [
      {
        "Size": mm(...size),
        "Thickness": mm(thickness),
        "Cut length": mm(Math.round(cutLength)),
        "Pierces": String(pierces),
      },
      ...errors.map((error) => note("bad", `Do not cut: ${error}.`)),
      ...bends.map(({ id, angle, direction, radius, allowance }) =>
        note(
          "plain",
          `${id}: ${direction} ${short(angle)}°${
            radius === null || allowance === null ? "" : `, inside radius ${mm(radius)}, allowance ${mm(allowance)}`
          }`,
        )
      ),
    ]),
}, {
  label: "Check a surface",
  stage: "validate",
  usual: ["tolerance"],
  describe: (report: ValidationReport) => [
    figures({
      "Coverage": `${short(100 * report.geometric.coverage, 1)}%`,
      "Most off centre": mm(report.geometric.maxOffCentre),
    }),
    ...verdict(report),
  ],
}];
