/**
 * `deno task bench:shells [FILE…]`: the time and memory of a shell mesh of each file, in a process each. With no file it
 * meshes a housing directly, and then one with ten times the wall area.
 */
import { basename, resolve } from "node:path";
import { mouldedHousing } from "../../fixtures/thin_parts.ts";
import { midsurface } from "../../lib/mod.ts";
import { Refusal } from "../../lib/refusal.ts";
import { scratchFolder, stepOf } from "../helpers.ts";
import { peakMegabytes, printTable } from "./readings.ts";

function measured(path, options) {
  const args = ["run", "-A", "--no-check", import.meta.filename, "--one", path, JSON.stringify(options)];
  const { stdout } = new Deno.Command(Deno.execPath(), { args, stderr: "inherit" }).outputSync();
  return { name: basename(path), ...JSON.parse(new TextDecoder().decode(stdout)) };
}

function print(results) {
  printTable(
    ["Part", "Method", "Area", "Elements", "Mass", "s", "MB"],
    results.map(({ name, method, area, elements, massRatio, seconds, megabytes }) => [
      name,
      method,
      area?.toFixed(0) ?? "",
      elements ?? "",
      massRatio?.toFixed(3) ?? "",
      seconds.toFixed(1),
      megabytes.toFixed(0),
    ]),
  );
}

if (Deno.args[0] === "--one") {
  const bytes = Deno.readFileSync(Deno.args[1]);
  const start = performance.now();
  const found = await midsurface(bytes, { format: "inp", ...JSON.parse(Deno.args[2]) }).then(
    ({ report: { bodies: [{ method, area, mesh, massRatio }] } }) => ({
      method,
      area,
      elements: mesh?.elements,
      massRatio,
    }),
    (error) => error instanceof Refusal ? { method: "refused" } : Promise.reject(error),
  );
  console.log(JSON.stringify({ ...found, seconds: (performance.now() - start) / 1000, megabytes: peakMegabytes() }));
} else if (Deno.args.length) {
  const results = Deno.args.map((path) => measured(resolve(Deno.env.get("INIT_CWD") ?? ".", path), {}));
  print(results);
  const times = results.map(({ seconds }) => seconds).sort((a, b) => a - b);
  const most = Math.max(...results.map(({ megabytes }) => megabytes));
  console.log(
    `Median ${times[times.length >> 1].toFixed(1)} s; at most ${times.at(-1).toFixed(1)} s and ${most.toFixed(0)} MB`,
  );
} else {
  using folder = scratchFolder();
  const results = [];
  for (const [length, width] of [[70, 44], [316, 180]]) {
    const path = `${folder.path}/housing-${length}.step`;
    Deno.writeFileSync(path, stepOf(await mouldedHousing(length, width)));
    results.push(measured(path, { method: "medial", elementSize: 2 }));
  }
  print(results);
  const ratio = (field) => (results[1][field] / results[0][field]).toFixed(1);
  console.log(
    `${ratio("area")} times the area takes ${ratio("seconds")} times the time and ${
      ratio("megabytes")
    } times the memory`,
  );
}
