/** The entry of a geometry worker, a process of its own. It runs one task at a time for `pool.ts`. */
import process from "node:process";
import type { NamedTable } from "../bend/table.ts";
import { Refusal } from "../refusal.ts";
import { STAGES } from "../stages/all.ts";
import { runStage } from "../stages/run_stage.ts";
import type { Found, Reply, Task } from "./pool.ts";

const reply = (message: Reply): void => void process.send!(message);

new Worker(new URL("./watchdog.ts", import.meta.url), { type: "module" }).postMessage(Deno.ppid);
process.on("disconnect", () => Deno.exit());

let receive: (found: Found) => void;

async function findTable(wants: string): Promise<NamedTable> {
  reply({ wants });
  const found = await new Promise<Found>((resolve) => receive = resolve);
  if ("refusal" in found) throw Refusal.from(found.refusal);
  return found.table;
}

process.on("message", async (message: Task | Found) => {
  if (!("stage" in message)) return receive(message);
  const { stage, input, options, limits, tables } = message;
  try {
    const result = await runStage(STAGES.get(stage)!, input, options, {
      limits,
      tables,
      findTable,
      progress: (step) => reply({ step }),
    });
    reply({ result, memory: Deno.memoryUsage().rss });
  } catch (error) {
    if (error instanceof Refusal) reply({ refusal: error.data, memory: Deno.memoryUsage().rss });
    else reply({ bug: error instanceof Error ? error.stack ?? error.message : String(error) });
  }
});
