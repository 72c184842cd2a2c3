import type { Compiler, FormulaScope } from "./formula.ts";
import type { Statement } from "./table.ts";

/** Runs statements on a scope, and gives the one that last set the allowance L. */
export type Program = (scope: FormulaScope) => Statement | undefined;

/** Compiles every branch, so that a fault is found even where no query goes. A variable must be set before it is read. */
export function compileProgram(
  statements: readonly Statement[],
  inputs: readonly string[],
  compile: Compiler,
): Program {
  const known = new Set(inputs);
  const knows = (name: string): boolean => known.has(name);
  const sequence = (list: readonly Statement[]): Program => {
    const steps = list.map((statement): Program => {
      if ("condition" in statement) {
        const { evaluate } = compile(statement.condition, statement.at, knows);
        const then = sequence(statement.then);
        const otherwise = sequence(statement.otherwise);
        return (scope) => {
          const holds = evaluate(scope);
          if (!Number.isNaN(holds)) return (holds ? then : otherwise)(scope);
          scope.set("L", NaN);
          return statement;
        };
      }
      const { evaluate } = compile(statement.formula, statement.at, knows);
      const name = statement.name.toUpperCase();
      known.add(name);
      return (scope) => (scope.set(name, evaluate(scope)), name === "L" ? statement : undefined);
    });
    return (scope) => steps.reduce<Statement | undefined>((last, step) => step(scope) ?? last, undefined);
  };
  return sequence(statements);
}

/** The statements as Creo writes them. */
export function programLines(statements: readonly Statement[], indent = ""): string[] {
  return statements.flatMap((statement) =>
    "condition" in statement
      ? [
        `${indent}IF ${statement.condition}`,
        ...programLines(statement.then, `${indent}  `),
        ...statement.otherwise.length ? [`${indent}ELSE`, ...programLines(statement.otherwise, `${indent}  `)] : [],
        `${indent}ENDIF`,
      ]
      : [`${indent}${statement.name} = ${statement.formula}`]
  );
}
