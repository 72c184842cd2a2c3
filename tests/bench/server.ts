import { scratchFolder } from "../helpers.ts";
import { launch } from "../service/serving.ts";
import { megabytes } from "./readings.ts";

/** A server in a process of its own, on loopback and with an empty store. `memory` adds that of its workers. */
export async function startServer(entry = "main.ts", settings = {}) {
  const folder = scratchFolder();
  const { origin, pid, stop } = await launch(entry, { MIDFOLD_DATA: folder.path, ...settings });
  const workers = () =>
    [...Deno.readDirSync(`/proc/${pid}/task`)].flatMap(({ name }) => {
      try {
        return Deno.readTextFileSync(`/proc/${pid}/task/${name}/children`).match(/\d+/g) ?? [];
      } catch {
        return [];
      }
    });
  return {
    origin,
    /** Linux then refuses each process more memory than this. Its limit also counts what V8 reserves and never touches. */
    cap(most) {
      for (const each of [pid, ...workers()]) {
        const bytes = Math.round(1e6 * (most + megabytes("VmData", each) - megabytes("VmRSS", each)));
        const { success } = new Deno.Command("prlimit", { args: [`--pid=${each}`, `--data=${bytes}`] }).outputSync();
        if (!success) throw new Error("prlimit could not cap the server.");
      }
    },
    memory: (field) => ({
      server: megabytes(field, pid),
      workers: workers().reduce((total, worker) => total + megabytes(field, worker), 0),
    }),
    async [Symbol.asyncDispose]() {
      await stop();
      folder[Symbol.dispose]();
    },
  };
}
