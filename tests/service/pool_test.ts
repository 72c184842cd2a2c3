import assert from "node:assert/strict";
import process from "node:process";
import { Pool } from "../../lib/service/pool.ts";
import { readSettings } from "../../lib/service/settings.ts";
import { assorted } from "../bench/plates.ts";
import { BRACKET, refused, stepOf } from "../helpers.ts";
import { problem, serving } from "./serving.ts";

function unrulyPool(settings = {}) {
  const pool = new Pool(
    { ...readSettings({}), workers: 1, ...settings },
    new URL("./unruly_worker.ts", import.meta.url),
  );
  return {
    pool,
    run: async (stage, watch?) => (await pool.run({ stage, input: {}, options: {} }, watch)).report.id,
    [Symbol.dispose]: () => pool.close(),
  };
}

Deno.test("a worker is used again until it has grown too large", async () => {
  using workers = unrulyPool();
  const [first, second, third] = await Promise.all(["work", "grow", "work"].map((stage) => workers.run(stage)));
  assert.equal(first, second);
  assert.notEqual(second, third);
});

Deno.test("a hang, a crash or a bug costs one task", async () => {
  using workers = unrulyPool({ timeoutSeconds: 3 });
  const hung = refused(() => workers.run("hang"), "deadline", /3 s while cutting/);
  const queued = workers.run("work");
  const stuck = Number(/cutting in (\d+)/.exec((await hung).message)[1]);
  const ids = [await queued];
  assert.throws(() => process.kill(stuck, 0), /ESRCH/, "the hung worker is really gone");
  await refused(() => workers.run("crash"), "kernelFailure");
  ids.push(await workers.run("work"));
  await assert.rejects(workers.run("bug"), /TypeError/);
  assert.equal(new Set([...ids, await workers.run("work")]).size, 3);
});

Deno.test("a full queue is refused, and tasks that are given up make room", async () => {
  using workers = unrulyPool({ queueLength: 1 });
  const stop = new AbortController();
  const { promise: started, resolve: progress } = Promise.withResolvers();
  const given = [workers.run("hang", { signal: stop.signal, progress }), workers.run("hang", { signal: stop.signal })]
    .map((task) => assert.rejects(task));
  await refused(() => workers.run("work"), "queueFull");
  await started;
  stop.abort();
  await Promise.all(given);
  assert.ok(await workers.run("work"));
});

Deno.test("a worker that cannot start is the server's fault, and not the model's", async () => {
  const entry = new URL("./stillborn_worker.ts", import.meta.url);
  await using server = await serving({}, { workerEntry: entry });
  await problem(server.post("unfold", BRACKET), 503, "busy", /A worker could not start/);
});

Deno.test("an assembly gets the same answer from two workers as from one", async () => {
  const file = stepOf(assorted(40));
  const [alone, shared] = await Promise.all(["1", "2"].map(async (workers) => {
    await using server = await serving({ MIDFOLD_WORKERS: workers });
    const { bodies, validation } = await (await server.post("pipeline?outputs=step", file)).json();
    return { bodies, validation };
  }));
  assert.equal(alone.bodies.length, 40);
  assert.deepEqual(shared, alone);
});
