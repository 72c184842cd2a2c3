/**
 * One HTTP/1.1 exchange with an address that has been checked, so that a second look-up cannot lead elsewhere. `fetch`
 * cannot be told the address, and on the Deno of edge hosts `node:https` then cannot check the certificate's name.
 */
import { Buffer } from "node:buffer";
import parsing from "http-parser-js";

export interface Message {
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: string;
}

export interface HttpAnswer {
  readonly status: number;
  /** By name in lower case. */
  readonly headers: ReadonlyMap<string, string>;
  /** It throws if the connection ends before the body does. */
  readonly body: AsyncIterable<Uint8Array>;
}

/** No connection was made, so another address may be tried. */
export class Unreached extends Error {}

const { HTTPParser } = parsing;
const CONNECT_MS = 5000;
const READ_BYTES = 1 << 16;
const SWITCHING_PROTOCOLS = 101;

export const hostOf = (url: URL): string => url.hostname.replace(/^\[|\]$/g, "");
export const portOf = (url: URL): number => Number(url.port) || (url.protocol === "https:" ? 443 : 80);

export function unescaped(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

export function untilAborted<T>(promise: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    const abort = (): void => reject(signal.reason);
    if (signal.aborted) abort();
    signal.addEventListener("abort", abort);
    promise.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
  });
}

/** The connection, which the signal closes. */
function closedBy<Connection extends Deno.Conn>(signal: AbortSignal, connection: Connection): Connection {
  const close = (): void => {
    try {
      connection.close();
    } catch {
      // TLS has taken it over.
    }
  };
  if (signal.aborted) close();
  else signal.addEventListener("abort", close);
  return connection;
}

async function connect(url: URL, address: string, signal: AbortSignal): Promise<Deno.Conn> {
  const slow = new AbortController();
  const timer = setTimeout(() => slow.abort(new Error("ETIMEDOUT")), CONNECT_MS);
  const connecting = Deno.connect({ hostname: address, port: portOf(url) }).then((plain) => closedBy(signal, plain));
  const plain = await untilAborted(connecting, AbortSignal.any([signal, slow.signal])).catch((error) => {
    throw new Unreached(error.code ?? error.message);
  }).finally(() => clearTimeout(timer));
  return url.protocol === "https:" ? closedBy(signal, await Deno.startTls(plain, { hostname: hostOf(url) })) : plain;
}

/** A URL's parts hold no line break, and the headers are Midfold's own. */
function requestBytes(url: URL, { headers, body }: Message): Uint8Array {
  const signIn = Buffer.from(`${unescaped(url.username)}:${unescaped(url.password)}`).toString("base64");
  const fields = {
    "Host": url.host,
    "User-Agent": "Midfold",
    "Accept": "*/*",
    "Connection": "close",
    ...(url.username || url.password) && { "Authorization": `Basic ${signIn}` },
    ...body !== undefined && { "Content-Length": Buffer.byteLength(body) },
    ...headers,
  };
  const start = `${body === undefined ? "GET" : "POST"} ${url.pathname}${url.search} HTTP/1.1`;
  const lines = [start, ...Object.entries(fields).map(([name, value]) => `${name}: ${value}`), "", body ?? ""];
  return new TextEncoder().encode(lines.join("\r\n"));
}

async function readAnswer(connection: Deno.Conn, signal: AbortSignal): Promise<HttpAnswer> {
  const parser = new HTTPParser(HTTPParser.RESPONSE);
  const chunks: Uint8Array[] = [];
  let head: Omit<HttpAnswer, "body"> | undefined;
  let isWhole = false;
  parser[HTTPParser.kOnHeadersComplete] = ({ statusCode: status, headers }) => {
    if (status === SWITCHING_PROTOCOLS) throw new Error("it gave no answer that can be used");
    const fields = headers.flatMap((name, i) => i % 2 ? [] : [[name.toLowerCase(), headers[i + 1]] as const]);
    if (status >= 200) head ??= { status, headers: new Map(fields) };
  };
  parser[HTTPParser.kOnBody] = (chunk, start, length) =>
    void (isWhole || chunks.push(chunk.subarray(start, start + length)));
  parser[HTTPParser.kOnMessageComplete] = () => void (isWhole = head !== undefined);

  const buffer = new Uint8Array(READ_BYTES);
  const readMore = async (): Promise<void> => {
    const count = await untilAborted(connection.read(buffer), signal);
    const fault = count === null ? parser.finish() : parser.execute(Buffer.from(buffer.subarray(0, count)));
    if (!isWhole && (count === null || fault instanceof Error)) {
      throw new Error("its answer is cut short or is no HTTP");
    }
  };
  while (!head) await readMore();
  async function* body(): AsyncGenerator<Uint8Array> {
    yield* chunks.splice(0);
    while (!isWhole) {
      await readMore();
      yield* chunks.splice(0);
    }
  }
  return { ...head as Omit<HttpAnswer, "body">, body: body() };
}

/** The connection stays open until the signal. */
export async function exchange(url: URL, address: string, message: Message, signal: AbortSignal): Promise<HttpAnswer> {
  const connection = await connect(url, address, signal);
  for (let rest = requestBytes(url, message); rest.length;) {
    rest = rest.subarray(await untilAborted(connection.write(rest), signal));
  }
  return readAnswer(connection, signal);
}
