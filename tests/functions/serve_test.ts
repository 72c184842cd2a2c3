import assert from "node:assert/strict";
import { midsurface } from "../../lib/mod.ts";
import { BRACKET, inProject, scratchFolder, textOf } from "../helpers.ts";
import { command, launch } from "../service/serving.ts";

const STAGES = [
  "defeature",
  "midsurface",
  "validate",
  "pipeline",
  "inspect",
  "unfold",
  "midcurve",
  "topology",
  "build",
  "repair",
];

async function bodyFor(stage) {
  if (stage === "midcurve") return JSON.stringify({ outer: [[0, 0], [40, 0], [40, 2], [0, 2]], outputs: ["dxf"] });
  if (stage === "topology") return JSON.stringify({ counts: { f: 2, e: 6, v: 6, b: 1, w: 0 } });
  if (stage === "build") return Deno.readFileSync(inProject("fixtures/bracket.json"));
  if (stage !== "validate") return BRACKET;
  const surface = (await midsurface(BRACKET)).files[0].bytes;
  return JSON.stringify({ solidBase64: BRACKET.toBase64(), midsurfaceBase64: surface.toBase64() });
}

for (const [entry, served] of [...STAGES.map((stage) => [`${stage}/index.ts`, [stage]]), ["main.ts", STAGES]]) {
  Deno.test(`functions/${entry} serves ${served.join(", ")} and no other stage`, async () => {
    using folder = scratchFolder();
    await using server = await launch(entry, { MIDFOLD_DATA: folder.path });
    const { origin } = server;
    assert.deepEqual(await (await fetch(`${origin}/healthz`)).json(), { status: "ok" });
    for (const stage of STAGES) {
      const response = await fetch(`${origin}/v1/${stage}`, { method: "POST", body: await bodyFor(stage) });
      const { files = [] } = await response.json();
      assert.equal(response.status, served.includes(stage) ? 200 : 404);
      assert.equal(files.length, Number(response.ok && stage !== "topology"));
      for (const { url, bytes } of files) assert.equal((await (await fetch(url)).bytes()).length, bytes);
    }
  });
}

Deno.test("it does not listen beyond loopback with no keys, unless told that it is open", async () => {
  using folder = scratchFolder();
  const { code, stderr } = await command(
    "main.ts",
    { HOST: "0.0.0.0", MIDFOLD_OPEN: "", MIDFOLD_DATA: folder.path },
    "piped",
  )
    .output();
  assert.equal(code, 1);
  assert.match(textOf(stderr), /MIDFOLD_OPEN=1/);
});

Deno.test("functions/bend-tables/index.ts serves the tables and calculators alone", async () => {
  using folder = scratchFolder();
  await using server = await launch("bend-tables/index.ts", { MIDFOLD_DATA: folder.path });
  const lookup = await fetch(`${server.origin}/v1/bend-allowance?thickness=1&radius=1&angle=90&field=setback`);
  const stage = await fetch(`${server.origin}/v1/unfold`, { method: "POST" });
  assert.deepEqual([await lookup.text(), (await stage.json()).status], ["2", 404]);
});
