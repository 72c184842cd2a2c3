/** `deno task test:fuzz [COUNT] [FIRST SEED] [TARGET…]`: that many damaged files, shared among the parsers. */
import { fork } from "node:child_process";
import process from "node:process";
import { outcomeOf, TARGETS } from "./targets.ts";

const DEADLINE_MS = 20_000;
const MOST_BYTES = 1.5e9;

/** Cases run in a process of their own, so that one that hangs or takes all the memory is reported like any other. */
if (process.send) {
  process.on("disconnect", () => Deno.exit());
  process.on("message", async ({ name, seed }) => {
    const outcome = await outcomeOf(name, seed).catch((error) =>
      `FAULT ${error.stack.split("\n").slice(0, 3).join(" ").slice(0, 400)}`
    );
    process.send({ outcome, isSpent: outcome === "kernelFailure" || Deno.memoryUsage().rss > MOST_BYTES });
  });
} else {
  const [count = 100_000, first = 0] = Deno.args.slice(0, 2).map(Number);
  let child;
  for (const name of Deno.args.length > 2 ? Deno.args.slice(2) : Object.keys(TARGETS)) {
    const tally = {};
    const began = performance.now();
    let slowest = 0;
    for (let seed = first; seed < first + count * TARGETS[name].share / 100; seed++) {
      child ??= fork(import.meta.filename, [], { stdio: ["ignore", "ignore", "ignore", "ipc"] });
      const { promise, resolve } = Promise.withResolvers();
      const start = performance.now();
      const timer = setTimeout(resolve, DEADLINE_MS, { outcome: "FAULT no answer", isSpent: true });
      child.on("message", resolve).on("exit", () => resolve({ outcome: "FAULT crash", isSpent: true })).send({
        name,
        seed,
      });
      const { outcome, isSpent } = await promise;
      const kind = outcome.split(" ")[0];
      clearTimeout(timer);
      child.removeAllListeners("message").removeAllListeners("exit");
      if (isSpent) child = void child.kill("SIGKILL");
      if (kind === "FAULT") {
        console.log(`${name}, seed ${seed}: ${outcome.slice(6)}`);
        Deno.exitCode = 1;
      }
      tally[kind] = (tally[kind] ?? 0) + 1;
      slowest = Math.max(slowest, performance.now() - start);
    }
    console.log(
      `${name}: ${Object.entries(tally).map((pair) => pair.join(" ")).join(", ")}; ${
        ((performance.now() - began) / 1000).toFixed(0)
      } s, slowest ${(slowest / 1000).toFixed(1)} s`,
    );
  }
  child?.kill("SIGKILL");
}
