/** `deno task midfold STAGE FILE… [--option value] [-o OUT]`. */
import { startWorker } from "./service/pool.ts";

if (import.meta.main) {
  // The worker and this process each take as long to load as a small part takes to do, so they load side by side.
  const early = Deno.args.length > 1 && Deno.args[0] !== "serve" ? startWorker() : undefined;
  const { main } = await import("./command/main.ts");
  const status = await main(Deno.args, early);
  early?.kill("SIGKILL");
  if (status !== undefined) Deno.exit(status);
}
