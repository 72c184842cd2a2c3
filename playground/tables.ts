/** The page on which a bend table is viewed, tried and edited. */
import type { EditableRows } from "../lib/bend/export/editable.ts";
import type { AllowanceReport } from "../lib/mod.ts";
import { call, complaint, Problem } from "./api.ts";
import { byId, figures, make, note, onFile, short } from "./dom.ts";
import { Grid } from "./grid.ts";
import { describeReading, markCells, settlingFields, type TableReading } from "./reading.ts";

const grid = new Grid(byId("grid"));
const choice = byId<HTMLSelectElement>("table");
const saveAs = byId<HTMLInputElement>("name");
const calculator = byId<HTMLFormElement>("calculator");
const pathOf = (name: string): string => `v1/bend-tables/${encodeURIComponent(name)}`;
let listed: { name: string; version: number; shipped: boolean }[] = [];
let shown: EditableRows & { name: string; pinned: string };
const settle = byId<HTMLFormElement>("settle");
/** The last file that was chosen, and how it was read. */
let sent: { file: File; name: string; reading?: TableReading } | undefined;
let marked = new Map<string, HTMLInputElement>();
let isEdited = false;
let calculation = new AbortController();

async function calculate(): Promise<void> {
  calculation.abort();
  const { signal } = calculation = new AbortController();
  const { unit, pinned, original } = shown;
  const query = new URLSearchParams({
    ...Object.fromEntries(new FormData(calculator)) as Record<string, string>,
    table: pinned,
    unit,
  });
  for (const cell of document.querySelectorAll(".used")) cell.classList.remove("used");
  try {
    const report: AllowanceReport = await (await call(`v1/bend-allowance?${query}`, { signal })).json();
    const length = (value: number | null): string => value === null ? "none" : `${short(value, 4)} ${unit}`;
    const used = report.cells.flatMap(({ cell }) => (original ? grid.named(cell) : marked.get(cell)) ?? []);
    for (const input of used) input.classList.add("used");
    const source = used.length
      ? `From ${used.map(({ ariaLabel }) => ariaLabel).join(", ")}.`
      : `Method: ${report.method}.`;
    byId("answer").replaceChildren(
      figures({
        "Allowance": length(report.allowance),
        "Deduction": length(report.deduction),
        "K factor": short(report.kFactor, 4),
        "Setback": length(report.setback),
      }),
      make("p", { className: "hint" }, `${source} Lengths are in ${unit}.`),
      ...report.warnings.map((text) => note("warning", text)),
    );
  } catch (error) {
    if (!signal.aborted) byId("answer").replaceChildren(complaint(error));
  }
}

/** Fills one of the calculator's lists, or hides it if there is no choice. */
function offer(id: string, choices: readonly string[]): void {
  const list = byId<HTMLSelectElement>(id);
  list.replaceChildren(...choices.map((each) => new Option(each || "Any", each)));
  list.parentElement!.hidden = !choices.length;
}

async function show(name: string): Promise<void> {
  const { version, shipped } = listed.find((table) => table.name === name)!;
  const pinned = `${name}@${version}`;
  const path = pathOf(pinned);
  const [rows, model] = await Promise.all(
    ["cells", "json"].map(async (format) => (await call(`${path}?format=${format}`)).json()),
  );
  const { warnings, materials, dieWidths, variants } = model;
  if (choice.value !== name) return;
  offer("material", variants && materials.length > 1 ? materials : []);
  offer("die", dieWidths.length > 1 ? ["", ...dieWidths.map(String)] : []);
  shown = { ...rows, name, pinned };
  grid.show(shown.rows);
  isEdited = false;
  const reading = sent?.name === name ? sent.reading : undefined;
  marked = markCells(grid, model, shown.original, reading);
  settle.hidden = !reading;
  byId("reading").replaceChildren(
    ...reading ? describeReading(reading) : [],
    ...marked.size
      ? [
        make(
          "p",
          { id: "cell", className: "hint", role: "status" },
          "Green cells are the values. Choose one to see what it was taken for.",
        ),
      ]
      : [],
  );
  byId("notes").replaceChildren(
    ...shown.original
      ? []
      : [note("plain", "This is the table exported as a grid. Saving stores the grid, and keeps earlier versions.")],
    ...[...shown.warnings, ...warnings].map((text) => note("warning", text)),
  );
  saveAs.value = shipped ? `my-${name}` : name;
  byId("saved").textContent = shipped
    ? "This table ships with Midfold, so changes go in a copy."
    : `This is version ${version}.`;
  await Promise.all([calculate(), showChart()]);
}

/** Of the material and die that the calculator has. */
async function showChart(): Promise<void> {
  const [material, dieWidth] = ["material", "die"].map((id) => byId<HTMLSelectElement>(id).value);
  const picture =
    await (await call(`${pathOf(shown.pinned)}?${new URLSearchParams({ format: "svg", material, dieWidth })}`)).blob();
  const image = byId<HTMLImageElement>("chart");
  URL.revokeObjectURL(image.src);
  image.src = URL.createObjectURL(picture);
}

/** A file that is refused stays at hand, with the options that may settle it. */
async function send({ file, name }: NonNullable<typeof sent>): Promise<void> {
  const options = Object.fromEntries(new FormData(settle)) as Record<string, string>;
  settle.hidden = false;
  byId("reading").replaceChildren();
  const response = await call(`${pathOf(name)}?${new URLSearchParams({ fileName: file.name, ...options })}`, {
    method: "PUT",
    body: file,
  });
  sent = { file, name, reading: (await response.json()).reading };
  await list(name);
}

async function list(wanted?: string): Promise<void> {
  ({ tables: listed } = await (await call("v1/bend-tables")).json());
  choice.replaceChildren(...listed.map(({ name }) => new Option(name)));
  choice.value = wanted ?? listed.find(({ shipped }) => !shipped)?.name ?? "example-grid";
  await show(choice.value);
}

async function attempt(task: () => Promise<void>): Promise<void> {
  byId("error").replaceChildren();
  await task().catch((error) => byId("error").append(complaint(error)));
}

async function save(): Promise<void> {
  const name = saveAs.value.trim();
  const query = new URLSearchParams({ unit: shown.unit, fileName: `${name}.csv` });
  if (name !== shown.name && !mayReplace(name)) return;
  for (const cell of document.querySelectorAll("[aria-invalid]")) cell.ariaInvalid = null;
  await call(`${pathOf(name)}?${query}`, { method: "PUT", body: grid.csv() }).catch((error) => {
    const culprit = error instanceof Problem && grid.named(error.refusal.cell ?? "");
    if (culprit) Object.assign(culprit, { ariaInvalid: "true" }).focus();
    throw error;
  });
  sent = undefined;
  await list(name);
}

const mayLeave = (): boolean => !isEdited || confirm("Discard your changes to this table?");
const mayReplace = (name: string): boolean =>
  !listed.some((table) => table.name === name && !table.shipped) || confirm(`Make this the new version of ${name}?`);

choice.onchange = () => mayLeave() ? attempt(() => show(choice.value)) : choice.value = shown.name;
calculator.oninput = calculate;
byId("material").onchange = byId("die").onchange = () => attempt(showChart);
settle.prepend(...settlingFields());
settle.onsubmit = (event) => {
  event.preventDefault();
  attempt(() => send(sent!));
};
byId("grid").addEventListener("focusin", ({ target }) => {
  const { ariaLabel, title } = target as HTMLElement;
  byId("cell")?.replaceChildren(`${ariaLabel}: ${title || "a heading, a key or a blank"}`);
});
calculator.onsubmit = (event) => event.preventDefault();
byId("grid").oninput = () => {
  isEdited = true;
  byId("saved").textContent = "Not saved yet. The calculator and the chart show the saved table.";
};
byId("row").onclick = () => grid.show([...grid.rows, []]);
byId("column").onclick = () => grid.show(grid.rows, 1);
byId("save").onsubmit = (event) => {
  event.preventDefault();
  attempt(save);
};
addEventListener("beforeunload", (event) => isEdited && event.preventDefault());
onFile(byId("file"), (file) =>
  attempt(async () => {
    const name = file.name.replace(/\.\w+$/, "").replace(/[^\p{L}\d._-]+/gu, "-").replace(/^[._-]+/, "").slice(0, 80) ||
      "table";
    if (!mayLeave() || !mayReplace(name)) return;
    settle.reset();
    await send(sent = { file, name });
  }));
await attempt(list);
