/** `deno task bench:growth holes|notches|bodies [STAGE…]`: each stage's time and memory at two sizes, in a process each. */
import { STAGES } from "../../lib/stages/all.ts";
import { runStage } from "../../lib/stages/run_stage.ts";
import { scratchFolder, stepOf } from "../helpers.ts";
import { assorted, notched, perforated } from "./plates.ts";
import { peakMegabytes, printTable } from "./readings.ts";

const MODELS = { holes: [perforated, 500], notches: [notched, 200], bodies: [assorted, 100] };
const CASES = {
  inspect: ["inspect", {}],
  defeature: ["defeature", { maxSize: 8 }],
  midsurface: ["midsurface", {}],
  mesh: ["midsurface", { format: "inp" }],
  validate: ["validate", {}],
  pipeline: ["pipeline", {}],
  unfold: ["unfold", {}],
  topology: ["topology", {}],
  repair: ["repair", {}],
};

if (Deno.args[0] === "--one") {
  const [, name, stem] = Deno.args;
  const [stage, options] = CASES[name];
  const [solid, midsurface] = ["", "-mid"].map((end) => ({ bytes: Deno.readFileSync(`${stem}${end}.step`) }));
  const start = performance.now();
  await runStage(STAGES.get(stage), { file: solid, solid, midsurface }, options);
  console.log(JSON.stringify([(performance.now() - start) / 1000, peakMegabytes()]));
} else {
  using folder = scratchFolder();
  const [model = "holes", ...chosen] = Deno.args;
  const [make, few] = MODELS[model];
  const counts = [few, 10 * few];
  const stems = [];
  for (const count of counts) {
    const bytes = stepOf(make(count));
    const stem = `${folder.path}/${count}`;
    Deno.writeFileSync(`${stem}.step`, bytes);
    Deno.writeFileSync(
      `${stem}-mid.step`,
      (await runStage(STAGES.get("midsurface"), { file: { bytes } })).files[0].bytes,
    );
    stems.push(stem);
  }
  const rows = (chosen.length ? chosen : Object.keys(CASES)).map((name) => {
    const [few, many] = stems.map((stem) => {
      const args = ["run", "-A", import.meta.filename, "--one", name, stem];
      const { stdout } = new Deno.Command(Deno.execPath(), { args, stderr: "inherit" }).outputSync();
      return JSON.parse(new TextDecoder().decode(stdout));
    });
    return [
      name,
      ...[0, 1].flatMap((k) => [few[k].toFixed(k ? 0 : 2), many[k].toFixed(k ? 0 : 2), (many[k] / few[k]).toFixed(1)]),
    ];
  });
  printTable(
    ["Stage", ...["s", "MB"].flatMap((unit) => [...counts.map((count) => `${count}, ${unit}`), "Ratio"])],
    rows,
  );
}
