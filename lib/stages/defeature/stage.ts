import { z } from "zod";
import { type Copy, type NamedSolid, placePoints, placeShape } from "../../assembly/parts.ts";
import { Shape } from "../../brep/shape.ts";
import { listed, sum } from "../../collections.ts";
import { type Outcome, removeFeatures } from "../../defeature/defeature.ts";
import { type DefeatureRule, USUAL_MASS_CHANGE } from "../../defeature/verdicts.ts";
import { type Colour, type GlbLayer, STEEL, writeGlb } from "../../formats/meshes/write_glb.ts";
import type { CadFile } from "../../kernel/read_cad.ts";
import { Refusal } from "../../refusal.ts";
import { featuresOf } from "../../defeature/solid/features.ts";
import { FEATURE_TYPES } from "../../sheet/sheet.ts";
import { quoted } from "../../words.ts";
import {
  type Batch,
  batchByPart,
  type BodyEntry,
  type BodyResult,
  counted,
  entriesOf,
  linesOf,
  warningsOf,
} from "../bodies.ts";
import { commonOptions, highlightOption, lengthOption, listOption, numberOption } from "../options.ts";
import type { Report, Stage } from "../stage.ts";
import { isTree, type PartBody, readParts, TREE_FIELDS, type TreePart } from "../trees.ts";
import { shapeWriters } from "../writers.ts";
import type { FeatureEntry } from "./feature_entry.ts";
import { type PhaseEntry, simplified } from "./simplified_tree.ts";

export interface DefeatureFigures {
  readonly facesBefore: number;
  readonly facesAfter: number;
  readonly faceReductionPercent: number;
  /** In mm³. */
  readonly volumeBefore: number;
  readonly volumeAfter: number;
  /** Positive if the part has become heavier. */
  readonly massChangePercent: number;
  readonly removed: readonly FeatureEntry[];
  readonly kept: readonly FeatureEntry[];
  /** There for a feature tree. */
  readonly phases?: readonly PhaseEntry[];
}

type Found = DefeatureFigures & { readonly thickness: number };

/** The figures at the top are those of all bodies together. */
export interface DefeatureReport extends Report, DefeatureFigures {
  /** No body was left out. */
  readonly valid: boolean;
  readonly bodies: readonly BodyEntry<Found>[];
}

const featureNames = listOption(z.string("a list of feature ids or types")).default([]);
const percentOption = numberOption(
  "a percentage from 0 to 100",
  (percent) => percent >= 0 && percent <= 100,
  "percent",
);

export const defeatureOptions = {
  maxMassChange: percentOption.optional().describe(
    "The smallest features go first, while the material that is added and removed stays within this percentage of the " +
      `part's mass (default ${USUAL_MASS_CHANGE}, or no limit with threshold or maxSize).`,
  ),
  threshold: percentOption.optional()
    .describe("A feature goes when its size is under this percentage of the part's face area."),
  maxSize: lengthOption("a length in millimetres, 0 or more", (length) => length >= 0).optional()
    .describe(
      "In place of the threshold: a feature goes when its largest extent along the sheet is at most this many millimetres.",
    ),
  keep: featureNames.describe(`Feature ids or types that stay at any size. The types are ${FEATURE_TYPES.join(", ")}.`),
  remove: featureNames.describe("Feature ids or types that go at any size."),
};

/** What is compared of a solid before and after. */
interface Tally {
  readonly faces: number;
  readonly volume: number;
}

const tallyOf = (shape: Shape): Tally => ({ faces: shape.faces.length, volume: shape.volume() });

type Change = Omit<DefeatureFigures, "removed" | "kept">;

function changeOf(before: Tally, after: Tally): Change {
  return {
    facesBefore: before.faces,
    facesAfter: after.faces,
    faceReductionPercent: (1 - after.faces / before.faces) * 100,
    volumeBefore: before.volume,
    volumeAfter: after.volume,
    massChangePercent: (after.volume / before.volume - 1) * 100,
  };
}

function massWarnings({ massChangePercent: percent }: Change): string[] {
  if (Math.abs(percent) <= USUAL_MASS_CHANGE) return [];
  const change = `${Math.abs(percent).toFixed(1)}% ${percent > 0 ? "heavier" : "lighter"}`;
  return [`Defeaturing made the part ${change}. maxMassChange limits that, and keep names features that must stay.`];
}

export type DefeaturedBody = BodyResult<Found> & { readonly shape: Shape; readonly tree?: TreePart };

export function placeDefeatured(result: DefeaturedBody, copy: Copy): DefeaturedBody {
  const place = (entries: readonly FeatureEntry[]): FeatureEntry[] =>
    placePoints(entries, copy).map((entry) => ({ ...entry, body: copy.index }));
  const { removed, kept } = result.found;
  return {
    ...result,
    shape: placeShape(result.shape, copy),
    found: { ...result.found, removed: place(removed), kept: place(kept) },
  };
}

export function defeatureBody({ index, brep, tree }: PartBody, rule: DefeatureRule): DefeaturedBody {
  if (tree) {
    const { tree: simpler, warnings, ...lists } = simplified(tree, rule);
    const { shape, model: { thickness } } = simpler.built;
    const change = changeOf(tallyOf(tree.built.shape), tallyOf(shape));
    return {
      shape,
      tree: simpler,
      warnings: [...warnings, ...massWarnings(change)],
      found: { thickness, ...change, ...lists },
    };
  }
  const part = featuresOf(brep);
  const { brep: result, outcomes } = removeFeatures(part, rule);
  const shape = new Shape(result, part.shape.sag);
  const change = changeOf(tallyOf(part.shape), tallyOf(shape));
  const entry = ({ feature, phase, reason }: Outcome): FeatureEntry => {
    const { id, type, size, extent, centre, faces, parent, pattern, members } = feature;
    return { id, type, size, extent, phase, reason, body: index, point: centre, faces, parent, pattern, members };
  };
  const named = ({ feature }: Outcome): boolean =>
    rule.remove.includes(feature.id) || rule.remove.includes(feature.type);
  const refused = outcomes.filter((outcome) =>
    !outcome.goes && (outcome.blocked || outcome.feature.rank === "primary" && named(outcome))
  );
  const ids = listed(refused.map(({ feature }) => feature.id));
  return {
    shape,
    warnings: [
      ...refused.length ? [`Some features could not be removed; kept gives the reasons: ${ids}.`] : [],
      ...massWarnings(change),
    ],
    found: {
      thickness: part.thickness,
      ...change,
      removed: outcomes.filter(({ goes }) => goes).map(entry),
      kept: outcomes.filter(({ goes }) => !goes).map(entry),
    },
  };
}

const RECOGNISED = new RegExp(`^(${FEATURE_TYPES.join("|")})\\d*$`);

/** Only a tree's features can have any name. */
export function requireConsistent(rule: DefeatureRule, file: CadFile): void {
  for (const option of isTree(file) ? [] : ["keep", "remove"] as const) {
    const odd = rule[option].find((name) => !RECOGNISED.test(name));
    if (odd === undefined) continue;
    const expected = `a list of feature ids, such as hole3, or types: ${FEATURE_TYPES.join(", ")}`;
    throw new Refusal("badOption", `The option ${option} must be ${expected}; found ${quoted(odd)}.`, { option });
  }
  const both = rule.keep.find((name) => rule.remove.includes(name));
  if (both) {
    throw new Refusal("badOption", `Both keep and remove name ${both}. Take it out of one.`, { option: "remove" });
  }
}

/** Refuses an id that no body has, for a mistyped `keep` would otherwise lose a feature in silence. */
export function defeatureReport<Result extends BodyResult<unknown>>(
  batch: Batch<Result>,
  pick: (result: Result) => Found,
  rule: DefeatureRule,
): Omit<DefeatureReport, "warnings"> {
  const all = batch.done.map(pick);
  const removed = all.flatMap((found) => found.removed);
  const kept = all.flatMap((found) => found.kept);
  const ids = new Set([...FEATURE_TYPES, ...[...removed, ...kept].map(({ id }) => id)]);
  for (const option of ["keep", "remove"] as const) {
    const unknown = rule[option].find((name) => !ids.has(name));
    if (unknown) {
      throw new Refusal(
        "badOption",
        `The part has no feature ${unknown.slice(0, 64)}. A run without ${option} lists the ids in removed and kept.`,
        { option },
      );
    }
  }
  return {
    valid: batch.done.length === batch.bodies.length,
    ...changeOf(
      { faces: sum(all, (found) => found.facesBefore), volume: sum(all, (found) => found.volumeBefore) },
      { faces: sum(all, (found) => found.facesAfter), volume: sum(all, (found) => found.volumeAfter) },
    ),
    removed,
    kept,
    phases: all[0].phases,
    bodies: entriesOf(batch, pick),
  };
}

function sayDefeatured({ facesBefore, facesAfter, faceReductionPercent, removed }: DefeatureFigures): string {
  const kinds = [...Map.groupBy(removed.filter(({ members }) => !members), ({ type }) => type)].map(([type, list]) =>
    counted(list.length, type)
  );
  return `Defeatured: ${facesBefore} faces to ${facesAfter} (${faceReductionPercent.toFixed(1)}% fewer); removed ${
    kinds.join(", ") || "nothing"
  }`;
}

const formats = ["step", "brep", "glb", "json"] as const;
const options = z.object({
  ...defeatureOptions,
  highlight: highlightOption("the solid as it came, with the removed features coloured"),
  ...commonOptions(formats),
});

const REMOVED: Colour = [0.9, 0.2, 0.02, 1];

function removalLayers({ brep, name }: NamedSolid, { removed }: Found): GlbLayer[] {
  const shape = new Shape(brep);
  const gone = new Set(removed.flatMap(({ faces }) => faces));
  return [
    { name, colour: STEEL, shape, faces: shape.faces.filter((face) => !gone.has(face)) },
    { name: "removed", colour: REMOVED, shape, faces: [...gone] },
  ];
}

export const defeatureStage: Stage<"file", typeof options, DefeatureReport, typeof formats[number]> = {
  name: "defeature",
  title: "Remove small features",
  description: "Removes small holes, rounds, engraving and the like from a solid.",
  inputs: ["file"],
  inline: TREE_FIELDS,
  formats,
  options,
  async run({ file }, rule, context) {
    requireConsistent(rule, file);
    if (!isTree(file) && [rule.format, ...rule.outputs ?? []].includes("json")) {
      const option = rule.format ? "format" : "outputs";
      throw new Refusal(
        "badOption",
        "json is the simplified feature tree, and a CAD file has none. Leave it out for the report.",
        { option },
      );
    }
    const { bodies, warnings } = await readParts(file, rule, context);
    const batch = await batchByPart(bodies, context, {
      work: (body) => ({ ...defeatureBody(body, rule), source: body }),
      place: (result, copy) => ({ ...placeDefeatured(result, copy), source: copy }),
    });
    return {
      report: { ...defeatureReport(batch, ({ found }) => found, rule), warnings: [...warnings, ...warningsOf(batch)] },
      writers: {
        ...shapeWriters(batch.done.map(({ shape }) => shape)),
        json: () => JSON.stringify(batch.done[0].tree!.built.tree, null, 2) + "\n",
        ...rule.highlight &&
          { glb: () => writeGlb(batch.done.flatMap(({ source, found }) => removalLayers(source, found))) },
      },
    };
  },
  summarise: ({ bodies }) => linesOf<Found>(bodies, sayDefeatured),
};
