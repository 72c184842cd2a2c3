import { keepTime, Overdue, withAllotment } from "../allotment.ts";
import { runStage } from "../stages/run_stage.ts";
import type { Stage, StageResult } from "../stages/stage.ts";
import { pastDeadline, type Runner, type Task, Turns, type Watch } from "./runner.ts";
import type { Settings } from "./settings.ts";

/**
 * Runs stages in the server's own thread, one at a time, for hosts that allow no subprocess. Nothing else is answered
 * meanwhile. The deadline is checked between phases and in long loops, but not inside a call to the kernel.
 */
export class InProcess implements Runner {
  readonly capacity = 1;
  readonly #turns: Turns;

  /** Any stage but those given, which only another instance's job asks for, is loaded when it is needed. */
  constructor(
    readonly settings: Pick<Settings, "queueLength" | "timeoutSeconds" | "memoryBytes">,
    readonly stages: readonly Stage[],
  ) {
    this.#turns = new Turns(this.capacity, settings.queueLength);
  }

  run({ stage: name, input, options, limits, tables }: Task, watch: Watch = {}): Promise<StageResult> {
    const { timeoutSeconds, memoryBytes } = this.settings;
    return this.#turns.take(watch, async (signal) => {
      // Answers and timers that fell due during the run before go first.
      await new Promise((resolve) => setTimeout(resolve));
      const stage = this.stages.find((own) => own.name === name) ??
        (await import("../stages/all.ts")).STAGES.get(name)!;
      let step = "starting";
      const progress = (next: string): void => {
        signal.throwIfAborted();
        keepTime();
        step = next;
        watch.progress?.(step);
      };
      const allotment = { deadline: performance.now() + 1000 * timeoutSeconds, memoryBytes };
      const context = { limits, tables, progress, findTable: watch.findTable };
      return withAllotment(allotment, () => runStage(stage, input, options, context)).catch((error) => {
        signal.throwIfAborted();
        throw error instanceof Overdue ? pastDeadline(timeoutSeconds, step) : error;
      });
    });
  }

  close(): void {
    this.#turns.close();
  }
}
