import assert from "node:assert/strict";
import { midsurface } from "../../lib/mod.ts";
import { BRACKET, inProject, scratchFolder, textOf } from "../helpers.ts";

const STAGES = ["defeature", "midsurface", "validate", "pipeline", "inspect", "unfold", "midcurve", "topology"];

async function bodyFor(stage) {
  if (stage === "midcurve") return JSON.stringify({ outer: [[0, 0], [40, 0], [40, 2], [0, 2]], outputs: ["dxf"] });
  if (stage === "topology") return JSON.stringify({ counts: { f: 2, e: 6, v: 6, b: 1, w: 0 } });
  if (stage !== "validate") return BRACKET;
  const surface = (await midsurface(BRACKET)).files[0].bytes;
  return JSON.stringify({ solidBase64: BRACKET.toBase64(), midsurfaceBase64: surface.toBase64() });
}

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
        const response = await fetch(`${origin}/v1/${stage}`, { method: "POST", body: await bodyFor(stage) });
        const { files = [] } = await response.json();
        assert.equal(response.status, served.includes(stage) ? 200 : 404);
        assert.equal(files.length, Number(response.ok && stage !== "topology"));
        for (const { url, bytes } of files) assert.equal((await (await fetch(url)).bytes()).length, bytes);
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
