import { createApp, type Routes } from "./app.ts";
import { openService } from "./service.ts";
import { readSettings, SettingError } from "./settings.ts";

const LOOPBACK = /^(localhost|127(\.\d+){3}|\[?::1\]?)$/;

/** Serves these functions with the environment's settings, until SIGINT or SIGTERM. */
export function serve(...functions: readonly Routes[]): void {
  try {
    const settings = readSettings(), { host: hostname, port } = settings;
    if (!LOOPBACK.test(hostname) && !settings.open) {
      throw new SettingError(
        `Anyone who can reach ${hostname} could use this service. Set MIDFOLD_OPEN=1 if that is meant, or leave HOST unset.`,
      );
    }
    const service = openService(settings), app = createApp(functions, service);
    const onListen = (address: Deno.NetAddr): void =>
      console.log(`Midfold is listening on http://${address.hostname}:${address.port}`);
    const server = Deno.serve({ hostname, port, onListen }, app.fetch);
    const stop = async (): Promise<void> => {
      service.pool.close();
      await Promise.race([server.shutdown(), new Promise((resolve) => setTimeout(resolve, 3000))]);
      service.close();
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
