import assert from "node:assert/strict";
import { textOf } from "../helpers.ts";

/** What a program prints. It must succeed. */
export async function run(command, args, cwd) {
  const { success, stdout, stderr } = await new Deno.Command(command, { args, cwd }).output();
  assert.ok(success, textOf(stdout).slice(-2000) + textOf(stderr));
  return textOf(stdout);
}
