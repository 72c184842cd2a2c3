/** Who may do what: keys and their workspaces, or with no keys, this machine's own programs and pages. */
import { createHash, timingSafeEqual } from "node:crypto";
import type { Context, MiddlewareHandler } from "hono";
import { Refusal } from "../refusal.ts";
import { type ApiKey, isLoopback, type Settings } from "./settings.ts";
import { DEFAULT_WORKSPACE } from "./store/schema.ts";

export interface Env {
  readonly Bindings?: {
    /** The server chose where it listens, and checked that this is loopback or meant to be open. */
    readonly isBoundSafely?: boolean;
    /** The caller's address, if the host tells it. */
    readonly peer?: string;
  };
  /** `prefix` is the function's name with a slash before it, if the request's path starts so. */
  readonly Variables: { caller?: Omit<ApiKey, "key">; requestId: string; prefix: string };
}

/** In a time that tells nothing of either text. */
export function isSame(a: string, b: string): boolean {
  const [first, second] = [a, b].map((text) => createHash("sha256").update(text).digest());
  return timingSafeEqual(first, second);
}

function callerOf({ req }: Context, keys: readonly ApiKey[]): ApiKey | undefined {
  const inHeader = req.header("X-API-Key") || /^Bearer +(.+)/i.exec(req.header("Authorization") ?? "")?.[1];
  const given = inHeader ?? req.query("key");
  if (given === undefined) return undefined;
  const [caller] = keys.filter(({ key }) => isSame(key, given));
  if (caller && (inHeader || caller.readOnly)) return caller;
  throw new Refusal(
    "unauthorised",
    inHeader ? "The key is not one of this server's." : "Only a read-only key of this server's may go in the query.",
  );
}

const PROXY_HEADERS = ["Forwarded", "X-Forwarded-For", "X-Forwarded-Host", "X-Real-IP", "Via"];

/** A handler cannot know who else can reach it, so it answers only what comes straight from this machine. */
function requireOwnMachine({ req, env: { peer } = {} }: Context<Env>): void {
  const isNear = peer === undefined || isLoopback(peer.replace(/^::ffff:/, ""));
  if (isNear && isLoopback(new URL(req.url).hostname) && !PROXY_HEADERS.some((name) => req.header(name))) return;
  throw new Refusal(
    "forbidden",
    "Anyone who can reach this function could use it. Set MIDFOLD_API_KEYS, or MIDFOLD_OPEN=1 if that is meant.",
  );
}

/** Any page that the user opens can send requests to loopback, and can point its own name there. */
function requireOwnPage({ req }: Context, { open, publicUrl }: Settings): void {
  const { host, hostname } = new URL(req.url);
  const own = [host, ...publicUrl ? [new URL(publicUrl).host] : []];
  if (!open && !isLoopback(hostname) && host !== own[1]) {
    throw new Refusal(
      "forbidden",
      "This server has no keys, so it answers only to localhost. Set MIDFOLD_API_KEYS, or MIDFOLD_PUBLIC_URL to the address in use.",
    );
  }
  const origin = req.header("Origin");
  const isForeign = origin === undefined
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
    if (!keys.length && !settings.open && !context.env?.isBoundSafely) requireOwnMachine(context);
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
