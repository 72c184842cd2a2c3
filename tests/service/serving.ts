import assert from "node:assert/strict";
import { functions } from "../../functions/main.ts";
import { createApp } from "../../lib/service/app.ts";
import { InProcess } from "../../lib/service/in_process.ts";
import { Monitor } from "../../lib/service/monitor.ts";
import { openService } from "../../lib/service/open.ts";
import { Pool } from "../../lib/service/pool.ts";
import { readSettings } from "../../lib/service/settings.ts";
import { openStore } from "../../lib/service/store/store.ts";
import { inProject, scratchFolder } from "../helpers.ts";

export const UNRULY = { workerEntry: new URL("./unruly_worker.ts", import.meta.url) };

/** As on an edge host: no store, and no subprocess. */
export const STATELESS = { isStateless: true };

/** The whole app with no port. No name resolves unless the test gives a resolver. */
export async function serving(env = {}, { workerEntry, isStateless, now, resolver = () => Promise.resolve([]) } = {}) {
  const folder = scratchFolder();
  const settings = readSettings({ MIDFOLD_DATA: folder.path, MIDFOLD_WORKERS: "1", ...env });
  const logs = [];
  const monitor = new Monitor((line) => logs.push(JSON.parse(line)));
  const store = isStateless ? undefined : await openStore(settings, (error) => monitor.error(error), now);
  const runner = isStateless ? new InProcess(settings, []) : new Pool(settings, workerEntry);
  const service = await openService(settings, { runner, store, monitor, resolver });
  const app = createApp(functions, service);
  const request = (path, init?) => app.request(path, init, { isBoundSafely: true });
  return {
    app,
    service,
    logs,
    request,
    post: (path, body, type?, headers = {}) =>
      request(`/v1/${path}`, {
        method: "POST",
        body,
        headers: { ...type && { "Content-Type": type }, ...headers },
      }),
    async [Symbol.asyncDispose]() {
      await service.release();
      await store?.close();
      folder[Symbol.dispose]();
    },
  };
}

/** A server of the test's own on loopback. */
export function listening(handler, tls = {}) {
  const stop = new AbortController();
  const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {}, signal: stop.signal, ...tls }, handler);
  const { port } = server.addr;
  return {
    port,
    host: `127.0.0.1:${port}`,
    origin: `http://127.0.0.1:${port}`,
    [Symbol.asyncDispose]: () => (stop.abort(), server.finished),
  };
}

/** `entry` is a file of functions/, or the words after `deno run -A`. */
export function command(entry, env, stderr = "inherit") {
  return new Deno.Command(Deno.execPath(), {
    args: ["run", "-A", ...Array.isArray(entry) ? entry : [`functions/${entry}`]],
    cwd: inProject(""),
    env: { PORT: "0", HOST: "127.0.0.1", DATABASE_URL: "", MIDFOLD_API_KEYS: "", ...env },
    stdout: "piped",
    stderr,
  });
}

/** A server process, once it listens. */
export const launch = (entry, env) => listeningChild(command(entry, env).spawn(), "stdout");

/** A process, once it has written its address to `stream`. */
export async function listeningChild(child, stream) {
  const { promise, resolve, reject } = Promise.withResolvers();
  let output = "";
  let ended = false;
  const reading = (async () => {
    for await (const text of child[stream].pipeThrough(new TextDecoderStream())) {
      const origin = /http:\/\/127\.0\.0\.1:\d+/.exec(output += text)?.[0];
      if (origin) resolve(origin);
    }
    reject(new Error(`the server ended before it listened: ${output}`));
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
  const response = await answer;
  const body = await response.json();
  assert.deepEqual([response.status, body.status, body.code, response.headers.get("Content-Type")], [
    status,
    status,
    code,
    "application/problem+json",
  ], body.detail);
  assert.match(body.detail, pattern);
}
