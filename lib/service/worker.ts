/** The entry of a geometry worker. It runs one task at a time for `pool.ts`. */
import { Refusal } from "../refusal.ts";
import { STAGES } from "../stages/all.ts";
import { runStage } from "../stages/run_stage.ts";
import type { Reply, Task } from "./pool.ts";

const scope = self as unknown as {
  onmessage(event: MessageEvent<Task>): void;
  postMessage(reply: Reply, transfer?: Transferable[]): void;
};

/** Memory that collecting garbage will not give back: the kernel's heap leaks, and never shrinks. */
function memory(): number {
  const { heapUsed, external } = Deno.memoryUsage();
  return heapUsed + external;
}

scope.onmessage = async ({ data: { stage, input, options, limits } }) => {
  try {
    const result = await runStage(STAGES.get(stage)!, input, options, {
      limits,
      progress: (step) => scope.postMessage({ step }),
    });
    scope.postMessage({ result, memory: memory() }, result.files.map(({ bytes }) => bytes.buffer));
  } catch (error) {
    if (error instanceof Refusal) scope.postMessage({ refusal: error.data, memory: memory() });
    else scope.postMessage({ bug: error instanceof Error ? error.stack ?? error.message : String(error) });
  }
};
