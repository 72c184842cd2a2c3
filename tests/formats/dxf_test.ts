import assert from "node:assert/strict";
import { writeDxf } from "../../lib/formats/dxf.ts";
import { readDxf } from "../../lib/formats/read_dxf.ts";
import { pathArea, pathLength } from "../../lib/geometry/paths/path.ts";
import { close, refused } from "../helpers.ts";

const { PI } = Math;
const read = (entities, header = "", end = "0 ENDSEC") =>
  readDxf(
    `0 SECTION 2 HEADER ${header} 0 ENDSEC 0 SECTION 2 ENTITIES ${entities} ${end} 0 EOF`.replace(/ +/g, "\n"),
  ).map(({ path }) => path);
const polyline = (flags, heights, more = "") =>
  `0 POLYLINE 70 ${flags} ${more} ${heights.map((z, i) => `0 VERTEX 10 ${i + 1} 20 0 30 ${z}`).join(" ")} 0 SEQEND`;
const spline = (z, more = "") => `0 SPLINE 71 1 40 0 40 0 40 1 40 1 ${more} 10 0 20 0 30 0 10 4 20 0 30 ${z}`;

Deno.test("a DXF curve that climbs out of the plane is refused, and not foreshortened", async () => {
  for (const curve of ["0 LINE 10 0 20 0 11 4 21 0 31 3", spline(3), polyline(8, [0, 3])]) {
    await refused(() => read(curve), "unsupportedGeometry", /not in the xy plane/);
  }
  close(read(`0 LINE 10 0 20 0 30 7 11 4 21 0 31 7 ${spline(0)} ${polyline(8, [7, 7])}`).map(pathLength), [4, 4, 1]);
});

Deno.test("only a flat polyline is mirrored when its plane faces down", () => {
  close([0, 8].map((flags) => read(polyline(flags, [0, 0], "230 -1"))[0][0].from), [[-1, 0], [1, 0]]);
});

Deno.test("an ellipse is whole however 2π was rounded", () => {
  for (const end of [2 * PI, 6.283185, 6.28319, 6.2832]) {
    close(pathArea(read(`0 ELLIPSE 10 0 20 0 11 5 21 0 40 0.6 41 0 42 ${end}`)[0]), 15 * PI, 1e-3);
  }
});

Deno.test("a closed spline may have knots that are not clamped", () => {
  const knots = [0, 1, 2, 3, 4, 5, 6, 7, 8].map((knot) => `40 ${knot}`).join(" ");
  const poles = [[3, -3], [3, 3], [-3, 3], [-3, -3], [3, -3], [3, 3]].map(([x, y]) => `10 ${x} 20 ${y}`).join(" ");
  close(pathArea(read(`0 SPLINE 70 11 71 2 ${knots} ${poles}`)[0]), 30, 1e-3);
});

Deno.test("comments, invisible curves and every kind of dimension are passed over", () => {
  const paths = read(
    "0 CIRCLE 10 0 20 0 40 1 0 CIRCLE 60 1 10 0 20 0 40 2 0 ARC_DIMENSION 0 TOLERANCE",
    "9 $INSUNITS 999 4 70 1",
  );
  assert.equal(paths.length, 1);
  close(pathLength(paths[0]), 2 * PI * 25.4);
});

Deno.test("a DXF that could be read in more than one way is refused", async () => {
  const cases = [
    ["0 ARC 10 0 20 0 40 5 50 30 51 30", "unsupportedGeometry", /where it starts/],
    [polyline(64, [0, 0, 0]), "unsupportedGeometry", /mesh/],
    ["0 SPLINE 71 3 11 0 21 0 11 1 21 1 11 2 21 0", "unsupportedGeometry", /fit points/],
    [spline(0, "41 2"), "malformedFile", /spline/],
    ["0 CIRCLE 10 0 20 0", "malformedFile", /radius/],
    ["0 LWPOLYLINE 10 0 20 0 10 5 10 5 20 5", "malformedFile", /its y/],
  ];
  for (const [entities, code, pattern] of cases) await refused(() => read(entities), code, pattern);
  await refused(() => read("0 CIRCLE 10 0 20 0 40 1", "", ""), "malformedFile", /ENDSEC/);
});

Deno.test("DXF text fits its field once escaped, and makes no control code by chance", async () => {
  const written = async (text) => {
    const labels = [{ text, at: [0, 0], height: 1, angle: 0, centred: false }];
    return (await writeDxf([{ name: "A", colour: 7, labels }], [0, 0, 1, 1])).match(
      /\nAcDbText\n[^]*?\n40\n1\n1\n(.*)/,
    )[1];
  };
  assert.equal(await written("5%° ^J\n%%c"), "5% %%d ^ J % %c");
  assert.equal(await written("°".repeat(300)), "%%d".repeat(83));
});
