import assert from "node:assert/strict";
import { functions } from "../../functions/main.ts";
import { createApp } from "../../lib/service/app.ts";
import { openService } from "../../lib/service/service.ts";
import { readSettings } from "../../lib/service/settings.ts";
import { inProject, scratchFolder } from "../helpers.ts";

export const UNRULY = { workerEntry: new URL("./unruly_worker.ts", import.meta.url) };

/** The whole app with no port. No name resolves unless the test gives a resolver. */
export async function serving(env = {}, options = {}) {
  const folder = scratchFolder(), settings = readSettings({ MIDFOLD_DATA: folder.path, MIDFOLD_WORKERS: "1", ...env });
  const logs = [], sink = (line) => logs.push(JSON.parse(line)), resolver = () => Promise.resolve([]);
  const service = await openService(settings, { hasStages: true, sink, resolver, ...options }),
    app = createApp(functions, service);
  return {
    app,
    service,
    logs,
    request: (path, init?) => app.request(path, init),
    post: (path, body, type?, headers = {}) =>
      app.request(`/v1/${path}`, {
        method: "POST",
        body,
        headers: { ...type && { "Content-Type": type }, ...headers },
      }),
    async [Symbol.asyncDispose]() {
      await service.release();
      await service.store.close();
      folder[Symbol.dispose]();
    },
  };
}

/** A server of the test's own on loopback. */
export function listening(handler) {
  const stop = new AbortController(),
    server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {}, signal: stop.signal }, handler),
    { port } = server.addr;
  return {
    port,
    host: `127.0.0.1:${port}`,
    origin: `http://127.0.0.1:${port}`,
    [Symbol.asyncDispose]: () => (stop.abort(), server.finished),
  };
}

export function command(entry, env, stderr = "inherit") {
  return new Deno.Command(Deno.execPath(), {
    args: ["run", "-A", `functions/${entry}`],
    cwd: inProject(""),
    env: { PORT: "0", HOST: "127.0.0.1", DATABASE_URL: "", MIDFOLD_API_KEYS: "", ...env },
    stdout: "piped",
    stderr,
  });
}

/** A server process, once it listens. */
export async function launch(entry, env) {
  const child = command(entry, env).spawn(), { promise, resolve, reject } = Promise.withResolvers();
  let output = "", ended = false;
  const reading = (async () => {
    for await (const text of child.stdout.pipeThrough(new TextDecoderStream())) {
      const origin = /http:\/\/127\.0\.0\.1:\d+/.exec(output += text)?.[0];
      if (origin) resolve(origin);
    }
    reject(new Error(`${entry} ended before it listened`));
  })();
  const stop = async (signal = "SIGTERM") => {
    if (!ended) child.kill(signal);
    ended = true;
    return (await Promise.all([child.status, reading]))[0];
  };
  return { origin: await promise, pid: child.pid, output: () => output, stop, [Symbol.asyncDispose]: () => stop() };
}

/** The first truthy value of `probe`. The limit only keeps a broken test from hanging. */
export async function eventually(probe, seconds = 120) {
  for (const end = Date.now() + 1000 * seconds; Date.now() < end;) {
    const value = await probe();
    if (value) return value;
    await new Promise((resolve) => setTimeout(resolve, 50));
  }
  assert.fail(`it never came true: ${probe}`);
}

export function form(fields) {
  const data = new FormData();
  for (const [name, value] of Object.entries(fields)) data.append(name, value);
  return data;
}

export async function problem(answer, status, code, pattern = /./) {
  const response = await answer, body = await response.json();
  assert.deepEqual([response.status, body.status, body.code, response.headers.get("Content-Type")], [
    status,
    status,
    code,
    "application/problem+json",
  ], body.detail);
  assert.match(body.detail, pattern);
}
