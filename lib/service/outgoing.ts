/** Requests to addresses that callers give. They must not become a way into the server's own network. */
import ipaddr from "ipaddr.js";
import { joined } from "../collections.ts";
import { Refusal } from "../refusal.ts";
import { isPermitted } from "../runtime.ts";
import { requireSize } from "../stages/run_stage.ts";
import {
  exchange,
  hostOf,
  type HttpAnswer,
  type Message,
  portOf,
  unescaped,
  Unreached,
  untilAborted,
} from "./exchange.ts";
import type { Settings } from "./settings.ts";

/** A host name's addresses. */
export type Resolver = (host: string) => Promise<string[]>;

const systemResolver: Resolver = async (host) => {
  const { lookup } = await import("node:dns/promises");
  return (await lookup(host, { all: true })).map(({ address }) => address);
};

const MOST_REDIRECTS = 5;
const LONGEST_URL = 8192;
const LOOKUP_SECONDS = 5;

export function isPublic(address: string): boolean {
  const parsed = ipaddr.process(address);
  return parsed.range() === "unicast" && (parsed.kind() === "ipv4" || parsed.match(ipaddr.parseCIDR("2000::/3")));
}

/** An option's value as an address. Messages name only its host, since the rest often holds a token. */
export function urlOf(value: unknown, option: string, base?: URL): URL {
  const url = typeof value === "string" && value.length <= LONGEST_URL ? URL.parse(value, base) : null;
  if (url && /^https?:$/.test(url.protocol)) return url;
  if (base) throw new Refusal("fetchFailed", `${option} redirects to no http or https address.`, { option });
  throw new Refusal("badOption", `${option} must be an http or https address, up to ${LONGEST_URL} characters.`, {
    option,
  });
}

function nameOf(url: URL, { headers }: HttpAnswer): string | undefined {
  const disposition = headers.get("content-disposition") ?? "";
  const encoded = /filename\*=UTF-8''([^;]+)/i.exec(disposition)?.[1];
  const name = encoded ? unescaped(encoded) : /filename="?([^";]+)/i.exec(disposition)?.[1];
  return (name ?? unescaped(url.pathname.replace(/.*\//, ""))).slice(-200) || undefined;
}

/** The guard needs to look a name up and connect to the address. A host that allows only `fetch` cannot keep it. */
function requireSockets(option: string): void {
  if (typeof Deno.connect === "function" && isPermitted({ name: "net" })) return;
  const cause = "it does not let Midfold check where an address leads";
  throw new Refusal("notOnThisHost", `${option} is off on this host, for ${cause}. Send files in the request itself.`, {
    option,
  });
}

export class Outgoing {
  constructor(
    readonly settings: Pick<Settings, "allowHosts" | "fetchSeconds" | "limits">,
    readonly resolve: Resolver = systemResolver,
  ) {}

  #allows(url: URL, address: string): boolean {
    const parsed = ipaddr.process(address);
    const names = [url.hostname, `${url.hostname}:${portOf(url)}`];
    return isPublic(address) || this.settings.allowHosts.some((entry) => {
      if (!ipaddr.isValidCIDR(entry)) return names.includes(entry);
      const [network, bits] = ipaddr.parseCIDR(entry);
      return network.kind() === parsed.kind() && parsed.match(network, bits);
    });
  }

  async #addressesOf(url: URL, option: string, signal: AbortSignal): Promise<string[]> {
    requireSockets(option);
    const host = hostOf(url);
    const addresses = ipaddr.isValid(host) ? [host] : await untilAborted(this.resolve(host), signal);
    if (addresses.every((address) => this.#allows(url, address))) return addresses;
    throw new Refusal(
      "privateAddress",
      `${option} leads to ${
        url.host.slice(0, 100)
      }, a private address. The server's operator can list it in MIDFOLD_ALLOW_HOSTS.`,
      { option },
    );
  }

  async #send(url: URL, option: string, message: Message, signal: AbortSignal): Promise<HttpAnswer> {
    let failure: unknown = new Error("its name has no address");
    for (const address of await this.#addressesOf(url, option, signal)) {
      try {
        return await exchange(url, address, message, signal);
      } catch (error) {
        if (!(error instanceof Unreached)) throw error;
        failure = error;
      }
    }
    throw failure;
  }

  /** Does `work` within the time allowed, and turns any failure of the network into a refusal. */
  async #within<T>(
    seconds: number,
    { host }: URL,
    option: string,
    given: AbortSignal | undefined,
    work: (signal: AbortSignal) => Promise<T>,
  ): Promise<T> {
    const ending = new AbortController();
    const timer = setTimeout(() => ending.abort(), 1000 * seconds);
    try {
      return await work(AbortSignal.any([ending.signal, ...given ? [given] : []]));
    } catch (error) {
      given?.throwIfAborted();
      if (error instanceof Refusal) throw error;
      const { code, message } = error as NodeJS.ErrnoException;
      const cause = ending.signal.aborted
        ? `it took over ${seconds} s`
        : code === "ENOTFOUND"
        ? "there is no such host"
        : code ?? message;
      throw new Refusal("fetchFailed", `The request to ${host.slice(0, 100)} for ${option} failed: ${cause}.`, {
        option,
      });
    } finally {
      clearTimeout(timer);
      ending.abort();
    }
  }

  /** Refuses now an address that would be refused later. */
  async check(url: URL, option: string): Promise<void> {
    await this.#within(LOOKUP_SECONDS, url, option, undefined, (signal) => this.#addressesOf(url, option, signal));
  }

  download(
    first: URL,
    option: string,
    given?: AbortSignal,
    checkSize: (bytes: number) => void = (bytes) => requireSize(bytes, this.settings.limits),
  ): Promise<{ bytes: Uint8Array<ArrayBuffer>; name?: string }> {
    const { fetchSeconds } = this.settings;
    const failed = (detail: string): Refusal => new Refusal("fetchFailed", detail, { option });
    return this.#within(fetchSeconds, first, option, given, async (signal) => {
      for (let url = first, redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
        const response = await this.#send(url, option, {}, signal);
        const { status, headers } = response;
        if (status >= 300 && status < 400 && headers.has("location")) {
          url = urlOf(headers.get("location"), option, url);
          continue;
        }
        if (status !== 200) {
          throw failed(
            `${option} answered ${status}. It must be a direct link that needs no sign-in and has not expired.`,
          );
        }
        checkSize(Number(headers.get("content-length")));
        const chunks: Uint8Array[] = [];
        let length = 0;
        for await (const chunk of response.body) {
          checkSize(length += chunk.length);
          chunks.push(chunk);
        }
        signal.throwIfAborted();
        return { bytes: joined(chunks), name: nameOf(url, response) };
      }
      throw failed(`${option} redirects more than ${MOST_REDIRECTS} times. Give the file's own address.`);
    });
  }

  /** Posts a callback. It follows no redirect and reads no body. */
  post(
    url: URL,
    message: Required<Message>,
    seconds: number,
    given?: AbortSignal,
  ): Promise<{ status: number; retryAfter?: string }> {
    return this.#within(seconds, url, "callbackUrl", given, async (signal) => {
      const { status, headers } = await this.#send(url, "callbackUrl", message, signal);
      return { status, retryAfter: headers.get("retry-after") };
    });
  }
}
