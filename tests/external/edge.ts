/** The edge bundles, under the releases of Deno that the hosts run. */
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { inProject, scratchFolder } from "../helpers.ts";
import { listeningChild } from "../service/serving.ts";

/** Supabase's and Deno Deploy's. */
export const HOST_RELEASES = ["2.1.4", "2.5.0"];

/** No disk, no subprocess, no network and no package. */
export const NO_RIGHTS = ["--allow-env", "--no-remote", "--no-npm"];

/** The program of a release, from npm. It is run directly, so that signals reach it. */
export function denoOf(release) {
  using elsewhere = scratchFolder();
  const words = ["-y", `deno@${release}`, "eval", "console.log(Deno.execPath())"];
  return execFileSync("npx", words, { cwd: elsewhere.path, encoding: "utf8" }).trim();
}

export function buildBundles(program = Deno.execPath()) {
  const folder = scratchFolder();
  execFileSync(program, ["task", "--quiet", "bundle", folder.path], { cwd: fileURLToPath(inProject("")) });
  return folder;
}

/** `deno serve` of a file, on a free port of loopback. */
export function denoServe(program, flags, file, cwd, env = {}) {
  const child = new Deno.Command(program, {
    args: ["serve", "--host", "127.0.0.1", "--port", String(freePort()), ...flags, file],
    cwd,
    env: { NO_COLOR: "1", DATABASE_URL: "", MIDFOLD_API_KEYS: "", ...env },
    stdout: "null",
    stderr: "piped",
  }).spawn();
  return listeningChild(child, "stderr");
}

/** Deno 2.1 does not tell which port it took for 0. */
function freePort() {
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  return listener.addr.port;
}

/** Serves a bundle that was copied alone into an empty folder. */
export async function serveBundle(program, bundles, name, flags = NO_RIGHTS, env = {}) {
  const folder = scratchFolder();
  Deno.copyFileSync(`${bundles.path}/${name}.js`, `${folder.path}/${name}.js`);
  const server = await denoServe(program, flags, `${name}.js`, folder.path, env);
  return {
    ...server,
    post: (path, body?) => fetch(`${server.origin}/${name}/v1/${path}`, { method: "POST", body }),
    async [Symbol.asyncDispose]() {
      await server.stop();
      folder[Symbol.dispose]();
    },
  };
}
