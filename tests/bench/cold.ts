/** `deno task bench:cold [FILE]`: from a process's start to its first answer, on that file or the sample tray. */
import { range } from "../../lib/collections.ts";
import { chosenPart } from "./part.ts";
import { printTable } from "./readings.ts";
import { startServer } from "./server.ts";

const body = await chosenPart();
const rows = [];
for (
  const [entry, path] of [["midsurface/index.ts", "midsurface?format=step"], ["unfold/index.ts", "unfold?format=dxf"], [
    "main.ts",
    "midsurface?format=step",
  ]]
) {
  const runs = [];
  for (const _ of range(5)) {
    const start = performance.now();
    await using server = await startServer(entry);
    const response = await fetch(`${server.origin}/v1/${path}`, { method: "POST", body });
    const text = await response.text();
    if (!response.ok) throw new Error(text);
    runs.push({ seconds: (performance.now() - start) / 1000, ...server.memory("VmHWM"), both: server.memory("Pss") });
  }
  const { seconds, server, workers, both } = runs.sort((a, b) => a.seconds - b.seconds)[2];
  rows.push([entry, seconds.toFixed(2), ...[server, workers, both.server + both.workers].map((mb) => mb.toFixed(0))]);
}
printTable(["Function", "Seconds", "Server, MB", "Worker, MB", "Together, MB"], rows);
