/** The entry of a geometry worker, a process of its own. It runs one task at a time for `pool.ts`. */
import process from "node:process";
import { withAllotment } from "../allotment.ts";
import { type Crew, Helped } from "../assembly/parts.ts";
import type { NamedTable } from "../bend/table.ts";
import { Refusal } from "../refusal.ts";
import { STAGES } from "../stages/all.ts";
import { runStage } from "../stages/run_stage.ts";
import type { Assignment, Collected, Found, Granted, PoolAnswer, Question, Reply } from "./messages.ts";

const reply = (message: Reply): void => void process.send!(message);

// A busy worker cannot see that its server was killed, so a thread looks out for that.
const WATCHDOG = `setInterval(() => Deno.ppid !== ${Deno.ppid} && Deno.kill(Deno.pid, "SIGKILL"), 1000)`;
new Worker(`data:text/javascript,${encodeURIComponent(WATCHDOG)}`, { type: "module" });
process.on("disconnect", () => Deno.exit());

let receive: (answer: PoolAnswer) => void;

/** A worker has one question open at a time. */
function ask<Answer extends PoolAnswer>(question: Question): Promise<Answer> {
  reply(question);
  return new Promise((resolve) => receive = resolve as typeof receive);
}

async function findTable(wants: string): Promise<NamedTable> {
  const found = await ask<Found>({ wants });
  if ("refusal" in found) throw Refusal.from(found.refusal);
  return found.table;
}

const crewAs = (isLeader: boolean): Crew => ({
  isLeader,
  claim: async (claims, parts) => (await ask<Granted>({ claims, parts })).isGranted,
  deliver: (delivers, parcel) => reply({ delivers, parcel }),
  collect: async (collects) => (await ask<Collected>({ collects })).parcel,
});

process.on("message", async (message: Assignment | PoolAnswer) => {
  if (!("stage" in message)) return receive(message);
  const { stage, input, options, limits, tables, memoryBytes, secondsLeft, role } = message;
  const crew = role && crewAs(role === "leader");
  const context = { limits, tables, findTable, crew, progress: (step: string) => reply({ step }) };
  context.progress("starting");
  try {
    const allotment = { deadline: Infinity, endsAt: performance.now() + 1000 * secondsLeft, memoryBytes };
    const result = await withAllotment(allotment, () => runStage(STAGES.get(stage)!, input, options, context));
    reply({ result, memory: Deno.memoryUsage().rss });
  } catch (error) {
    if (error instanceof Refusal) reply({ refusal: error.data, memory: Deno.memoryUsage().rss });
    else if (error instanceof Helped) reply({ memory: Deno.memoryUsage().rss });
    else reply({ bug: error instanceof Error ? error.stack ?? error.message : String(error) });
  }
});
