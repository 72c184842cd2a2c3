/** From a host and its environment to a running service: as a server that listens, or as a handler that the host calls. */
import { createApp } from "./app.ts";
import { environment, isDenoDeploy, isDenoSince, mayUseDisk } from "./host.ts";
import { Monitor } from "./monitor.ts";
import { openService } from "./open.ts";
import { problemResponse } from "./problem.ts";
import type { Routes } from "./routes/routes.ts";
import type { Service } from "./service.ts";
import { isLoopback, readSettings, SettingError, type Settings } from "./settings.ts";

/** Hosts send SIGKILL as soon as 5 s after their first signal. */
const SHUTDOWN_MS = 4000;

const listeningOn = ({ hostname, port }: Deno.NetAddr): string => `Midfold is listening on http://${hostname}:${port}`;

/** The service, with the best runner and store that the host allows. */
async function openOnHost(functions: readonly Routes[], settings: Settings, wantsDisk: boolean): Promise<Service> {
  const monitor = new Monitor();
  const hasStore = settings.databaseUrl !== undefined || wantsDisk && mayUseDisk();
  if (!hasStore && (settings.role === "api" || settings.role === "worker")) {
    throw new SettingError(`MIDFOLD_ROLE=${settings.role} shares its work through a store. Set DATABASE_URL.`);
  }
  const stages = functions.flatMap(({ stage }) => stage ?? []);
  // A first worker starts while the store opens.
  const runner = await functions.find(({ startRunner }) => startRunner)?.startRunner?.(settings, stages);
  try {
    const opening = hasStore ? await import("./store/store.ts") : undefined;
    const store = await opening?.openStore(settings, (error) => monitor.error(error));
    return await openService(settings, { runner, store, monitor });
  } catch (error) {
    runner?.close();
    throw error;
  }
}

/** At SIGINT or SIGTERM, hands the service's jobs back and exits. `drain` ends when the last answer is out. */
function stopAtSignal(service: Service, drain?: () => Promise<void>): void {
  const stop = async (): Promise<void> => {
    if (service.closing.aborted) return;
    setTimeout(() => Deno.exit(0), SHUTDOWN_MS);
    await Promise.all([service.release(), drain?.()]);
    await service.store?.close();
    Deno.exit(0);
  };
  for (const signal of Deno.build.os === "windows" ? ["SIGINT"] as const : ["SIGINT", "SIGTERM"] as const) {
    Deno.addSignalListener(signal, stop);
  }
}

/** Serves these functions until SIGINT or SIGTERM. `name` may stand before each path. */
export async function serve(name: string, functions: readonly Routes[], env?: Record<string, string>): Promise<void> {
  try {
    const settings = readSettings(env);
    const { host: hostname, port } = settings;
    if (!isLoopback(hostname) && !settings.open && !settings.keys.length) {
      throw new SettingError(
        `Anyone who can reach ${hostname} could use this service. Set MIDFOLD_API_KEYS, or MIDFOLD_OPEN=1 if that is meant.`,
      );
    }
    const service = await openOnHost(functions, settings, settings.hasDataFolder || !isDenoDeploy(environment()));
    const onListen = (address: Deno.NetAddr): void => console.log(listeningOn(address));
    const app = createApp(functions, service, name);
    const server = Deno.serve({ hostname, port, onListen }, (request) => app.fetch(request, { isBoundSafely: true }));
    stopAtSignal(service, () => server.shutdown());
  } catch (error) {
    if (!(error instanceof SettingError || error instanceof Deno.errors.AddrInUse)) throw error;
    const cause = error instanceof SettingError ? error.message : "The port is in use; set PORT to another.";
    console.error(`Midfold cannot start. ${cause}`);
    Deno.exit(1);
  }
}

/** What `deno serve` and edge hosts take as a module's default export. */
export interface Handler {
  fetch(request: Request, info?: { readonly remoteAddr?: Deno.Addr }): Promise<Response>;
  onListen(address: Deno.Addr): void;
}

/**
 * These functions as a handler, which opens at its first request. A host's disk may not last or be shared, so it keeps
 * things only where the operator says. If `isMain`, and the module was started with `deno run`, it listens by itself.
 */
export function handlerOf(name: string, functions: readonly Routes[], isMain: boolean): Handler {
  const open = async (): Promise<ReturnType<typeof createApp>> => {
    const settings = readSettings();
    const service = await openOnHost(functions, settings, settings.hasDataFolder);
    if (service.store && isDenoSince(2, 0)) stopAtSignal(service);
    return createApp(functions, service, name);
  };
  let opening: ReturnType<typeof open> | undefined;
  // Deno has no way to tell `run` from `serve`, except that since 2.5 `serve` calls `onListen` before any timer.
  const listening = isMain && isDenoSince(2, 5) ? setTimeout(() => serve(name, functions)) : undefined;
  return {
    onListen(address) {
      clearTimeout(listening);
      // In place of the line that `deno serve` would write.
      if ("port" in address && "hostname" in address) console.error(listeningOn(address));
    },
    async fetch(request, info) {
      try {
        const app = await (opening ??= open());
        return app.fetch(request, { peer: (info?.remoteAddr as Deno.NetAddr | undefined)?.hostname });
      } catch (error) {
        opening = undefined;
        new Monitor().error(error);
        return problemResponse({
          code: "busy",
          detail: "Midfold cannot start. Its log says which setting is at fault.",
        });
      }
    },
  };
}
