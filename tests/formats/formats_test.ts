import assert from "node:assert/strict";
import { WebIO } from "@gltf-transform/core";
import * as fc from "fast-check";
import { Shape } from "../../lib/brep/shape.ts";
import { range, sum } from "../../lib/collections.ts";
import { readCurve } from "../../lib/formats/brep/read_geometry.ts";
import { readBrep } from "../../lib/formats/brep/read_brep.ts";
import { Tokens } from "../../lib/formats/brep/tokens.ts";
import { writeBrep } from "../../lib/formats/brep/write_brep.ts";
import { detectFormat } from "../../lib/formats/detect.ts";
import { STEEL, writeGlb } from "../../lib/formats/meshes/write_glb.ts";
import { real, text } from "../../lib/formats/step/entities.ts";
import { ExchangeFile } from "../../lib/formats/step/exchange_file.ts";
import { textOf as stringOf } from "../../lib/formats/step/parameters.ts";
import { soupFrom } from "../../lib/geometry/triangle_mesh.ts";
import { writeStl } from "../../lib/formats/meshes/stl.ts";
import { arcAt } from "../../lib/geometry/curve.ts";
import { cross, dot } from "../../lib/geometry/vec.ts";
import { bytesOf, close, refused, SEEDED } from "../helpers.ts";
import { plate } from "../parts.ts";

Deno.test("any text survives a STEP string, on one line", async () => {
  const awkward = fc.string({ unit: fc.constantFrom(..."'\\;/*#()\n\0aé😀", "\\X2\\", "END-ISO-10303-21;") });
  await fc.assert(
    fc.property(awkward, (value) => {
      assert.match(text(value), /^[ -~]*$/);
      const file = new ExchangeFile(
        `ISO-10303-21;DATA;#1=A(${text(value)},(#2,1.5)); /* ; ' */ #2=b();ENDSEC;END-ISO-10303-21;`,
      );
      const [string, list] = file.values(file.get(1));
      assert.deepEqual([stringOf(string), list], [value, [{ id: 2 }, 1.5]]);
      assert.equal(file.get(2).type, "B");
    }),
    SEEDED,
  );
});

Deno.test("STEP reals have a decimal point and a capital E", () => {
  assert.deepEqual([3, -0.5, 1e-7, 1.5e21].map(real), ["3.", "-0.5", "1.E-7", "1.5E+21"]);
});

Deno.test("a periodic spline is read across its seam", () => {
  // A uniform quadratic passes through the middles of its control polygon's sides.
  const record = readCurve(new Tokens("7 0 1 2 4 5  0 0 0  2 0 0  2 2 0  0 2 0  0 1 1 1 2 1 3 1 4 1"), 3);
  close([0, 0.5, 1].map((share) => arcAt(record(3, 5), share).point), [[0, 1, 0], [1, 0, 0], [2, 1, 0]]);
});

Deno.test("a BREP file that is cut short, damaged or too large is refused", async () => {
  const whole = writeBrep(await plate());
  for (const share of [0.1, 0.4, 0.7, 0.98]) {
    await refused(() => readBrep(whole.slice(0, whole.length * share)), "malformedFile", /cut short/);
  }
  await refused(() => readBrep(whole.replace("Curves 12", "Curves 99999999999")), "malformedFile");
  await refused(() => readBrep(whole.replace(/Surfaces 6\n1/, "Surfaces 6\nx")), "malformedFile", /found "x"/);
  await refused(() => readBrep(whole, 3), "tooLarge");
});

Deno.test("files that are not STEP, IGES or BREP are named for what they are", async () => {
  const cases = [
    [bytesOf(" \r\n"), "", "emptyFile", /empty/],
    [bytesOf("V5_CFV2\0\0"), "", "nativeFormat", /CATIA.*STEP/],
    [bytesOf("#UGC:2 PART 1"), "", "nativeFormat", /Creo/],
    [Uint8Array.of(0xd0, 0xcf, 0x11, 0xe0, 0xa1, 0xb1), "", "nativeFormat", /SolidWorks, Inventor/],
    [Uint8Array.of(9, 8, 7, 6, 5), "cover.SLDPRT", "nativeFormat", /native SolidWorks file/],
    [writeStl(soupFrom([{ corners: [[0, 0, 0], [1, 0, 0], [0, 1, 0]] }])), "", "unknownFormat", /STL mesh/],
    [bytesOf("hello"), "part.step", "unknownFormat", /not in a format/],
  ];
  for (const [bytes, name, code, pattern] of cases) await refused(() => detectFormat(bytes, name), code, pattern);
  assert.equal(detectFormat(bytesOf("ISO-10303-21;"), "renamed.sldprt"), "step");
});

Deno.test("STL and glb hold the shape, facing outwards", async () => {
  const shape = new Shape(await plate());
  const stl = new DataView(writeStl(soupFrom(shape.facets())).buffer);
  const volumeOf = (count, corner) =>
    sum(range(count), (t) => dot(corner(t, 0), cross(corner(t, 1), corner(t, 2))) / 6);
  close(
    volumeOf(
      stl.getUint32(80, true),
      (t, i) => range(3).map((k) => stl.getFloat32(96 + 50 * t + 12 * i + 4 * k, true)),
    ),
    8000,
  );

  const root = (await new WebIO().readBinary(await writeGlb([{ name: "plate", colour: STEEL, shape }]))).getRoot();
  const [primitive] = root.listMeshes()[0].listPrimitives();
  const indices = primitive.getIndices().getArray();
  close(
    volumeOf(indices.length / 3, (t, i) => primitive.getAttribute("POSITION").getElement(indices[3 * t + i], [])),
    8000,
  );
  close(root.listNodes().find((node) => node.getName() === "plate").getWorldScale(), [0.001, 0.001, 0.001], 1e-9);
});
