import { z } from "zod";
import type { PartRules } from "../../bend/rule.ts";
import type { Brep } from "../../brep/brep.ts";
import { decodeText, detectFlatFormat } from "../../formats/detect.ts";
import { parseJson } from "../../formats/json.ts";
import { solveMidsurface, workpieceOf } from "../../midsurface/choose.ts";
import { MIDDLE } from "../../midsurface/midsurface.ts";
import { Refusal } from "../../refusal.ts";
import { countPart } from "../../topology/count_part.ts";
import {
  type Counts,
  mostBendsOn,
  type OneBlank,
  oneBlankOf,
  residualOf,
  spareJointsOf,
  withJoints,
} from "../../topology/invariant.ts";
import { operatorCounts } from "../../topology/operators.ts";
import { partRulesOf } from "../bend_rule.ts";
import {
  batchByPart,
  type BodyEntry,
  type BodyResult,
  counted,
  entriesOf,
  linesOf,
  readBodies,
  warningsOf,
} from "../bodies.ts";
import { bodyOption, nameEncodingOption } from "../options.ts";
import type { Report, Stage } from "../stage.ts";

export interface TopologyFigures {
  readonly counts: Counts;
  /** Whether the invariant holds, and by how much it fails. */
  readonly valid: boolean;
  readonly residual: number;
  readonly bendsAndWelds: number;
  readonly spareJoints: number;
  /** How many lines have so many facets, and the most bends that one of them can carry. Null if not known. */
  readonly lines: readonly { readonly facets: number; readonly count: number; readonly maxBends: number }[] | null;
  readonly oneBlank: OneBlank;
  /** The openings within one facet that a part's counts leave out. */
  readonly rings: number | null;
  readonly operators: ReturnType<typeof operatorCounts>;
}

/** For a file of several bodies, the figures at the top are those of the first that could be counted. */
export interface TopologyReport extends Report, TopologyFigures {
  readonly bodies: readonly BodyEntry<TopologyFigures>[];
}

const COUNT = "a whole number, 0 or more";
const FACETS = "a list with the number of facets on each line, 2 or more";
const count = z.int(COUNT).min(0, COUNT);
const givenSchema = z.strictObject({
  counts: z.strictObject({
    f: count,
    s: count.default(1),
    b: count.optional(),
    e: count,
    w: count.optional(),
    v: count,
    g: count.default(0),
    m: count.default(0),
    r: count.optional(),
  }, "an object with f, e and v, and with no more than s, b, w, g, m and r"),
  lines: z.array(z.int(FACETS).min(2, FACETS), FACETS).optional(),
}, "an object with only counts and lines");

export type TopologyJson = z.input<typeof givenSchema>;

function figuresOf(counts: Counts, lines?: readonly number[], rings: number | null = null): TopologyFigures {
  const byFacets = lines && [...Map.groupBy(lines, (facets) => facets)].sort(([a], [b]) => a - b);
  return {
    counts,
    valid: residualOf(counts) === 0,
    residual: residualOf(counts),
    bendsAndWelds: counts.b + counts.w,
    spareJoints: spareJointsOf(counts),
    lines: byFacets?.map(([facets, { length }]) => ({ facets, count: length, maxBends: mostBendsOn(facets) })) ?? null,
    oneBlank: oneBlankOf(counts, lines),
    rings,
    operators: operatorCounts(counts),
  };
}

function topologyOf(brep: Brep, rules: PartRules): BodyResult<TopologyFigures> {
  const part = workpieceOf(brep);
  const solution = solveMidsurface(part, { offset: MIDDLE, rules });
  const { counts, lines, rings } = countPart(part, solution);
  return { found: figuresOf(counts, lines, rings), warnings: solution.warnings };
}

function say(
  { counts: { f, e, v }, valid, residual, bendsAndWelds, spareJoints, oneBlank: { possible } }: TopologyFigures,
): string {
  const blank = possible === null ? "" : possible ? "; one blank may do" : "; one blank cannot do";
  return `${valid ? "Valid" : `NOT VALID, by ${residual}`}: ${counted(f, "facet")}, ${
    counted(bendsAndWelds, "line")
  }, ${counted(e, "free edge")}, ${v} vertices, ${counted(spareJoints, "spare joint")}${blank}`;
}

const options = z.object({ body: bodyOption, nameEncoding: nameEncodingOption });

export const topologyStage: Stage<"file", typeof options, TopologyReport, never> = {
  name: "topology",
  title: "Count facets and joints",
  description:
    "Counts a sheet part's facets, lines and vertices, or checks such counts, and says how many joints are spare.",
  inputs: ["file"],
  inline: ["counts", "lines"],
  formats: [],
  options,
  async run({ file }, pick, context) {
    if (detectFlatFormat(decodeText(file.bytes.subarray(0, 64))) === "json") {
      const given = parseJson(decodeText(file.bytes), givenSchema);
      const counts = withJoints(given.counts, given.lines?.length);
      if (given.lines && given.lines.length !== counts.b + counts.w) {
        throw new Refusal(
          "malformedFile",
          `lines has ${given.lines.length} entries, and b and w come to ${counts.b + counts.w}.`,
        );
      }
      return { report: { ...figuresOf(counts, given.lines), bodies: [], warnings: [] }, writers: {} };
    }
    const { bodies, warnings } = await readBodies(file, pick, context);
    const rules = await partRulesOf({ bendRules: {} }, {}, context.limits);
    const batch = await batchByPart(bodies, context, {
      work: ({ brep }) => topologyOf(brep, rules),
      place: (same) => same,
    });
    const entries = entriesOf(batch, ({ found }) => found);
    return {
      report: {
        ...batch.done[0].found,
        valid: entries.every(({ valid }) => valid),
        bodies: entries,
        warnings: [...warnings, ...warningsOf(batch)],
      },
      writers: {},
    };
  },
  summarise: (report) => report.bodies.length ? linesOf<TopologyFigures>(report.bodies, say) : [say(report)],
};
