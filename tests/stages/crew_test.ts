/** An assembly's parts among several workers, and each within its own time. */
import assert from "node:assert/strict";
import { boltedLap } from "../../fixtures/assemblies.ts";
import { keepTime, withAllotment } from "../../lib/allotment.ts";
import { eachPart, Helped } from "../../lib/assembly/parts.ts";
import { combine, extract } from "../../lib/brep/bodies.ts";
import { STAGES } from "../../lib/stages/all.ts";
import { runStage } from "../../lib/stages/run_stage.ts";
import { assorted } from "../bench/plates.ts";
import { tee } from "../branched_parts.ts";
import { stepOf, textOf } from "../helpers.ts";
import { fileOf } from "../join/joining.ts";
import { angle, NOT_SHEETS, SHEETS } from "../parts.ts";

const MIXED = stepOf(
  combine(await Promise.all([angle(), tee(), NOT_SHEETS.block[1](), SHEETS.emboss.make(), angle()])),
);
const BOLTED = await fileOf(boltedLap());

/** A helper does every part, and then the leader collects them, but for those that are `lost`. */
async function byCrew(stage, bytes, options, lost = []) {
  const parcels = new Map();
  const crew = {
    deliver: (part, parcel) => parcels.set(part, structuredClone(parcel)),
    collect: (part) => Promise.resolve(lost.includes(part) ? undefined : parcels.get(part)),
  };
  const run = (isLeader) =>
    runStage(STAGES.get(stage), { file: { bytes } }, options, {
      crew: { ...crew, isLeader, claim: () => Promise.resolve(!isLeader) },
    });
  await assert.rejects(run(false), Helped);
  assert.ok(parcels.size > 1);
  return run(true);
}

/** Without the time of writing, which a STEP file has. */
const contentOf = ({ report, files }) => [report, files.map(({ bytes }) => textOf(bytes).replace(/FILE_NAME.*/, ""))];

const REQUESTS = [
  ["midsurface", MIXED, { outputs: "step,inp,glb" }],
  ["midsurface", BOLTED, { join: true, elementSize: 6, outputs: "inp,glb" }],
  ["pipeline", MIXED, { outputs: "step,glb", highlight: true, bestEffort: true }],
  ["defeature", MIXED, { outputs: "step,glb" }],
  ["unfold", MIXED, { outputs: "step,glb" }],
  ["inspect", MIXED, {}],
];

for (const [stage, bytes, options] of REQUESTS) {
  Deno.test(`${stage} with ${JSON.stringify(options)} is the same from a crew as from one worker`, async () => {
    const alone = contentOf(await runStage(STAGES.get(stage), { file: { bytes } }, options));
    assert.deepEqual(contentOf(await byCrew(stage, bytes, options)), alone);
    assert.deepEqual(contentOf(await byCrew(stage, bytes, options, [0])), alone);
  });
}

Deno.test("a part that never ends is refused alone, and the others are done", async () => {
  const whole = assorted(3);
  const bodies = whole.bodies.map((body, index) => ({ index, name: body.name, brep: extract(whole, [body]) }));
  const work = ({ index }) => {
    while (index === 1) keepTime();
    return index;
  };
  const parts = await withAllotment(
    { deadline: performance.now() + 1000, memoryBytes: Infinity },
    () => eachPart(bodies, () => 0, { progress() {} }, work),
  );
  assert.deepEqual(parts.map(({ result }) => result.code ?? result), [0, "deadline", 2]);
});
