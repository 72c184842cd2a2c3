/** A feature's fields as values. It notes which were read, so that none is accepted and then ignored. */
import type { Compiler, Formula } from "../bend/formula.ts";
import { gap, type Path } from "../geometry/paths/path.ts";
import type { Vec2 } from "../geometry/vec.ts";
import type { ParameterName } from "../parameters/definitions.ts";
import type { Parameter } from "../parameters/parameters.ts";
import { Refusal } from "../refusal.ts";
import { fault, type TreeFeature, valueAt } from "./tree.ts";

export type Values = Readonly<Record<string, Parameter>>;
export type Range = readonly [expected: string, allows: (value: number) => boolean];

/** In millimetres. Past these a double no longer holds the places that exact geometry needs. */
export const LEAST = 1e-4;
export const MOST = 1e5;

export const ANY: Range = [`between −${MOST} and ${MOST}`, (value) => Math.abs(value) <= MOST];
export const POSITIVE: Range = [`from ${LEAST} to ${MOST}`, (value) => value >= LEAST && value <= MOST];
export const ZERO_OR_MORE: Range = [`0, or ${POSITIVE[0]}`, (value) => !value || POSITIVE[1](value)];
export const wholeUpTo = (most: number): Range => [
  `a whole number from 1 to ${most}`,
  (value) => Number.isInteger(value) && value >= 1 && value <= most,
];

/** Values that ask for nothing, which a spreadsheet may well write in every row. */
const NEUTRAL: Readonly<Record<string, unknown>> = {
  offset: 0,
  rotation: 0,
  flip: false,
  closeCorner: false,
  flipThickness: false,
  flatOnly: false,
  keepDeformAreas: false,
  heightIncludesThickness: true,
};

/** Thrown at the first formula of a scope that has nothing to compile it. */
export class NoCompiler extends Error {}

/** The parameters of one build, and the formulas that read them. */
export class Scope {
  readonly #formulas = new Map<string, Formula>();
  readonly #numbers: ReadonlyMap<string, number>;

  constructor(readonly values: Values, private readonly compile?: Compiler) {
    const thickness = this.number("SMT_THICKNESS");
    this.#numbers = new Map([
      ...Object.entries(values).flatMap(([name, { value }]) =>
        typeof value === "number" ? [[name.toUpperCase(), value] as const] : []
      ),
      ["T", thickness],
      ["R", this.number("SMT_DFLT_BEND_RADIUS") - (values.SMT_DFLT_RADIUS_SIDE.value === "outside" ? thickness : 0)],
    ]);
  }

  number(name: ParameterName): number {
    return this.values[name].value as number;
  }

  evaluate(source: string, place: string, radius: number | undefined): number {
    if (source.trim() && Number.isFinite(Number(source))) return Number(source);
    if (!this.compile) throw new NoCompiler();
    const formula = this.#formulas.get(source) ??
      this.compile(source.replace(/^\s*=/, ""), place, (name) => this.#numbers.has(name));
    this.#formulas.set(source, formula);
    const valueOf = (name: string): number => (name === "R" ? radius : undefined) ?? this.#numbers.get(name)!;
    return formula.evaluate(new Map(formula.names.map((name) => [name, valueOf(name)])));
  }
}

export class Fields {
  /** `places` are where to look for a field, the first that has it winning. */
  constructor(
    readonly feature: TreeFeature,
    private readonly scope: Scope,
    private readonly read: Set<string> = new Set(),
    private readonly places: readonly (readonly string[])[] = [[]],
    private readonly radius?: number,
  ) {}

  /** The fields of an object within. Each name is a path with dots. */
  in(...names: string[]): Fields {
    const places = names.flatMap((name) => this.places.map((place) => [...place, ...name.split(".")]));
    return new Fields(this.feature, this.scope, this.read, places, this.radius);
  }

  /** The same fields, in whose formulas R is this inside radius. */
  withRadius(radius: number): Fields {
    return new Fields(this.feature, this.scope, this.read, this.places, radius);
  }

  #pathTo(key: string): string[] {
    const paths = this.places.map((place) => [...place, ...key.split(".")]);
    return paths.find((path) => valueAt(this.feature, path) !== undefined) ?? paths.at(-1)!;
  }

  /** A field as it is written. Looking does not count as reading. */
  peek(key: string): unknown {
    return valueAt(this.feature, this.#pathTo(key));
  }

  has(key: string): boolean {
    return this.peek(key) !== undefined;
  }

  /** The length of a list. */
  count(key: string): number {
    if (!this.has(key)) throw this.fault(key, "it is needed");
    return (this.peek(key) as unknown[]).length;
  }

  /** A field whose form the schema has checked. */
  take<T>(key: string): T | undefined {
    this.read.add(this.#pathTo(key).join("."));
    return this.peek(key) as T | undefined;
  }

  fault(key: string, cause: string): Refusal {
    return fault(this.feature.id, this.#pathTo(key).join("."), cause);
  }

  flag(key: string, fallback = false): boolean {
    return this.take<boolean>(key) ?? fallback;
  }

  choice<T extends string = string>(key: string, parameter: ParameterName): T {
    return this.take<T>(key) ?? this.scope.values[parameter].value as T;
  }

  /** A number or a formula. With no fallback it is needed. */
  number(key: string, [expected, allows]: Range, fallback?: number | ParameterName): number {
    const given = this.take<number | string>(key);
    const follows = given === undefined && typeof fallback === "string";
    const value = follows
      ? this.scope.number(fallback)
      : typeof given === "string"
      ? this.#evaluate(key, given)
      : given ?? fallback;
    if (typeof value !== "number") throw this.fault(key, "it is needed");
    if (allows(value)) return value;
    throw this.fault(key, `it must be ${expected}, and comes to ${value}${follows ? ` from ${fallback}` : ""}`);
  }

  #evaluate(key: string, source: string): number {
    const field = this.#pathTo(key).join(".");
    const { id } = this.feature;
    try {
      return this.scope.evaluate(source, `${id}.${field}`, this.radius);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      throw new Refusal(error.code === "tooLarge" ? error.code : "badTree", error.message, { features: [id], field });
    }
  }

  pair(key: string, range: Range = ANY): Vec2 {
    this.count(key);
    return [this.number(`${key}.0`, range), this.number(`${key}.1`, range)];
  }

  /** Edges may have no length only where they `mayVanish`. */
  path(key: string, kind: "open" | "closed", mayVanish = false): Path {
    const points = Array.from({ length: this.count(key) }, (_, i) => this.pair(`${key}.${i}`));
    // Many programs write the first point of a loop again at its end.
    const isRepeated = kind === "closed" && !mayVanish && points.length > 2 && !gap(points[0], points.at(-1)!);
    return points.slice(0, kind === "open" || isRepeated ? -1 : undefined).map((from, i) => {
      const to = points[(i + 1) % points.length];
      const bulge = this.number(`${key}.${i}.2`, ANY, 0);
      const chord = gap(from, to);
      if (chord < LEAST && (chord || bulge || !mayVanish)) {
        throw this.fault(`${key}.${i}`, "the next point is the same");
      }
      // An arc that rises less than this is a line to any tool, and its centre is lost in rounding.
      return { from, to, bulge: Math.abs(bulge) * Math.min(chord, 1) < LEAST / 10 ? 0 : bulge };
    });
  }

  /** The paths of the fields that nothing has read. */
  unread(): string[] {
    const within = (value: unknown, path: readonly string[]): string[] => {
      const key = path.at(-1)!;
      const isBulge = key === "2" && value === 0;
      if (this.read.has(path.join(".")) || NEUTRAL[key] === value || isBulge || value === undefined) return [];
      if (typeof value !== "object") return [path.join(".")];
      return Object.entries(value!).flatMap(([inner, each]) => within(each, [...path, inner]));
    };
    const { id: _id, type: _type, ...rest } = this.feature;
    return within(rest, []);
  }

  /** Whether anything within a field was asked for, given or not. */
  wasOpened(field: string): boolean {
    return this.read.values().some((path) => `${path}.`.startsWith(`${field}.`));
  }
}
