import assert from "node:assert/strict";
import { range } from "../../lib/collections.ts";
import { readCad, readSolids } from "../../lib/kernel/read_cad.ts";
import { bytesOf, close, refused } from "../helpers.ts";
import { byKernel, O, readBoth, stepFile, X, Y, Z } from "./step_files.ts";

const block = (f, name = "block", ...units) => f.product(name, [f.solid(f.block([1, 2, 3]))], ...units);

/** Each of `expected` is a body's name and its lowest and highest corners. */
async function checkPlaces(source, expected, reader = "direct") {
  for (const bodies of [await readBoth(source, reader), await byKernel(source)]) {
    assert.deepEqual(bodies.map(({ name }) => name), expected.map(([name]) => name));
    close(bodies.map(({ box }) => box), expected.map(([, ...box]) => box));
  }
}

/** A pair of blocks, placed as it is and then turned a quarter about x. */
const nested = (options = {}) =>
  stepFile((f) => {
    const inner = [f.axes(), f.axes([10, 0, 0], Z, Y)];
    const outer = [f.axes(), f.axes([0, 0, 100], [0, -1, 0], X)];
    const part = block(f);
    const pair = f.product("pair", inner);
    const all = f.product("all", outer);
    for (const axes of inner) f.place(pair, part, axes, options);
    for (const axes of outer) f.place(all, pair, axes, options);
  });
const NESTED = [
  ["block", O, [1, 2, 3]],
  ["block", [8, 0, 0], [10, 1, 3]],
  ["block", [0, -3, 100], [1, 0, 102]],
  ["block", [8, -3, 100], [10, 0, 101]],
];

Deno.test("nested placements apply from the part outwards, whichever representation is named first", async () => {
  await checkPlaces(nested(), NESTED);
  await checkPlaces(nested({ parentFirst: true }), NESTED);
});

Deno.test("a placement may start from axes that are not the part's origin", async () => {
  const source = stepFile((f) => {
    const from = f.axes([1, 2, 3], Z, Y);
    const to = f.axes([10, 0, 0]);
    f.place(f.product("all", [to]), f.product("block", [from, f.solid(f.block([1, 2, 3]))]), to, { from });
  });
  await checkPlaces(source, [["block", [8, 0, -3], [10, 1, 0]]]);
});

Deno.test("axes with no reference direction take x, or y if they point along x", async () => {
  const cases = [[Y, [0, 0, -2], [1, 3, 0]], [X, O, [3, 1, 2]], [[0, 0, -1], [0, -2, -3], [1, 0, 0]]];
  for (const [axis, ...box] of cases) {
    const source = stepFile((f) => {
      const to = f.axes(O, axis);
      f.place(f.product("all", [to]), block(f), to);
    });
    await checkPlaces(source, [["block", ...box]]);
  }
});

Deno.test("axes that lie beside a solid do not move it", async () => {
  const source = stepFile((f) => f.product("block", [f.axes([5, 0, 0], Y, Z), f.solid(f.block([1, 2, 3]))]));
  await checkPlaces(source, [["block", O, [1, 2, 3]]]);
});

Deno.test("each part and each placement of an assembly is in its own unit", async () => {
  for (const parentFirst of [false, true]) {
    const source = stepFile((f) => {
      const to = f.axes([0.5, 0, 0]);
      const from = f.axes([0, 0, 1]);
      const all = f.product("all", [to], f.metric("$"));
      f.place(all, f.product("inch", [from, f.solid(f.block([1, 2, 3]))], f.inch), to, { from, parentFirst });
      f.place(all, block(f, "metric"), to, { parentFirst });
    });
    await checkPlaces(source, [["inch", [500, 0, -25.4], [525.4, 50.8, 50.8]], ["metric", [500, 0, 0], [501, 2, 3]]]);
  }
});

Deno.test("mapped items nest, in their own units, and take their product's name", async () => {
  const source = stepFile((f) => {
    const from = f.axes([1, 0, 0]);
    const part = f.representation([from, f.solid(f.block([1, 2, 3]))], f.metric(".CENTI."));
    const origin = f.axes();
    const places = [f.axes(), f.axes([100, 0, 0], Z, Y)];
    const to = f.axes([0, 0, 1]);
    const pair = f.representation([origin, ...places, ...places.map((axes) => f.copy(part, from, axes))]);
    f.product("copies", [to, f.copy(pair, origin, to)], f.inch);
  });
  await checkPlaces(source, [["copies", [-10, 0, 25.4], [0, 20, 55.4]], ["copies", [80, -10, 25.4], [100, 0, 55.4]]]);
});

Deno.test("a solid is read once from a representation that is tied to its product's", async () => {
  for (const isTiedTwice of [false, true]) {
    const source = stepFile((f) => {
      const part = f.product("block", []);
      const own = f.representation([f.solid(f.block([1, 2, 3]))]);
      f.item("SHAPE_REPRESENTATION_RELATIONSHIP", "''", part.representation, own);
      if (isTiedTwice) f.add("SHAPE_DEFINITION_REPRESENTATION", part.shape, own);
    });
    const { bodies, reader } = await readCad({ bytes: bytesOf(source) });
    assert.deepEqual([bodies.map(({ name }) => name), reader], [["block"], "direct"]);
  }
});

Deno.test("a placement whose axes are in the wrong order goes to the kernel", async () => {
  const source = nested().replace(/(ITEM_DEFINED_TRANSFORMATION\('','',)(#\d+),(#\d+)/g, "$1$3,$2");
  await checkPlaces(source, NESTED, "kernel");
});

Deno.test("a usage that cannot be read never leaves its part unplaced", async () => {
  const usage = /NEXT_ASSEMBLY_USAGE_OCCURRENCE(\(.*),\$\)/;
  await checkPlaces(nested().replace(usage, "NEXT_ASSEMBLY_USAGE_OCCURRENCE$1,,)"), NESTED, "kernel");
  const forms = [
    "NEXT_ASSEMBLY_\nUSAGE_OCCURRENCE$1,$$)",
    "PROMISSORY_USAGE_OCCURRENCE$1,$$)",
    "(ASSEMBLY_COMPONENT_USAGE($$) NEXT_ASSEMBLY_USAGE_OCCURRENCE() PRODUCT_DEFINITION_RELATIONSHIP$1) PRODUCT_DEFINITION_USAGE())",
  ];
  for (const form of forms) {
    const source = nested().replace(usage, form);
    await refused(() => readCad({ bytes: bytesOf(source) }), "unsupportedGeometry", /places a part by #\d+/);
  }
});

async function refusedQuickly(source, code, pattern) {
  const start = performance.now();
  await refused(() => readCad({ bytes: bytesOf(source) }, 1000), code, pattern);
  assert.ok(performance.now() - start < 5000);
}

/** Each level holds `count` of the one below. */
const tower = (levels, count) => (f) => {
  const bottom = block(f);
  const top = range(levels).reduce((child) => {
    const parent = f.product("level", []);
    for (const _ of range(count)) f.place(parent, child, parent.origin);
    return parent;
  }, bottom);
  return { top, bottom };
};

Deno.test("an assembly that holds itself, is too deep or doubles at every level is refused at once", async () => {
  const circle = stepFile((f) => {
    const { top, bottom } = tower(3, 1)(f);
    f.place(bottom, top, bottom.origin);
  });
  await refusedQuickly(circle, "malformedFile", /circle/);
  await refusedQuickly(stepFile(tower(2000, 1)), "malformedFile", /deep/);
  await refusedQuickly(stepFile(tower(60, 2)), "tooLarge", /1000 faces/);
});

Deno.test("so are such mapped items, though the file would go to the kernel", async () => {
  const copies = (levels, count) =>
    stepFile((f) => {
      const axes = f.axes();
      const bottom = f.representation([axes, f.solid(f.block([1, 2, 3]))]);
      const top = range(levels).reduce(
        (inner) => f.representation([axes, ...range(count).map(() => f.copy(inner, axes, axes))]),
        bottom,
      );
      f.product("all", [f.item("PLANE", axes), f.copy(top, axes, axes)]);
    });
  await refusedQuickly(copies(40, 2), "tooLarge", /1000 faces/);
  await refusedQuickly(copies(2000, 1), "malformedFile", /deep/);
  const source = copies(3, 1);
  const [, top] = source.match(/(#\d+)=SHAPE_REPRESENTATION(?![^]*=SHAPE_REPRESENTATION)/);
  await refusedQuickly(source.replace(/(REPRESENTATION_MAP\(#\d+,)#\d+/, `$1${top}`), "malformedFile", /circle/);
});

Deno.test("a curve, a shell or a unit that is defined by itself is refused at once", async () => {
  const source = stepFile((f) => block(f, "block", f.inch));
  const circles = [
    source.replace(/(#\d+)=LINE.*/, "$1=SURFACE_CURVE('',$1,(),.CURVE_3D.);"),
    source.replace(/(#\d+)=CLOSED_SHELL.*/, "$1=ORIENTED_CLOSED_SHELL('',*,$1,.T.);"),
    source.replace(/(LENGTH_MEASURE\(25.4\),)#\d+(\);\n.*\n)(#\d+)/, "$1$3$2$3"),
  ];
  for (const circle of circles) await refusedQuickly(circle, "malformedFile", /circle/);
});

Deno.test("parts that are in other files are named, and not left out in silence", async () => {
  const referring = (source) => ({
    bytes: bytesOf(
      source.replace(/ENDSEC;\s*END-ISO/, (end) => `#900001=DOCUMENT_FILE('lid.stp','',$,$,'',$);\n${end}`),
    ),
  });
  const { solids, warnings } = await readSolids(referring(stepFile(block)));
  assert.equal(solids.length, 1);
  assert.match(warnings.join(), /other files.*"lid.stp"/);
  await refused(() => readSolids(referring(stepFile((f) => f.product("all", [f.axes()])))), "noSolid", /"lid.stp"/);
});
