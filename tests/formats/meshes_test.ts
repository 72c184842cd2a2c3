import assert from "node:assert/strict";
import { Document, WebIO } from "@gltf-transform/core";
import { gzipSync, zipSync } from "fflate";
import { repair } from "../../lib/mod.ts";
import { repairStage } from "../../lib/stages/repair/stage.ts";
import { runStage } from "../../lib/stages/run_stage.ts";
import { DEFAULT_LIMITS } from "../../lib/stages/stage.ts";
import { bytesOf, close, refused } from "../helpers.ts";
import { block, stlOf, textStlOf } from "../repair/models.ts";

const BOX = block([0, 0, 0], [1, 2, 3], () => 1);
const reportOf = async (file) => (await repair(typeof file === "string" ? bytesOf(file) : file)).report;
const edited = (edit) => {
  const bytes = stlOf(BOX);
  edit(new DataView(bytes.buffer), bytes);
  return bytes;
};

Deno.test("STL is read as binary or text, whatever its header says", async () => {
  const text = textStlOf(BOX);
  const files = [
    edited((_, bytes) => bytes.set(bytesOf("solid made by a program\nfacet"))),
    Uint8Array.of(...stlOf(BOX), 10),
    gzipSync(stlOf(BOX)),
    zipSync({ "box.STL": stlOf(BOX), "notes.txt": bytesOf("x") }),
    text,
    `\uFEFF${text.toUpperCase().replaceAll("\n", "\r\n")}`,
    text.replaceAll("\n", " "),
  ];
  for (const file of files) assert.equal((await reportOf(file)).volume, 6);
  assert.deepEqual([(await reportOf(text)).patches, (await reportOf(stlOf(BOX))).patches], [6, 1]);
});

Deno.test("OBJ may have concave polygons, relative indices, textures and continued lines", async () => {
  const outline = [[2, 1], [1, 1], [1, 2], [0, 2], [0, 0], [2, 0]];
  const text = [
    "# an L\nmtllib l.mtl\no l",
    ...[0, 1].flatMap((z) => outline.map(([x, y]) => `v ${x} ${y} ${z} 1 # a corner`)),
    "vt 0 0\ng ends\nf 6 5 4 \\\n 3 2 1\nf -6/1 -5/1 -4/1 -3/1 -2/1 -1/1\ng sides",
    ...outline.map((_, i) => `f ${[i + 1, (i + 1) % 6 + 1, (i + 1) % 6 + 7, i + 7].map((k) => `${k}//1`).join(" ")}`),
  ].join("\n");
  const { volume, method, patches, before } = await reportOf(text);
  assert.deepEqual([volume, method, patches, before.flippedPatches], [3, "weld", 3, 0]);
});

async function gltfOf(edit = () => {}) {
  const document = new Document();
  const buffer = document.createBuffer();
  const positions = document.createAccessor("", buffer).setType("VEC3").setArray(Float32Array.from(BOX.flat(3)));
  const mesh = document.createMesh().addPrimitive(document.createPrimitive().setAttribute("POSITION", positions));
  const mirrored = document.createNode().setMesh(mesh).setScale([-1, 1, 1]).setTranslation([-5, 0, 0]);
  document.createScene().addChild(document.createNode().setMesh(mesh).setScale([0.01, 0.01, 0.01]).addChild(mirrored));
  const { json, resources } = await new WebIO().writeJSON(document);
  json.buffers[0].uri = `data:application/octet-stream;base64,${Object.values(resources)[0].toBase64()}`;
  edit(json);
  return JSON.stringify(json);
}

Deno.test("glTF is in metres, with its nodes placed", async () => {
  const { volume, shells, before } = await reportOf(await gltfOf());
  close(volume, 12_000, 0.01);
  assert.deepEqual([shells, before.flippedPatches], [2, 0]);
});

Deno.test("a damaged mesh is refused with the cause", async () => {
  const text = textStlOf(BOX);
  const cases = [
    [edited((view) => view.setFloat32(84 + 50 + 16, NaN, true)), "malformedFile", /triangle 2 has the coordinate NaN/],
    [edited((view) => view.setUint32(80, 4e9, true)), "malformedFile", /counts 4000000000 triangles, but it holds 12/],
    [edited((view) => view.setUint32(80, 5, true)), "malformedFile", /counts 5/],
    [stlOf(BOX).subarray(0, 400), "malformedFile", /holds 6/],
    [stlOf([]), "noSurface", /no triangle/],
    [text.slice(0, text.lastIndexOf("vertex")), "malformedFile", /cut short/],
    [text.replace(/^vertex \S+/m, "vertex nan"), "malformedFile", /line 4/],
    ["v 0,5 0 0\n", "malformedFile", /decimal points/],
    ["v 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 4\n", "malformedFile", /line 4 names a vertex/],
    [await gltfOf((json) => json.buffers[0].uri = "box.bin"), "unknownFormat", /"box.bin".*one .glb/],
    [await gltfOf((json) => json.extensionsRequired = ["KHR_draco_mesh_compression"]), "unknownFormat", /draco/],
    [await gltfOf((json) => json.nodes.forEach((node, i) => node.children = [1 - i])), "malformedFile", /circle/],
    [await gltfOf((json) => json.accessors[0].count = 1e9), "malformedFile", /accessor/],
    ["hello", "unknownFormat", /Send an STL, OBJ/],
  ];
  for (const [file, code, pattern] of cases) await refused(() => reportOf(file), code, pattern);
  for (const bytes of [stlOf(BOX), bytesOf(text), bytesOf(await gltfOf())]) {
    const limits = { ...DEFAULT_LIMITS, maxElements: 11 };
    await refused(() => runStage(repairStage, { file: { bytes } }, {}, { limits }), "tooLarge", /over 11 triangles/);
  }
});
