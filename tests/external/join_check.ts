/** Joined models as CalculiX solves them. These need `ccx`, and fail without it. */
import assert from "node:assert/strict";
import { join } from "node:path";
import { boltedLap, weldedFrame } from "../../fixtures/assemblies.ts";
import { box } from "../../fixtures/solids.ts";
import { midsurface } from "../../lib/mod.ts";
import { ASKEW, close, scratchFolder, textOf } from "../helpers.ts";
import { fileOf } from "../join/joining.ts";

/** The frequencies of the deck as it is written: the count of rigid motions, and the rest in cycles per unit of time. */
async function modesOf(solids, options) {
  using folder = scratchFolder();
  const { files } = await midsurface(await fileOf(solids, ASKEW), {
    join: true,
    analysis: "modal",
    modes: 3,
    ...options,
  });
  await Deno.writeFile(join(folder.path, "job.inp"), files[0].bytes);
  const { stdout } = await new Deno.Command("ccx", { args: ["job"], cwd: folder.path }).output();
  assert.doesNotMatch(textOf(stdout), /\*ERROR/);
  const [table] = (await Deno.readTextFile(join(folder.path, "job.dat"))).split("P A R T I C I P A T I O N");
  const all = [...table.matchAll(/^ +\d+ +(\S+E\S+)/gm)].map(([, value]) => Math.sqrt(Math.abs(value)) / (2 * Math.PI));
  const elastic = all.filter((frequency) => frequency > 1e-4 * all.at(-1));
  return { rigid: all.length - elastic.length, elastic };
}

/** The first frequency of a free steel bar of this length and depth, by Euler and Bernoulli. */
const freeBar = (length, depth) => 22.373 / (2 * Math.PI * length ** 2) * depth * Math.sqrt(210000 / 7.85e-9 / 12);

Deno.test("a bolted lap has six rigid motions, also when one screw alone holds it, and is then softer", async () => {
  const solids = await boltedLap([30]);
  const tied = await modesOf(solids);
  const bolted = await modesOf(solids, { connections: { lap: "none" } });
  assert.deepEqual([tied.rigid, bolted.rigid], [6, 6]);
  assert.ok(bolted.elastic[0] < tied.elastic[0]);
});

Deno.test("a welded frame has six rigid motions, and the same frequencies at either order", async () => {
  const first = await modesOf(weldedFrame(), { elementSize: 5 });
  const second = await modesOf(weldedFrame(), { elementSize: 9, order: 2 });
  assert.deepEqual([first.rigid, second.rigid], [6, 6]);
  close(first.elastic.map((frequency, i) => frequency / second.elastic[i]), [1, 1, 1], 0.05);
});

Deno.test("two strips that are butted or stacked vibrate as one bar, in any units", async () => {
  const butted = () => [box([0, 0, 0], [70, 12, 2]), box([70, 0, 0], [200, 12, 2])];
  close((await modesOf(butted())).elastic[0] / freeBar(200, 2), 1, 0.01);
  const stacked = () => [box([0, 0, 0], [200, 12, 2]), box([0, 0, 2], [200, 12, 3])];
  for (const [deckUnits, seconds] of [["mm-t-s", 1], ["m-kg-s", 1], ["mm-kg-ms", 1e-3], ["in-lbf-s", 1]]) {
    close((await modesOf(stacked(), { deckUnits })).elastic[0] / seconds / freeBar(200, 3), 1, 0.02);
  }
});

Deno.test("plates that are apart keep six rigid motions each", async () => {
  assert.equal((await modesOf([box([0, 0, 0], [60, 30, 2]), box([0, 0, 5], [60, 30, 7])])).rigid, 12);
});
