import assert from "node:assert/strict";
import { inProject, textOf } from "../helpers.ts";

Deno.test("a sheet goes through every stage without the kernel", async () => {
  const script = `
    import * as midfold from "./lib/mod.ts";
    import { loadedLean } from "./lib/kernel/lean.ts";
    const file = Deno.readFileSync("fixtures/bracket.step"), readers = [];
    for (const stage of ["inspect", "defeature", "midsurface", "unfold", "pipeline"]) readers.push((await midfold[stage](file)).report.reader);
    console.log(JSON.stringify([...new Set(readers), await Promise.try(loadedLean).then(() => "loaded", () => "not loaded")]));`;
  const { stdout } = await new Deno.Command(Deno.execPath(), {
    args: ["eval", script],
    cwd: inProject(""),
    stderr: "inherit",
  }).output();
  assert.deepEqual(JSON.parse(textOf(stdout)), ["direct", "not loaded"]);
});
