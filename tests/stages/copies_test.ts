import assert from "node:assert/strict";
import { named } from "../../fixtures/solids.ts";
import { combine, moveBrep } from "../../lib/brep/bodies.ts";
import { movePoint } from "../../lib/geometry/transform.ts";
import { readSolids } from "../../lib/kernel/read_cad.ts";
import { defeature, validate } from "../../lib/mod.ts";
import { pipelineStage } from "../../lib/stages/pipeline/stage.ts";
import { runStage } from "../../lib/stages/run_stage.ts";
import { ASKEW, BRACKET, close, stepOf } from "../helpers.ts";

const [bracket] = (await readSolids({ bytes: BRACKET }, 1000)).solids;
const MOTION = { ...ASKEW, origin: [300, 0, 0] };
const PAIR = stepOf(combine([named(bracket, "left"), named(moveBrep(MOTION, bracket), "right")]));

Deno.test("copies of a part are worked once, and each gets its own place, name and points", async () => {
  const steps = [];
  const options = { maxSize: 8, outputs: "brep,inp" };
  const { report, files } = await runStage(pipelineStage, { file: { bytes: PAIR } }, options, {
    progress: (step) => steps.push(step),
  });
  assert.equal(steps.filter((step) => step.startsWith("working on")).length, 1);
  const [left, right] = report.defeature.bodies;
  close(right.removed.map(({ point }) => point), left.removed.map(({ point }) => movePoint(MOTION, point)), 1e-4);
  assert.ok(right.removed.length && right.removed.every(({ body }) => body === 1));
  const [solid] = (await defeature(PAIR, { maxSize: 8 })).files;
  for (const file of files) {
    const { bodies } = (await validate(solid, file)).report;
    assert.deepEqual(bodies.map(({ name, valid }) => [name, valid]), [["left", true], ["right", true]]);
  }
});
