import { type ChildProcess, fork } from "node:child_process";
import { fileURLToPath } from "node:url";
import { Refusal } from "../refusal.ts";
import { heapBytes } from "../runtime.ts";
import type { StageResult } from "../stages/stage.ts";
import { quoted } from "../words.ts";
import { Board } from "./board.ts";
import type { Assignment, Ending, Found, PoolAnswer, Reply } from "./messages.ts";
import { Crash, pastDeadline, type Runner, type Task, Turns, type Watch } from "./runner.ts";
import type { Settings } from "./settings.ts";
import { WORKER_ENTRY } from "./worker_entry.ts";

/** One worker's share in a task. */
interface Shift {
  readonly role: "leader" | "helper";
  readonly board: Board;
  /** By `performance.now()`. */
  readonly endsAt: number;
  /** Told of each claim. */
  onClaim?(): void;
}

/** A helper must first read the file, which is not worth it for an assembly that is done sooner than this. */
const HELP_AFTER_MS = 300;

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

  /** Workers that are free help with an assembly's parts. */
  run(task: Task, watch: Watch = {}): Promise<StageResult> {
    return this.#turns.take(watch, async (signal) => {
      const board = new Board();
      const endsAt = performance.now() + 1000 * this.settings.timeoutSeconds;
      const failure = new AbortController();
      const recruit = (): void => {
        const helping = { ...watch, progress: undefined, signal: failure.signal };
        for (let left = board.unclaimed; left > 0 && this.#turns.hasRoom; left--) {
          // Whatever a helper fails to do, the leader does.
          this.#turns.take(helping, (own) => this.#work(task, own, helping, { role: "helper", board, endsAt })).catch(
            () => {},
          );
        }
      };
      let timer: ReturnType<typeof setTimeout> | undefined;
      const onClaim = (): void => void (timer ??= setTimeout(recruit, HELP_AFTER_MS));
      try {
        return (await this.#work(task, signal, watch, { role: "leader", board, endsAt, onClaim }))!;
      } catch (error) {
        failure.abort();
        throw error;
      } finally {
        clearTimeout(timer);
      }
    });
  }

  async #work(task: Task, signal: AbortSignal, watch: Watch, shift: Shift): Promise<StageResult | undefined> {
    if (!this.#idle.length) this.prepare();
    const worker = this.#idle.pop();
    if (!worker) throw notStarted();
    let isReusable = false;
    try {
      const ending = await this.#assign(worker, task, signal, watch, shift);
      if ("bug" in ending) throw new Error(ending.bug);
      const isSound = !("refusal" in ending && ending.refusal.code === "kernelFailure");
      isReusable = isSound && ending.memory < this.settings.workerMemoryBytes;
      if ("refusal" in ending) throw Refusal.from(ending.refusal);
      return ending.result;
    } finally {
      shift.board.leave(worker);
      if (isReusable && !this.#turns.isClosed) this.#idle.push(worker);
      else worker.kill("SIGKILL");
    }
  }

  close(): void {
    this.#turns.close();
    for (const worker of this.#idle.splice(0)) worker.kill("SIGKILL");
  }

  /** Sends a task, and waits for its ending, its deadline, the signal or the worker's death. */
  async #assign(worker: ChildProcess, task: Task, signal: AbortSignal, watch: Watch, shift: Shift): Promise<Ending> {
    const { role, board, endsAt } = shift;
    const secondsLeft = (endsAt - performance.now()) / 1000;
    const answer = (message: PoolAnswer): unknown => worker.connected && worker.send(message);
    const { timeoutSeconds, memoryBytes } = this.settings;
    const { promise, resolve, reject } = Promise.withResolvers<Ending>();
    // A worker's first word is a step, so one that dies with none never saw the file.
    let step: string | undefined;
    const onReply = (reply: Reply): void => {
      if ("wants" in reply) return void supplyTable(worker, reply.wants, watch).catch(reject);
      if ("delivers" in reply) return board.deliver(reply.delivers, reply.parcel);
      if ("collects" in reply) return void board.collect(reply.collects).then((parcel) => answer({ parcel }));
      if ("claims" in reply) {
        shift.onClaim?.();
        // A helper gives way to a request that waits.
        const mayClaim = role === "leader" || !this.#turns.isAwaited;
        return void answer({ isGranted: mayClaim && board.claim(worker, reply.claims, reply.parts) });
      }
      if (!("step" in reply)) return resolve(reply);
      step = reply.step;
      watch.progress?.(step);
    };
    const onDeath = (): void => reject(step === undefined ? notStarted() : crashed(step));
    const onAbort = (): void => reject(signal.reason);
    const timer = setTimeout(() => reject(pastDeadline(timeoutSeconds, step ?? "starting")), 1000 * secondsLeft);
    signal.addEventListener("abort", onAbort);
    worker.on("message", onReply).on("exit", onDeath).on("error", onDeath);
    try {
      worker.send(
        { ...task, memoryBytes, secondsLeft, role: this.capacity > 1 ? role : undefined } satisfies Assignment,
      );
      return await promise;
    } finally {
      clearTimeout(timer);
      worker.off("message", onReply).off("exit", onDeath).off("error", onDeath);
      signal.removeEventListener("abort", onAbort);
    }
  }
}
