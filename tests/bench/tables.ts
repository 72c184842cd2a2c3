/** `deno task bench:tables`: lookups a second in the library, and the bend-table function's start and memory (Linux). */
import { bendRule } from "../../lib/mod.ts";
import { startServer } from "./server.ts";

const LOOKUPS = 3_000_000;

for (const table of ["example-grid", "example-inventor", "example-ratio", "standard-2", "din-6935"]) {
  const rule = await bendRule({ table });
  const start = performance.now();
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
  const start = performance.now();
  await using server = await startServer("bend-tables/index.ts");
  const allowance =
    await (await fetch(`${server.origin}/v1/bend-allowance?thickness=2&radius=3&table=${table}&field=allowance`))
      .text();
  const seconds = (performance.now() - start) / 1000;
  const peak = server.memory("VmHWM").server;
  console.log(
    `function with ${table}: answered ${allowance} after ${seconds.toFixed(2)} s, peak memory ${peak.toFixed(0)} MB`,
  );
}
