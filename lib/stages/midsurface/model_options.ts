/** The options that make one model of a file's shells: joining, materials, units and an analysis. */
import { z } from "zod";
import type { BodyName } from "../../assembly/parts.ts";
import { listed, unique } from "../../collections.ts";
import { CONNECTION_KINDS } from "../../join/connections.ts";
import { DEFAULT_MATERIAL, type ElasticMaterial, materialNamed, NAMED_MATERIALS } from "../../mesh/materials.ts";
import { MIDDLE } from "../../midsurface/midsurface.ts";
import { Refusal } from "../../refusal.ts";
import { SOLVER_FORMATS } from "../../solvers/solvers.ts";
import { type DeckUnits, UNIT_SYSTEMS } from "../../solvers/units.ts";
import { didYouMean, quoted } from "../../words.ts";
import { byBody, type PartRuleOptions } from "../bend_rule.ts";
import { choiceOption, flagOption, jsonOption, lengthOption, numberOption } from "../options.ts";
import { asksFor, type MeshOptions } from "./meshing.ts";
import type { SurfaceOptions } from "./options.ts";

const NAMES = NAMED_MATERIALS.map(({ name }) => name);
const CONSTANTS = '{"modulus":70000,"poisson":0.33,"density":2700}';
const MATERIALS = `a name, constants in MPa and kg/m³ such as ${CONSTANTS}, or JSON with either for each body`;
const KINDS = [...CONNECTION_KINDS, "none"] as const;
const CONNECTIONS = `JSON such as {"c3":"none"}, with one of ${KINDS.join(", ")} for each id or kind`;

/** The bounds take in foams and diamond, and catch a modulus in pascals or a density in tonnes or grams. */
const constants = z.strictObject({
  name: z.string().max(200).optional(),
  modulus: z.number().min(0.01).max(2e6),
  poisson: z.number().gt(-1).lt(0.5),
  density: z.number().min(25).max(25_000),
});
const material = z.union(
  [z.string().regex(/^(?!\s*[{[])/, MATERIALS), z.number().transform(String), constants],
  MATERIALS,
);
/** Constants that are out of bounds must not pass for a body called "modulus". */
const byName = z.record(z.string(), material).refine((given) => !("modulus" in given || "density" in given), MATERIALS);

export const modelOptions = {
  join: flagOption().optional().describe("Connect the bodies wherever they touch, to make one model."),
  joinGap: lengthOption("a length from 0", (gap) => gap >= 0).optional()
    .describe("Bodies this near count as touching (default: a quarter of the thinner wall)."),
  connections: jsonOption(z.record(z.string(), z.enum(KINDS, CONNECTIONS), CONNECTIONS)).optional()
    .describe('Drops connections or changes their kind, by id or by kind: {"c3":"none"}.'),
  materials: jsonOption(z.union([material, byName], MATERIALS)).optional().describe(
    `For all bodies, or for each by name or index: {"Lid":"ABS"}. One of ${NAMES.join(", ")}, a table's material, or ` +
      `constants in MPa and kg/m³: ${CONSTANTS}.`,
  ),
  deckUnits: choiceOption(Object.keys(UNIT_SYSTEMS) as DeckUnits[]).optional()
    .describe(
      `The units of length, mass and time in a mesh: ${Object.keys(UNIT_SYSTEMS).join(", ")} (default the first).`,
    ),
  analysis: choiceOption(["modal"] as const).optional().describe("modal adds a step of free vibration to the deck."),
  modes: numberOption(
    "a whole number from 1 to 1000",
    (count) => Number.isInteger(count) && count >= 1 && count <= 1000,
  )
    .optional().describe("How many modes that step finds after the rigid motions (default 10)."),
};

export type ModelOptions = z.output<z.ZodObject<typeof modelOptions>>;

type Given = ModelOptions & MeshOptions & SurfaceOptions & Omit<PartRuleOptions, "materials">;
type Wish = z.output<typeof material>;

const badOption = (option: string, detail: string): Refusal => new Refusal("badOption", detail, { option });

export function requireModel(given: Given): void {
  const needs = [["connections", "join"], ["modes", "analysis"]] as const;
  const [option, needed] = needs.find(([each, by]) => given[each] !== undefined && !given[by]) ?? [];
  if (option) throw badOption(option, `${option} has no effect without ${needed}. Give both, or leave it out.`);
  if (given.join && given.offset !== MIDDLE) {
    throw badOption("offset", "join connects the middles of walls. Leave offset out.");
  }
  if (given.join && (asksFor(given, "step") || asksFor(given, "brep"))) {
    const formats = `${SOLVER_FORMATS.join(", ")}, stl or glb`;
    throw new Refusal(
      "noExactSurface",
      `A joined model is a mesh, with no exact surface for step or brep: ask for ${formats}.`,
    );
  }
  if (given.order === 2 && asksFor(given, "k")) {
    throw badOption("order", "A k file has shells of first order only, as explicit solvers do. Leave order out.");
  }
}

/** The options as each body's own work needs them. A joined model or an analysis needs a mesh, whatever the formats. */
export function forBodies<Options extends Given>(given: Options): Omit<Options, "materials"> & PartRuleOptions {
  const { all, each } = wishesOf(given);
  const nameOf = (wish?: Wish): string | undefined => typeof wish === "object" ? wish.name : wish;
  const names = Object.entries(each).flatMap(([body, wish]) =>
    nameOf(wish) === undefined ? [] : [[body, nameOf(wish)!]]
  );
  const needsMesh = (given.join || given.analysis) && !SOLVER_FORMATS.some((format) => asksFor(given, format));
  return {
    ...given,
    material: nameOf(all) ?? given.material,
    materials: Object.fromEntries(names),
    materialNeedsNoTable: true,
    ...needsMesh && { outputs: [...given.outputs ?? [], "inp"] },
  };
}

function wishesOf({ materials = {}, material }: Given): { all?: Wish; each: Readonly<Record<string, Wish>> } {
  const isForAll = typeof materials === "string" || constants.safeParse(materials).success;
  return isForAll ? { all: materials as Wish, each: {} } : { all: material, each: materials as Record<string, Wish> };
}

export interface Materials {
  of(body: BodyName): ElasticMaterial;
  /** For names that only a bend table knows. */
  readonly warnings: readonly string[];
}

/** Refuses a name that is neither one of the named materials nor meant for a bend table. */
export function deckMaterialsOf(given: Given, bodies: readonly BodyName[], mayHaveTable: boolean): Materials {
  const { all, each } = wishesOf(given);
  const wishOf = byBody(each, bodies);
  const wishes = unique(bodies.map((body) => wishOf(body) ?? all));
  const unknown = wishes.filter((wish): wish is string => typeof wish === "string" && !materialNamed(wish));
  if (unknown.length && !mayHaveTable) {
    const option = unknown[0] === given.material ? "material" : "materials";
    const choice = `Give one of ${NAMES.join(", ")}, constants in materials, or a table that has it.`;
    throw badOption(option, `There is no material ${quoted(unknown[0])}.${didYouMean(unknown[0], NAMES)} ${choice}`);
  }
  const materials = new Map(wishes.map((wish) => [
    wish,
    typeof wish === "object" ? { name: "custom", ...wish } : materialNamed(wish ?? "") ?? DEFAULT_MATERIAL,
  ]));
  const remedy = "Give its constants in materials, with its name";
  return {
    of: (body) => materials.get(wishOf(body) ?? all)!,
    warnings: unknown.length ? [`The model has steel for ${listed(unknown.map(quoted))}. ${remedy}.`] : [],
  };
}
