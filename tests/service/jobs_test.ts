import assert from "node:assert/strict";
import { Webhook } from "standardwebhooks";
import { Refusal } from "../../lib/refusal.ts";
import { retryGap } from "../../lib/service/jobs/callback.ts";
import { BRACKET, scratchFolder } from "../helpers.ts";
import { eventually, listening, problem, serving, UNRULY } from "./serving.ts";

const json = async (answer) => (await answer).json();
const result = (server, { statusUrl }) => server.request(`${statusUrl}&wait=200`);
const running = (server, { statusUrl }) =>
  eventually(async () => /cutting/.test((await json(server.request(statusUrl))).progress));

Deno.test("a job answers 202, and then what the direct call does", async () => {
  await using server = await serving();
  for (const [query, headers] of [["async=true"], ["wait=0"], ["", { Prefer: "respond-async" }]]) {
    const response = await server.post(`unfold?format=dxf&${query}`, BRACKET, undefined, headers);
    const job = await response.json();
    assert.deepEqual([response.status, response.headers.get("Location"), response.headers.has("Retry-After")], [
      202,
      job.statusUrl,
      true,
    ]);
    const [late, direct] = [await result(server, job), await server.post("unfold?format=dxf", BRACKET)];
    for (const name of ["Content-Type", "Content-Disposition", "Midfold-Warnings"]) {
      assert.equal(late.headers.get(name), direct.headers.get(name));
    }
    assert.deepEqual(await late.bytes(), await direct.bytes());
  }
  for (const body of [BRACKET, BRACKET.slice(0, 5000)]) {
    const [late, direct] = [await server.post("defeature?wait=200", body), await server.post("defeature", body)];
    const content = async (response) => (await response.text()).replace(/file_\w+(\?[^"]+)?|"expiresAt":"[^"]+"/g, "");
    assert.deepEqual([late.status, await content(late)], [direct.status, await content(direct)]);
  }
  await problem(server.post("unfold?asinc=1", BRACKET), 400, "badOption", /Did you mean "async"/);
  await problem(server.post("unfold?async=1&kFactor=x", BRACKET), 400, "badOption");
});

Deno.test("cancelling frees the worker, and a full queue answers 429", async () => {
  await using server = await serving({ MIDFOLD_MAX_JOBS: "1" }, UNRULY);
  const hung = await json(server.post("inspect?body=hang&wait=0.1", BRACKET));
  const cancel = ({ id }) => server.request(`/v1/jobs/${id}`, { method: "DELETE" });
  await running(server, hung);
  const next = await json(server.post("inspect?async=1", BRACKET));
  const full = await server.post("inspect?async=1", BRACKET);
  assert.deepEqual([next.status, full.headers.has("Retry-After")], ["queued", true]);
  await problem(full, 429, "queueFull");
  assert.deepEqual([(await cancel(hung)).status, (await cancel(hung)).status], [204, 204]);
  await problem(result(server, hung), 410, "cancelled");
  assert.equal((await result(server, next)).status, 200);
  await problem(cancel(next), 409, "finished");
});

Deno.test("a retry with the same Idempotency-Key gets the first job", async () => {
  await using server = await serving({}, UNRULY);
  const send = (query, body = BRACKET) =>
    server.post(`inspect?${query}`, body, undefined, { "Idempotency-Key": "order 7" });
  const answers = await Promise.all([send("async=1&kFactor=0.4"), send("kFactor=0.4"), send("kFactor=0.4&wait=200")]);
  assert.equal(new Set(answers.map(({ headers }) => headers.get("Midfold-Job"))).size, 1);
  assert.deepEqual([answers[1].status, server.logs.filter(({ event }) => event === "job").length], [200, 1]);
  await problem(send("kFactor=0.5"), 422, "keyReused");
  await problem(send("kFactor=0.4", BRACKET.slice(1)), 422, "keyReused");
});

Deno.test("a job that kills its worker or its server fails after its tries, and a bug is not shown", async () => {
  await using server = await serving({ MIDFOLD_JOB_TRIES: "2" }, UNRULY);
  await problem(server.post("inspect?body=crash&wait=200", BRACKET), 422, "kernelFailure", /crashed/);
  await eventually(() => server.logs.some(({ outcome }) => outcome === "failed"));
  assert.deepEqual(server.logs.filter(({ event }) => event === "job").map(({ outcome }) => outcome), [
    "crashed",
    "failed",
  ]);
  await problem(server.post("inspect?body=bug&wait=200", BRACKET), 500, "internal", /^This is a bug/);
  assert.ok(server.logs.some(({ error, job }) => job && /TypeError/.test(error)));

  using folder = scratchFolder();
  const env = { MIDFOLD_DATA: folder.path, MIDFOLD_JOB_TRIES: "2" };
  await using api = await serving({ ...env, MIDFOLD_ROLE: "api" });
  const job = await json(api.post("inspect?async=1", BRACKET));
  for (const _ of [1, 2]) await api.service.store.jobs.start(job.id);
  await using _worker = await serving(env, UNRULY);
  await problem(result(api, job), 422, "kernelFailure", /each of 2 tries/);
});

Deno.test("shutdown hands a running job back with its try", async () => {
  using folder = scratchFolder();
  const env = { MIDFOLD_DATA: folder.path, MIDFOLD_JOB_TRIES: "1" };
  await using first = await serving(env, UNRULY);
  const job = await json(first.post("inspect?body=hang&async=1", BRACKET));
  await running(first, job);
  await first.service.release();
  assert.equal((await json(first.request(job.statusUrl))).status, "queued");
  await using second = await serving(env, UNRULY);
  await running(second, job);
});

Deno.test("an API instance has a worker instance do even its direct calls, and keeps nothing of them", async () => {
  using folder = scratchFolder();
  await using api = await serving({ MIDFOLD_DATA: folder.path, MIDFOLD_ROLE: "api" }, UNRULY);
  await using worker = await serving({ MIDFOLD_DATA: folder.path, MIDFOLD_ROLE: "worker" });
  assert.match(await (await api.post("unfold?format=svg", BRACKET)).text(), /<svg/);
  assert.deepEqual(await api.service.store.db.sql("SELECT id FROM jobs UNION SELECT id FROM files"), []);
  await problem(worker.post("unfold", BRACKET), 404, "notFound");
});

Deno.test("a callback is signed, keeps its query and id, and is retried until it is taken", async () => {
  const calls = [];
  const statuses = [409, 302, 204];
  await using receiver = listening(async (request) => {
    calls.push({ url: request.url, headers: Object.fromEntries(request.headers), body: await request.text() });
    return new Response(null, { status: statuses.shift(), headers: { Location: "/elsewhere" } });
  });
  await using server = await serving({ MIDFOLD_ALLOW_HOSTS: receiver.host });
  const callbackUrl = `${receiver.origin}/resume/7?signature=a%2Fb&x=1`;
  const { secret } = await json(server.request("/v1/webhook-secret"));
  const response = await server.post(`pipeline?${new URLSearchParams({ callbackUrl })}`, BRACKET);
  const job = await response.json();
  await eventually(() => server.logs.some(({ outcome }) => outcome === "delivered"));
  assert.deepEqual([response.status, calls.map(({ url }) => url)], [202, Array(3).fill(callbackUrl)]);
  assert.equal(new Set(calls.map(({ headers, body }) => headers["webhook-id"] + body)).size, 1);
  const { files } = await json(result(server, job));
  for (const { body, headers } of calls) {
    const { type, data } = new Webhook(secret).verify(body, headers);
    assert.deepEqual([type, data.id, data.statusUrl, data.valid, data.files], [
      "job.succeeded",
      job.id,
      job.statusUrl,
      true,
      files,
    ]);
  }
});

Deno.test("retries slow down when asked, and end after three days", () => {
  assert.ok(
    retryGap(1, 409) < 2 && retryGap(1, 429) >= 5 && retryGap(1, 503, new Date(Date.now() + 1e5).toUTCString()) > 90,
  );
  assert.equal(retryGap(1, 503, "120"), 120);
  assert.equal(retryGap(1, 410), undefined);
  let days = 0;
  for (let tries = 1; retryGap(tries, 500) !== undefined; tries++) days += retryGap(tries, 500) / 86_400;
  assert.ok(days > 3 && days < 4, `retries go on for ${days} days`);
});

Deno.test("a job and its waiting caller outlast a short outage of the database", async () => {
  await using server = await serving({ MIDFOLD_JOB_TRIES: "1" }, UNRULY);
  const { runner, store: { jobs } } = server.service;
  const { run } = runner;
  const { get } = jobs;
  const away = () => Promise.reject(new Refusal("busy", "The database is away."));
  runner.run = async () => {
    // The caller's next poll fails first, and then the run, as when it looks up a table.
    await new Promise((resolve) => jobs.get = () => (jobs.get = get, resolve(), away()));
    runner.run = run;
    return away();
  };
  assert.equal((await server.post("inspect?wait=200", BRACKET)).status, 200);
  assert.deepEqual(server.logs.filter(({ event }) => event === "job").map(({ outcome }) => outcome), [
    "released",
    "succeeded",
  ]);
});

Deno.test("an API instance with no worker says so, and keeps nothing waiting", async () => {
  await using api = await serving({ MIDFOLD_ROLE: "api", MIDFOLD_TIMEOUT: "1" }, UNRULY);
  await problem(api.post("unfold", BRACKET), 503, "busy", /No worker is taking jobs/);
  assert.deepEqual(await api.service.store.jobs.count(), { queued: 0, running: 0 });
});

Deno.test("a workspace rotates its webhook secret alone, and the old one signs for its grace", async () => {
  const calls = [];
  await using receiver = listening(async (request) => {
    calls.push([await request.text(), Object.fromEntries(request.headers)]);
    return new Response();
  });
  await using server = await serving(
    { MIDFOLD_ALLOW_HOSTS: receiver.host, MIDFOLD_API_KEYS: "a:key-a b:key-b" },
    UNRULY,
  );
  const secret = async (key, method = "GET", query = "") =>
    (await json(server.request(`/v1/webhook-secret${query}`, { method, headers: { "X-API-Key": key } }))).secret;
  const signers = async (secrets) => {
    await server.post(`inspect?callbackUrl=${receiver.origin}`, BRACKET, undefined, { "X-API-Key": "key-a" });
    const call = await eventually(() => calls.pop());
    return Promise.all(
      secrets.map((each) => Promise.try(() => new Webhook(each).verify(...call)).then(() => true, () => false)),
    );
  };
  const other = await secret("key-b");
  const first = await secret("key-a");
  const second = await secret("key-a", "POST");
  assert.equal(await secret("key-a"), second);
  assert.deepEqual(await signers([first, second, other]), [true, true, false]);
  const third = await secret("key-a", "POST", "?graceHours=0");
  assert.deepEqual(await signers([first, second, third]), [false, false, true]);
  assert.equal(await secret("key-b"), other);
});

Deno.test("a callback that arrives after three days still has links that work", async () => {
  const bodies = [];
  await using receiver = listening(async (request) => {
    bodies.push(await request.json());
    return new Response(null, { status: bodies.length > 3 ? 204 : 503, headers: { "Retry-After": "86400" } });
  });
  let daysOn = 0;
  await using server = await serving({ MIDFOLD_ALLOW_HOSTS: receiver.host }, {
    now: () => Date.now() + daysOn * 86_400_000,
  });
  await server.post(`unfold?callbackUrl=${receiver.origin}`, BRACKET);
  for (; daysOn < 3; daysOn++) {
    await eventually(() => server.logs.filter(({ outcome }) => outcome === "postponed").length > daysOn);
  }
  await eventually(() => server.logs.some(({ outcome }) => outcome === "delivered"));
  await server.service.store.sweep();
  const { statusUrl, files } = bodies.at(-1).data;
  assert.equal(files[0].url, bodies[0].data.files[0].url);
  for (const url of [statusUrl, files[0].url]) assert.equal((await server.request(url)).status, 200);
});
