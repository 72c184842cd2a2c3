import type { RefusalData } from "../lib/refusal.ts";
import type { Upload } from "./desk.ts";
import { make, note } from "./dom.ts";

/** A refusal of the server's, with what is at fault. */
export class Problem extends Error {
  readonly refusal: RefusalData;
  /** The body of an assembly that it is about, if the page asked for one. */
  body?: number;

  constructor(refusal: Pick<RefusalData, "detail">) {
    super(refusal.detail);
    this.refusal = { code: "internal", ...refusal };
  }
}

export function savedKey(): string | null {
  return sessionStorage.getItem("midfold-key");
}

let asking: Promise<boolean> | undefined;

function askForKey(reason: string): Promise<boolean> {
  const input = make("input", { type: "password", required: true, pattern: " *[!-~]+ *" });
  const form = make(
    "form",
    { method: "dialog" },
    make("p", {}, reason),
    make("label", { className: "field" }, "API key", input),
    make("button", { className: "primary", value: "use" }, "Use this key"),
  );
  const dialog = document.body.appendChild(make("dialog", { ariaLabel: "API key" }, form));
  dialog.showModal();
  return new Promise((resolve) =>
    dialog.addEventListener("close", () => {
      if (dialog.returnValue) sessionStorage.setItem("midfold-key", input.value.trim());
      dialog.remove();
      asking = undefined;
      resolve(Boolean(dialog.returnValue));
    })
  );
}

/** A successful response. Paths are relative, so a proxy's prefix and a public address for links do not matter. */
export async function call(path: string, init: RequestInit = {}): Promise<Response> {
  const key = savedKey();
  const response = await fetch(path, { ...init, headers: key ? { "X-API-Key": key } : {} }).catch((error) => {
    throw init.signal?.aborted
      ? error
      : new Problem({ detail: "The server cannot be reached. Check that it is running, and try again." });
  });
  if (response.ok) return response;
  const reason = key
    ? "The server did not accept that key."
    : "This server needs a key. It is kept until you close the tab.";
  if (response.status === 401 && await (asking ??= askForKey(reason))) return call(path, init);
  throw new Problem(
    await response.json().catch(() => ({ detail: `The server answered ${response.status}. Try again.` })),
  );
}

/** Runs a stage as a job, telling of its progress. The signal cancels it. */
export async function runJob(
  stage: string,
  files: Readonly<Record<string, Upload>>,
  options: URLSearchParams,
  signal: AbortSignal,
  progress: (step: string) => void,
): Promise<Response> {
  const query = new URLSearchParams(options);
  const body = new FormData();
  for (const [field, { name, source }] of Object.entries(files)) {
    if (source instanceof Blob) body.set(field, source, name);
    else query.set(`${field}Id`, source);
  }
  // This one request is not aborted, for its answer names the job to cancel.
  let response = await call(`v1/${stage}?${query}&wait=0.3`, { method: "POST", body: [...body].length ? body : null });
  const path = `v1/jobs/${response.headers.get("Midfold-Job")}`;
  try {
    while (response.status === 202) {
      const job = await response.json();
      signal.throwIfAborted();
      progress(job.progress);
      response = await call(`${path}?wait=0.5`, { signal });
    }
  } catch (error) {
    if (signal.aborted) call(path, { method: "DELETE" }).catch(() => {});
    throw error;
  }
  signal.throwIfAborted();
  return response;
}

export function complaint(error: unknown): HTMLElement {
  return note("bad", error instanceof Problem ? error.message : `The page failed: ${error}`);
}
