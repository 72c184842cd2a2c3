/** `deno task bench:tables`: lookups a second in the library, and the bend-table function's start and memory (Linux). */
import { bendRule } from "../../lib/mod.ts";
import { inProject, scratchFolder, textOf } from "../helpers.ts";

const LOOKUPS = 3_000_000;

for (const table of ["example-grid", "example-inventor", "example-ratio", "standard-2", "din-6935"]) {
  const rule = await bendRule({ table }), start = performance.now();
  let total = 0;
  for (let i = 0; i < LOOKUPS; i++) {
    total += rule.allowance(table === "example-inventor" ? 2 : 1 + i % 200 / 100, 1 + i % 397 / 100, 50 + i % 80);
  }
  console.log(
    `${table}: ${(LOOKUPS / (performance.now() - start) / 1000).toFixed(1)} million lookups a second (mean ${
      (total / LOOKUPS).toFixed(3)
    })`,
  );
}

for (const table of ["example-list", "din-6935"]) {
  using folder = scratchFolder();
  const start = performance.now(), env = { PORT: "0", HOST: "127.0.0.1", MIDFOLD_DATA: folder.path };
  const child = new Deno.Command(Deno.execPath(), {
    args: ["run", "-A", "functions/bend-tables/index.ts"],
    cwd: inProject(""),
    env,
    stdout: "piped",
  }).spawn();
  const [origin] = /http:\S+/.exec(textOf((await child.stdout.getReader().read()).value));
  const allowance =
      await (await fetch(`${origin}/v1/bend-allowance?thickness=2&radius=3&table=${table}&field=allowance`)).text(),
    seconds = (performance.now() - start) / 1000;
  const [, peak] = /VmHWM:\s+(\d+)/.exec(Deno.readTextFileSync(`/proc/${child.pid}/status`));
  console.log(
    `function with ${table}: answered ${allowance} after ${seconds.toFixed(2)} s, peak memory ${
      (peak * 1024 / 1e6).toFixed(0)
    } MB`,
  );
  child.kill();
  await child.status;
}
