import assert from "node:assert/strict";
import { read as readWorkbook } from "@e965/xlsx";
import * as fc from "fast-check";
import { shippedFiles } from "../../fixtures/generate.ts";
import { chartOf } from "../../lib/bend/export/chart.ts";
import { exportTable } from "../../lib/bend/export/export_table.ts";
import { fromAllowance, toAllowance } from "../../lib/bend/mathematics.ts";
import { shippedNames, shippedTable } from "../../lib/bend/shipped.ts";
import { bendAllowance } from "../../lib/mod.ts";
import { close, SEEDED, textOf } from "../helpers.ts";
import { read, ruleFor, ruleIn, TABLES } from "./tables.ts";

const tenths = (min, max) => fc.integer({ min: 10 * min, max: 10 * max }).map((i) => i / 10);
const axis = fc.uniqueArray(tenths(1, 9), { minLength: 1, maxLength: 5 }).map((list) => list.sort((a, b) => a - b));
const grids = fc.tuple(axis, axis, fc.array(tenths(1, 20), { minLength: 25, maxLength: 25 })).map(
  ([ts, rs, values]) => {
    const at = (i, j) => values[5 * i + j];
    return {
      ts,
      rs,
      at,
      text: [
        `Outside,refuse\nThickness \\ Radius,${rs}`,
        ...ts.map((t, i) => [t, ...rs.map((_, j) => at(i, j))].join()),
      ].join("\n"),
    };
  },
);

Deno.test("conversions round-trip, and a measured bend gives its K", async () => {
  await fc.assert(
    fc.asyncProperty(
      tenths(0.5, 6),
      tenths(0, 20),
      tenths(1, 270),
      tenths(0, 1),
      async (thickness, radius, angle, k) => {
        const bend = { thickness, radius, angle };
        const allowance = angle * Math.PI / 180 * (radius + k * thickness);
        for (const type of ["allowance", "deduction", "k-factor", "y-factor"]) {
          close(
            toAllowance(type, fromAllowance(type, allowance, bend), bend),
            allowance,
            1e-12,
          );
        }
        const deduction = 2 * (radius + thickness) * Math.tan(Math.min(angle, 90) * Math.PI / 360) - allowance;
        if (allowance) close((await bendAllowance({ ...bend, deduction })).kFactor, k, 1e-9);
      },
    ),
    SEEDED,
  );
});

Deno.test("interpolation hits the cells, is continuous, and stays between its neighbours", async () => {
  await fc.assert(
    fc.asyncProperty(grids, tenths(0, 1), tenths(0, 1), async ({ ts, rs, at, text }, u, w) => {
      const rule = await ruleIn(text);
      ts.forEach((t, i) =>
        rs.forEach((r, j) => {
          const [k, l] = [Math.min(i + 1, ts.length - 1), Math.min(j + 1, rs.length - 1)];
          const corners = [at(i, j), at(i, l), at(k, j), at(k, l)];
          const between = rule.allowance(t + u * (ts[k] - t), r + w * (rs[l] - r), 90);
          close(rule.allowance(t, r, 90), at(i, j), 1e-15);
          assert.ok(between >= Math.min(...corners) - 1e-9 && between <= Math.max(...corners) + 1e-9);
          for (const step of [-1e-7, 1e-7]) {
            close(rule.allowance(i && k > i ? t + step : t, j && l > j ? r + step : r, 90), at(i, j), 1e-4);
          }
        })
      );
    }),
    SEEDED,
  );
});

Deno.test("a grid that is exported and read again gives the same allowances", async () => {
  await fc.assert(
    fc.asyncProperty(
      grids,
      fc.constantFrom("csv", "xlsx", "creo", "inventor"),
      tenths(0, 1),
      async ({ ts, rs, text }, target, w) => {
        const { table } = await read(text);
        const before = await ruleFor(table);
        const after = await ruleIn((await exportTable(table, target)).bytes);
        for (const t of ts) {
          for (const angle of [45, 90]) {
            close(...[after, before].map((rule) => rule.allowance(t, rs[0] + w * (rs.at(-1) - rs[0]), angle)), 1e-9);
          }
        }
      },
    ),
    SEEDED,
  );
});

Deno.test("every shipped table keeps its value at 90° in every export", async () => {
  for (const name of shippedNames().keys()) {
    const { table } = await shippedTable(name);
    const expected = (await ruleFor(table)).allowance(2, 3, 90);
    for (const target of ["csv", "xlsx", "creo", "inventor"]) {
      close((await ruleIn((await exportTable(table, target)).bytes)).allowance(2, 3, 90), expected, 1e-9);
    }
  }
});

Deno.test("an export warns of what it loses, and its text stays text", async () => {
  assert.match((await exportTable((await read(TABLES.grid)).table, "creo")).warnings.join(), /90 degrees only/);
  assert.match((await exportTable((await read(TABLES.bricscad)).table, "inventor")).warnings.join(), /first die/);
  const { table } = await read(`Material,@SUM(A1)\nOutside,=R+T\nThickness \\ Radius,1\n1,2`);
  const { bytes } = await exportTable(table, "csv");
  assert.doesNotMatch(textOf(bytes), /(^|,)"?[=@]/m);
  assert.deepEqual([(await read(bytes)).table.materials, (await ruleIn(bytes)).allowance(5, 4, 90)], [["@SUM(A1)"], 9]);
  assert.ok(
    Object.values(readWorkbook((await exportTable(table, "xlsx")).bytes).Sheets["Bend table"]).every((cell) => !cell.f),
  );
});

Deno.test("the chart rings the mistyped cell, and escapes the name", async () => {
  const svg = await chartOf({
    name: "<b>",
    version: 1,
    table: (await read("Thickness \\ Radius,1,2,4\n1,2.2,3.8,6.9\n2,2.8,44,7.6")).table,
  });
  assert.equal(svg.match(/class="suspect"/g).length, 1);
  assert.match(svg, /&#60;b&#62;[^]*>C3: K/);
});

Deno.test("the shipped tables are the files of bendtables/, as `deno task fixtures` gathers them", async () => {
  const shipped = await Promise.all([...shippedNames().keys()].map(shippedTable));
  assert.deepEqual(
    Object.fromEntries(shipped.map(({ fileName, original }) => [fileName, textOf(original)])),
    shippedFiles(),
  );
});
