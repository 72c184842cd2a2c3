/** The service as an edge host runs it: with no store and no subprocess. */
import assert from "node:assert/strict";
import { keepTime, Overdue, withAllotment } from "../../lib/allotment.ts";
import { loadKernel } from "../../lib/kernel/loading.ts";
import { midsurface } from "../../lib/mod.ts";
import { createApp } from "../../lib/service/app.ts";
import { functions } from "../../functions/main.ts";
import { BRACKET, refused } from "../helpers.ts";
import { problem, serving, STATELESS } from "./serving.ts";

Deno.test("with no store, a report holds each file's content, and a file comes bare as ever", async () => {
  await using server = await serving({}, STATELESS);
  const made = await midsurface(BRACKET, { outputs: "step,glb" });
  for (const query of ["", "&wait=5"]) {
    const { files } = await (await server.post(`midsurface?outputs=step,glb${query}`, BRACKET)).json();
    assert.deepEqual(files.map(Object.keys), Array(2).fill(["name", "format", "bytes", "base64"]));
    assert.deepEqual(Uint8Array.fromBase64(files[1].base64), made.files[1].bytes);
    assert.equal(files[1].bytes, made.files[1].bytes.length);
  }
  assert.deepEqual(await (await server.post("midsurface?format=glb", BRACKET)).bytes(), made.files[1].bytes);
});

Deno.test("with no store, what needs one says to set DATABASE_URL, and the shipped tables work", async () => {
  await using server = await serving({}, STATELESS);
  const needy = [
    ["POST", "files"],
    ["GET", "files/file_1"],
    ["POST", "unfold?async=1"],
    ["POST", "unfold?callbackUrl=http://a.test/"],
    ["GET", "jobs/job_1"],
    ["GET", "webhook-secret"],
    ["PUT", "bend-tables/shop"],
  ];
  for (const [method, path] of needy) {
    const body = method === "GET" ? undefined : BRACKET;
    await problem(server.request(`/v1/${path}`, { method, body }), 501, "noStore", /DATABASE_URL/);
  }
  await problem(server.post("unfold?fileId=file_1"), 501, "noStore", /DATABASE_URL/);
  assert.equal((await server.post("unfold?table=din-6935&format=dxf", BRACKET)).status, 200);
});

Deno.test("in the server's own process, a run ends at its deadline and the next is not harmed", async () => {
  await using server = await serving({ MIDFOLD_TIMEOUT: "0.001" }, STATELESS);
  await problem(server.post("midsurface?elementSize=0.2&format=inp", BRACKET), 422, "deadline", /0.001 s/);
  server.service.runner.settings.timeoutSeconds = 600;
  assert.equal((await server.post("midsurface", BRACKET)).status, 200);
});

Deno.test("a run that was cut short is overdue, whatever caught that on the way", async () => {
  const late = { deadline: -1, memoryBytes: Infinity };
  const step = () => Promise.try(keepTime);
  await assert.rejects(withAllotment(late, () => step().catch(() => "half a result")), Overdue);
  await assert.rejects(withAllotment(late, () => step().catch(() => assert.fail("the part is at fault"))), Overdue);
  assert.equal(await withAllotment({ ...late, deadline: Infinity }, () => step().then(() => "whole")), "whole");
});

Deno.test("the kernel is not loaded where it has no room or is missing, and the refusal names a host", async () => {
  const load = (build, memoryBytes, importer) =>
    withAllotment({ deadline: Infinity, memoryBytes }, () => loadKernel(build, importer, (module) => module));
  await refused(() => load("lean", 256e6, assert.fail), "needsKernel", /256 MB.*Deno Deploy/);
  await refused(() => load("full", 512e6, assert.fail), "needsKernel", /512 MB.*container of 1 GB/);
  await refused(() => load("lean", 512e6, () => Promise.reject(new TypeError())), "needsKernel", /not installed/);
  assert.equal(await load("lean", 512e6, () => Promise.resolve("kernel")), "kernel");
});

Deno.test("routes answer under the function's name, and links keep that name", async () => {
  await using server = await serving();
  const app = createApp(functions, server.service, "unfold");
  const call = (path, body?) => app.request(path, { method: body ? "POST" : "GET", body }, { isBoundSafely: true });
  const [{ url }] = (await (await call("/unfold/v1/unfold", BRACKET)).json()).files;
  assert.match(url, /^http:\/\/localhost\/unfold\/v1\/files\//);
  for (const path of [url, "/unfold/healthz", "/healthz"]) assert.equal((await call(path)).status, 200, path);
  for (const path of ["/other/healthz", "/unfolded/healthz"]) await problem(call(path), 404, "notFound");
});

Deno.test("a handler with no keys answers only what comes straight from its own machine", async () => {
  const lookup = "/v1/bend-allowance?thickness=1&radius=1&angle=90";
  const afar = [
    [`http://localhost${lookup}`, {}, "203.0.113.7"],
    [`http://localhost${lookup}`, { "X-Forwarded-For": "203.0.113.7" }, "127.0.0.1"],
    [`http://midfold.test${lookup}`, {}, undefined],
  ];
  await using closed = await serving({ MIDFOLD_PUBLIC_URL: "http://midfold.test" }, STATELESS);
  await using open = await serving({ MIDFOLD_OPEN: "1" }, STATELESS);
  await using keyed = await serving({ MIDFOLD_API_KEYS: "acme:key-of-acme" }, STATELESS);
  for (const [url, headers, peer] of afar) {
    const call = ({ app }, more = {}) => app.request(url, { headers: { ...headers, ...more } }, { peer });
    await problem(call(closed), 403, "forbidden", /MIDFOLD_API_KEYS, or MIDFOLD_OPEN=1/);
    await problem(call(keyed), 401, "unauthorised");
    assert.equal((await call(keyed, { "X-API-Key": "key-of-acme" })).status, 200);
    assert.equal((await call(open)).status, 200);
  }
  for (const peer of ["127.0.0.1", "::1", "::ffff:127.0.0.1"]) {
    assert.equal((await closed.app.request(lookup, {}, { peer })).status, 200);
  }
});

Deno.test({
  name: "where the guard on outgoing requests cannot be kept, addresses are off",
  permissions: { read: true, write: true, env: true, sys: true, net: false },
  async fn() {
    await using server = await serving({}, STATELESS);
    await problem(server.post("unfold?fileUrl=http://files.test/a"), 501, "notOnThisHost", /^fileUrl is off/);
    await problem(
      server.post("unfold?tableUrl=http://files.test/a", BRACKET),
      501,
      "notOnThisHost",
      /^tableUrl is off/,
    );
  },
});
