import assert from "node:assert/strict";
import { BRACKET, bytesOf } from "../helpers.ts";
import { listening, problem, serving } from "./serving.ts";

Deno.test("HEAD gives the length that GET would, and is listed as allowed", async () => {
  for (const env of [{}, { MIDFOLD_API_KEYS: "shop:key" }]) {
    await using server = await serving(env);
    await using port = listening(server.app.fetch);
    const headers = { "X-API-Key": "key" };
    const { id } = await (await server.post("files", BRACKET, undefined, headers)).json();
    for (const path of [`/v1/files/${id}`, "/healthz", "/assets/swagger-ui.css", "/nowhere"]) {
      const head = await fetch(port.origin + path, { method: "HEAD", headers });
      const whole = await fetch(port.origin + path, { headers });
      assert.deepEqual(
        [head.status, Number(head.headers.get("Content-Length"))],
        [whole.status, (await whole.bytes()).length],
      );
    }
    assert.equal(
      (await server.request(`/v1/files/${id}`, { method: "PUT" })).headers.get("Allow"),
      "GET, HEAD, DELETE",
    );
  }
});

Deno.test("a Host header that makes no URL is a 400", async () => {
  await using server = await serving();
  await using listener = listening(server.app.fetch);
  for (const host of ["a b", "localhost:99999"]) {
    const connection = await Deno.connect({ hostname: "127.0.0.1", port: listener.port });
    await connection.write(bytesOf(`GET /openapi.json HTTP/1.1\r\nHost: ${host}\r\nConnection: close\r\n\r\n`));
    assert.match(await new Response(connection.readable).text(), /^HTTP\/1.1 400 .*The Host header/s);
  }
});

Deno.test("a plain copy of an error is logged by its stack", async () => {
  await using server = await serving();
  server.service.monitor.error({ message: "lost", stack: "Error: lost" });
  assert.equal(server.logs.at(-1).error, "Error: lost");
});

Deno.test("an upload that the shutdown breaks off gets 503", async () => {
  await using server = await serving();
  const broken = () => server.post("files", new ReadableStream({ pull: (source) => source.error(new Error("gone")) }));
  await problem(broken(), 400, "badRequest", /broke off/);
  await server.service.release();
  await problem(broken(), 503, "busy", /shutting down/);
});
