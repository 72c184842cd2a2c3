import assert from "node:assert/strict";
import { midsurface } from "../../lib/mod.ts";
import { BRACKET, inProject, scratchFolder, textOf } from "../helpers.ts";

const STAGES = ["defeature", "midsurface", "validate", "pipeline", "inspect", "unfold", "midcurve", "topology"];

function launch(entry, env) {
  return new Deno.Command(Deno.execPath(), {
    args: ["run", "-A", `functions/${entry}`],
    cwd: inProject(""),
    env: { PORT: "0", HOST: "127.0.0.1", ...env },
    stdout: "piped",
    stderr: "piped",
  });
}

for (const [entry, served] of [...STAGES.map((stage) => [`${stage}/index.ts`, [stage]]), ["main.ts", STAGES]]) {
  Deno.test(`functions/${entry} serves ${served.join(", ")} and no other stage`, async () => {
    using folder = scratchFolder();
    const child = launch(entry, { MIDFOLD_DATA: folder.path }).spawn(), output = child.stdout.getReader();
    try {
      const [origin] = /http:\/\/127\.0\.0\.1:\d+/.exec(textOf((await output.read()).value));
      assert.deepEqual(await (await fetch(`${origin}/healthz`)).json(), { status: "ok" });
      for (const stage of STAGES) {
        const body = new FormData(),
          files = stage === "validate"
            ? { solid: BRACKET, midsurface: (await midsurface(BRACKET)).files[0].bytes }
            : { file: BRACKET };
        for (const [name, bytes] of Object.entries(files)) body.append(name, new Blob([bytes]));
        const response = await fetch(`${origin}/v1/${stage}`, { method: "POST", body }), report = await response.json();
        assert.equal(response.status, served.includes(stage) ? 200 : 404);
        if (response.ok) assert.equal((await (await fetch(report.files[0].url)).bytes()).length, report.files[0].bytes);
      }
    } finally {
      child.kill();
      await Promise.all([child.status, output.cancel(), child.stderr.cancel()]);
    }
  });
}

Deno.test("it does not listen beyond loopback unless told that it is open", async () => {
  using folder = scratchFolder();
  const { code, stderr } = await launch("main.ts", { HOST: "0.0.0.0", MIDFOLD_OPEN: "", MIDFOLD_DATA: folder.path })
    .output();
  assert.equal(code, 1);
  assert.match(textOf(stderr), /MIDFOLD_OPEN=1/);
});
