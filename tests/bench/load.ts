/** `deno task bench:load [COUNT] [WORKERS]`: mixed requests from 8 clients, a tenth of them bad, to one server. */
import { boltedLap } from "../../fixtures/assemblies.ts";
import { range } from "../../lib/collections.ts";
import { midsurface } from "../../lib/mod.ts";
import { TABLES } from "../bend/tables.ts";
import { caseOf } from "../fuzz/targets.ts";
import { BRACKET, inProject, stepOf } from "../helpers.ts";
import { fileOf } from "../join/joining.ts";
import { squareTube } from "../parts.ts";
import { block, cracked, seeded, stlOf } from "../repair/models.ts";
import { form } from "../service/serving.ts";
import { perforated } from "./plates.ts";
import { printTable } from "./readings.ts";
import { startServer } from "./server.ts";

const [count = 2000, workerCount = 2] = Deno.args.map(Number);
const CLIENTS = 8;
const random = seeded(1);
const pick = (list) => list[Math.floor(random() * list.length)];
const fixture = (name) => Deno.readFileSync(inProject(`fixtures/${name}`));
const sheet = () => pick([BRACKET, BRACKET, PLATE]);
const PLATE = stepOf(perforated(50));
const SURFACE = (await midsurface(BRACKET)).files[0].bytes;
const DECK = (await midsurface(BRACKET, { format: "bdf" })).files[0].bytes;
const BOLTED = await fileOf(boltedLap());
const TUBE = stepOf(await squareTube());

const GOOD = [
  () => ["POST", "midsurface", sheet()],
  () => ["POST", "midsurface?format=inp", sheet()],
  () => ["POST", "midsurface?format=step", fixture("ribbed-bracket.step")],
  () => ["POST", "defeature?maxSize=8", sheet()],
  () => ["POST", "unfold?format=dxf&table=din-6935", sheet()],
  () => ["POST", "inspect", sheet()],
  () => ["POST", "pipeline?outputs=zip", sheet()],
  () => ["POST", "validate", form({ solid: new Blob([BRACKET]), midsurface: new Blob([SURFACE]) })],
  () => ["POST", "midsurface?format=k&method=medial", stepOf(perforated(1))],
  () => ["POST", "midsurface?join=true&analysis=modal&elementSize=6", BOLTED],
  () => ["POST", "unfold?format=zip", BOLTED],
  () => ["POST", pick(["unfold?format=pdf", "unfold?format=dxf&dxfVersion=R12&bendRadius=2"]), sheet()],
  () => ["POST", "unfold?rip=auto", TUBE],
  () => ["POST", "validate", form({ solid: new Blob([BRACKET]), midsurface: new Blob([DECK]) })],
  () => ["POST", "pipeline?join=true&elementSize=6&wait=0", BOLTED],
  () => ["POST", "build", fixture(pick(["bracket.json", "tray.json"]))],
  () => ["POST", "repair", stlOf(cracked(block([0, 0, 0], [10, 10, 10], () => 2), 0.001, seeded(1)))],
  () => ["POST", `${pick(["midsurface", "unfold", "pipeline"])}?wait=0`, sheet()],
  () => ["POST", "inspect?wait=0", sheet()],
  () => ["PUT", `bend-tables/shop${pick(range(5))}`, pick(Object.values(TABLES))],
  () => ["GET", "bend-allowance?thickness=2&radius=3&table=din-6935"],
];
const BAD = [
  async (seed) => ["POST", pick(["midsurface", "unfold?wait=0"]), await caseOf("step", seed)],
  async (seed) => ["POST", "midsurface?wait=0", await caseOf("tessellated", seed)],
  async (seed) => ["POST", "build", await caseOf("trees", seed)],
  async (seed) => ["PUT", "bend-tables/broken", await caseOf("tables", seed)],
  () => ["POST", pick(["midsurface", "inspect?wait=0"]), BRACKET.subarray(0, 5000)],
  () => ["POST", "unfold?kFactor=lots", BRACKET],
  () => ["POST", "defeature", "hello"],
  () => ["GET", "jobs/none"],
];

await using server = await startServer(undefined, { MIDFOLD_WORKERS: String(workerCount) });
const statuses = {};
const jobs = [];
const faults = [];
const peaks = range(10).map(() => [0, 0]);
const start = performance.now();
let sent = 0;
const watch = setInterval(() => {
  const { server: own, workers } = server.memory("VmRSS");
  const tenth = Math.min(9, Math.floor(10 * sent / count));
  peaks[tenth] = [own, own + workers].map((now, k) => Math.max(peaks[tenth][k], now));
}, 50);

async function answerTo(url, init, isBad) {
  const response = await fetch(url, init);
  const text = await response.text();
  if (response.status >= 500 || !isBad && !response.ok) faults.push(`${url}: ${response.status} ${text.slice(0, 200)}`);
  return response;
}

await Promise.all(
  range(CLIENTS).map(async () => {
    while (sent < count) {
      const seed = sent++;
      const isBad = seed % 10 === 9;
      const [method, path, body] = await pick(isBad ? BAD : GOOD)(seed);
      const { status, headers } = await answerTo(`${server.origin}/v1/${path}`, { method, body }, isBad);
      statuses[status] = (statuses[status] ?? 0) + 1;
      if (status === 202) jobs.push({ url: headers.get("Location"), isBad });
    }
  }),
);
let ended = 0;
for (const { url, isBad } of jobs) {
  const { status } = await answerTo(`${url}&wait=25`, {}, isBad);
  if (status !== 202 && status !== 404) ended++;
}
clearInterval(watch);
console.log(`${count} requests in ${((performance.now() - start) / 1000).toFixed(0)} s:`, JSON.stringify(statuses));
console.log(
  [`${ended} of ${jobs.length} jobs ended, and ${faults.length} answers were wrong.`, ...faults.slice(0, 20)].join(
    "\n",
  ),
);
printTable(
  ["Tenth of the run", ...range(10).map((i) => i + 1)],
  ["Server, MB", "With its workers, MB"].map((name, k) => [name, ...peaks.map((peak) => peak[k].toFixed(0))]),
);
if (faults.length || ended < jobs.length) Deno.exitCode = 1;
