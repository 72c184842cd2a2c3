/** `deno task test:meshes [COUNT] [FIRST SEED]`: repairs that many broken models of each kind. */
import { DAMAGE } from "./models.ts";
import { holdsPromise } from "./promise.ts";

const [count = 100, first = 0] = Deno.args.map(Number);
for (const kind of Object.keys(DAMAGE)) {
  let passed = 0;
  let deviation = 0;
  for (let seed = first; seed < first + count; seed++) {
    try {
      deviation = Math.max(deviation, (await holdsPromise(kind, seed)).report.maxDeviation);
      passed++;
    } catch (error) {
      console.log(`${kind}, seed ${seed}: ${error.message.replace(/\s+/g, " ").slice(0, 200)}`);
      Deno.exitCode = 1;
    }
  }
  console.log(`${kind}: ${passed} of ${count} passed, at most ${deviation.toFixed(3)} mm from the input`);
}
