/** The work that no request waits on: jobs, callbacks and sweeping. */
import type { StatefulService } from "../service.ts";
import { type Lane, LEASE_SECONDS, type Ticket } from "../store/database.ts";

const POLL_MS = 250;
const OUTAGE_MS = 5000;
const SWEEP_MS = 60_000;
const CALLBACKS_AT_ONCE = 16;

type Handler = (service: StatefulService, job: string) => Promise<void>;

/** If the handler fails, the message stays, and comes round again when its lease ends. */
async function handle(service: StatefulService, ticket: Ticket, handler: Handler): Promise<void> {
  const report = (error: unknown): void => service.monitor.error(error, { job: ticket.job });
  const renewals = setInterval(() => ticket.renew().catch(report), 1000 * LEASE_SECONDS / 5);
  await handler(service, ticket.job).then(ticket.remove).catch(report);
  clearInterval(renewals);
}

async function serveLane(service: StatefulService, lane: Lane, atOnce: number, handler: Handler): Promise<void> {
  const { store, bell, monitor, closing } = service;
  const active = new Set<Promise<unknown>>();
  while (!closing.aborted) {
    try {
      const ticket = await store.jobs.take(lane);
      if (!ticket) await bell.pause(lane, POLL_MS, closing);
      else {
        const work: Promise<unknown> = handle(service, ticket, handler).then(() => active.delete(work));
        if (active.add(work).size >= atOnce) await Promise.race(active);
      }
    } catch (error) {
      monitor.error(error);
      await bell.pause("outage", OUTAGE_MS, closing);
    }
  }
  await Promise.all(active);
}

async function sweep({ store, bell, monitor, closing }: StatefulService): Promise<void> {
  while (!closing.aborted) {
    await store.sweep().catch((error) => monitor.error(error));
    await bell.pause("sweep", SWEEP_MS, closing);
  }
}

/** Runs until the service closes, and ends when all that it held has been released. */
export async function runBackground(service: StatefulService): Promise<void> {
  const loops = [sweep(service)];
  const { runner, settings: { role } } = service;
  if (runner && (role === "all" || role === "worker")) {
    const [{ runJob }, { deliver }] = await Promise.all([import("./run_job.ts"), import("./callback.ts")]);
    loops.push(
      serveLane(service, "jobs", runner.capacity, runJob),
      serveLane(service, "callbacks", CALLBACKS_AT_ONCE, deliver),
    );
  }
  await Promise.all(loops);
}
