import { inProject, scratchFolder, textOf } from "../helpers.ts";
import { megabytes } from "./readings.ts";

/** A server in a process of its own, on loopback and with an empty store. `memory` adds that of its workers. */
export async function startServer(entry = "functions/main.ts", settings = {}) {
  const folder = scratchFolder(), env = { PORT: "0", HOST: "127.0.0.1", MIDFOLD_DATA: folder.path, ...settings };
  const child = new Deno.Command(Deno.execPath(), {
    args: ["run", "-A", entry],
    cwd: inProject(""),
    env,
    stdout: "piped",
  }).spawn();
  const log = child.stdout.getReader(), [origin] = /http:\S+/.exec(textOf((await log.read()).value));
  // A full pipe would stop the server.
  (async () => {
    while (!(await log.read()).done);
  })();
  const workers = () =>
    [...Deno.readDirSync(`/proc/${child.pid}/task`)].flatMap(({ name }) => {
      try {
        return Deno.readTextFileSync(`/proc/${child.pid}/task/${name}/children`).match(/\d+/g) ?? [];
      } catch {
        return [];
      }
    });
  return {
    origin,
    memory: (field) => ({
      server: megabytes(field, child.pid),
      workers: workers().reduce((total, pid) => total + megabytes(field, pid), 0),
    }),
    async [Symbol.asyncDispose]() {
      child.kill();
      await child.status;
      folder[Symbol.dispose]();
    },
  };
}
