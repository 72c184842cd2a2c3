/** `deno task bench:edge [FILE]`: a bundle's CPU time and memory, from its start to its first answer. */
import { range } from "../../lib/collections.ts";
import { buildBundles, denoOf, HOST_RELEASES, serveBundle } from "../external/edge.ts";
import { chosenPart } from "./part.ts";
import { cpuSeconds, peakMegabytes, printTable } from "./readings.ts";

const part = await chosenPart();
using bundles = buildBundles();

async function coldRun(program, name) {
  await using server = await serveBundle(program, bundles, name);
  const response = await server.post(name, part);
  const text = await response.text();
  if (!response.ok) throw new Error(text);
  return { seconds: cpuSeconds(server.pid), megabytes: peakMegabytes(server.pid) };
}

const rows = [];
for (const release of HOST_RELEASES) {
  const program = denoOf(release);
  for (const name of ["midsurface", "unfold", "defeature"]) {
    const runs = [];
    for (const _ of range(5)) runs.push(await coldRun(program, name));
    const { seconds, megabytes } = runs.sort((a, b) => a.seconds - b.seconds)[2];
    rows.push([release, name, seconds.toFixed(2), megabytes.toFixed(0)]);
  }
}
printTable(["Deno", "Bundle", "CPU, s", "Peak, MB"], rows);
