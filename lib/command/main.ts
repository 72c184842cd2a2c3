import type { ChildProcess } from "node:child_process";
import manifest from "../../package.json" with { type: "json" };
import { Refusal } from "../refusal.ts";
import { didYouMean, quoted } from "../words.ts";
import { calculate } from "./calculate.ts";
import { run } from "./run.ts";
import { complain } from "./terminal.ts";
import { COMMANDS, SERVE_USAGE, usage } from "./usage.ts";
import { parse, parseServe } from "./words.ts";

/**
 * The exit status: 0 for success, 1 for a refusal or an invalid result, 2 for a mistake in the command. A server has
 * none, and goes on running.
 */
export async function main([name, ...words]: readonly string[], early?: ChildProcess): Promise<number | undefined> {
  const stage = COMMANDS.get(name);
  if (!name || name === "help" || [name, ...words].some((word) => word === "--help" || word === "-h")) {
    const topic = name === "help" ? words[0] : name;
    console.log(topic === "serve" ? SERVE_USAGE : usage(COMMANDS.get(topic)));
    return name ? 0 : 2;
  }
  if (["--version", "-v", "-V", "version"].includes(name)) {
    console.log(`midfold ${manifest.version}`);
    return 0;
  }
  try {
    if (name === "serve") return await startServer(parseServe(words));
    if (!stage) {
      const hint = didYouMean(name, [...COMMANDS.keys(), "serve", "--version"]) || " See --help.";
      throw new Refusal("badOption", `There is no stage ${quoted(name)}.${hint}`);
    }
    return await ("inputs" in stage ? run(stage, parse(stage, words), early) : calculate(stage, parse(stage, words)));
  } catch (error) {
    complain(error, words.includes("--json"));
    return error instanceof Refusal && (error.status === 422 || error.status >= 500) ? 1 : 2;
  }
}

async function startServer(flags: Record<string, string>): Promise<undefined> {
  const [{ serve }, { ALL_ROUTES }] = await Promise.all([
    import("../service/serve.ts"),
    import("../service/all_routes.ts"),
  ]);
  await serve("main", ALL_ROUTES, { ...Deno.env.toObject(), ...flags });
}
