import { writeStep } from "../../lib/formats/step/write_step.ts";
import { BRANCHED } from "../branched_parts.ts";
import { inProject } from "../helpers.ts";
import { NOT_SHEETS, SHEETS } from "../parts.ts";
import { readBoth } from "./step_files.ts";

for (const { name } of Deno.readDirSync(inProject("fixtures"))) {
  if (!name.endsWith(".step")) continue;
  Deno.test(`both readers find the same in ${name}`, async () => {
    await readBoth(Deno.readTextFileSync(inProject(`fixtures/${name}`)));
  });
}

const MAKERS = new Map([
  ...Object.entries(NOT_SHEETS).map(([name, [, make]]) => [make, name]),
  ...[SHEETS, BRANCHED].flatMap(Object.entries).map(([name, { make }]) => [make, name]),
]);

for (const [make, name] of MAKERS) {
  Deno.test(`both readers find the same in the part ${name}`, async () => {
    await readBoth(writeStep(await make()));
  });
}
