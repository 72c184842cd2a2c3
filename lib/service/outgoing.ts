/** Requests to addresses that callers give. They must not become a way into the server's own network. */
import { lookup } from "node:dns/promises";
import { type IncomingMessage, request as plainRequest } from "node:http";
import { request as secureRequest } from "node:https";
import { isIP } from "node:net";
import { joined } from "../collections.ts";
import ipaddr from "ipaddr.js";
import { Refusal } from "../refusal.ts";
import { requireSize } from "../stages/run_stage.ts";
import type { Settings } from "./settings.ts";

/** A host name's addresses. */
export type Resolver = (host: string) => Promise<string[]>;

const systemResolver: Resolver = async (host) => (await lookup(host, { all: true })).map(({ address }) => address);

const MOST_REDIRECTS = 5, LONGEST_URL = 8192, CONNECT_MS = 5000;
const UNREACHED = /^(ECONNREFUSED|ENETUNREACH|EHOSTUNREACH|EADDRNOTAVAIL|ETIMEDOUT)$/;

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

const hostOf = (url: URL): string => url.hostname.replace(/^\[|\]$/g, "");
const portOf = (url: URL): number => Number(url.port) || (url.protocol === "https:" ? 443 : 80);

function decoded(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function nameOf(url: URL, { headers }: IncomingMessage): string | undefined {
  const disposition = headers["content-disposition"] ?? "",
    encoded = /filename\*=UTF-8''([^;]+)/i.exec(disposition)?.[1];
  const name = encoded ? decoded(encoded) : /filename="?([^";]+)/i.exec(disposition)?.[1];
  return (name ?? decoded(url.pathname.replace(/.*\//, ""))).slice(-200) || undefined;
}

function untilAborted<T>(promise: Promise<T>, signal: AbortSignal): Promise<T> {
  signal.throwIfAborted();
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    signal.addEventListener("abort", abort);
    promise.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
  });
}

interface Message {
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: string;
}

/** It connects to the address that was checked, so that a second look-up cannot lead elsewhere. */
function exchange(
  url: URL,
  address: string,
  { headers, body }: Message,
  signal: AbortSignal,
): Promise<IncomingMessage> {
  return new Promise((resolve, reject) => {
    const request = (url.protocol === "https:" ? secureRequest : plainRequest)({
      host: address,
      port: portOf(url),
      path: url.pathname + url.search,
      servername: isIP(hostOf(url)) ? undefined : url.hostname,
      auth: url.username || url.password ? `${decoded(url.username)}:${decoded(url.password)}` : undefined,
      method: body === undefined ? "GET" : "POST",
      headers: { "Host": url.host, "User-Agent": "Midfold", "Accept": "*/*", ...headers },
      agent: false,
      signal,
    }, resolve);
    const timer = setTimeout(() => {
      if (request.socket?.connecting) request.destroy(Object.assign(new Error("no connection"), { code: "ETIMEDOUT" }));
    }, CONNECT_MS);
    request.on("error", reject).on("close", () => {
      clearTimeout(timer);
      // An answer of 101 closes the request with neither a response nor an error, and the signal then does nothing.
      reject(new Error("it gave no answer that can be used"));
    }).end(body);
  });
}

export class Outgoing {
  constructor(
    readonly settings: Pick<Settings, "allowHosts" | "fetchSeconds" | "limits">,
    readonly resolve: Resolver = systemResolver,
  ) {}

  #allows(url: URL, address: string): boolean {
    const parsed = ipaddr.process(address), names = [url.hostname, `${url.hostname}:${portOf(url)}`];
    return isPublic(address) || this.settings.allowHosts.some((entry) => {
      if (!ipaddr.isValidCIDR(entry)) return names.includes(entry);
      const [network, bits] = ipaddr.parseCIDR(entry);
      return network.kind() === parsed.kind() && parsed.match(network, bits);
    });
  }

  async #addressesOf(url: URL, option: string, signal: AbortSignal): Promise<string[]> {
    const host = hostOf(url), addresses = isIP(host) ? [host] : await untilAborted(this.resolve(host), signal);
    if (addresses.every((address) => this.#allows(url, address))) return addresses;
    throw new Refusal(
      "privateAddress",
      `${option} leads to ${
        url.host.slice(0, 100)
      }, a private address. The server's operator can list it in MIDFOLD_ALLOW_HOSTS.`,
      { option },
    );
  }

  async #send(url: URL, option: string, message: Message, signal: AbortSignal): Promise<IncomingMessage> {
    let failure: unknown = new Error("its name has no address");
    for (const address of await this.#addressesOf(url, option, signal)) {
      try {
        return await exchange(url, address, message, signal);
      } catch (error) {
        if (!UNREACHED.test((error as NodeJS.ErrnoException).code ?? "")) throw error;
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
    const ending = new AbortController(), timer = setTimeout(() => ending.abort(), 1000 * seconds);
    try {
      return await work(AbortSignal.any([ending.signal, ...given ? [given] : []]));
    } catch (error) {
      given?.throwIfAborted();
      if (error instanceof Refusal) throw error;
      const { code, message } = error as NodeJS.ErrnoException,
        cause = ending.signal.aborted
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
    await this.#within(CONNECT_MS / 1000, url, option, undefined, (signal) => this.#addressesOf(url, option, signal));
  }

  download(
    first: URL,
    option: string,
    given?: AbortSignal,
  ): Promise<{ bytes: Uint8Array<ArrayBuffer>; name?: string }> {
    const { fetchSeconds, limits } = this.settings,
      failed = (detail: string): Refusal => new Refusal("fetchFailed", detail, { option });
    return this.#within(fetchSeconds, first, option, given, async (signal) => {
      for (let url = first, redirects = 0; redirects <= MOST_REDIRECTS; redirects++) {
        const response = await this.#send(url, option, {}, signal), { statusCode = 0, headers } = response;
        response.on("error", () => {});
        if (statusCode >= 300 && statusCode < 400 && headers.location) {
          response.destroy();
          url = urlOf(headers.location, option, url);
          continue;
        }
        if (statusCode !== 200) {
          throw failed(
            `${option} answered ${statusCode}. It must be a direct link that needs no sign-in and has not expired.`,
          );
        }
        requireSize(Number(headers["content-length"]), limits);
        const chunks: Uint8Array[] = [];
        let length = 0;
        for await (const chunk of response) {
          requireSize(length += chunk.length, limits);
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
      const response = await this.#send(url, "callbackUrl", message, signal);
      response.on("error", () => {}).destroy();
      return { status: response.statusCode!, retryAfter: response.headers["retry-after"] };
    });
  }
}
