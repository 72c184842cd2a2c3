/** Each parser with files that it takes, and the work that follows it, since a bad value may only tell later. */
import assert from "node:assert/strict";
import * as fc from "fast-check";
import { GALLERY } from "../../fixtures/gallery.ts";
import { Overdue, withAllotment } from "../../lib/allotment.ts";
import { exportTable } from "../../lib/bend/export/export_table.ts";
import { shippedNames, shippedTable } from "../../lib/bend/shipped.ts";
import { prismOver } from "../../lib/brep/prism.ts";
import { Shape } from "../../lib/brep/shape.ts";
import { memo, rowsOf, unique } from "../../lib/collections.ts";
import { writeBrep } from "../../lib/formats/brep/write_brep.ts";
import { writeDxf } from "../../lib/formats/dxf.ts";
import { STEEL, writeGlb } from "../../lib/formats/meshes/write_glb.ts";
import { circle, polygon } from "../../lib/geometry/paths/path.ts";
import * as midfold from "../../lib/mod.ts";
import { Refusal } from "../../lib/refusal.ts";
import { midsurfaceStage } from "../../lib/stages/midsurface/stage.ts";
import { repairStage } from "../../lib/stages/repair/stage.ts";
import { runStage } from "../../lib/stages/run_stage.ts";
import { DEFAULT_LIMITS } from "../../lib/stages/stage.ts";
import { perforated } from "../bench/plates.ts";
import { fileOf, layouts } from "../bend/layouts.ts";
import { read, ruleFor, TABLES } from "../bend/tables.ts";
import { tessellatedStepOf } from "../formats/step_files.ts";
import { BRACKET, bytesOf, inProject, SEEDED, stepOf, textOf } from "../helpers.ts";
import { angle, asSplines } from "../parts.ts";
import { block, seeded, stlOf, textStlOf } from "../repair/models.ts";
import { mutated } from "./mutate.ts";
import { onQuery, QUERIES } from "./requests.ts";

const TEE = polygon([[0, 25], [25, 25], [25, 20], [15, 20], [15, 0], [10, 0], [10, 20], [0, 20]]);
const SLAB = prismOver([polygon([[0, 0], [30, 0], [30, 20], [0, 20]])], 1, "slab");
const SMALL_WALLS = [
  prismOver([polygon([[0, 0], [16, 0], [16, 12], [0, 12]])], 1, "slab"),
  prismOver([polygon([[0, 9], [0, 8], [7, 8], [7, 0], [8, 0], [8, 8], [15, 8], [15, 9]])], 10, "tee"),
];
const BOX = block([0, 0, 0], [1, 2, 3], () => 1);
const FORMULAS = [
  "(R + K*T) * ANGLE * PI/180",
  "PI/2 * (R + T * IF(R/T > 5, 0.5, 0.325 + LOG10(R/T)/4)) * MIN(T, 1) + SQRT(ABS(R - 3))",
  "2^-T + MAX(1, R, 3) * 1.5 + TAN(RADIANS(ANGLE/2)) * 0.25",
  "IF(AND(T >= 1, T <> 4), ROUND(R * 1.8e0, 2), B7 + $B$8)",
];

const parts = async () => [perforated(2), prismOver([TEE], 1, "it's"), await angle(), asSplines(await angle())];
const entities = (text) => `0 SECTION 2 ENTITIES ${text} 0 ENDSEC 0 EOF`.replaceAll(" ", "\n");
const json = (value) => JSON.stringify(value, null, 1);

/** A number that is not one must never reach a file. */
function finite({ files }) {
  for (const { bytes, name } of files) {
    assert.doesNotMatch(textOf(bytes), /(?<![\w'])(NaN|-?Infinity)\.?(?=[,)\s])/, name);
  }
}

const onPart = async (bytes, seed) => {
  const stage = ["midsurface", "unfold", "defeature", "inspect"][seed % 4];
  finite(await midfold[stage](bytes, stage === "inspect" ? { outputs: [] } : {}));
};
/** A coarse grid keeps the wide cracks that damage leaves from taking seconds each. */
const COARSE = { ...DEFAULT_LIMITS, maxCells: 5000, maxElements: 20_000 };
const onMesh = (bytes) =>
  runStage(repairStage, { file: { bytes } }, { format: "obj" }, { limits: COARSE }).then(finite);

/** A corner that is moved far makes large, thin walls, which rightly take long. The method must then keep its deadline. */
function onMedial(bytes) {
  const run = () => runStage(midsurfaceStage, { file: { bytes } }, { method: "medial" }, { limits: COARSE });
  return withAllotment({ deadline: performance.now() + 10_000, memoryBytes: Infinity }, run).then(finite, (error) => {
    throw error instanceof Overdue ? new Refusal("deadline", "It ran out of time.") : error;
  });
}

/** With shared points, so that a damaged one moves a corner and leaves the solid closed. */
function objOf(shape) {
  const corners = shape.facets().flatMap((facet) => facet.corners.map((corner) => `v ${corner.join(" ")}`));
  const points = unique(corners);
  const faces = rowsOf(corners.map((corner) => points.indexOf(corner) + 1), 3).map((row) => `f ${row.join(" ")}`);
  return `${[...points, ...faces].join("\n")}\n`;
}

async function onTable(bytes, seed) {
  const { table, reading } = await read(bytes);
  const rule = await ruleFor(table, { material: reading.materials[0] });
  if (seed % 8 < 3) await exportTable(table, ["csv", "creo", "inventor"][seed % 8]);
  for (const bend of [[1.5, 2, 90], ...seed % 2 ? [[1, 1, 45], [2, 10, 135]] : []]) {
    assert.ok(Number.isFinite(rule.allowance(...bend)));
  }
}

/** `share` is a target's part of a hundred cases. */
export const TARGETS = {
  step: { share: 8, run: onPart, files: async () => [...(await parts()).map(stepOf), BRACKET] },
  brep: { share: 4, run: onPart, files: async () => (await parts()).map(writeBrep) },
  stl: { share: 3, run: onMesh, files: () => [stlOf(BOX), textStlOf(BOX)] },
  obj: {
    share: 3,
    run: onMesh,
    files: async () => [
      (await midfold.repair(stlOf(BOX), { format: "obj" })).files[0].bytes,
      "o a\nv 0 0 0\nv 4 0 0\nv 4 4 0\nv 0 4 0\nv 2 2 3 1\nvt 0 0\nf 4/1 3/1 2/1 \\\n1/1\ng b\nf 1 2 -1\nf 2//1 3//1 5//1\nf 3 4 5\nf 4 1 5\n",
    ],
  },
  dxf: {
    share: 6,
    run: (bytes) => midfold.midcurve(bytes, { format: "svg" }).then(finite),
    files: async () => [
      await writeDxf([{ name: "CUT", colour: 7, paths: [10, 8].map((radius) => circle({ centre: [0, 0], radius })) }], [
        0,
        0,
        1,
        1,
      ]),
      entities(`0 LWPOLYLINE 90 8 70 1 ${TEE.map(({ from }) => `10 ${from[0]} 20 ${from[1]} 42 0`).join(" ")}`),
      entities(`0 POLYLINE 70 1 ${TEE.map(({ from }) => `0 VERTEX 10 ${from[0]} 20 ${from[1]}`).join(" ")} 0 SEQEND`),
      entities(
        "0 ARC 10 0 20 0 40 19 50 0 51 90 230 1 0 ARC 10 0 20 0 40 21 50 0 51 90 0 LINE 10 19 20 0 11 21 21 0 0 LINE 10 0 20 19 11 0 21 21",
      ),
    ],
  },
  decks: {
    share: 14,
    run: (bytes) => midfold.validate(bytesOf(writeBrep(SLAB)), bytes, { outputs: [] }),
    files: async () => {
      const { files } = await midfold.midsurface(bytesOf(writeBrep(SLAB)), {
        elementSize: 12,
        offset: 0,
        outputs: "inp,bdf,k,msh,vtu",
      });
      const curved = await midfold.midsurface(bytesOf(writeBrep(SLAB)), {
        elementSize: 20,
        elements: "tri",
        order: 2,
        outputs: "inp,bdf,msh,vtu",
      });
      return [...files, ...curved.files].map(({ bytes }) => bytes);
    },
  },
  tessellated: {
    share: 8,
    run: onMesh,
    files: async () => [
      tessellatedStepOf(new Shape(SLAB)),
      await writeGlb([{ name: "slab", colour: STEEL, shape: new Shape(SLAB) }]),
    ],
  },
  medial: {
    share: 3,
    run: onMedial,
    files: () =>
      SMALL_WALLS.flatMap((solid) => [stepOf(solid), objOf(new Shape(solid)), tessellatedStepOf(new Shape(solid))]),
  },
  options: { share: 13, run: (...args) => onQuery(...args).then(finite), files: () => QUERIES },
  tables: {
    share: 25,
    run: onTable,
    files: async () => [
      ...Object.values(TABLES),
      ...(await fc.sample(layouts, { ...SEEDED, numRuns: 30 })).map(fileOf),
      ...await Promise.all(shippedNames().keys().map(async (name) => (await shippedTable(name)).original)),
      (await exportTable((await read(TABLES.grid)).table, "xlsx")).bytes,
    ],
  },
  formulas: {
    share: 8,
    run: (bytes, seed) =>
      onTable(bytesOf(TABLES.grid.replace("=PI/2*(R+K*T)", () => `"=${textOf(bytes).replaceAll('"', '""')}"`)), seed),
    files: () => FORMULAS,
  },
  trees: {
    share: 5,
    run: (bytes, seed) => midfold.build(bytes, { format: seed % 2 ? "step" : "dxf" }).then(finite),
    files: () => [Deno.readFileSync(inProject("fixtures/bracket.json")), ...Object.values(GALLERY).flat().map(json)],
  },
};

const filesOf = memo(async (name) =>
  (await TARGETS[name].files()).map((file) => typeof file === "string" ? bytesOf(file) : file)
);

/** The damaged bytes, and which of the target's files they were. */
async function damaged(name, seed) {
  const files = await filesOf(name);
  const random = seeded(seed);
  const origin = Math.floor(random() * files.length);
  return { bytes: mutated(files[origin], random), origin };
}

export const caseOf = async (name, seed) => (await damaged(name, seed)).bytes;

/** "result", or the code of a refusal with a 4xx status. Anything else is thrown. */
export async function outcomeOf(name, seed) {
  try {
    const { bytes, origin } = await damaged(name, seed);
    await TARGETS[name].run(bytes, seed, origin);
    return "result";
  } catch (error) {
    if (error instanceof Refusal && error.status < 500) return error.code;
    throw error;
  }
}
