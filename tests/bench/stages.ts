/** `deno task bench [FILE…]`: the time of each stage and of its phases, on the files given or on the sample enclosure. */
import { Session } from "node:inspector/promises";
import { resolve } from "node:path";
import { range, sum } from "../../lib/collections.ts";
import { build, midsurface } from "../../lib/mod.ts";
import { Refusal } from "../../lib/refusal.ts";
import { Pool } from "../../lib/service/pool.ts";
import { readSettings } from "../../lib/service/settings.ts";
import { STAGES } from "../../lib/stages/all.ts";
import { runStage } from "../../lib/stages/run_stage.ts";
import { inProject } from "../helpers.ts";
import { printTable } from "./readings.ts";

const RUNS = 5;
/** A sample of the profile belongs to the first phase whose code is on its stack. */
const PHASES = {
  Writing: /lib\/formats\/(step\/write_|meshes\/write_|dxf|svg|decks)/,
  Reading: /lib\/kernel\/read_cad/,
  Kernel: /lib\/kernel\//,
  Tessellation: /lib\/brep\/face_mesh/,
  Validation: /lib\/validate\//,
  Recognition: /lib\/sheet\//,
  "Own work": /lib\//,
  "Garbage, other": /^/,
};

async function sharesOf(work) {
  const session = new Session();
  session.connect();
  await session.post("Profiler.enable");
  await session.post("Profiler.start");
  await work();
  const { profile: { nodes } } = await session.post("Profiler.stop");
  const byId = new Map(nodes.map((node) => [node.id, node]));
  session.disconnect();
  const marks = Object.values(PHASES);
  const hits = marks.map(() => 0);
  const queue = [[nodes[0], marks.length]];
  for (const [{ callFrame, hitCount = 0, children = [] }, above] of queue) {
    const phase = Math.min(above, marks.findIndex((mark) => mark.test(callFrame.url)));
    if (callFrame.functionName !== "(idle)") hits[phase] += hitCount;
    for (const id of children) queue.push([byId.get(id), phase]);
  }
  return hits.map((count) => count / sum(hits, (each) => each));
}

async function timesOf(work) {
  const times = [];
  for (const _ of range(RUNS)) {
    const start = performance.now();
    await work();
    times.push(performance.now() - start);
  }
  return times;
}

const files = Deno.args.map((name) => ({
  name,
  bytes: Deno.readFileSync(resolve(Deno.env.get("INIT_CWD") ?? ".", name)),
}));
if (!files.length) files.push((await build(Deno.readFileSync(inProject("fixtures/enclosure.json")))).files[0]);
const settings = readSettings({});
for (const file of files) {
  const surface = (await midsurface(file, { bestEffort: true })).files[0];
  const rows = [];
  for (const stage of ["inspect", "defeature", "midsurface", "validate", "unfold", "pipeline"]) {
    const input = stage === "validate" ? { solid: file, midsurface: surface } : { file };
    const pool = new Pool(settings);
    const options = stage === "inspect" ? { outputs: [] } : {};
    const here = () => runStage(STAGES.get(stage), input, options);
    try {
      const times = await timesOf(() => pool.run({ stage, input, options, limits: settings.limits, tables: {} }));
      await timesOf(here);
      const best = Math.min(...times);
      const shares = await sharesOf(() => timesOf(here));
      rows.push([stage, ...[times[0], best, ...shares.map((share) => share * best)].map((ms) => ms.toFixed(0))]);
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      console.log(`${stage} refuses ${file.name}: ${error.code}`);
    } finally {
      pool.close();
    }
  }
  // A worker refuses this at its first glance, so all the time is that of getting there and back.
  const pool = new Pool(settings);
  const task = { stage: "midsurface", input: { file }, options: { unknown: 1 }, limits: settings.limits };
  const handOver = Math.min(...await timesOf(() => pool.run(task).catch(() => {})));
  pool.close();
  console.log(`\n${file.name}, in milliseconds. Handing it to a worker takes ${handOver.toFixed(1)}.\n`);
  printTable(["Stage", "First run", "Best run", ...Object.keys(PHASES)], rows);
}
