import { createApp, type Routes } from "./app.ts";
import { startWorker } from "./pool.ts";
import { openService } from "./service.ts";
import { isLoopback, readSettings, SettingError } from "./settings.ts";

/** Hosts send SIGKILL as soon as 5 s after their first signal. */
const SHUTDOWN_MS = 4000;

/** Serves these functions with the environment's settings, until SIGINT or SIGTERM. */
export async function serve(...functions: readonly Routes[]): Promise<void> {
  try {
    const settings = readSettings(), { host: hostname, port } = settings;
    if (!isLoopback(hostname) && !settings.open && !settings.keys.length) {
      throw new SettingError(
        `Anyone who can reach ${hostname} could use this service. Set MIDFOLD_API_KEYS, or MIDFOLD_OPEN=1 if that is meant.`,
      );
    }
    const hasStages = functions.some(({ stage }) => stage);
    const worker = hasStages && settings.role !== "api" && startWorker();
    const service = await openService(settings, { hasStages });
    if (worker) service.pool.adopt(worker);
    const onListen = (address: Deno.NetAddr): void =>
      console.log(`Midfold is listening on http://${address.hostname}:${address.port}`);
    const server = Deno.serve({ hostname, port, onListen }, createApp(functions, service).fetch);
    const stop = async (): Promise<void> => {
      if (service.closing.aborted) return;
      setTimeout(() => Deno.exit(0), SHUTDOWN_MS);
      await Promise.all([service.release(), server.shutdown()]);
      await service.store.close();
      Deno.exit(0);
    };
    for (const signal of Deno.build.os === "windows" ? ["SIGINT"] as const : ["SIGINT", "SIGTERM"] as const) {
      Deno.addSignalListener(signal, stop);
    }
  } catch (error) {
    if (!(error instanceof SettingError || error instanceof Deno.errors.AddrInUse)) throw error;
    console.error(
      `Midfold cannot start. ${
        error instanceof SettingError ? error.message : "The port is in use; set PORT to another."
      }`,
    );
    Deno.exit(1);
  }
}
