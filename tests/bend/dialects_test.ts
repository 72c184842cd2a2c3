import assert from "node:assert/strict";
import { utils, write } from "@e965/xlsx";
import { zipSync } from "fflate";
import { shippedNames, shippedTable } from "../../lib/bend/shipped.ts";
import { range } from "../../lib/collections.ts";
import { bendRule } from "../../lib/mod.ts";
import { bytesOf, close, refused } from "../helpers.ts";
import { read, ruleFor, ruleIn, TABLES } from "./tables.ts";

const { PI, log10 } = Math;
/** Thickness, radius, angle and allowance; none if it is refused. */
const VALUES = {
  grid: [[1.5, 2, 45, 2.035177], [2, 3, 120, 7.980236], [3, 2, 90]],
  list: [[1.5, 2, 60, 2.733333]],
  ratio: [[2, 5, 90, 9.142035]],
  creo: [[1.5, 2, 45, 2.15], [2, 10, 90, 17.27876], [2, 5, 90, 8.853982]],
  inventor: [[1.5, 2, 75, 3.171289], [1.5, 3.005, 90, 5.61], [1.6, 2, 90]],
  solidworks: [[1.5, 2, 75, 3.425], [1.5, 4, 90]],
  bricscad: [[1.5, 2, 60, 2.541452], [2, 2, 90, PI / 2 * 2.54648]],
};

async function check(rule, values) {
  for (const [thickness, radius, angle, expected] of values) {
    if (expected) close(rule.allowance(thickness, radius, angle), expected);
    else await refused(() => rule.allowance(thickness, radius, angle), "outsideTable", /which has T/);
  }
}

const workbook = (rows, bookType) => {
  const book = utils.book_new(utils.aoa_to_sheet([["About this file"]]), "Notes");
  utils.book_append_sheet(book, utils.aoa_to_sheet(rows), "Table");
  return new Uint8Array(write(book, { type: "array", bookType }));
};

for (const [dialect, text] of Object.entries(TABLES)) {
  Deno.test(`a ${dialect} table gives its worked values, however it was saved`, async () => {
    const isCsv = text.includes(",");
    const cells = text.split("\n").map((line) =>
      isCsv ? line.split(",") : /^[\d /]/.test(line) ? line.trim().split(/ +/) : [line]
    );
    const typed = cells.map((row) => row.map((cell) => cell === "" ? null : Number.isFinite(+cell) ? +cell : cell));
    const variants = [
      text,
      `\ufeff${text.replaceAll("\n", "\r\n")}\r\n\r\n`,
      text.toUpperCase(),
      text.toLowerCase(),
      new Uint8Array(Uint16Array.from(`\ufeff${text}`, (c) => c.charCodeAt(0)).buffer),
    ];
    if (isCsv) {
      variants.push(
        text.replaceAll(",", ";").replaceAll(".", ","),
        text.replaceAll(",", "\t"),
        text.replaceAll("\n", ",,\n"),
      );
    }
    if (isCsv && dialect !== "grid") {
      variants.push(Uint8Array.from(`Tabelle f\xfcr Stahl, 2026\n,,\n${text}`, (c) => c.charCodeAt(0)));
    }
    if (dialect !== "solidworks") variants.push(workbook(typed, "xlsx"), workbook(typed, "biff8"));
    for (const variant of variants) {
      const { table } = await read(variant);
      assert.equal(table.dialect, dialect);
      await check(await ruleFor(table), VALUES[dialect]);
    }
  });
}

Deno.test("the default K, the standard tables and DIN 6935", async () => {
  await check(await bendRule(), [[2, 3, 90, 6.09469]]);
  await check(await bendRule({ table: "standard-2" }), [[2, 3, 60, 3.994926]]);
  for (const [i, y] of [0.55, 0.64, 0.71].entries()) {
    close((await bendRule({ table: `standard-${i + 1}` })).explain({ thickness: 1, radius: 2, angle: 30 }).yFactor, y);
  }
  const din = await bendRule({ table: "din-6935" });
  await check(din, [
    [2, 3, 135, 8.807563],
    [2, 3, 10, 0.874887],
    [2, 3, 90, 10 - 4.128292],
    [1, 5.01, 90, PI / 2 * 5.51],
    [1, 5, 90, PI / 2 * (5.325 + log10(5) / 4)],
    [1, 0.01, 90, PI / 200],
  ]);
  assert.equal(din.allowance(1, 0, 90), 0);
});

Deno.test("every shipped table reads without a warning, and each example follows its stated K", async () => {
  assert.equal(shippedNames().size, 13);
  for (const name of shippedNames().keys()) {
    assert.deepEqual((await read((await shippedTable(name)).original)).warnings, [], name);
    const { kFactor } = (await bendRule({ table: name })).explain({ thickness: 2, radius: 3, angle: 90 });
    if (name.startsWith("example")) close(kFactor, name.endsWith("gauge") ? 0.4 : 0.38 + 0.1 * log10(1.5), 3e-4);
  }
});

Deno.test("inch fractions, units in headers, unsorted axes and blanks", async () => {
  close(
    (await ruleIn("Thickness (in) \\ Radius,1/8,1/16\n1/16,0.24,1/7\n1 1/4,1,1")).allowance(25.4 / 16, 25.4 / 16, 90),
    25.4 / 7,
  );
  close(
    (await ruleIn("Thickness [mm],Radius [in],Opening angle,K-Factor\n2,1,120,0.4")).allowance(2, 25.4, 60),
    PI / 3 * 26.2,
  );
  const sparse = await ruleIn("Thickness \\ Radius,1,2,4\n1,2,4,8\n2,3,,9\n3,4,7,\nOutside,hold");
  assert.deepEqual(
    sparse.explain({ thickness: 2, radius: 2, angle: 90 }).cells.map(({ value, filled }) => [value, filled]),
    [[5, true]],
  );
  assert.deepEqual([sparse.allowance(0.5, 9, 90), sparse.explain({ thickness: 0.5, radius: 9, angle: 90 }).method], [
    8,
    "hold",
  ]);
  await refused(() => sparse.allowance(3, 4, 90), "outsideTable");
  close(
    (await ruleIn("K,0.3\nOutside,=ANGLE*PI/180*(R+K*T)\nThickness \\ Radius,1\n1,2")).allowance(2, 3, 60),
    PI / 3 * 3.6,
  );
});

Deno.test("SolidWorks workbooks interpolate in thickness, and gauge tables warn of what they do not list", async () => {
  const grid = (
    thickness,
    k,
  ) => [["Thickness:", thickness], ["Angle", "Radius"], [null, 1, 3], [45, k, k], [90, k, k], []];
  close(
    (await ruleIn(workbook([["Type:", "K-Factor"], ["Unit:", "millimeter"], ...grid(1, 0.3), ...grid(3, 0.5)], "xlsx")))
      .allowance(2, 2, 60),
    PI / 3 * 2.8,
  );
  const gauge = await bendRule({ table: "example-solidworks-gauge" });
  assert.deepEqual(
    [[2, 3], [2, 4], [2.2, 3]].map(([thickness, radius]) =>
      gauge.explain({ thickness, radius, angle: 90 }).warnings.length
    ),
    [0, 1, 1],
  );
});

Deno.test("an answer says how it was reached", async () => {
  const creo = await ruleIn(TABLES.creo, { material: "brass" });
  const at = (radius) => creo.explain({ thickness: 1.25, radius, angle: 90 });
  assert.deepEqual(at(2).cells.map(({ value, weight }) => [value, weight]), [[2.1, 0.375], [5.3, 0.375], [2.7, 0.125], [
    5.9,
    0.125,
  ]]);
  assert.deepEqual([at(2).method, at(10).method, at(5).method], ["table", "formula", "fallback"]);
  assert.match(at(10).formula, /^Line 4: L = \(R/);
  assert.match(at(5).warnings.join(), /for BRASS, not for brass.*K 0.31831/);
  close((await ruleIn(TABLES.bricscad, { dieWidth: 16 })).allowance(1.5, 2, 45), 2);
  close((await ruleIn(TABLES.list, { defaultKFactor: 0.3 })).allowance(2, 2, 90), PI / 2 * 2.6);
});

Deno.test("a mistyped cell is warned of, and no other", async () => {
  const grid = (typo) =>
    [
      "Thickness \\ Radius,1,2,3,5",
      ...[1, 2, 3].map((t) =>
        [t, ...[1, 2, 3, 5].map((r) => (PI / 2 * (r + 0.42 * t) + (t === 2 && r === 3 ? typo : 0)).toFixed(2))].join()
      ),
    ].join("\n");
  assert.deepEqual((await read(grid(0))).warnings, []);
  assert.match((await read(grid(0.45))).warnings.join("\n"), /^D3: .* about 0.42.$/);
  assert.match((await read(grid(50))).warnings.join("\n"), /^D3: .* outside 0 to 1.$/);
});

Deno.test("a broken table is refused with its culprit first", async () => {
  const head = "Thickness \\ Radius,1,2\n";
  const cases = [
    [`${head}1,2.2,to measure`, /^C2: expected a number/],
    ["Thickness \\ Radius,l.5,2\n1,2.9,3.8", /^B1: expected a number/],
    ["Thickness,Radius,BD\n,1,1.8\n2,2,3.6\n3,3,5.4", /^A2: expected a number, found nothing/],
    [`${head}16-Jan,2.2,3`, /^A2: .*date/],
    [`${head}1,=C2,=B2`, /circular reference: B2 → C2 → B2/],
    [`${head}1,=Z9,3`, /^B2: .*Z9, which is blank/],
    [`${head}1,=1/0,3`, /^B2: .*Infinity/],
    [`${head}1,2,2,3,8`, /^D2: .*decimal commas/],
    [`${head}1,2,3\n1.0,2.1,3`, /^B3: .*that B2 gives 2 for/],
    ["Thickness \\ Radius;1,5;2,5\n1;2,2;1.234", /^C2: .*ambiguous/],
    [`Typ,deduction\n${head}1,2,3`, /^A1: .*no label/],
    [`${TABLES.list}\n1,1.5,90,2.6`, /^D4: .*D2/],
    ["Radius / Thickness,K-factor\n1,0.4", /ANSI.*DIN/],
    ["FORMULA\nIF R > 2\nL = R\nEND FORMULA\nTABLE\n1\n1 2", /^Missing ENDIF/],
    ["FORMULA\nIF 0\nL = wobble(R)\nENDIF\nEND FORMULA\nTABLE\n1\n1 2", /^Unknown function wobble/],
    ["/S 1\n/R 1 2\n/A 90 1", /^Line 3: .*1 values for 2/],
    [TABLES.bricscad.replace("Internal", "External"), /^B3/],
    ["just some words", /no dialect/],
    [Uint8Array.of(0xd0, 0xcf, 0x11, 0xe0, 0xa1, 0xb1, 0x1a, 0xe1), /xlsx or CSV/],
  ];
  for (const [file, pattern] of cases) await refused(() => read(file), "badTable", pattern);
});

Deno.test("limits on size, cells and unpacking, and a long chain of references within them", async () => {
  for (
    const file of [
      new Uint8Array(5_000_001),
      "1,".repeat(100_001),
      `Thickness \\ Radius,${range(2000)}\n${range(2000).join(",1\n")}`,
      zipSync({ "a.xml": new Uint8Array(51_000_000) }, { level: 1 }),
    ]
  ) await refused(() => read(file), "tooLarge");
  const chain = range(12_000).map((i) => `${i + 1},${i === 11_999 ? 2 : `=B${i + 3}`}`);
  close((await ruleIn(bytesOf(["Thickness \\ Radius,1", ...chain].join("\n")))).allowance(1, 1, 90), 2);
});
