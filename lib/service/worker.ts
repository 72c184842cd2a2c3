/** The entry of a geometry worker, a process of its own. It runs one task at a time for `pool.ts`. */
import process from "node:process";
import { withAllotment } from "../allotment.ts";
import type { NamedTable } from "../bend/table.ts";
import { Refusal } from "../refusal.ts";
import { STAGES } from "../stages/all.ts";
import { runStage } from "../stages/run_stage.ts";
import type { Assignment, Found, Reply } from "./pool.ts";

const reply = (message: Reply): void => void process.send!(message);

// A busy worker cannot see that its server was killed, so a thread looks out for that.
const WATCHDOG = `setInterval(() => Deno.ppid !== ${Deno.ppid} && Deno.kill(Deno.pid, "SIGKILL"), 1000)`;
new Worker(`data:text/javascript,${encodeURIComponent(WATCHDOG)}`, { type: "module" });
process.on("disconnect", () => Deno.exit());

let receive: (found: Found) => void;

async function findTable(wants: string): Promise<NamedTable> {
  reply({ wants });
  const found = await new Promise<Found>((resolve) => receive = resolve);
  if ("refusal" in found) throw Refusal.from(found.refusal);
  return found.table;
}

process.on("message", async (message: Assignment | Found) => {
  if (!("stage" in message)) return receive(message);
  const { stage, input, options, limits, tables, memoryBytes, timeoutSeconds } = message;
  const context = { limits, tables, findTable, progress: (step: string) => reply({ step }) };
  context.progress("starting");
  try {
    const allotment = { deadline: Infinity, endsAt: performance.now() + 1000 * timeoutSeconds, memoryBytes };
    const result = await withAllotment(allotment, () => runStage(STAGES.get(stage)!, input, options, context));
    reply({ result, memory: Deno.memoryUsage().rss });
  } catch (error) {
    if (error instanceof Refusal) reply({ refusal: error.data, memory: Deno.memoryUsage().rss });
    else reply({ bug: error instanceof Error ? error.stack ?? error.message : String(error) });
  }
});
