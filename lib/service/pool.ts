import { type ChildProcess, fork } from "node:child_process";
import { fileURLToPath } from "node:url";
import type { NamedTable } from "../bend/table.ts";
import { Refusal, type RefusalData } from "../refusal.ts";
import { heapBytes } from "../runtime.ts";
import type { StageResult } from "../stages/stage.ts";
import { quoted } from "../words.ts";
import { Crash, pastDeadline, type Runner, type Task, Turns, type Watch } from "./runner.ts";
import type { Settings } from "./settings.ts";
import { WORKER_ENTRY } from "./worker_entry.ts";

/** How a task ends. `memory` is what the worker then holds. */
type Ending =
  | { readonly result: StageResult; readonly memory: number }
  | { readonly refusal: RefusalData; readonly memory: number }
  | { readonly bug: string };

/** What a worker sends: steps and requests for tables, and then the ending. */
export type Reply = { readonly step: string } | { readonly wants: string } | Ending;

/** The answer to a worker's request for a table. */
export type Found = { readonly table: NamedTable } | { readonly refusal: RefusalData };

/** What a worker is sent to start a task. */
export type Assignment = Task & { readonly memoryBytes: number; readonly timeoutSeconds: number };

type PoolSettings = Pick<Settings, "workers" | "queueLength" | "timeoutSeconds" | "workerMemoryBytes" | "memoryBytes">;

export function startWorker(entry: URL = WORKER_ENTRY, memoryBytes = 0): ChildProcess {
  const flags = [
    // Left alone, V8 lets its heap grow to four times what is in use before it collects.
    "--heap-growing-percent=30",
    // But a small part should be done with no full collection, and nothing of one task outlives it.
    "--initial-old-space-size=96",
    "--min-semi-space-size=16",
    "--no-allocation-site-pretenuring",
    // Most functions run only a few times in a task, and would stay in the interpreter for the first dozen tasks.
    "--always-sparkplug",
    memoryBytes > heapBytes() && `--max-old-space-size=${Math.round(memoryBytes / 2 ** 20)}`,
    Deno.env.get("DENO_V8_FLAGS"),
  ];
  const env = { ...Deno.env.toObject(), DENO_V8_FLAGS: flags.filter(Boolean).join(), MIDFOLD_AS_WORKER: "1" };
  const stdio: ("ignore" | "inherit" | "ipc")[] = ["ignore", "ignore", "inherit", "ipc"];
  // A failure to start is reported to the first task.
  return fork(fileURLToPath(entry), [], { env, serialization: "advanced", stdio }).on("error", () => {});
}

function notStarted(): Refusal {
  const remedy = "The fault is the server's, and its standard error says why. Send the request again later";
  return new Refusal("busy", `A worker could not start. ${remedy}.`);
}

function crashed(step: string): Refusal {
  const remedy = "Check the model in your CAD program, or pick one body at a time";
  return new Crash("kernelFailure", `The CAD kernel crashed or ran out of memory while ${step}. ${remedy}.`);
}

async function supplyTable(worker: ChildProcess, words: string, { findTable }: Watch): Promise<void> {
  const finding = findTable?.(words) ??
    Promise.reject(new Refusal("notFound", `There is no bend table ${quoted(words)}.`));
  const found: Found = await finding.then(
    ({ name, version, table }) => ({ table: { name, version, table } }),
    (error) => {
      if (error instanceof Refusal && error.code === "notFound") return { refusal: error.data };
      throw error;
    },
  );
  if (worker.connected) worker.send(found);
}

/**
 * Runs stages in workers, which start when first needed. A call into the kernel cannot be interrupted and its heap
 * leaks, so a worker is ended at its task's deadline, after a crash, and when it has grown too large. Workers are
 * processes, because Deno cannot stop a thread that is busy.
 */
export class Pool implements Runner {
  readonly capacity: number;
  readonly #idle: ChildProcess[] = [];
  readonly #turns: Turns;

  constructor(readonly settings: PoolSettings, readonly entry: URL = WORKER_ENTRY) {
    this.capacity = settings.workers;
    this.#turns = new Turns(settings.workers, settings.queueLength);
  }

  /** Takes on a worker ahead of need: a new one, or one that was started before the settings were read. */
  prepare(early?: ChildProcess): void {
    const { memoryBytes } = this.settings;
    const fits = early && memoryBytes <= heapBytes();
    if (!fits) early?.kill("SIGKILL");
    let worker: ChildProcess;
    try {
      worker = fits ? early : startWorker(this.entry, memoryBytes);
    } catch (error) {
      return console.error(error);
    }
    const forget = (): void => {
      if (this.#idle.includes(worker)) this.#idle.splice(this.#idle.indexOf(worker), 1);
    };
    if (worker.exitCode === null && !worker.signalCode) {
      this.#idle.unshift(worker.on("exit", forget).on("error", forget));
    }
  }

  run(task: Task, watch: Watch = {}): Promise<StageResult> {
    return this.#turns.take(watch, async (signal) => {
      if (!this.#idle.length) this.prepare();
      const worker = this.#idle.pop();
      if (!worker) throw notStarted();
      let isReusable = false;
      try {
        const ending = await this.#assign(worker, task, signal, watch);
        if ("bug" in ending) throw new Error(ending.bug);
        const isSound = !("refusal" in ending && ending.refusal.code === "kernelFailure");
        isReusable = isSound && ending.memory < this.settings.workerMemoryBytes;
        if ("refusal" in ending) throw Refusal.from(ending.refusal);
        return ending.result;
      } finally {
        if (isReusable && !this.#turns.isClosed) this.#idle.push(worker);
        else worker.kill("SIGKILL");
      }
    });
  }

  close(): void {
    this.#turns.close();
    for (const worker of this.#idle.splice(0)) worker.kill("SIGKILL");
  }

  /** Sends a task, and waits for its ending, its deadline, the signal or the worker's death. */
  async #assign(worker: ChildProcess, task: Task, signal: AbortSignal, watch: Watch): Promise<Ending> {
    const { timeoutSeconds, memoryBytes } = this.settings;
    const { promise, resolve, reject } = Promise.withResolvers<Ending>();
    // A worker's first word is a step, so one that dies with none never saw the file.
    let step: string | undefined;
    const onReply = (reply: Reply): void => {
      if ("wants" in reply) return void supplyTable(worker, reply.wants, watch).catch(reject);
      if (!("step" in reply)) return resolve(reply);
      step = reply.step;
      watch.progress?.(step);
    };
    const onDeath = (): void => reject(step === undefined ? notStarted() : crashed(step));
    const onAbort = (): void => reject(signal.reason);
    const timer = setTimeout(() => reject(pastDeadline(timeoutSeconds, step ?? "starting")), timeoutSeconds * 1000);
    signal.addEventListener("abort", onAbort);
    worker.on("message", onReply).on("exit", onDeath).on("error", onDeath);
    try {
      worker.send({ ...task, memoryBytes, timeoutSeconds } satisfies Assignment);
      return await promise;
    } finally {
      clearTimeout(timer);
      worker.off("message", onReply).off("exit", onDeath).off("error", onDeath);
      signal.removeEventListener("abort", onAbort);
    }
  }
}
