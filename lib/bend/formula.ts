/** The expressions of bend tables. mathjs parses them; only the node types, functions and names listed here are compiled. */
import type { MathNode } from "mathjs/number";
import { Refusal } from "../refusal.ts";
import { broken, TABLE_LIMITS, type TableLimits } from "./table.ts";

/** Values by name, in capitals. */
export type FormulaScope = Map<string, number>;
type Evaluate = (scope: FormulaScope) => number;

export interface Formula {
  /** The variables that it reads, in capitals. */
  readonly names: readonly string[];
  readonly evaluate: Evaluate;
}

/** Compiles `source`, which stands `at` a place in a file and may read the variables that `knows` accepts. */
export type Compiler = (source: string, at: string, knows: (name: string) => boolean) => Formula;

const D = Math.PI / 180;
type Implementation = readonly [least: number, most: number, (...values: number[]) => number];
const one = (f: (x: number) => number): Implementation => [1, 1, f];

const FUNCTIONS: ReadonlyMap<string, Implementation> = new Map<string, Implementation>([
  ...(["sinh", "cosh", "tanh", "abs", "sqrt", "exp", "ceil", "floor"] as const).map((name) =>
    [name.toUpperCase(), one(Math[name])] as const
  ),
  ...(["sin", "cos", "tan"] as const).flatMap((name) => [
    [name.toUpperCase(), one((x) => Math[name](x * D))] as const,
    [`A${name.toUpperCase()}`, one((x) => Math[`a${name}`](x) / D)] as const,
  ]),
  ["ATAN2", [2, 2, (y, x) => Math.atan2(y, x) / D]],
  ["LN", one(Math.log)],
  ["LOG", one(Math.log10)],
  ["LG", one(Math.log10)],
  ["POW", [2, 2, Math.pow]],
  ["MOD", [2, 2, (x, y) => x % y]],
  ["SIGN", [2, 2, (x, y) => y < 0 ? -Math.abs(x) : Math.abs(x)]],
  ["IF", [3, 3, (condition, x, y) => Number.isNaN(condition) ? NaN : condition ? x : y]],
  ["BOUND", [3, 3, (x, low, high) => Math.min(high, Math.max(low, x))]],
  ["MIN", [1, 255, Math.min]],
  ["MAX", [1, 255, Math.max]],
  ["PI", [0, 0, () => Math.PI]],
]);

/** A length that was converted between units must still count as equal to its limit. */
const same = (a: number, b: number): boolean => Math.abs(a - b) <= 1e-9 * Math.max(Math.abs(a), Math.abs(b));
const test = (holds: (a: number, b: number) => boolean) => (a: number, b: number): number =>
  Number.isNaN(a) || Number.isNaN(b) ? NaN : Number(holds(a, b));

/** By mathjs's name for each. */
const OPERATORS: ReadonlyMap<string, (a: number, b: number) => number> = new Map([
  ["add", (a: number, b: number) => a + b],
  ["subtract", (a, b) => a - b],
  ["multiply", (a, b) => a * b],
  ["divide", (a, b) => a / b],
  ["pow", Math.pow],
  ["unaryMinus", (a) => -a],
  ["unaryPlus", (a) => a],
  ["equal", test(same)],
  ["unequal", test((a, b) => !same(a, b))],
  ["smaller", test((a, b) => a < b && !same(a, b))],
  ["larger", test((a, b) => a > b && !same(a, b))],
  ["smallerEq", test((a, b) => a < b || same(a, b))],
  ["largerEq", test((a, b) => a > b || same(a, b))],
  ["and", test((a, b) => a !== 0 && b !== 0)],
  ["or", test((a, b) => a !== 0 || b !== 0)],
]);

const SPELLINGS = new Map([
  ["<>", "!="],
  ["~=", "!="],
  ["=", "=="],
  ["&", "and"],
  ["&&", "and"],
  ["|", "or"],
  ["||", "or"],
  ["≤", "<="],
  ["≥", ">="],
  ["−", "-"],
]);
const TOKEN =
  /((?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)|(\$?[\p{L}_][\p{L}\d_$]*)|([<>=!~]\s*=|<\s*>|&&?|\|\|?|[-+*/^(),<>=≤≥−])|(\S)/giu;

export const NAME = /^[\p{L}_][\p{L}\d_]*$/u;

/** The fields of the mathjs nodes that are allowed. */
type Node = MathNode & {
  value?: unknown;
  name?: string;
  content?: Node;
  args?: Node[];
  fn?: string | Node;
  implicit?: boolean;
};

/** mathjs takes a third of a second to load, so only tables with formulas wait for it. */
export async function loadCompiler(
  { maxFormulaLength, maxFormulaDepth }: TableLimits = TABLE_LIMITS,
): Promise<Compiler> {
  const { parse } = await import("mathjs/number");
  return (source, at, knows) => {
    const tooLarge = (limit: string): Refusal =>
      new Refusal("tooLarge", `${at}: the formula is over the limit of ${limit}. Split it into named steps.`, {
        cell: at,
      });
    if (source.length > maxFormulaLength) throw tooLarge(`${maxFormulaLength} characters`);
    // Names reach mathjs as n0, n1, …, so that none is taken for one of its keywords or properties.
    const words: string[] = [];
    const names = new Set<string>();
    let open = 0;
    const text = source.replace(TOKEN, (_, number?: string, name?: string, operator?: string, other?: string) => {
      if (other) {
        throw broken(
          at,
          `a formula cannot hold ${JSON.stringify(other)}${
            other === ":" ? "; list the cells of a range one by one" : ""
          }`,
        );
      }
      if (name) return ` n${words.push(name.replaceAll("$", "")) - 1} `;
      if ((open += operator === "(" ? 1 : operator === ")" ? -1 : 0) > maxFormulaDepth) {
        throw tooLarge(`${maxFormulaDepth} levels`);
      }
      const plain = number ?? operator!.replace(/\s/g, "");
      return ` ${SPELLINGS.get(plain) ?? plain} `;
    }).replace(/\s+/g, " ");
    const unreadable = (cause: string): Refusal =>
      broken(at, `the formula ${JSON.stringify(source.slice(0, 60))} ${cause}`);

    const compile = (node: Node, depth: number): Evaluate => {
      if (depth > maxFormulaDepth) throw tooLarge(`${maxFormulaDepth} levels`);
      const { type, value, fn, args = [] } = node;
      const wordOf = (symbol: Node): string => words[Number(symbol.name!.slice(1))];
      if (type === "ConstantNode" && typeof value === "number") return () => value;
      if (type === "ParenthesisNode") return compile(node.content!, depth + 1);
      if (type === "SymbolNode") {
        const name = wordOf(node).toUpperCase();
        if (name === "PI") return () => Math.PI;
        if (!knows(name)) throw new Refusal("badTable", `Unknown name ${wordOf(node)} in ${at}.`, { cell: at });
        names.add(name);
        return (scope) => scope.get(name) ?? NaN;
      }
      if (type === "FunctionNode" && typeof fn === "object" && fn.type === "SymbolNode") {
        const [least, most, apply] = FUNCTIONS.get(wordOf(fn).toUpperCase()) ?? [0, 0];
        if (!apply) {
          throw new Refusal(
            "badTable",
            `Unknown function ${wordOf(fn)} in ${at}. The functions are ${[...FUNCTIONS.keys()].join(", ")}.`,
            { cell: at },
          );
        }
        if (args.length < least || args.length > most) {
          throw unreadable(`gives ${wordOf(fn)} ${args.length} values, and it takes ${least}`);
        }
        const parts = args.map((argument) => compile(argument, depth + 1));
        const [a, b, c] = parts;
        if (parts.length === 1) return (scope) => apply(a(scope));
        if (parts.length === 2) return (scope) => apply(a(scope), b(scope));
        return parts.length === 3
          ? (scope) => apply(a(scope), b(scope), c(scope))
          : (scope) => apply(...parts.map((part) => part(scope)));
      }
      const apply = type === "OperatorNode" && OPERATORS.get(fn as string);
      if (node.implicit) throw unreadable("lacks an operator; write 2*T, not 2T");
      if (!apply) {
        throw unreadable(type === "RelationalNode" ? "chains comparisons; join them with &" : "cannot be read");
      }
      // A long sum is a deep tree but no nesting.
      const [a, b] = args.map((argument) => compile(argument, args.length === 1 || fn === "pow" ? depth + 1 : depth));
      return b ? (scope) => apply(a(scope), b(scope)) : (scope) => apply(a(scope), 0);
    };

    let root: Node;
    try {
      root = parse(text);
    } catch {
      throw unreadable(open ? "has brackets that do not match" : "cannot be read");
    }
    const evaluate = compile(root, 0);
    return { names: [...names], evaluate };
  };
}
