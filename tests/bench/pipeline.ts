/** `deno task bench [FILE…]`: times the pipeline in a worker, on the files given or on a generated panel. */
import { cut, rod, strip } from "../../fixtures/solids.ts";
import { combine, moveBrep } from "../../lib/brep/bodies.ts";
import { range } from "../../lib/collections.ts";
import { translation } from "../../lib/geometry/transform.ts";
import { Pool } from "../../lib/service/pool.ts";
import { readSettings } from "../../lib/service/settings.ts";
import { resolve } from "node:path";
import { stepOf } from "../helpers.ts";

const RUNS = 4;

async function panel() {
  const pin = await rod([0, 0, -1], 5, 4),
    pins = range(900).map((i) => moveBrep(translation([15 + 9 * (i % 30), 15 + 9 * Math.floor(i / 30), 0]), pin));
  return {
    name: "a panel with 900 holes",
    bytes: stepOf(await cut(strip([300, [90, 2], 40], 1.5, 300), combine(pins))),
  };
}

const files = Deno.args.map((name) => ({
  name,
  bytes: Deno.readFileSync(resolve(Deno.env.get("INIT_CWD") ?? ".", name)),
}));
for (const file of files.length ? files : [await panel()]) {
  for (const options of [{}, { threshold: 0 }]) {
    const settings = readSettings({}), pool = new Pool(settings), seconds = [];
    let report;
    for (const _ of range(RUNS)) {
      const start = performance.now();
      ({ report } = await pool.run({ stage: "pipeline", input: { file }, options, limits: settings.limits }));
      seconds.push((performance.now() - start) / 1000);
    }
    pool.close();
    const { facesBefore, facesAfter } = report.defeature, [first, ...later] = seconds;
    console.log(
      `${file.name} ${JSON.stringify(options)}: ${facesBefore} faces to ${facesAfter}, valid ${report.valid}, ` +
        `first run ${first.toFixed(1)} s, then ${Math.min(...later).toFixed(1)} to ${Math.max(...later).toFixed(1)} s`,
    );
  }
}
