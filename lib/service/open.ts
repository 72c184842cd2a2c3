import { runBackground } from "./jobs/background.ts";
import { Bell } from "./jobs/bell.ts";
import { Monitor } from "./monitor.ts";
import { Outgoing } from "./outgoing.ts";
import { shuttingDown } from "./runner.ts";
import { isStateful, type Means, type Service } from "./service.ts";
import type { Settings } from "./settings.ts";
import { Signatures } from "./signatures.ts";

export async function openService(
  settings: Settings,
  { runner, store, monitor = new Monitor(), resolver }: Means = {},
): Promise<Service> {
  const closing = new AbortController();
  const service: Service = {
    settings,
    store,
    runner,
    outgoing: new Outgoing(settings, resolver),
    signatures: new Signatures(settings.secret ?? await store?.secret() ?? crypto.randomUUID()),
    monitor,
    bell: new Bell(),
    closing: closing.signal,
    async release() {
      closing.abort(shuttingDown());
      runner?.close();
      await background;
    },
  };
  const background = isStateful(service) ? runBackground(service) : undefined;
  return service;
}
