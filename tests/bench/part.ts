import { resolve } from "node:path";
import { build } from "../../lib/mod.ts";
import { inProject } from "../helpers.ts";

/** The file that the command names, or else the sample tray, of 126 faces. */
export async function chosenPart() {
  if (Deno.args.length) return Deno.readFileSync(resolve(Deno.env.get("INIT_CWD") ?? ".", Deno.args[0]));
  return (await build(Deno.readFileSync(inProject("fixtures/tray.json")))).files[0].bytes;
}
