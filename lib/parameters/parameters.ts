import { type Formula, loadCompiler, NAME } from "../bend/formula.ts";
import type { TableLimits } from "../bend/table.ts";
import { Refusal } from "../refusal.ts";
import { type Definition, DEFINITIONS, PRESETS } from "./definitions.ts";

export type Given = Readonly<Record<string, number | string>>;

export interface Parameter {
  /** A length is in millimetres. */
  readonly value: number | string | null;
  /** Whether a length follows the thickness. */
  readonly type: "ratio" | "absolute" | null;
}

export interface Parameters {
  /** The thickness, if the parameters set it. */
  readonly thickness: number | undefined;
  /** Every parameter, given or not, for a part of this thickness. */
  at(thickness: number): Record<string, Parameter>;
}

const OWN: Definition = { kind: "length", fallback: null, expected: "a number", allows: Number.isFinite };
const FACTOR = "SMT_PART_BEND_ALLOWANCE_FACTOR";
const FACTOR_TYPE = "SMT_PART_BEND_ALLOW_FACTOR_TYPE";

const bad = (cause: string): Refusal => new Refusal("badOption", `parameters: ${cause}.`, { option: "parameters" });

/** Compiles a formula that stands in an option. Only a request that has one waits for the parser. */
export async function compileOption(
  source: string,
  [option, name]: readonly [string, string],
  knows: (name: string) => boolean,
  limits: TableLimits,
): Promise<Formula> {
  if (source.trim() && Number.isFinite(Number(source))) return { names: [], evaluate: () => Number(source) };
  try {
    return (await loadCompiler(limits))(source.replace(/^\s*=/, ""), name, knows);
  } catch (error) {
    throw error instanceof Refusal && error.code === "badTable"
      ? new Refusal("badOption", `${option}: ${error.message}`, { option })
      : error;
  }
}

/** Checks and compiles parameters. Any number may be a formula of T, R and the others, whose names it reads in any case. */
export async function readParameters(given: Given, limits: TableLimits): Promise<Parameters> {
  const definitions = new Map<string, Definition>(Object.entries(DEFINITIONS));
  const values = new Map(Object.entries(given));
  const named = new Map([...definitions.keys()].map((name) => [name.toUpperCase(), name]));
  for (const name of values.keys().filter((name) => !definitions.has(name))) {
    const twin = named.get(name.toUpperCase());
    if (twin) throw bad(`write ${twin}, not ${name}`);
    if (!NAME.test(name) || /^(SMT_.*|T|R|PI)$/i.test(name)) {
      throw bad(
        `there is no ${
          JSON.stringify(name.slice(0, 60))
        }. One of your own is a word other than T, R or PI that does not start with SMT_`,
      );
    }
    definitions.set(name, OWN);
    named.set(name.toUpperCase(), name);
  }
  const formulas = new Map<string, Formula>();
  const isNumber = (name?: string): boolean => "allows" in (definitions.get(name!) ?? {});
  for (const [name, value] of values) {
    const definition = definitions.get(name)!;
    const knows = (word: string): boolean => /^[TR]$/.test(word) || isNumber(named.get(word));
    if (definition.kind === "choice" && !definition.choices.includes(String(value))) {
      throw bad(`${name} must be one of ${definition.choices.join(", ")}`);
    }
    if (isNumber(name)) formulas.set(name, await compileOption(String(value), ["parameters", name], knows, limits));
  }
  const preset = !values.has(FACTOR) && PRESETS[values.get("preset") ?? ""];
  if (preset) {
    formulas.set(FACTOR, { names: [], evaluate: () => preset[0] });
    values.set(FACTOR_TYPE, preset[1]);
  }

  const evaluator = (thickness?: number): (name: string) => Parameter => {
    const known = new Map<string, Parameter>();
    const open: string[] = [];
    const get = (name: string): Parameter => {
      if (open.includes(name)) throw bad(`${[...open.slice(open.indexOf(name)), name].join(" needs ")}`);
      if (open.length > limits.maxFormulaDepth) {
        throw bad(`formulas refer to each other over ${limits.maxFormulaDepth} deep`);
      }
      open.push(name);
      const found = known.get(name) ?? known.set(name, work(name)).get(name)!;
      open.pop();
      return found;
    };
    const work = (name: string): Parameter => {
      const definition = definitions.get(name)!;
      const { fallback } = definition;
      const formula = formulas.get(name);
      if (!("allows" in definition)) {
        return { value: values.has(name) ? String(values.get(name)) : definition.fallback, type: null };
      }
      if (name === "SMT_THICKNESS" && thickness) return { value: thickness, type: "absolute" };
      let follows = false;
      const read = (word: string): number => {
        const source = word === "T" ? "SMT_THICKNESS" : word === "R" ? "SMT_DFLT_BEND_RADIUS" : named.get(word)!;
        const { value, type } = get(source);
        follows ||= source === "SMT_THICKNESS" || type === "ratio";
        return Number(value ?? NaN) -
          (word === "R" && values.get("SMT_DFLT_RADIUS_SIDE") === "outside" ? read("T") : 0);
      };
      const value = formula?.evaluate(new Map(formula.names.map((word) => [word, read(word)]))) ??
        (typeof fallback === "function" ? fallback(read) : fallback as number | null);
      if (formula && !(Number.isFinite(value) && definition.allows(value!))) {
        throw bad(`${name} must be ${definition.expected}; it comes to ${value}`);
      }
      return { value, type: definition.kind !== "length" || value === null ? null : follows ? "ratio" : "absolute" };
    };
    return get;
  };
  return {
    thickness: formulas.has("SMT_THICKNESS") ? evaluator()("SMT_THICKNESS").value as number : undefined,
    at(thickness) {
      const get = evaluator(thickness);
      return Object.fromEntries(definitions.keys().map((name) => [name, get(name)]));
    },
  };
}
