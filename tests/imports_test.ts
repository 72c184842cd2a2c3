import assert from "node:assert/strict";
import { readdirSync } from "node:fs";
import { posix } from "node:path";
import { flood } from "../lib/collections.ts";
import { inProject } from "./helpers.ts";

/** An entry of lib/ imports only from those before it. */
const ORDER = [
  "collections.ts",
  "refusal.ts",
  "words.ts",
  "on_demand.ts",
  "runtime.ts",
  "allotment.ts",
  "geometry",
  "brep",
  "formats",
  "kernel",
  "bend",
  "parameters",
  "sheet",
  "assembly",
  "mesh",
  "solvers",
  "repair",
  "defeature",
  "validate",
  "midsurface",
  "topology",
  "unfold",
  "inspect",
  "join",
  "build",
  "stages",
  "service",
  "command",
  "mod.ts",
  "cli.ts",
];

const imports = new Map(
  readdirSync(inProject("lib"), { recursive: true }).map((path) => path.replaceAll("\\", "/")).filter((path) =>
    path.endsWith(".ts")
  ).map((path) => {
    const source = Deno.readTextFileSync(inProject(`lib/${path}`)).replace(/\/\*\*[^]*?\*\//g, "");
    const names = [...source.matchAll(/(?:\bfrom |\bimport\(|^import )"([^"]+)"/gm)].map(([, name]) => name);
    return [
      path,
      names.map((name) => name.startsWith(".") ? { local: posix.join(posix.dirname(path), name) } : { name }),
    ];
  }),
);
const rankOf = (path) => ORDER.indexOf(path.split("/")[0]);

Deno.test("each folder of lib/ imports only from those before it", () => {
  assert.ok(imports.size > ORDER.length);
  for (const [path, list] of imports) {
    assert.ok(rankOf(path) >= 0, `${path} has no place in the order`);
    for (const { local } of list.filter((each) => each.local?.endsWith(".ts"))) {
      assert.ok(rankOf(local) >= 0 && rankOf(local) <= rankOf(path), `${path} imports ${local}`);
    }
  }
});

Deno.test("no file imports itself by way of others, even for a type", () => {
  const onward = (path) => imports.get(path)?.flatMap(({ local }) => local ?? []) ?? [];
  assert.deepEqual([...imports.keys()].filter((path) => flood(onward(path), onward).includes(path)), []);
});

Deno.test("each exported type has a name of its own", () => {
  const names = [...imports.keys()].flatMap((path) =>
    [...Deno.readTextFileSync(inProject(`lib/${path}`)).matchAll(/^export (?:interface|type|class) (\w+)/gm)].map((
      [, name],
    ) => name)
  );
  assert.deepEqual(names.filter((name, i) => names.indexOf(name) !== i), []);
});

Deno.test("only lib/kernel imports OpenCascade", () => {
  const importers = [...imports].filter(([, list]) => list.some(({ name }) => /opencascade/.test(name))).map(([path]) =>
    path.split("/")[0]
  );
  assert.deepEqual([...new Set(importers)], ["kernel"]);
});

Deno.test("validation uses nothing of recognition or of the midsurface stage", () => {
  const reached = flood(
    imports.keys().filter((path) => path.startsWith("validate/")),
    (path) => imports.get(path).flatMap(({ local }) => local ?? []),
  );
  assert.ok(reached.includes("brep/shape.ts"));
  assert.deepEqual(reached.filter((path) => /^(sheet|midsurface|defeature)\//.test(path)), []);
});

Deno.test("the bend-table function never loads a kernel or any geometry", () => {
  const valueImports = (
    path,
  ) => [...Deno.readTextFileSync(inProject(path)).matchAll(/(?:^import (?!type )[^;]*?from |\bimport\()"(\.[^"]+)"/gm)];
  const reached = flood(
    ["functions/bend-tables/index.ts"],
    (path) => valueImports(path).map(([, name]) => posix.join(posix.dirname(path), name)),
  );
  assert.ok(reached.includes("lib/bend/lookup.ts"));
  assert.deepEqual(reached.filter((path) => /^lib\/(kernel|geometry|brep|sheet)\//.test(path)), []);
});

Deno.test("the lock file is of the last version that Deno 2.1 reads", () => {
  assert.equal(JSON.parse(Deno.readTextFileSync(inProject("deno.lock"))).version, "4", "Run `deno task lock`.");
});
