/** The views of a part as a solid: as it is, defeatured, built from a tree, and repaired. */
import type { BuildReport, DefeatureReport, InspectReport, RepairReport } from "../lib/mod.ts";
import type { Desk, View } from "./desk.ts";
import { choice, figures, make, note, short } from "./dom.ts";
import {
  allFaces,
  facesNamed,
  type Inspected,
  partsOf,
  partsTable,
  readWarning,
  sized,
  stateOf,
  warningTables,
} from "./lists.ts";
import { copyOf, kindsOf, loadModel } from "./models.ts";
import type { Row } from "./rows.ts";

const SOLIDS = ["solid", "tree"] as const;

function bodyFigures(body: Inspected, unit: string): HTMLElement {
  const { thickness, bends = [], flatSize, tube } = body;
  return figures({
    State: stateOf(body),
    ...thickness && { Thickness: sized([thickness], unit) },
    ...bends.length && { Bends: String(bends.length) },
    ...flatSize && { Flat: sized(flatSize, unit) },
    ...tube && !flatSize && { Section: sized(tube.section, unit), Length: sized([tube.length], unit) },
  });
}

export const solidView: View = {
  label: "Solid",
  takes: SOLIDS,
  usual: ["table", "kFactor"],
  stageOf: () => "inspect",
  async show(desk) {
    const solid = await desk.solid();
    const isPlain = ![...desk.values.values()].some(Boolean);
    const report = isPlain ? solid.report! : await desk.run<InspectReport>({ outputs: "csv" });
    const { unit } = report;
    const parts = partsOf(report).map(([first]) => first);
    const named = (body: Inspected, text: string): string => parts.length > 1 ? `${body.name}: ${text}` : text;
    const rowsOf = (pick: (body: Inspected) => (Row & { faces: number[] })[] | undefined): Row[] =>
      parts.flatMap((body) =>
        (pick(body) ?? []).map(({ cells: [id, ...rest], faces }) => ({
          cells: [named(body, String(id)), ...rest],
          target: { bodies: [body.index], faces },
        }))
      );
    const checks = parts.flatMap((body) =>
      (body.warnings ?? []).map(({ message, features, point }) => ({
        text: named(body, message),
        target: {
          bodies: [body.index],
          faces: facesNamed(body, features),
          point: point.map((each) => each * (unit === "in" ? 25.4 : 1)),
        },
      }))
    );
    const others = report.warnings.filter((text) => !/checks? failed; the body's warnings/.test(text));
    const tables = partsTable(desk, solid, (first) => {
      const { flatSize } = report.bodies.find(({ index }) => index === first.index) ?? {};
      return { size: flatSize && !first.hardware ? sized(flatSize, unit) : "" };
    });
    desk.viewer?.show(copyOf(solid.model));
    desk.legend(kindsOf(solid.model).filter(([kind]) => !report.bodies.some(({ name }) => name === kind)));
    desk.say(
      report.bodies.length > 1
        ? figures({ Bodies: String(report.bodies.length), Parts: String(parts.length) })
        : bodyFigures(parts[0], unit),
      ...tables,
      ...warningTables(desk, [...others.map((text) => readWarning(text, solid)), ...checks]),
      ...desk.rows.table(
        "Bends",
        ["Bend", "Angle", "Radius"],
        rowsOf((body) =>
          body.bends?.map(({ id, angle, radius }) => ({
            cells: [id, `${short(angle, 1)}°`, radius === null ? "" : sized([radius], unit)],
            faces: facesNamed(body, [id]),
          }))
        ),
      ),
      ...desk.rows.table(
        "Features",
        ["Feature", "Size"],
        rowsOf((body) =>
          body.features?.filter(({ id, type }) => type !== "pattern" && !body.bends.some((bend) => bend.id === id))
            .map(({ id, extent, faces }) => ({
              cells: [id, extent ? sized([extent], unit) : ""],
              faces: allFaces(faces),
            }))
        ),
      ),
    );
  },
};

/** Moves a feature's id into `keep` or `remove`, and out of the other. */
function toggle(desk: Desk, id: string, into: "keep" | "remove"): void {
  const without = (option: string): string[] =>
    (desk.values.get(option) ?? "").split(",").filter((each) => each && each !== id);
  desk.set({ keep: without("keep").join(), remove: without("remove").join(), [into]: [...without(into), id].join() });
}

export const defeaturedView: View = {
  label: "Defeatured",
  takes: SOLIDS,
  usual: ["maxMassChange", "maxSize"],
  stageOf: () => "defeature",
  async show(desk) {
    const solid = await desk.solid();
    const report = await desk.run<DefeatureReport>({ outputs: "glb", highlight: "true" });
    const model = await loadModel(await (await desk.fileOf(report, "glb")).arrayBuffer());
    const firsts = partsOf(solid.report!).map(([{ index }]) => index);
    const rowsOf = (entries: DefeatureReport["removed"], action: "keep" | "remove"): Row[] =>
      entries.filter(({ body, pattern, type }) => firsts.includes(body) && !pattern && !/flange|bend$/i.test(type)).map(
        ({ id, extent, reason, body, faces, members = [] }) => {
          const own = [...report.removed, ...report.kept].filter((each) =>
            each.body === body && members.includes(each.id)
          );
          const label = action === "keep" ? "Keep" : "Remove";
          return {
            cells: [
              make(
                "span",
                {},
                firsts.length > 1 ? `${solid.report!.bodies[body].name}: ${id}` : id,
                make("small", {}, reason),
              ),
              sized([extent]),
              make("button", {
                id: `toggle-${body}-${id}`,
                ariaLabel: `${label} ${id}`,
                onclick: () => toggle(desk, id, action),
              }, label),
            ],
            target: { bodies: [body], faces: [...faces, ...own.flatMap((each) => each.faces)] },
          };
        },
      );
    desk.viewer?.show(model.root);
    desk.legend(kindsOf(model).filter(([kind]) => kind === "removed"));
    desk.say(
      figures({
        "Faces": `${report.facesBefore} → ${report.facesAfter}`,
        "Mass change": `${report.massChangePercent.toFixed(2)}%`,
      }),
      ...report.removed.length ? [] : [note("plain", "Nothing is small enough to remove.")],
      ...warningTables(desk, report.warnings.map((text) => readWarning(text, solid))),
      ...desk.rows.table("Removed", [], rowsOf(report.removed, "keep"), true),
      ...desk.rows.table("Kept", [], rowsOf(report.kept, "remove"), true),
    );
  },
};

/** A field for each of the tree's parameters. What differs from the tree goes in the option `parameters`. */
function parameterForm({ part: { parameters = {} }, values, set }: Desk): HTMLElement {
  const changed = JSON.parse(values.get("parameters") || "{}");
  const inputs = Object.entries(parameters).map(([name, value]) =>
    make("input", { id: `parameter-${name}`, name, value: String(changed[name] ?? value), spellcheck: false })
  );
  const fields = make(
    "div",
    { className: "fields two" },
    ...inputs.map((input) => make("label", { className: "field" }, input.name, input)),
  );
  return make(
    "form",
    {
      className: "parameters",
      ariaLabel: "The tree's parameters",
      onsubmit(event) {
        event.preventDefault();
        const own = inputs.filter(({ name, value }) => value.trim() && value !== String(parameters[name]));
        set({
          parameters: own.length ? JSON.stringify(Object.fromEntries(own.map(({ name, value }) => [name, value]))) : "",
        });
      },
    },
    fields,
    make("button", { id: "build", className: "primary" }, "Build"),
  );
}

export const buildView: View = {
  label: "Build",
  takes: ["tree"],
  usual: ["table", "shape"],
  stageOf: () => "build",
  async show(desk) {
    desk.say(parameterForm(desk));
    const report = await desk.run<BuildReport>({ outputs: "glb" });
    const model = await loadModel(await (await desk.fileOf(report, "glb")).arrayBuffer());
    const [{ size = [], flatSize, thickness = 0, warnings = [] }] = report.bodies;
    const unit = desk.values.get("unit") || "mm";
    desk.viewer?.show(model.root);
    desk.say(
      figures({
        Size: sized(size, unit),
        Thickness: sized([thickness], unit),
        ...flatSize && { Flat: sized(flatSize, unit) },
      }),
      ...warningTables(desk, [
        ...report.warnings.map((text) => ({ text })),
        ...warnings.map(({ message, point }) => ({ text: message, target: { point } })),
      ]),
    );
  },
};

const DEFECTS = {
  triangles: "Triangles",
  openEdges: "Open edges",
  nonManifoldEdges: "Edges of three or more",
  flippedPatches: "Flipped patches",
  intersections: "Intersections",
} as const;

export const repairView: View = {
  label: "Repair",
  takes: ["mesh", "solid"],
  usual: ["tolerance", "maxGap"],
  stageOf: () => "repair",
  async show(desk) {
    const report = await desk.run<RepairReport>({ outputs: "glb", highlight: "true" });
    const model = await loadModel(await (await desk.fileOf(report, "glb")).arrayBuffer());
    const isInput = (layer: string): boolean => layer === "input" || layer === "open edges";
    const show = (when: string): void => {
      const own = {
        ...model,
        layers: model.layers.filter(({ userData }) => isInput(userData.layer) === (when === "Before")),
      };
      desk.viewer?.show(copyOf(own));
      desk.legend(kindsOf(own));
    };
    show("After");
    desk.addTools(choice("Mesh", ["Before", "After"], "After", show));
    const { before, after } = report;
    const counts = Object.entries(DEFECTS).map(([key, name]) => ({
      cells: [name, ...[before, after].map((state) => String(state[key as keyof typeof DEFECTS]))],
    }));
    desk.say(
      report.valid
        ? note("good", "The mesh is closed.")
        : note("bad", `The mesh is not sound: ${report.errors.join("; ")}.`),
      figures({
        "Kept as it was": `${short(report.keptAreaPercent, 1)}%`,
        "Most moved": `${short(report.maxDeviation, 3)} mm`,
      }),
      ...warningTables(desk, report.warnings.map((text) => ({ text }))),
      ...desk.rows.table("Counts", ["", "Before", "After"], counts),
    );
  },
};
