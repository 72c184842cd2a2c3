/** The page on which a part is viewed. */
import type { ApiParameter } from "../lib/service/describe/operation.ts";
import { call, complaint, Problem, runJob } from "./api.ts";
import { byId, make, note, onFile } from "./dom.ts";
import { curlOf, fieldOf, isSettable } from "./options.ts";
import { Viewer } from "./viewer.ts";
import { VIEWS } from "./views.ts";

interface Upload {
  readonly id: string;
  readonly name: string;
}

const { paths } = await (await call("openapi.json")).json();
const form = byId<HTMLFormElement>("options");
const format = byId<HTMLSelectElement>("format");
const values = new Map<string, string>();
let view = VIEWS[0];
let part: Upload | undefined;
let surface: Upload | undefined;
let tables: string[] = [];
let work = new AbortController();
let viewer: Viewer | undefined;
try {
  viewer = new Viewer(byId("canvas"));
} catch {
  byId("canvas").replaceWith(
    note("warning", "This browser has no WebGL, so there is no picture. Reports and downloads work."),
  );
}

const parameters = (): ApiParameter[] => paths[`/v1/${view.stage}`].post.parameters;
const uploads = (): Record<string, Upload | undefined> =>
  view.stage === "validate" ? { solid: part, midsurface: surface } : { file: part };
const ids = (): Record<string, string> =>
  Object.fromEntries(Object.entries(uploads()).map(([field, file]) => [`${field}Id`, file!.id]));

function queryWith(more: Readonly<Record<string, string>>): URLSearchParams {
  const set = parameters().flatMap(({ name }) => values.get(name) ? [[name, values.get(name)!]] : []);
  return new URLSearchParams({ ...Object.fromEntries(set), ...more });
}

function showCurl(): void {
  const names = Object.entries(uploads()).map(([field, file]) => [field, file?.name ?? `${field}.step`]);
  byId("curl").textContent = curlOf(view.stage, queryWith({ format: format.value }), Object.fromEntries(names));
  byId("copy").textContent = "Copy";
}

function progress(step: string): void {
  byId("progress").textContent = `${step[0].toUpperCase()}${step.slice(1)}…`;
}

/** Does one thing at a time, with its progress and its error shown. A newer one cancels it. */
async function attempt(step: string, task: (signal: AbortSignal) => Promise<void>): Promise<void> {
  work.abort();
  const own = work = new AbortController();
  progress(step);
  byId("busy").hidden = false;
  byId("error").replaceChildren();
  for (const field of form.querySelectorAll("[aria-invalid]")) field.ariaInvalid = null;
  try {
    await task(own.signal);
  } catch (error) {
    if (own === work) {
      byId("error").replaceChildren(own.signal.aborted ? note("plain", "Cancelled.") : complaint(error));
    }
    const field = error instanceof Problem && form.elements.namedItem(error.option ?? "");
    if (field instanceof HTMLElement) field.ariaInvalid = "true";
  }
  if (own === work) byId("busy").hidden = true;
}

function showLegend(colours: ReadonlyMap<string, string>, bodies: readonly { name: string }[]): void {
  const layers = [...colours].filter(([layer]) => !bodies.some(({ name }) => name === layer));
  const kinds = new Map(
    layers.map(([layer, colour]) => [layer.replace(/^.*: /s, "").replace(/[A-Z]/g, " $&").toLowerCase(), colour]),
  );
  byId("legend").replaceChildren(...[...kinds].map(([kind, background]) => {
    const swatch = make("i");
    swatch.style.background = background;
    return make("li", {}, swatch, kind);
  }));
}

/** Nothing of an earlier result may stay beside another part, other options or a refusal. */
function clear(): void {
  viewer?.clear();
  for (const id of ["legend", "report"]) byId(id).replaceChildren();
}

async function run(signal: AbortSignal): Promise<void> {
  clear();
  if (!part) return;
  if (!Object.values(uploads()).every(Boolean)) {
    return byId("report").append(note("plain", "Choose a midsurface from any program, to check it against this part."));
  }
  const query = queryWith({ ...view.preview, ...ids(), outputs: "glb" });
  const report = await (await runJob(view.stage, query, signal, progress)).json();
  const glb = await (await call(`v1/files/${report.files[0].id}`, { signal })).arrayBuffer();
  const colours = await viewer?.show(glb, view.stage === "unfold");
  signal.throwIfAborted();
  showLegend(colours ?? new Map(), report.bodies);
  byId("report").append(
    ...view.describe(report as never),
    ...report.warnings.map((text: string) => note("warning", text)),
  );
}

function showView(): void {
  for (const [i, tab] of tabs.entries()) {
    Object.assign(tab, { ariaSelected: String(VIEWS[i] === view), tabIndex: VIEWS[i] === view ? 0 : -1 });
  }
  const settable = parameters().filter(isSettable);
  const field = (parameter: ApiParameter): HTMLElement => fieldOf(parameter, values, tables);
  // An option that was set in another view must not act here unseen.
  const isUsual = ({ name }: ApiParameter): boolean => view.usual.includes(name) || Boolean(values.get(name));
  byId("usual").replaceChildren(...settable.filter(isUsual).map(field));
  byId("rare").replaceChildren(...settable.filter((parameter) => !isUsual(parameter)).map(field));
  const formats = parameters().find(({ name }) => name === "format")!.schema.enum as string[];
  format.replaceChildren(...formats.map((name) => new Option(name.toUpperCase(), name)));
  byId("panel").ariaLabel = view.label;
  byId("second").hidden = view.stage !== "validate";
  byId("welcome").hidden = Boolean(part);
  form.hidden = byId("export").hidden = !part;
  showCurl();
}

async function upload(file: File, signal: AbortSignal): Promise<Upload> {
  const response = await call(`v1/files?${new URLSearchParams({ fileName: file.name })}`, {
    method: "POST",
    body: file,
    signal,
  });
  return { id: (await response.json()).id, name: file.name };
}

function open(read: () => File | Promise<File>): Promise<void> {
  return attempt("uploading", async (signal) => {
    part = await upload(await read(), signal);
    tables = (await (await call("v1/bend-tables")).json()).tables.map(({ name }: { name: string }) => name);
    byId("name").textContent = part.name;
    showView();
    await run(signal);
  });
}

async function download(signal: AbortSignal): Promise<void> {
  const response = await runJob(view.stage, queryWith({ ...ids(), format: format.value }), signal, progress);
  const name = decodeURIComponent(response.headers.get("Content-Disposition")!.split("''")[1]);
  const href = URL.createObjectURL(await response.blob());
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

const tabs = VIEWS.map((each, i) =>
  make("button", {
    role: "tab",
    onclick() {
      view = each;
      showView();
      attempt("starting", run);
    },
    onkeydown({ key }: KeyboardEvent) {
      const next = /^Arrow(Left|Right)$/.test(key) && tabs.at((i + (key === "ArrowLeft" ? -1 : 1)) % tabs.length);
      if (!next) return;
      next.focus();
      next.click();
    },
  }, each.label)
);
byId("tabs").append(...tabs);
showView();

onFile(byId("file"), (file) => open(() => file));
for (const button of document.querySelectorAll<HTMLElement>("[data-sample]")) {
  const name = button.dataset.sample!;
  button.onclick = () => open(async () => new File([await (await call(`assets/samples/${name}`)).blob()], name));
}
byId("surface").onchange = () =>
  attempt("uploading", async (signal) => {
    const file = byId<HTMLInputElement>("surface").files?.[0];
    clear();
    surface = undefined;
    surface = file && await upload(file, signal);
    showCurl();
    await run(signal);
  });
form.onsubmit = (event) => {
  event.preventDefault();
  attempt("starting", run);
};
form.oninput = format.oninput = showCurl;
byId("cancel").onclick = () => work.abort();
byId("download").onclick = () => attempt("starting", Object.values(uploads()).every(Boolean) ? download : run);
byId("copy").onclick = async () => {
  // The clipboard is closed to pages that come over plain HTTP from another machine.
  getSelection()!.selectAllChildren(byId("curl"));
  const copied = await navigator.clipboard?.writeText(byId("curl").textContent!).then(() => true, () => false);
  byId("copy").textContent = copied ? "Copied" : "Press Ctrl+C";
};
