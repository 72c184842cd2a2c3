import assert from "node:assert/strict";
import { zlibSync } from "fflate";
import { pointsOf } from "../../lib/mesh/model.ts";
import { readShellMesh, SOLVERS } from "../../lib/solvers/solvers.ts";
import { bytesOf, close, refused } from "../helpers.ts";
import { written } from "./written.ts";

const read = (text, most = 100) => readShellMesh(typeof text === "string" ? bytesOf(text) : text, "", most);
const SQUARE = [[0, 0, 0], [10, 0, 0], [10, 10, 0], [0, 10, 0]];
const cornersOf = (mesh) => mesh.elements.map((element) => pointsOf(mesh, element));

const model = (order) => ({
  name: "part",
  patchCount: 2,
  nodes: [...SQUARE, [5, 20, 0], [5, 0, 0], [10, 5, 0], [5, 10, 0], [0, 5, 0], [7.5, 15, 0], [2.5, 15, 0]],
  elements: [
    {
      nodes: [0, 1, 2, 3],
      middles: order > 1 ? [5, 6, 7, 8] : undefined,
      patch: 0,
      thickness: [1, 1, 2, 2],
      offset: 0.25,
    },
    { nodes: [3, 2, 4], middles: order > 1 ? [7, 9, 10] : undefined, patch: 1, thickness: [3, 3, 3], offset: 0.25 },
  ],
});

for (const format of Object.keys(SOLVERS)) {
  const write = (models) => written(format, models);
  Deno.test(`${format} is read back with its corners and thicknesses, however it was saved`, async () => {
    for (const given of [model(1), model(2)]) {
      const text = write([given]);
      for (const saved of [text, `\ufeff${text.replaceAll("\n", "\r\n")}`, text.replaceAll("\n", "  \n\n")]) {
        const mesh = await read(saved);
        close(cornersOf(mesh), cornersOf(given));
        close(mesh.elements.map(({ thickness }) => thickness), [[1, 1, 2, 2], [3, 3, 3]]);
        if (["inp", "bdf", "k"].includes(format)) close(mesh.elements.map(({ offset }) => offset), [0.25, 0.25]);
      }
    }
    await refused(() => read(write([model(1)]), 1), "tooLarge");
  });
}

const CAE = `*Heading
*Part, name=Plate
*Node
1, 0., 0., 0.
2, 10., 0., 0.
3, 10., 10.
4, 0., 1.D1, 0.
*Element, type=S4R
7, 1, 2,
3, 4
*Element, type=B31
8, 1, 2
*Elset, elset=inner, generate
1, 2000000000, 1
*Elset, elset="All shells"
inner,
*Shell Section, elset="All shells",
material=Steel, offset=SNEG
1.5, 5
*End Part
*Assembly, name=Assembly
*Instance, name=A, part=Plate
*End Instance
*Instance, name=B, part=plate
0., 0., 5.
0., 0., 0., 1., 0., 0., 90.
*End Instance
*End Assembly`;

Deno.test("an Abaqus deck's instances are each put in place", async () => {
  const mesh = await read(CAE);
  close(cornersOf(mesh), [SQUARE, SQUARE.map(([x, y]) => [x, -5, y])]);
  assert.deepEqual(
    mesh.elements.map(({ id, thickness, offset }) => [id, thickness[0], offset]),
    Array(2).fill([7, 1.5, -0.5]),
  );
});

const BULK = `SOL 101
CEND
BEGIN BULK
GRID,1,,0.,0.,0.
GRID    2               1.+1    0.      0.      $ an exponent with no letter
GRID\t3\t\t10.\t10.\t0.
GRID*   4                               0.              1.0D+1          *A
*A      0.
cquad4,1,5,1,2,3,4,,,+B
+B,,1,0.5,,1.,1.
CTRIA3  2       6       1       2       3
PSHELL  5       1       2.
PCOMP   6                                                       SYM
        1       .25     0.              1               90.
ENDDATA`;

Deno.test("Nastran cards are read in every kind of field, with relative thicknesses and laminates", async () => {
  const mesh = await read(BULK);
  close(cornersOf(mesh), [SQUARE, SQUARE.slice(0, 3)]);
  close(mesh.elements.map(({ thickness }) => thickness), [[1, 2, 2, 2], [1, 1, 1]]);
});

const GMSH =
  `$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n2 4 1 9\n0 1 0 1\n9\n0 0 0\n2 1 0 3\n2\n3\n4\n10 0 0\n10 10 0\n0 10 0\n$EndNodes
$Elements\n2 2 1 2\n1 1 1 1\n1 9 2\n2 1 3 1\n2 9 2 3 4\n$EndElements\n`;

Deno.test("Gmsh 4.1 is read without its lines, and has no thickness", async () => {
  const mesh = await read(GMSH);
  close(cornersOf(mesh), [SQUARE]);
  assert.equal(mesh.elements[0].thickness, undefined);
});

/** The square as a VTK file, with each array as `encode` writes it. */
function vtu(root, encode, tail = () => "") {
  const array = (name, values) =>
    `<DataArray type="${values.constructor.name.replace("Array", "").replace("Uint", "UInt")}" Name="${name}" ${
      encode(new Uint8Array(values.buffer))
    }</DataArray>`;
  const text = `<VTKFile type="UnstructuredGrid" ${root}><UnstructuredGrid><Piece>
    <Points>${array("Points", Float32Array.from(SQUARE.flat()))}</Points>
    <Cells>${array("connectivity", Int32Array.of(0, 1, 2, 3))}${array("offsets", Int32Array.of(4))}${
    array("types", Uint8Array.of(9))
  }</Cells>
    <PointData>${
    array("Thickness", Float64Array.of(1, 1, 2, 2))
  }</PointData></Piece></UnstructuredGrid>${tail()}</VTKFile>`;
  return Uint8Array.from(text, (letter) => letter.charCodeAt(0));
}

Deno.test("VTK arrays are read in base64, packed, and appended raw", async () => {
  const raw = (bytes) => String.fromCharCode(...bytes);
  const counts = (...values) => raw(new Uint8Array(Uint32Array.from(values).buffer));
  const packed = (bytes) => [counts(1, 32768, bytes.length, zlibSync(bytes).length), raw(zlibSync(bytes))];
  let appended = "";
  const append = (bytes) =>
    `format="appended" offset="${(appended += packed(bytes).join("")).length - packed(bytes).join("").length}">`;
  const zlib = 'compressor="vtkZLibDataCompressor"';
  const files = [
    vtu("", (bytes) => `format="binary">${btoa(counts(bytes.length) + raw(bytes))}`),
    vtu('header_type="UInt64"', (bytes) => `format="binary">${btoa(counts(bytes.length, 0))}${btoa(raw(bytes))}`),
    vtu(zlib, (bytes) => `format="binary">${packed(bytes).map(btoa).join("")}`),
    vtu(zlib, append, () => `<AppendedData encoding="raw">\n_${appended}\n</AppendedData>`),
  ];
  for (const file of files) {
    const mesh = await read(file);
    close(cornersOf(mesh), [SQUARE]);
    close(mesh.elements[0].thickness, [1, 1, 2, 2]);
  }
  await refused(() => read(vtu(zlib, () => 'format="binary">AQAAAA==')), "malformedFile", /cannot be unpacked/);
});

Deno.test("a deck that cannot be read rightly is refused, with the cause", async () => {
  const cases = [
    [`${CAE}\n*Include, input=more.inp`, "unknownFormat", /\*INCLUDE/],
    [CAE.replace("3, 4\n", "3, 5\n"), "malformedFile", /element 7 uses node/],
    [CAE.replace("3, 4\n", "3\n"), "malformedFile", /cut short/],
    [CAE.replace("1.5, 5", "t1"), "malformedFile", /thickness/],
    [CAE.replace("10., 10.", "10., ten"), "malformedFile", /finite coordinates/],
    [CAE.replace("S4R", "C3D4"), "noSurface", /no shell elements/],
    [CAE.replace("part=plate", "part=lid"), "malformedFile", /part that it does not have/],
    [BULK.replace("GRID,1,,", "GRID,1,3,"), "unknownFormat", /local coordinate system/],
    [BULK.replace("PCOMP   6", "PCOMP   7"), "malformedFile", /element 2 has no thickness/],
    [GMSH.replace("4.1 0", "4.1 1"), "unknownFormat", /binary/],
    [GMSH.slice(0, -20), "malformedFile", /cut short/],
  ];
  for (const [text, code, pattern] of cases) await refused(() => read(text), code, pattern);
});

Deno.test("a deck that is far too long is refused before it is read", async () => {
  const read = (rows) => readShellMesh(bytesOf(`*NODE\n${rows}`), "", 1000);
  await refused(() => read("no number\r\n".repeat(5000)), "tooLarge", /5001 lines/);
  await refused(() => read(",".repeat(40_000)), "tooLarge", /values/);
});
