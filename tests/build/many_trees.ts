/** `deno task test:trees [COUNT] [FIRST]`: checks random trees until COUNT of them have been built. */
import { tryTree } from "./round_trip.ts";

const [count = 1000, first = 0] = Deno.args.map(Number);
const tally = { passed: 0, failed: 0, badTree: 0, collision: 0 };
for (let seed = first; tally.passed + tally.failed < count; seed++) {
  tally[
    await tryTree(seed).then((refusal) => refusal?.code ?? "passed", ({ message }) => (console.log(message), "failed"))
  ]++;
}
console.log(tally);
Deno.exitCode = tally.failed ? 1 : 0;
