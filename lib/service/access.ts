/** Who may do what: keys and their workspaces, or with no keys, this machine's own programs and pages. */
import { createHash, timingSafeEqual } from "node:crypto";
import type { Context, MiddlewareHandler } from "hono";
import { Refusal } from "../refusal.ts";
import { type ApiKey, isLoopback, type Settings } from "./settings.ts";
import { DEFAULT_WORKSPACE } from "./store/schema.ts";

export interface Env {
  readonly Variables: { caller?: Omit<ApiKey, "key">; requestId: string };
}

/** In a time that tells nothing of either text. */
export function isSame(a: string, b: string): boolean {
  const [first, second] = [a, b].map((text) => createHash("sha256").update(text).digest());
  return timingSafeEqual(first, second);
}

function callerOf({ req }: Context, keys: readonly ApiKey[]): ApiKey | undefined {
  const inHeader = req.header("X-API-Key") || /^Bearer +(.+)/i.exec(req.header("Authorization") ?? "")?.[1],
    given = inHeader ?? req.query("key");
  if (given === undefined) return undefined;
  const [caller] = keys.filter(({ key }) => isSame(key, given));
  if (caller && (inHeader || caller.readOnly)) return caller;
  throw new Refusal(
    "unauthorised",
    inHeader ? "The key is not one of this server's." : "Only a read-only key of this server's may go in the query.",
  );
}

/** Any page that the user opens can send requests to loopback, and can point its own name there. */
function requireOwnPage({ req }: Context, { open, publicUrl }: Settings): void {
  const { host, hostname } = new URL(req.url), own = [host, ...publicUrl ? [new URL(publicUrl).host] : []];
  if (!open && !isLoopback(hostname) && host !== own[1]) {
    throw new Refusal(
      "forbidden",
      "This server has no keys, so it answers only to localhost. Set MIDFOLD_API_KEYS, or MIDFOLD_PUBLIC_URL to the address in use.",
    );
  }
  const origin = req.header("Origin"),
    isForeign = origin === undefined
      ? /^(cross|same)-site$/.test(req.header("Sec-Fetch-Site") ?? "")
      : !own.includes(URL.parse(origin)?.host ?? "");
  // Following a link shows the answer to the user and not to the page.
  if (isForeign && !(req.method === "GET" && req.header("Sec-Fetch-Dest") === "document")) {
    throw new Refusal(
      "forbidden",
      "This server has no keys, so pages of other origins cannot use it. Set MIDFOLD_API_KEYS.",
    );
  }
}

/** Finds the caller, if any. Each route then asks for the workspace. */
export function identify(settings: Settings): MiddlewareHandler<Env> {
  return (context, next) => {
    const { keys } = settings;
    if (!keys.length) requireOwnPage(context, settings);
    context.set("caller", keys.length ? callerOf(context, keys) : { workspace: DEFAULT_WORKSPACE, readOnly: false });
    return next();
  };
}

/** The caller's workspace. A read-only key will do only for `lookups`. */
export function workspaceOf(context: Context<Env>, need: "lookups" | "all" = "all"): string {
  const caller = context.get("caller");
  if (!caller) throw new Refusal("unauthorised", "This server needs a key. Send it as a bearer token or in X-API-Key.");
  if (caller.readOnly && need === "all") {
    throw new Refusal("forbidden", "A read-only key only reads bend tables and allowances.");
  }
  return caller.workspace;
}
