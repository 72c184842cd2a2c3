import { dirname, resolve } from "node:path";
import { Refusal } from "../refusal.ts";
import { quoted } from "../words.ts";
import { requireSize } from "../stages/run_stage.ts";
import type { Limits } from "../stages/stage.ts";

/** `deno task` runs in the project's folder, and says in INIT_CWD where it was called. */
export const located = (path: string): string => resolve(Deno.env.get("INIT_CWD") ?? ".", path);

export function isFolder(path: string): boolean {
  try {
    return /[/\\]$/.test(path) || Deno.statSync(located(path)).isDirectory;
  } catch {
    return false;
  }
}

export async function readFile(path: string, limits: Limits): Promise<{ bytes: Uint8Array; name: string }> {
  try {
    requireSize((await Deno.stat(located(path))).size, limits);
    return { bytes: await Deno.readFile(located(path)), name: path };
  } catch (error) {
    throw error instanceof Refusal
      ? error
      : new Refusal("missingFile", `${quoted(path)} cannot be read: ${causeOf(error)}.`);
  }
}

export async function write(path: string, bytes: Uint8Array): Promise<void> {
  try {
    await Deno.mkdir(dirname(located(path)), { recursive: true });
    await Deno.writeFile(located(path), bytes);
  } catch (error) {
    throw new Refusal("badOption", `${quoted(path)} cannot be written: ${causeOf(error)}.`);
  }
}

function causeOf(error: unknown): string {
  return (error as Error).message.replace(/ \(os error.*/s, "");
}
