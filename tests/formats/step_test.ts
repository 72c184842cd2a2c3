import assert from "node:assert/strict";
import { combine } from "../../lib/brep/bodies.ts";
import { range } from "../../lib/collections.ts";
import { text } from "../../lib/formats/step/entities.ts";
import { ExchangeFile } from "../../lib/formats/step/exchange_file.ts";
import { textOf } from "../../lib/formats/step/parameters.ts";
import { writeStep } from "../../lib/formats/step/write_step.ts";
import { readCad } from "../../lib/kernel/read_cad.ts";
import { bytesOf, close, refused } from "../helpers.ts";
import { O, readBoth, stepFile, X, Y, Z } from "./step_files.ts";

const { PI, SQRT1_2 } = Math;
const fileOf = (data) => new ExchangeFile(`ISO-10303-21;DATA;${data}ENDSEC;END-ISO-10303-21;`);
const BLOCK = stepFile((f) => f.solid(f.block([1, 2, 3])));

async function checkSolid(source, volume, area?, { reader = "direct", characteristic = 2, tolerance = 1e-6 } = {}) {
  const [body, ...others] = await readBoth(source, reader, tolerance);
  assert.deepEqual([body.name, body.characteristic, others], ["part", characteristic, []]);
  close([body.volume, body.area], [volume, area ?? body.area], tolerance);
}

Deno.test("parameters of every kind are read, with spaces and comments between any two", () => {
  const file = fileOf(`/* #1=B(); ' */ #1 /* = */ = /**/ a ( 'x;/*#9)' , /* , */ #20,$,*,.t.,.Milli.,
    (1.,-2.5E-3,+7,1.e2,0.1234567890123456789,()), LENGTH_MEASURE ( 25.4 ) ) ;
    #20 = ( A ( ) /* C() */ B(1,(#1)) C('') );`);
  assert.deepEqual(file.values(file.get(1)), [
    { text: "x;/*#9)" },
    { id: 20 },
    ...["$", "*", ".T.", ".MILLI."],
    [1, -0.0025, 7, 100, Number("0.1234567890123456789"), []],
    25.4,
  ]);
  assert.deepEqual([...file.parts(file.get(20))], [["A", []], ["B", [1, [{ id: 1 }]]], ["C", [{ text: "" }]]]);
  assert.deepEqual(file.references(file.get(1)), [20]);
});

Deno.test("parameters that are malformed give no values", () => {
  for (const bad of ["1. 2.", "1.,", "1.2.3", "1.E", "1.D3", "1.E999", "-", ".T", "(".repeat(1e5)]) {
    const file = fileOf(`#1=A(${bad});`);
    assert.deepEqual(file.values(file.get(1)), [], bad.slice(0, 9));
  }
});

Deno.test("every escape of a string is undone", () => {
  const cases = [
    [String.raw`it''s a\\b`, "it's a\\b"],
    [String.raw`\X\E4\S\D\S\''`, "äÄ§"],
    [String.raw`\X2\03B103B2\X0\ \X4\0001F600\X0\.`, "αβ 😀."],
    [String.raw`\PE\\S\*\PB\\S\#\PA\\S\#`, "ЊŁ£"],
    [String.raw`\\X\\41`, "\\X\\41"],
    ["bro\r\nken", "broken"],
  ];
  for (const [written, meant] of cases) assert.equal(textOf({ text: written }), meant);
  assert.equal(text("é 😀"), String.raw`'\X2\00E9\X0\ \X4\0001F600\X0\'`);
});

Deno.test("instances may come in any order and among comments, but only once", async () => {
  const lines = BLOCK.match(/^#.*\n/gm);
  const withData = (data) => BLOCK.replace(lines.join(""), data);
  await checkSolid(withData(lines.toReversed().join("/* #1=A('); */")), 6, 22);
  await refused(() => new ExchangeFile(withData(lines.join("") + lines[9])), "malformedFile", /#10 twice/);
});

Deno.test("lengths are read in any unit, however it is defined", async () => {
  const units = [
    [25.4, (f) => f.inch],
    [25.4, (f) => f.converted("INCH", 2.54, f.metric(".CENTI."))],
    [25.4, (f) => f.converted("inch", 0.0254, f.metric("$"))],
    [304.8, (f) => f.converted("FOOT", 12, f.inch)],
    [1000, (f) => f.metric("$")],
    [100, (f) => f.metric(".DECI.")],
  ];
  for (const [size, unit] of units) {
    const source = stepFile((f) => f.product("part", [f.solid(f.block([1, 2, 3]))], unit(f)));
    await checkSolid(source, 6 * size ** 3, 22 * size ** 2);
  }
});

Deno.test("a cone's angle is in the file's unit", async () => {
  for (const [angle, unit] of [[45, "degree"], [PI / 4, "radian"]]) {
    const source = stepFile((f) => {
      const faces = f.drum(f.item("CONICAL_SURFACE", f.axes(), 1, angle), f.ring(1, 0), f.ring(2, 1), 1);
      return f.product("part", [f.solid(faces)], f.inch, f[unit]);
    });
    await checkSolid(source, 7 * PI / 3 * 25.4 ** 3, (5 + 3 * Math.SQRT2) * PI * 25.4 ** 2);
  }
});

Deno.test("a cylinder needs no seam and no outer bound, wherever its rims start", async () => {
  for (const [low, high] of [[0, 0], [1, 1], [0, PI], [2, 5], [0, 1e-6]]) {
    const source = stepFile((f) =>
      f.solid(f.drum(f.item("CYLINDRICAL_SURFACE", f.axes(), 5), f.ring(5, 0, low), f.ring(5, 8, high), 8))
    );
    await checkSolid(source, 200 * PI, 130 * PI);
  }
});

Deno.test("a cone runs to its apex, with or without a vertex there and on either nappe", async () => {
  for (const [hasVertex, way] of [[true, -1], [false, -1], [false, 1]]) {
    const source = stepFile((f) => {
      const rim = f.ring(3, 0);
      const tip = hasVertex ? [f.item("VERTEX_LOOP", f.vertex([0, 0, 4]))] : [];
      const cone = f.item("CONICAL_SURFACE", f.axes([0, 0, 4 + 4 * way], [0, 0, way]), 3, Math.atan(3 / 4));
      return f.solid([f.face(cone, true, f.loop([rim, true]), ...tip), f.lid(rim, 0, false)]);
    });
    const { reader, ...brep } = await readCad({ bytes: bytesOf(source) });
    assert.equal(reader, "direct");
    await checkSolid(way < 0 ? source : writeStep(brep), 12 * PI, 24 * PI);
  }
});

Deno.test("the direction of a rim says which cap of a sphere is meant, whatever the sphere's axis", async () => {
  for (const axis of [Z, [0, 0, -1], [0.1, 0.2, 1], X]) {
    for (const [isUp, height] of [[true, 2], [false, 8]]) {
      const source = stepFile((f) => {
        const rim = f.ring(4, 3, 1);
        const sphere = f.item("SPHERICAL_SURFACE", f.axes(O, axis), 5);
        return f.solid([f.face(sphere, true, f.loop([rim, isUp])), f.lid(rim, 3, !isUp)]);
      });
      // The larger cap about x holds both poles.
      const reader = axis === X && !isUp ? "kernel" : "direct";
      await checkSolid(source, PI * height ** 2 * (5 - height / 3), PI * (10 * height + 16), {
        reader,
        tolerance: 1e-4,
      });
    }
  }
});

Deno.test("the directions of its rims say which band of a torus is meant", async () => {
  for (const isOuter of [true, false]) {
    const source = stepFile((f) => {
      const torus = f.item("TOROIDAL_SURFACE", f.axes([0, 0, 2]), 10, 2);
      const low = f.ring(10, 0);
      const high = f.ring(10, 4, 2);
      const side = f.face(torus, isOuter, f.loop([low, true]), f.loop([high, false]));
      return f.solid([side, f.lid(low, 0, false), f.lid(high, 4, true)]);
    });
    const way = isOuter ? 1 : -1;
    const shift = 8 / (3 * PI);
    await checkSolid(
      source,
      400 * PI + way * 4 * PI ** 2 * (10 + way * shift),
      200 * PI + 4 * PI * (10 * PI + way * 4),
    );
  }
});

Deno.test("an ellipse may have its longer axis second, and be swept", async () => {
  for (const [a, b] of [[5, 3], [3, 5]]) {
    const source = stepFile((f) => {
      const ellipse = (z) => f.item("ELLIPSE", f.axes([0, 0, z]), a, b);
      const ring = (z) => f.ring(5, z, a > b ? 0 : PI / 2, ellipse(z));
      const side = f.item("SURFACE_OF_LINEAR_EXTRUSION", ellipse(-20), f.item("VECTOR", f.direction(Z), 3));
      return f.solid(f.drum(side, ring(0), ring(2), 2));
    });
    await checkSolid(source, 30 * PI, undefined, { tolerance: 1e-4 });
  }
});

Deno.test("a trimmed curve may run against its basis, and a surface curve stands for its curve in space", async () => {
  const source = stepFile((f) => {
    const side = f.item("CYLINDRICAL_SURFACE", f.axes(), 5);
    const circle = f.item("CIRCLE", f.axes(O, [0, 0, -1], X), 5);
    const ends = [2 * PI, 0].map((t) => `(PARAMETER_VALUE(${t.toFixed(15)}))`);
    const low = f.item("TRIMMED_CURVE", circle, ...ends, false, ".PARAMETER.");
    const high = f.item("SURFACE_CURVE", f.item("CIRCLE", f.axes([0, 0, 8]), 5), [side], ".CURVE_3D.");
    return f.solid(f.drum(side, f.ring(5, 0, 0, low), f.ring(5, 8, 0, high), 8));
  });
  await checkSolid(source, 200 * PI, 130 * PI);
});

Deno.test("rational splines are read from complex instances, and an edge may start anywhere on a closed one", async () => {
  const square = [[1, 0], [1, 1], [0, 1], [-1, 1], [-1, 0], [-1, -1], [0, -1], [1, -1], [1, 0]];
  const weights = square.map((_, i) => i % 2 ? SQRT1_2 : "1.");
  const [counts, knots] = ["(3,2,2,2,3)", "(0.,1.,2.,3.,4.)"];
  for (const angle of [0, 2]) {
    const source = stepFile((f) => {
      const poles = (z) => square.map(([x, y]) => f.point([5 * x, 5 * y, z]));
      const complex = (kind, shape, basis, rational) =>
        f.addComplex(...[
          `BOUNDED_${kind}()`,
          `B_SPLINE_${kind}(${shape})`,
          `B_SPLINE_${kind}_WITH_KNOTS(${basis},.UNSPECIFIED.)`,
          `${kind}()`,
          "GEOMETRIC_REPRESENTATION_ITEM()",
          `RATIONAL_B_SPLINE_${kind}((${rational}))`,
          "REPRESENTATION_ITEM('')",
        ].sort());
      const ring = (z) =>
        f.ring(5, z, angle, complex("CURVE", `2,(${poles(z)}),.UNSPECIFIED.,.T.,.F.`, [counts, knots], weights));
      const top = poles(8);
      const grid = poles(0).map((pole, i) => `(${pole},${top[i]})`);
      const side = complex(
        "SURFACE",
        `2,1,(${grid}),.UNSPECIFIED.,.T.,.F.,.F.`,
        [counts, "(2,2)", knots, "(0.,1.)"],
        weights.map((weight) => `(${weight},${weight})`),
      );
      return f.solid(f.drum(side, ring(0), ring(8), 8));
    });
    await checkSolid(source, 200 * PI, 130 * PI);
  }
});

Deno.test("a spline's knots need not be clamped", async () => {
  // Its four parabolas join the middles of a square's sides, and hold five sixths of it.
  const source = stepFile((f) => {
    const curve = (z) => {
      const poles = [[3, -3], [3, 3], [-3, 3], [-3, -3], [3, -3], [3, 3]].map((xy) => f.point([...xy, z]));
      const basis = [Array(9).fill("1"), range(9), ".UNSPECIFIED."];
      return f.item("B_SPLINE_CURVE_WITH_KNOTS", "2", poles, ".UNSPECIFIED.", true, false, ...basis);
    };
    const side = f.item("SURFACE_OF_LINEAR_EXTRUSION", curve(0), f.item("VECTOR", f.direction(Z), 1));
    return f.solid(f.drum(side, f.ring(3, 0, 0, curve(0)), f.ring(3, 2, 0, curve(2)), 2));
  });
  await checkSolid(source, 60, undefined, { tolerance: 1e-4 });
});

const hollow = (f, origin = O, sense = false) => {
  const cavity = (z) => f.shell(f.block([1, 2, 1], origin.map((x, k) => x + [1, 1, z][k])));
  const voids = [1, 3].map((z) => f.item("ORIENTED_CLOSED_SHELL", "*", cavity(z), sense));
  return f.item("BREP_WITH_VOIDS", f.shell(f.block([5, 5, 5], origin)), voids);
};

Deno.test("voids are taken from their solid, and written back as voids", async () => {
  const source = stepFile(hollow);
  await checkSolid(source, 121, 170, { characteristic: 6 });
  await checkSolid(writeStep(await readCad({ bytes: bytesOf(source) })), 121, 170, { characteristic: 6 });
  await checkSolid(stepFile((f) => hollow(f, O, true)), 121, 170, { characteristic: 6, reader: "kernel" });
});

Deno.test("a body in several lumps is written as a solid for each, with its own voids", async () => {
  const sources = [stepFile((f) => f.solid(f.block([9, 9, 9]))), stepFile((f) => hollow(f, [20, 0, 0]))];
  const brep = combine(await Promise.all(sources.map((source) => readCad({ bytes: bytesOf(source) }))));
  const whole = { ...brep, bodies: [{ name: "both", kind: "solid", faces: range(brep.faces.length) }] };
  close((await readBoth(writeStep(whole))).map(({ volume }) => volume), [729, 121]);
});

Deno.test("what the direct reader does not know goes to the kernel", async () => {
  const revolved = stepFile((f) => {
    const line = f.item("LINE", f.point([5, 0, 0]), f.item("VECTOR", f.direction(Z), 1));
    const side = f.item("SURFACE_OF_REVOLUTION", line, f.item("AXIS1_PLACEMENT", f.point(O), f.direction(Z)));
    return f.solid(f.drum(side, f.ring(5, 0), f.ring(5, 8), 8));
  });
  await checkSolid(revolved, 200 * PI, 130 * PI, { reader: "kernel" });
  const ball = stepFile((f) =>
    f.solid([f.face(f.item("SPHERICAL_SURFACE", f.axes(O, Z, Y), 3), true, f.item("VERTEX_LOOP", f.vertex([0, 0, 3])))])
  );
  await checkSolid(ball, 36 * PI, 36 * PI, { reader: "kernel" });
});

Deno.test("a body that fails its checks goes to the kernel, which heals it", async () => {
  const turned = (type) => BLOCK.replace(new RegExp(`(=${type}\\(.*)\\.T\\.`), "$1.F.");
  for (const source of [turned("FACE_BOUND"), turned("ADVANCED_FACE"), turned("EDGE_CURVE")]) {
    await checkSolid(source, 6, 22, { reader: "kernel" });
  }
});

/** A sheet with a V-shaped notch, on z = x² + y² over the unit square scaled by 10. */
const notched = (tip) =>
  stepFile((f) => {
    const at = ([x, y]) => [10 * x, 10 * y, x * x + y * y];
    const spline = [".UNSPECIFIED.", false, false];
    const corners = [[0, 0], [0.3, 0], [0.5, tip], [0.7, 0], [1, 0], [1, 0.8], [0, 0.8]];
    const vertices = corners.map((corner) => f.vertex(at(corner)));
    const uses = corners.map((a, i) => {
      const j = (i + 1) % corners.length;
      const b = corners[j];
      const poles = [at(a), [5 * (a[0] + b[0]), 5 * (a[1] + b[1]), a[0] * b[0] + a[1] * b[1]], at(b)].map(f.point);
      const curve = f.item("B_SPLINE_CURVE_WITH_KNOTS", "2", poles, ...spline, "(3,3)", [0, 1], ".UNSPECIFIED.");
      return [f.item("EDGE_CURVE", vertices[i], vertices[j], curve, true), true];
    });
    const grid = range(3).map((i) => range(3).map((j) => f.point([5 * i, 5 * j, (i >> 1) + (j >> 1)])));
    const basis = ["(3,3)", "(3,3)", [0, 1], [0, 1], ".UNSPECIFIED."];
    const surface = f.item("B_SPLINE_SURFACE_WITH_KNOTS", "2", "2", grid, ...spline, false, ...basis);
    return f.item("SHELL_BASED_SURFACE_MODEL", [f.item("OPEN_SHELL", [f.face(surface, true, f.loop(...uses))])]);
  });

Deno.test("a free-form face whose notch pokes through its far edge goes to the kernel", async () => {
  await readBoth(notched(0.7), "direct", 1e-5);
  await readBoth(notched(0.81), "kernel");
});

Deno.test("a free edge that misses its first vertex goes to the kernel", async () => {
  const triangle = (miss) =>
    stepFile((f) => {
      const corners = [O, [4, 0, 0], [0, 3, 0]];
      const vertices = corners.map(f.vertex);
      const uses = [[4, miss, 0], [-4, 3, 0], [0, -3, 0]].map((way, i) => {
        const line = f.item("LINE", f.point(corners[(i + 1) % 3]), f.item("VECTOR", f.direction(way), 1));
        return [f.item("EDGE_CURVE", vertices[i], vertices[(i + 1) % 3], line, true), true];
      });
      const face = f.face(f.item("PLANE", f.axes()), true, f.loop(...uses));
      return f.item("SHELL_BASED_SURFACE_MODEL", [f.item("OPEN_SHELL", [face])]);
    });
  close((await readBoth(triangle(0)))[0].area, 6);
  await readBoth(triangle(0.5), "kernel");
});
