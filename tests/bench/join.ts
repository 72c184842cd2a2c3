/** `deno task bench:join [FILE]`: the time and memory of a joined deck, from the file's bytes to the deck's. */
import { resolve } from "node:path";
import { boltedLap } from "../../fixtures/assemblies.ts";
import { midsurface } from "../../lib/mod.ts";
import { fileOf } from "../join/joining.ts";
import { peakMegabytes } from "./readings.ts";

const file = Deno.args.length
  ? Deno.readFileSync(resolve(Deno.env.get("INIT_CWD") ?? ".", Deno.args[0]))
  : await fileOf(boltedLap());
const start = performance.now();
const { report: { bodies, rigidBodies, connections, mesh } } = await midsurface(file, { join: true });
const seconds = ((performance.now() - start) / 1000).toFixed(1);
console.log(`${bodies.length} shells, ${rigidBodies.length} rigid bodies, ${connections.length} connections`);
console.log(`${mesh.elements} elements in ${seconds} s and ${peakMegabytes().toFixed(0)} MB`);
