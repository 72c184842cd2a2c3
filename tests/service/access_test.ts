import assert from "node:assert/strict";
import { readSettings } from "../../lib/service/settings.ts";
import { BRACKET } from "../helpers.ts";
import { problem, serving, UNRULY } from "./serving.ts";

const KEYS = { MIDFOLD_API_KEYS: "acme:key-of-acme, acme:key-to-read:read\nbolt:key-of-bolt" };
const ACME = { "Authorization": "bearer key-of-acme" };
const BOLT = { "X-API-Key": "key-of-bolt" };
const LOOKUP = "/v1/bend-allowance?thickness=1&radius=1&angle=90&field=kFactor";

Deno.test("no workspace sees another's tables, files or jobs", async () => {
  await using server = await serving(KEYS, UNRULY);
  const call = (headers, method, path, body?) => server.request(`/v1/${path}`, { method, headers, body });
  const table = await (await call(ACME, "GET", "bend-tables/din-6935?format=original")).bytes();
  assert.equal((await call(ACME, "PUT", "bend-tables/shop", table)).status, 201);
  const file = await (await call(ACME, "POST", "files", BRACKET)).json();
  const job = await (await call(ACME, "POST", `inspect?async=1&fileId=${file.id}`)).json();
  for (
    const [method, path, body] of [
      ["POST", `inspect?fileId=${file.id}`],
      ["POST", "inspect?table=shop", BRACKET],
      ["GET", `${LOOKUP.slice(4)}&table=shop`],
      ...["bend-tables/shop", `files/${file.id}`, `jobs/${job.id}`].flatMap((
        path,
      ) => [["GET", path], ["DELETE", path]]),
    ]
  ) {
    await problem(call(BOLT, method, path, body), 404, "notFound", /^(?!.*tables are.*shop)/);
    await problem(call({}, method, path, body), 401, "unauthorised");
    const { status } = await call(ACME, method, path, body);
    assert.ok(status < 300 || status === 409, `${method} ${path}: ${status}`);
  }
  const secrets = await Promise.all(
    [ACME, BOLT].map(async (key) => (await (await call(key, "GET", "webhook-secret")).json()).secret),
  );
  assert.notEqual(secrets[0], secrets[1]);
});

Deno.test("every route under /v1 needs a key, and a read-only one opens only the lookups", async () => {
  await using server = await serving(KEYS);
  const opened = [];
  for (const { method, path } of server.app.routes.filter(({ path }) => /^\/(v1\/.|metrics)/.test(path))) {
    const url = path.replace(/:\w+/, "x");
    await problem(server.request(url, { method }), 401, "unauthorised");
    if ((await server.request(`${url}?key=key-to-read`, { method })).status !== 403) {
      opened.push(`${method} ${path.slice(4)}`);
    }
  }
  assert.deepEqual(opened.sort(), [
    "GET bend-allowance",
    "GET bend-tables",
    "GET bend-tables/:name",
    "GET flat-length",
    "POST bend-allowance",
    "POST flat-length",
  ]);
  assert.equal(await (await server.request(`${LOOKUP}&key=key-to-read`)).text(), "0.44");
  await problem(server.request(`${LOOKUP}&key=key-of-acme`), 401, "unauthorised", /Only a read-only key/);
  await problem(server.request(LOOKUP, { headers: { "X-API-Key": "key-of-acm" } }), 401, "unauthorised");
  assert.equal((await server.request("/healthz")).status, 200);
  assert.ok(server.logs.some(({ workspace, status }) => workspace === "acme" && status === 200));
  assert.doesNotMatch(JSON.stringify(server.logs), /key-/);
});

Deno.test("a signed link stands for a key, to read one file or job", async () => {
  await using server = await serving(KEYS, UNRULY);
  const { url } = await (await server.post("files", BRACKET, undefined, ACME)).json();
  const { statusUrl } = await (await server.post("inspect?async=1", BRACKET, undefined, ACME)).json();
  for (const [link, other] of [[url, statusUrl], [statusUrl, url]]) {
    assert.ok((await server.request(link)).ok);
    await problem(server.request(link.replace(/\?.*/, new URL(other).search)), 404, "notFound");
    await problem(server.request(link, { method: "DELETE" }), 401, "unauthorised");
  }
});

Deno.test("with no keys, pages of other origins and other host names are turned away", async () => {
  await using server = await serving({ MIDFOLD_PUBLIC_URL: "https://midfold.test" });
  for (
    const headers of [{ Origin: "http://other.test" }, { Origin: "null" }, { Origin: "http://localhost:81" }, {
      "Sec-Fetch-Site": "same-site",
    }]
  ) {
    await problem(
      server.post("files", BRACKET, "text/plain", { ...headers, "Sec-Fetch-Dest": "document" }),
      403,
      "forbidden",
    );
    await problem(server.request(LOOKUP, { headers }), 403, "forbidden", /other origins/);
  }
  await problem(server.request(`http://rebound.test${LOOKUP}`), 403, "forbidden", /only to localhost/);
  for (
    const headers of [{ Origin: "http://localhost" }, { Origin: "https://midfold.test" }, {
      "Sec-Fetch-Site": "cross-site",
      "Sec-Fetch-Dest": "document",
    }]
  ) {
    const response = await server.request(LOOKUP, { headers });
    assert.deepEqual([response.status, response.headers.has("Access-Control-Allow-Origin")], [200, false]);
  }
});

Deno.test("with keys, any page may call", async () => {
  await using server = await serving(KEYS);
  const headers = {
    "Origin": "http://other.test",
    "Access-Control-Request-Headers": "x-api-key",
    "Access-Control-Request-Method": "POST",
  };
  const asked = await server.request("/v1/unfold", { method: "OPTIONS", headers });
  assert.deepEqual([asked.status, asked.headers.get("Access-Control-Allow-Headers")], [204, "x-api-key"]);
  for (const key of [{}, ACME]) {
    assert.equal(
      (await server.request(LOOKUP, { headers: { ...headers, ...key } })).headers.get("Access-Control-Allow-Origin"),
      "*",
    );
  }
});

Deno.test("a request's id is in its answer and its log line, and metrics count it by route", async () => {
  await using server = await serving();
  const answers = [
    await server.request("/v1/files/a", { headers: { "X-Request-Id": "mine-1" } }),
    await server.request("/no", { headers: { "X-Request-Id": "a b" } }),
  ];
  assert.deepEqual(
    server.logs.map(({ requestId }) => requestId),
    answers.map(({ headers }) => headers.get("X-Request-Id")),
  );
  assert.match(server.logs.map(({ requestId }) => requestId).join(), /^mine-1,[\da-f-]{36}$/);
  const metrics = await (await server.request("/metrics")).text();
  assert.ok(
    metrics.includes('midfold_request_seconds_count{method="GET",route="/v1/files/:id",status="404"} 1\n'),
    metrics,
  );
  assert.ok(metrics.includes('midfold_jobs{state="queued"} 0\n') && !metrics.includes("/no"));
});

Deno.test("a bad setting is named, and a secret one is not repeated", () => {
  const plain = {
    PORT: "eighty",
    MIDFOLD_WORKERS: "0",
    MIDFOLD_TIMEOUT: "-1",
    MIDFOLD_PUBLIC_URL: "example.org",
    MIDFOLD_ROLE: "boss",
    MIDFOLD_ALLOW_HOSTS: "http://a",
  };
  for (const [name, value] of Object.entries(plain)) {
    assert.throws(() => readSettings({ [name]: value }), new RegExp(`${name} must be.*${value}`));
  }
  for (
    const env of [
      ...["hush", "a:hush:raed", "a:hush,b:hush", "a:", ",", '"a:hush"'].map((keys) => ({ MIDFOLD_API_KEYS: keys })),
    ]
  ) {
    assert.throws(
      () => readSettings(env),
      ({ message }) => message.includes(Object.keys(env)[0]) && !message.includes("hush"),
    );
  }
});
