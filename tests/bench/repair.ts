/** `deno task bench:repair`: repairs a cracked torus of 60 patches on finer and finer grids, each in a new process. */
import process from "node:process";
import { repair } from "../../lib/mod.ts";
import { cracked, seeded, stlOf, torus } from "../repair/models.ts";

if (Deno.args.length) {
  const side = Number(Deno.args[0]);
  const tolerance = 200 / side;
  const random = seeded(1);
  let turn = 0;
  const stl = stlOf(cracked(torus(70, 30, [10, 6], () => turn++ % 5 ? 9 : 10), 0.3 * tolerance, random));
  const start = performance.now();
  const { report } = await repair(stl, { tolerance, maxGap: Number(Deno.args[1] ?? 0.3) });
  console.log(
    `${side}³: ${report.before.triangles} triangles in ${report.patches} patches to ${report.after.triangles}, ` +
      `${report.keptAreaPercent.toFixed(0)}% kept, ${((performance.now() - start) / 1000).toFixed(1)} s, ` +
      `${(process.resourceUsage().maxRSS / 1000).toFixed(0)} MB`,
  );
} else {
  for (const side of ["1024", "2048", "4096", "8192"]) {
    await new Deno.Command(Deno.execPath(), { args: ["run", "-A", import.meta.filename, side] }).spawn().status;
  }
}
