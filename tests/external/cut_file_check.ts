/** These need the Python module `ezdxf` and Poppler's `pdftotext`, and fail without them. */
import assert from "node:assert/strict";
import { join } from "node:path";
import { named, strip } from "../../fixtures/solids.ts";
import { sum } from "../../lib/collections.ts";
import { unfold } from "../../lib/mod.ts";
import { BRACKET, close, inProject, scratchFolder, stepOf } from "../helpers.ts";
import { notchedRoundTube } from "../tubes.ts";
import { run } from "./run.ts";

const VERSIONS = { R12: "AC1009", 2000: "AC1015", 2007: "AC1021" };
const R12_ENTITIES = ["ARC", "CIRCLE", "LINE", "POLYLINE", "TEXT"];

Deno.test("ezdxf audits every version with either kind of entity, and finds the same contours in each", async () => {
  using folder = scratchFolder();
  const dialects = Object.keys(VERSIONS).flatMap((dxfVersion) =>
    ["polylines", "segments"].map((dxfEntities) => ({ dxfVersion, dxfEntities }))
  );
  for (
    const [file, options] of [[BRACKET, { holeMarks: true, foldMarks: "etch" }], [stepOf(await notchedRoundTube()), {
      rip: "auto",
    }]]
  ) {
    const { area, cutLength, pierces } = (await unfold(file, options)).report.bodies[0];
    for (const [i, dialect] of dialects.entries()) {
      await Deno.writeFile(
        join(folder.path, `${i}.dxf`),
        (await unfold(file, { ...options, ...dialect })).files[0].bytes,
      );
    }
    const script = inProject("tests/external/read_dxf.py").pathname;
    const output = await run("/usr/bin/python3", [script, ...dialects.map((_, i) => `${i}.dxf`)], folder.path);
    const read = output.trim().split("\n").map((line) => JSON.parse(line));
    assert.equal(read.length, dialects.length);
    read.forEach(({ version, faults, types, contours }, i) => {
      const { dxfVersion, dxfEntities } = dialects[i];
      assert.deepEqual([version, faults, contours.length], [VERSIONS[dxfVersion], [], pierces]);
      if (dxfVersion === "R12") assert.deepEqual(types.filter((type) => !R12_ENTITIES.includes(type)), []);
      if (dxfEntities === "segments") assert.deepEqual(types, ["ARC", "LINE", "TEXT"]);
      close([2 * contours.at(-1)[0] - sum(contours, ([each]) => each), sum(contours, ([, length]) => length)], [
        area,
        cutLength,
      ], 1e-4);
      close(contours, read[0].contours, 1e-3);
    });
  }
});

Deno.test("a name in any script is text in the drawing", async () => {
  using folder = scratchFolder();
  const name = "Кронштейн 支架 받침 Łódź";
  const { files } = await unfold(stepOf(named(await strip([40, [90, 3], 30]), name)), { format: "pdf" });
  await Deno.writeFile(join(folder.path, "part.pdf"), files[0].bytes);
  assert.ok((await run("pdftotext", ["part.pdf", "-"], folder.path)).includes(name));
});
