import assert from "node:assert/strict";
import { functions } from "../../functions/main.ts";
import { createApp } from "../../lib/service/app.ts";
import { Pool } from "../../lib/service/pool.ts";
import { openService } from "../../lib/service/service.ts";
import { readSettings } from "../../lib/service/settings.ts";
import { scratchFolder } from "../helpers.ts";

export function serving(env = {}, entry?) {
  const folder = scratchFolder(), settings = readSettings({ MIDFOLD_DATA: folder.path, MIDFOLD_WORKERS: "1", ...env });
  const service = openService(settings, new Pool(settings, entry)), app = createApp(functions, service);
  return {
    request: (path, init?) => app.request(path, init),
    post: (path, body, type?) =>
      app.request(`/v1/${path}`, { method: "POST", body, headers: type ? { "Content-Type": type } : {} }),
    [Symbol.dispose]() {
      service.close();
      folder[Symbol.dispose]();
    },
  };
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
