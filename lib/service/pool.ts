import type { NamedTable } from "../bend/table.ts";
import type { Tables } from "../stages/bend_rule.ts";
import { type ChildProcess, fork } from "node:child_process";
import { fileURLToPath } from "node:url";
import type { CadFile } from "../kernel/read_cad.ts";
import { Refusal, type RefusalData } from "../refusal.ts";
import type { Limits, StageResult } from "../stages/stage.ts";
import { quoted } from "../words.ts";
import type { Settings } from "./settings.ts";

export interface Task {
  readonly stage: string;
  readonly input: Readonly<Record<string, CadFile>>;
  readonly options: Readonly<Record<string, unknown>>;
  readonly limits: Limits;
  readonly tables: Tables;
}

/** What a worker sends: steps and requests for tables, and then one of the others. */
export type Reply =
  | { readonly step: string }
  | { readonly wants: string }
  | { readonly result: StageResult; readonly memory: number }
  | { readonly refusal: RefusalData; readonly memory: number }
  | { readonly bug: string };

/** The answer to a worker's request for a table. */
export type Found = { readonly table: NamedTable } | { readonly refusal: RefusalData };

export interface Watch {
  /** Finds a table that only the task's input names. */
  readonly findTable?: (name: string) => Promise<NamedTable>;
  /** Gives up the task, waiting or running. */
  readonly signal?: AbortSignal;
  readonly progress?: (step: string) => void;
  /** Waits for a worker however long the queue is. */
  readonly patient?: boolean;
}

/** A worker died, which may not happen again. */
export class Crash extends Refusal {}

type PoolSettings = Pick<Settings, "workers" | "queueLength" | "timeoutSeconds" | "workerMemoryBytes">;

const WORKER = new URL("./worker.ts", import.meta.url);

export function startWorker(entry: URL = WORKER): ChildProcess {
  // Left alone, V8 lets its heap grow to four times what is in use before it collects.
  const flags = ["--heap-growing-percent=30", Deno.env.get("DENO_V8_FLAGS")].filter(Boolean)
    .join();
  const env = { ...Deno.env.toObject(), DENO_V8_FLAGS: flags };
  // A failure to start shows as a crash of the first task.
  return fork(fileURLToPath(entry), [], {
    env,
    serialization: "advanced",
    stdio: ["ignore", "ignore", "inherit", "ipc"],
  })
    .on("error", () => {});
}

/**
 * Runs stages in workers, which start when first needed. A call into the kernel cannot be interrupted and its heap
 * leaks, so a worker is ended at its task's deadline, after a crash, and when it has grown too large. Workers are
 * processes, because Deno cannot stop a thread that is busy.
 */
export class Pool {
  readonly #idle: ChildProcess[] = [];
  readonly #waiting = new Set<() => void>();
  readonly #closing = new AbortController();
  #running = 0;

  constructor(readonly settings: PoolSettings, readonly entry: URL = WORKER) {}

  /** Takes on a worker that was started ahead of need. */
  adopt(worker: ChildProcess): void {
    const forget = (): void => {
      if (this.#idle.includes(worker)) this.#idle.splice(this.#idle.indexOf(worker), 1);
    };
    if (worker.exitCode === null && !worker.signalCode) {
      this.#idle.unshift(worker.on("exit", forget).on("error", forget));
    }
  }

  async run(task: Task, watch: Watch = {}): Promise<StageResult> {
    const signal = AbortSignal.any([this.#closing.signal, ...watch.signal ? [watch.signal] : []]);
    await this.#takeTurn(signal, watch.patient);
    try {
      signal.throwIfAborted();
      if (!this.#idle.length) this.adopt(startWorker(this.entry));
      return await this.#runOn(this.#idle.pop()!, task, signal, watch);
    } finally {
      const [next] = this.#waiting;
      if (next) next();
      else this.#running--;
    }
  }

  /** Ends every worker. Tasks that wait or run are refused. */
  close(): void {
    this.#closing.abort(new Refusal("busy", "The service is shutting down. Send the request again."));
    for (const worker of this.#idle.splice(0)) worker.kill("SIGKILL");
  }

  #takeTurn(signal: AbortSignal, patient = false): Promise<void> {
    signal.throwIfAborted();
    if (this.#running < this.settings.workers) {
      this.#running++;
      return Promise.resolve();
    }
    if (!patient && this.#waiting.size >= this.settings.queueLength) {
      throw new Refusal("queueFull", "Every worker is busy and the queue is full. Try again shortly.");
    }
    return new Promise((resolve, reject) => {
      const leave = (): void => {
        this.#waiting.delete(leave);
        signal.removeEventListener("abort", leave);
        if (signal.aborted) reject(signal.reason);
        else resolve();
      };
      this.#waiting.add(leave);
      signal.addEventListener("abort", leave);
    });
  }

  async #runOn(
    worker: ChildProcess,
    task: Task,
    signal: AbortSignal,
    {
      progress,
      findTable = (name) => Promise.reject(new Refusal("notFound", `There is no bend table ${quoted(name)}.`)),
    }: Watch,
  ): Promise<StageResult> {
    const { timeoutSeconds, workerMemoryBytes } = this.settings,
      { promise, resolve, reject } = Promise.withResolvers<Exclude<Reply, { step: string } | { wants: string }>>();
    let step = "starting", reusable = false;
    const giveUp = (): void => reject(signal.reason);
    const timer = setTimeout(() => {
      reject(
        new Refusal(
          "deadline",
          `The run passed its deadline of ${timeoutSeconds} s while ${step}. Pick one body at a time, or raise MIDFOLD_TIMEOUT.`,
        ),
      );
    }, timeoutSeconds * 1000);
    signal.addEventListener("abort", giveUp);
    const supply = async (words: string): Promise<void> => {
      const found: Found = await findTable(words).then(
        ({ name, version, table }) => ({ table: { name, version, table } }),
        (error) => {
          if (error instanceof Refusal && error.code === "notFound") return { refusal: error.data };
          throw error;
        },
      );
      if (worker.connected) worker.send(found);
    };
    const hear = (reply: Reply): void => {
      if ("wants" in reply) return void supply(reply.wants).catch(reject);
      if (!("step" in reply)) return resolve(reply);
      step = reply.step;
      progress?.(step);
    };
    const mourn = (): void =>
      reject(
        new Crash(
          "kernelFailure",
          `The CAD kernel crashed or ran out of memory while ${step}. Check the model in your CAD program, or pick one body at a time.`,
        ),
      );
    worker.on("message", hear).on("exit", mourn).on("error", mourn);
    try {
      worker.send(task);
      const reply = await promise;
      if ("bug" in reply) throw new Error(reply.bug);
      reusable = reply.memory < workerMemoryBytes && !("refusal" in reply && reply.refusal.code === "kernelFailure");
      if ("refusal" in reply) throw Refusal.from(reply.refusal);
      return reply.result;
    } finally {
      clearTimeout(timer);
      worker.off("message", hear).off("exit", mourn).off("error", mourn);
      signal.removeEventListener("abort", giveUp);
      if (reusable && !this.#closing.signal.aborted) this.#idle.push(worker);
      else worker.kill("SIGKILL");
    }
  }
}
