import assert from "node:assert/strict";
import { gzipSync } from "fflate";
import { isPublic, Outgoing } from "../../lib/service/outgoing.ts";
import { readSettings } from "../../lib/service/settings.ts";
import { BRACKET, bytesOf, refused } from "../helpers.ts";
import { listening, problem, serving } from "./serving.ts";

const toLoopback = () => Promise.resolve(["127.0.0.1"]);
const download = (env, url, resolver = toLoopback) =>
  new Outgoing(readSettings(env), resolver).download(new URL(url), "fileUrl");

Deno.test("only global unicast addresses are public", () => {
  const others =
    "127.0.0.1 0.0.0.0 10.0.0.1 172.31.0.1 192.168.0.1 169.254.0.1 100.64.0.1 198.18.0.1 224.0.0.1 255.255.255.255 " +
    ":: ::1 fe80::1 fd00::1 fec0::1 ff02::1 ::ffff:10.0.0.1 ::a00:1 64:ff9b::a00:1 2002:a00:1:: 2001::1";
  assert.deepEqual(others.split(" ").filter(isPublic), []);
  assert.ok(["172.32.0.1", "::ffff:172.32.0.1", "2a00::1"].every(isPublic));
});

Deno.test("a private address is never contacted, however it is written or reached", async () => {
  let calls = 0;
  await using inner = listening(() => new Response(String(++calls)));
  await using outer = listening(() => Response.redirect(`http://inner.test:${inner.port}/`));
  const env = { MIDFOLD_ALLOW_HOSTS: `outer.test, inner.test:${outer.port}` };
  for (
    const host of ["127.0.0.1", "2130706433", "0x7f.1", "[::ffff:127.0.0.1]", "inner.test", "outer.test@inner.test"]
  ) {
    await refused(() => download(env, `http://${host}:${inner.port}/`), "privateAddress", /MIDFOLD_ALLOW_HOSTS/);
  }
  await refused(() => download(env, `http://outer.test:${outer.port}/`), "privateAddress", /inner.test/);
  await using server = await serving({}, { resolver: toLoopback });
  for (const query of ["fileUrl", "async=1&fileUrl", "callbackUrl"]) {
    await problem(
      server.post(`inspect?${query}=http://inner.test:${inner.port}`, query === "callbackUrl" ? BRACKET : undefined),
      400,
      "privateAddress",
    );
  }
  await problem(server.post("inspect?fileUrl=file:///a.step"), 400, "badOption", /http or https/);
  assert.equal(calls, 0);
});

Deno.test("an allowed host is looked up once, and gets its own name and sign-in alone", async () => {
  const seen = [];
  await using files = listening(({ url, headers }) => {
    seen.push([headers.get("Host").split(":")[0], headers.get("Authorization")]);
    return url.endsWith("/first")
      ? Response.redirect(url.replace("a.test", "b.test").replace("first", "l%C3%AFd.step?t=1"))
      : new Response("whole");
  });
  const asked = [];
  const resolver = (host) => (asked.push(host), toLoopback());
  for (const MIDFOLD_ALLOW_HOSTS of ["A.test b.test", "127.0.0.0/8"]) {
    const file = await download({ MIDFOLD_ALLOW_HOSTS }, `http://me:p%40@a.test:${files.port}/first`, resolver);
    assert.deepEqual([file, asked.splice(0)], [{ bytes: bytesOf("whole"), name: "lïd.step" }, ["a.test", "b.test"]]);
    assert.deepEqual(seen.splice(0), [["a.test", `Basic ${btoa("me:p@")}`], ["b.test", null]]);
  }
});

Deno.test("a download is capped in size, time and redirects, and a short one is not taken for whole", async () => {
  const pause = () => new Promise((resolve) => setTimeout(resolve, 20));
  const drip = (size) =>
    new Response(new ReadableStream({ pull: (stream) => pause().then(() => stream.enqueue(new Uint8Array(size))) }));
  await using files = listening(({ url }) =>
    ({
      endless: () => drip(100_000),
      slow: () => drip(1),
      loop: () => Response.redirect(url),
      away: () => Response.redirect("ftp://a.test/"),
      gone: () => new Response(null, { status: 404 }),
    })[new URL(url).pathname.slice(1)]()
  );
  const env = { MIDFOLD_ALLOW_HOSTS: "127.0.0.1", MIDFOLD_MAX_FILE_MB: "0.2" };
  const get = (path, more = {}) => download({ ...env, ...more }, `${files.origin}/${path}?token=hush`);
  await refused(() => get("endless"), "tooLarge");
  await refused(() => get("slow", { MIDFOLD_FETCH_TIMEOUT: "0.3" }), "fetchFailed", /^(?!.*hush).*over 0.3 s/);
  await refused(() => get("loop"), "fetchFailed", /more than 5/);
  await refused(() => get("away"), "fetchFailed", /no http/);
  await refused(() => get("gone"), "fetchFailed", /answered 404/);
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const cut = refused(() => download(env, `http://127.0.0.1:${listener.addr.port}/`), "fetchFailed");
  const connection = await listener.accept();
  await connection.read(new Uint8Array(4096));
  await connection.write(bytesOf("HTTP/1.1 200 OK\r\nContent-Length: 9\r\n\r\nhalf"));
  connection.close();
  await cut;
});

Deno.test("stages, jobs and uploads take a file by its address", async () => {
  await using files = listening(() =>
    new Response(gzipSync(BRACKET), { headers: { "Content-Disposition": 'attachment; filename="lid.step.gz"' } })
  );
  await using server = await serving({ MIDFOLD_ALLOW_HOSTS: files.host });
  const body = JSON.stringify({ fileUrl: files.origin });
  for (const [path, name] of [["unfold", "lid-unfold.dxf"], ["unfold?wait=200", "lid-unfold.dxf"]]) {
    assert.equal((await (await server.post(path, body)).json()).files[0].name, name);
  }
  const { name, bytes } = await (await server.post("files", body)).json();
  assert.deepEqual([name, bytes], ["lid.step", BRACKET.length]);
});

Deno.test("an answer that switches protocols is a failure, and not an endless wait", async () => {
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  const host = `127.0.0.1:${listener.addr.port}`;
  const failing = refused(() => download({ MIDFOLD_ALLOW_HOSTS: host }, `http://${host}/`), "fetchFailed", /no answer/);
  using connection = await listener.accept();
  await connection.read(new Uint8Array(4096));
  await connection.write(bytesOf("HTTP/1.1 101 Switching Protocols\r\nConnection: Upgrade\r\nUpgrade: other\r\n\r\n"));
  await failing;
});
