/** The page on which a part is viewed. It holds the file and the options, and gives each view its desk. */
import type { ApiParameter } from "../lib/service/describe/operation.ts";
import { call, complaint, Problem, runJob } from "./api.ts";
import type { Desk, Part, Solid, Upload, View } from "./desk.ts";
import { byId, make, note, onFile } from "./dom.ts";
import { flatView } from "./flat_view.ts";
import { builtFrom, fileOf, partOf, solidOf } from "./intake.ts";
import { curlOf, fieldOf, isSettable } from "./options.ts";
import { explain, showAtFault } from "./refusal.ts";
import { Rows } from "./rows.ts";
import { checkView, midsurfaceView } from "./shell_views.ts";
import { buildView, defeaturedView, repairView, solidView } from "./solid_views.ts";
import { Viewer } from "./viewer.ts";

const VIEWS = [solidView, defeaturedView, midsurfaceView, flatView, checkView, buildView, repairView];
const FIRST_VIEWS = { solid: solidView, tree: buildView, mesh: repairView };
const WHAT_IT_TAKES = {
  solid: "a solid, in STEP, IGES or BREP",
  tree: "a feature tree in JSON",
  mesh: "a mesh, in STL, OBJ or glTF",
};
/** These name things in one part, and would be wrong for the next. */
const OF_ONE_PART = [
  "join",
  "keep",
  "remove",
  "rip",
  "thickness",
  "body",
  "shownBody",
  "parameters",
  "connections",
  "bendRules",
  "pairs",
  "bestEffort",
];

const { paths } = await (await call("openapi.json")).json();
const form = byId<HTMLFormElement>("options");
const format = byId<HTMLSelectElement>("format");
const values = new Map<string, string>();
let view = VIEWS[0];
let part: Part | undefined;
/** The part as a solid's file, and as it was read. For a tree, both follow its parameters. */
let read: { readonly part?: Part; readonly built?: string; file?: Upload; solid?: Solid } = {};
let surface: Upload | undefined;
let tables: string[] = [];
let work = new AbortController();
let viewer: Viewer | undefined;
try {
  viewer = new Viewer(byId("canvas"));
} catch {
  byId("canvas").replaceWith(
    note("warning", "This browser has no WebGL, so there is no 3D picture. Reports and downloads work."),
  );
}

const stage = (): string => view.stageOf(values);
/** Only a tree's own stage takes its parameters. Those of `inspect` are others. */
const parameters = (): ApiParameter[] =>
  paths[`/v1/${stage()}`].post.parameters.filter(({ name }: ApiParameter) =>
    name !== "parameters" || view === buildView || part?.kind !== "tree"
  );

function uploads(): Record<string, Upload | undefined> {
  const file = view === buildView ? part : read.file ?? part;
  return view === checkView ? { solid: file, midsurface: surface } : { file };
}

function queryWith(more: Readonly<Record<string, string>>): URLSearchParams {
  const all = { ...Object.fromEntries(parameters().map(({ name }) => [name, values.get(name) ?? ""])), ...more };
  return new URLSearchParams(Object.entries(all).filter(([, value]) => value));
}

function runStage(more: Readonly<Record<string, string>>, signal: AbortSignal): Promise<Response> {
  return runJob(stage(), uploads() as Record<string, Upload>, queryWith(more), signal, progress);
}

function showCurl(): void {
  const names = Object.entries(uploads()).map(([field, file]) => [field, file?.name ?? `${field}.step`]);
  byId("curl").textContent = curlOf(stage(), queryWith({ format: format.value }), Object.fromEntries(names));
  byId("copy").textContent = "Copy";
}

function progress(step: string): void {
  byId("progress").textContent = `${step[0].toUpperCase()}${step.slice(1)}…`;
}

/** Does one thing at a time, with its progress and its error shown. A newer one cancels it. */
async function attempt(step: string, task: (signal: AbortSignal) => Promise<void>): Promise<void> {
  work.abort();
  const own = work = new AbortController();
  const focused = document.activeElement?.id;
  progress(step);
  byId("busy").hidden = false;
  byId("error").replaceChildren();
  for (const field of form.querySelectorAll("[aria-invalid]")) field.ariaInvalid = null;
  await task(own.signal).catch((error) => {
    if (own === work) {
      byId("error").replaceChildren(own.signal.aborted ? note("plain", "Cancelled.") : complaint(error));
    }
  });
  if (own !== work) return;
  byId("busy").hidden = true;
  if (focused && document.activeElement === document.body) byId(focused)?.focus();
}

function draw(element?: Element): void {
  byId("paper").replaceChildren(...element ? [element] : []);
  byId("scene").classList.toggle("flat", Boolean(element));
}

/** Nothing of an earlier result may stay beside another part, other options or a refusal. */
function clear(): void {
  viewer?.show();
  draw();
  for (const id of ["legend", "report", "tools"]) byId(id).replaceChildren();
  byId("export").hidden = true;
}

/** What a run that has been cancelled still does with its desk comes to nothing. */
function deskOf(own: Part, signal: AbortSignal): Desk {
  const live = <Args extends unknown[]>(act: (...args: Args) => void) => (...args: Args): void => {
    signal.throwIfAborted();
    act(...args);
  };
  const rows = new Rows((target, flies) => viewer?.light(target, read.solid?.model, flies));
  if (viewer) viewer.onPick = (hit) => rows.find(hit);
  const state = read;
  return {
    part: own,
    get viewer() {
      return signal.aborted ? undefined : viewer;
    },
    rows,
    values,
    solid: async () => state.solid ??= await solidOf(state.file ?? own, own.kind === "mesh", signal, progress),
    run: async (more) => (await runStage(more, signal)).json(),
    fileOf: (answer, wanted) => fileOf(answer, wanted, signal),
    set(changes) {
      for (const [name, value] of Object.entries(changes)) values.set(name, value);
      show(view);
    },
    turnTo: (label) => show(VIEWS.find((each) => each.label === label)!),
    withhold: live((names, usual) => {
      if (names.includes(format.value)) format.value = usual;
      for (const option of format.options) option.disabled = names.includes(option.value);
    }),
    say: live((...elements) => byId("report").append(...elements)),
    addTools: live((...elements) => byId("tools").append(...elements)),
    legend: live((entries) =>
      byId("legend").replaceChildren(...entries.map(([text, background]) => {
        const swatch = make("i");
        swatch.style.background = background;
        return make("li", {}, swatch, text);
      }))
    ),
    draw: live(draw),
  };
}

async function run(signal: AbortSignal): Promise<void> {
  clear();
  if (!part) return;
  if (!view.takes.includes(part.kind)) {
    return byId("report").append(note("plain", `This view takes ${WHAT_IT_TAKES[view.takes[0]]}.`));
  }
  const built = part.kind === "tree" ? values.get("parameters") ?? "" : "";
  if (read.part !== part || read.built !== built) read = { part, built };
  if (part.kind === "tree" && view !== buildView) read.file ??= await builtFrom(part, built, signal, progress);
  const desk = deskOf(part, signal);
  if (!Object.values(uploads()).every(Boolean)) {
    desk.say(note("plain", "Choose a midsurface from any program, to check it against this part."));
    return showAtFault({}, desk);
  }
  try {
    await view.show(desk);
    signal.throwIfAborted();
    byId("export").hidden = false;
  } catch (error) {
    if (!(error instanceof Problem) || signal.aborted) throw error;
    await showRefusal(error, desk);
  }
  byId("download").textContent = (read.solid?.report?.bodies.length ?? 1) > 1 ? "Download all" : "Download";
  showCurl();
}

/** The other parts of an assembly can still be downloaded. */
async function showRefusal({ refusal, body }: Problem, desk: Desk): Promise<void> {
  byId("error").replaceChildren(...explain(refusal, desk));
  byId("export").hidden = body === undefined;
  const field = form.elements.namedItem(refusal.option ?? "");
  if (field instanceof HTMLElement) field.ariaInvalid = "true";
  // The pipeline's faces are those of the defeatured solid, and an assembly's refusal does not say whose they are.
  const areKnown = stage() !== "pipeline" && (body !== undefined || read.solid?.report?.bodies.length === 1);
  if (read.solid) await showAtFault(areKnown ? refusal : {}, desk, body);
}

function showForm(): void {
  for (const [i, tab] of tabs.entries()) {
    Object.assign(tab, { ariaSelected: String(VIEWS[i] === view), tabIndex: VIEWS[i] === view ? 0 : -1 });
  }
  const settable = parameters().filter(isSettable).filter(({ name }) => name !== "parameters" || view !== buildView);
  const field = (parameter: ApiParameter): HTMLElement => fieldOf(parameter, values, tables);
  // An option that was set in another view must not act here unseen.
  const isUsual = ({ name }: ApiParameter): boolean => view.usual.includes(name) || Boolean(values.get(name));
  byId("usual").replaceChildren(...settable.filter(isUsual).map(field));
  byId("rare").replaceChildren(...settable.filter((parameter) => !isUsual(parameter)).map(field));
  const formats = parameters().find(({ name }) => name === "format")!.schema.enum as string[];
  const chosen = format.dataset.stage === stage() && formats.includes(format.value) ? format.value : formats[0];
  format.replaceChildren(...formats.map((name) => new Option(name.toUpperCase(), name, false, name === chosen)));
  format.dataset.stage = stage();
  byId("panel").ariaLabel = view.label;
  byId("second").hidden = view !== checkView;
  byId("welcome").hidden = Boolean(part);
  byId("name").textContent = part?.name ?? "Choose or drop a file";
  form.hidden = !part || !view.takes.includes(part.kind);
}

function show(next: View): Promise<void> {
  view = next;
  return attempt("starting", (signal) => {
    showForm();
    return run(signal);
  });
}

function open(fetchFile: () => File | Promise<File>): Promise<void> {
  return attempt("uploading", async (signal) => {
    part = undefined;
    for (const name of OF_ONE_PART) values.delete(name);
    clear();
    showForm();
    const opened = await partOf(await fetchFile(), signal);
    tables = (await (await call("v1/bend-tables", { signal })).json()).tables.map(({ name }: { name: string }) => name);
    part = opened;
    if (part.kind === "tree" || !view.takes.includes(part.kind)) view = FIRST_VIEWS[part.kind];
    showForm();
    await run(signal);
  });
}

async function download(signal: AbortSignal): Promise<void> {
  const response = await runStage({ format: format.value }, signal);
  const name = decodeURIComponent(response.headers.get("Content-Disposition")!.split("''")[1]);
  const href = URL.createObjectURL(await response.blob());
  make("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

const tabs = VIEWS.map((each, i) =>
  make("button", {
    role: "tab",
    onclick: () => show(each),
    onkeydown({ key }: KeyboardEvent) {
      const next = /^Arrow(Left|Right)$/.test(key) && tabs.at((i + (key === "ArrowLeft" ? -1 : 1)) % tabs.length);
      if (!next) return;
      next.focus();
      next.click();
    },
  }, each.label)
);
byId("tabs").append(...tabs);
showForm();

onFile(byId("file"), (file) => open(() => file));
for (const button of document.querySelectorAll<HTMLElement>("[data-sample]")) {
  const name = button.dataset.sample!;
  button.onclick = () => open(async () => new File([await (await call(`assets/samples/${name}`)).blob()], name));
}
byId("surface").onchange = () => {
  const source = byId<HTMLInputElement>("surface").files?.[0];
  surface = source && { name: source.name, source };
  show(view);
};
form.onsubmit = (event) => {
  event.preventDefault();
  show(view);
};
form.oninput = format.oninput = showCurl;
byId("cancel").onclick = () => work.abort();
byId("download").onclick = () => attempt("starting", download);
byId("copy").onclick = async () => {
  // The clipboard is closed to pages that come over plain HTTP from another machine.
  getSelection()!.selectAllChildren(byId("curl"));
  const copied = await navigator.clipboard?.writeText(byId("curl").textContent!).then(() => true, () => false);
  byId("copy").textContent = copied ? "Copied" : "Press Ctrl+C";
};
