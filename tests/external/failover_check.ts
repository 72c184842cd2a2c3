import assert from "node:assert/strict";
import { Webhook } from "standardwebhooks";
import { BRACKET, close, scratchFolder } from "../helpers.ts";
import { eventually, launch, listening } from "../service/serving.ts";
import { freshDatabase } from "./postgres.ts";

const JOBS = 200;
const kOf = (i) => 0.25 + i / 1000;

/** Each job has a K of its own, so its result shows whose it is. The first instance is killed twice, and stopped once. */
async function survive(count, settings, upset = () => {}) {
  const heard = new Map();
  const headers = { "X-API-Key": "key" };
  let secret;
  let forged = 0;
  await using receiver = listening(async (request) => {
    const body = await request.text().catch(() => undefined);
    const i = Number(new URL(request.url).pathname.slice(1));
    try {
      if (body) {
        heard.set(i, [...heard.get(i) ?? [], new Webhook(secret).verify(body, Object.fromEntries(request.headers))]);
      }
    } catch {
      forged++;
    }
    return new Response();
  });
  const start = () =>
    launch("main.ts", {
      ...settings,
      MIDFOLD_WORKERS: "1",
      MIDFOLD_API_KEYS: "shop:key",
      MIDFOLD_ALLOW_HOSTS: receiver.host,
    });
  const instances = await Promise.all(Array.from({ length: count }, start));
  const ids = [];
  const call = (i, path, init = {}) => fetch(`${instances[i % count].origin}/v1/${path}`, { headers, ...init });
  const restart = async (signal) => {
    assert.ok(heard.size < ids.length, "there is work in hand");
    const { code } = await instances[0].stop(signal);
    assert.equal(code === 0, signal === "SIGTERM");
    instances[0] = await start();
  };
  try {
    ({ secret } = await (await call(0, "webhook-secret")).json());
    for (let i = 0; i < JOBS; i++) {
      const response = await call(i, `unfold?kFactor=${kOf(i)}&callbackUrl=${receiver.origin}/${i}`, {
        method: "POST",
        body: BRACKET,
      });
      assert.equal(response.status, 202);
      ids.push((await response.json()).id);
      if (i === JOBS / 2) await restart("SIGKILL");
    }
    for (const signal of ["SIGKILL", "SIGTERM"]) {
      await eventually(() => instances[0].output().split('"succeeded"').length > 5);
      await restart(signal);
    }
    await upset();
    await eventually(() => heard.size === JOBS, 400);
    for (const [i, id] of ids.entries()) {
      const { bodies: [{ thickness, bends }], files } = await (await call(i + 1, `jobs/${id}`)).json();
      const [{ angle, radius, allowance }] = bends;
      close(allowance, angle * Math.PI / 180 * (radius + kOf(i) * thickness), 1e-5);
      for (const { type, data } of heard.get(i)) {
        assert.deepEqual([type, data.id, data.files], ["job.succeeded", id, files]);
      }
      assert.equal((await (await call(i, `files/${files[0].id}`)).bytes()).length, files[0].bytes);
    }
    assert.equal(forged, 0);
  } finally {
    await Promise.all(instances.map((instance) => instance.stop()));
  }
}

Deno.test("one instance on SQLite finishes every job, though it is killed", async () => {
  using folder = scratchFolder();
  await survive(1, { MIDFOLD_DATA: folder.path });
});

Deno.test("two instances on PostgreSQL finish every job, though one is killed and all connections are cut", async () => {
  await using database = await freshDatabase();
  await survive(2, { DATABASE_URL: database.settings.databaseUrl }, database.dropConnections);
});
