/** `deno task bench:trees`: times `build` in a worker on each sample tree, and counts the faces that defeaturing leaves. */
import { range } from "../../lib/collections.ts";
import { Pool } from "../../lib/service/pool.ts";
import { readSettings } from "../../lib/service/settings.ts";
import { inProject } from "../helpers.ts";

const RUNS = 5;

for (const name of ["bracket", "tray", "enclosure"]) {
  const settings = readSettings({});
  const pool = new Pool(settings);
  const seconds = [];
  const reductions = [];
  const file = { bytes: Deno.readFileSync(inProject(`fixtures/${name}.json`)) };
  const run = async (stage, options) =>
    (await pool.run({ stage, input: { file }, options, limits: settings.limits })).report;
  for (const _ of range(RUNS)) {
    const start = performance.now();
    await run("build", {});
    seconds.push((performance.now() - start) / 1000);
  }
  for (const threshold of [3, 5, 10]) {
    const { facesBefore, facesAfter, faceReductionPercent } = await run("defeature", { threshold });
    reductions.push(`at ${threshold}, ${facesBefore} faces to ${facesAfter} (${faceReductionPercent.toFixed(1)}%)`);
  }
  pool.close();
  const [first, ...later] = seconds;
  console.log(
    `${name}: first run ${first.toFixed(2)} s, then ${Math.min(...later).toFixed(2)} to ${
      Math.max(...later).toFixed(2)
    } s; ` +
      reductions.join("; "),
  );
}
