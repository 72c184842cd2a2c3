/** What runs stages for the service: a pool of worker processes, or this process itself. */
import type { NamedTable, Tables } from "../bend/table.ts";
import type { CadFile } from "../kernel/read_cad.ts";
import { Refusal } from "../refusal.ts";
import type { Limits, StageResult } from "../stages/stage.ts";

export interface Task {
  readonly stage: string;
  readonly input: Readonly<Record<string, CadFile>>;
  readonly options: Readonly<Record<string, unknown>>;
  readonly limits: Limits;
  readonly tables: Tables;
}

export interface Watch {
  /** Finds a table that only the task's input names. */
  readonly findTable?: (name: string) => Promise<NamedTable>;
  /** Gives up the task, waiting or running. */
  readonly signal?: AbortSignal;
  readonly progress?: (step: string) => void;
  /** Waits for its turn however long the queue is. */
  readonly patient?: boolean;
}

export interface Runner {
  /** How many tasks it runs at one time. */
  readonly capacity: number;
  run(task: Task, watch?: Watch): Promise<StageResult>;
  /** Tasks that wait or run are refused. */
  close(): void;
}

/** A worker died, which may not happen again. */
export class Crash extends Refusal {}

export const shuttingDown = (): Refusal => new Refusal("busy", "The service is shutting down. Send the request again.");

export function pastDeadline(seconds: number, step: string): Refusal {
  const cause = `The run passed its deadline of ${seconds} s while ${step}`;
  return new Refusal("deadline", `${cause}. Pick one body at a time, or raise MIDFOLD_TIMEOUT.`);
}

/** Lets so many tasks run at once, and so many more wait in order. */
export class Turns {
  readonly #waiting = new Set<() => void>();
  readonly #closing = new AbortController();
  #running = 0;

  constructor(readonly capacity: number, readonly queueLength: number) {}

  get isClosed(): boolean {
    return this.#closing.signal.aborted;
  }

  get hasRoom(): boolean {
    return this.#running < this.capacity;
  }

  get isAwaited(): boolean {
    return this.#waiting.size > 0;
  }

  /** Does `work` in its turn. Its signal is the watch's, and that of closing. */
  async take<T>({ signal: given, patient = false }: Watch, work: (signal: AbortSignal) => Promise<T>): Promise<T> {
    const signal = AbortSignal.any([this.#closing.signal, ...given ? [given] : []]);
    await this.#wait(signal, patient);
    try {
      signal.throwIfAborted();
      return await work(signal);
    } finally {
      const [next] = this.#waiting;
      if (next) next();
      else this.#running--;
    }
  }

  close(): void {
    this.#closing.abort(shuttingDown());
  }

  #wait(signal: AbortSignal, patient: boolean): Promise<void> {
    signal.throwIfAborted();
    if (this.#running < this.capacity) {
      this.#running++;
      return Promise.resolve();
    }
    if (!patient && this.#waiting.size >= this.queueLength) {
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
}
