/** The views of a shell: Midfold's own midsurface, and the check of another program's. */
import type { MidsurfaceReport, PipelineReport, ValidationReport } from "../lib/mod.ts";
import type { Desk, View } from "./desk.ts";
import { choice, figures, note, short, slider, toggle } from "./dom.ts";
import { partsTable, readWarning, sized, warningTables } from "./lists.ts";
import { copyOf, GHOST, kindsOf, loadModel } from "./models.ts";
import { LINE_COLOURS, SCALE, shellOf } from "./shell_mesh.ts";

const AXES = ["X", "Y", "Z"];

function weighed(kilograms: number): string {
  return kilograms < 1 ? `${Number((1000 * kilograms).toPrecision(4))} g` : `${Number(kilograms.toPrecision(4))} kg`;
}

function sectionTools({ viewer }: Desk): HTMLElement[] {
  const cut = { axis: 0, share: 1 };
  const apply = (change: Partial<typeof cut>): void => viewer?.section(Object.assign(cut, change).axis, cut.share);
  return [
    slider("Section", 1, (share) => apply({ share })),
    choice("Section axis", AXES, "X", (axis) => apply({ axis: AXES.indexOf(axis) })),
  ];
}

export const midsurfaceView: View = {
  label: "Midsurface",
  takes: ["solid", "tree", "mesh"],
  usual: ["elementSize", "materials"],
  stageOf: (values) => values.get("defeatureFirst") ? "pipeline" : "midsurface",
  async show(desk) {
    const { values, viewer } = desk;
    if (desk.part.kind !== "mesh") {
      desk.addTools(
        toggle(
          "Defeature first",
          Boolean(values.get("defeatureFirst")),
          (isOn) => desk.set({ defeatureFirst: isOn ? "true" : "" }),
        ),
      );
    }
    const solid = await desk.solid();
    const isJoined = Boolean(values.get("join"));
    if (solid.report && solid.report.bodies.length > 1) {
      desk.addTools(toggle("Join the bodies", isJoined, (isOn) => desk.set({ join: isOn ? "true" : "" })));
    }
    const report = await desk.run<MidsurfaceReport | PipelineReport>({
      outputs: isJoined ? "vtu,glb,inp" : "vtu",
      deckUnits: "",
    });
    const { faces, lines, range: [low, high] } = shellOf(await (await desk.fileOf(report, "vtu")).text());
    const joined = isJoined ? await loadModel(await (await desk.fileOf(report, "glb")).arrayBuffer()) : undefined;
    const connections = joined && { ...joined, layers: joined.layers.filter(({ isMesh }) => !isMesh) };
    for (const { material } of connections?.layers ?? []) material.depthTest = false;
    const layers = {
      Solid: copyOf(solid.model, undefined, GHOST),
      ...lines,
      ...connections && { Connections: copyOf(connections) },
    };
    const { bodies } = "midsurface" in report ? report.midsurface : report;
    const done = bodies.filter((body) => body.error === undefined);
    const parts = partsTable(desk, solid, ({ index }) => {
      const body = bodies.find((each) => each.index === index);
      const state = report.rigidBodies?.find((each) => each.index === index)?.kind ??
        (body?.error ? "left out" : body && `${body.mesh!.elements} elements`);
      return { state, tone: body?.error ? "warning" : undefined };
    });
    if (isJoined || done.some(({ method }) => method === "medial")) desk.withhold(["step", "brep"], "inp");
    viewer?.show(faces, ...Object.values(layers));
    desk.addTools(
      ...Object.entries(layers).map(([name, object]) =>
        toggle(name, true, (isOn) => (object.visible = isOn, viewer?.draw()))
      ),
      ...sectionTools(desk),
    );
    const steps = high > 1.01 * low
      ? SCALE.map((colour, i) => [sized([low + (high - low) * i / (SCALE.length - 1)]), colour] as const).reverse()
      : [[sized([low]), SCALE[1]] as const];
    desk.legend([
      ...steps,
      ["free edge", LINE_COLOURS["Free edges"]],
      ["junction", LINE_COLOURS.Junctions],
      ...connections ? kindsOf(connections) : [],
    ]);

    const meshes = report.mesh ? [report.mesh] : done.map(({ mesh }) => mesh!);
    const errors = [
      ...done.flatMap(({ index, errors }) =>
        errors.map(({ message, faces }) => ({
          text: message,
          target: "midsurface" in report ? undefined : { bodies: [index], faces },
        }))
      ),
      ...("validation" in report ? report.validation.errors : []).map(({ message, point }) => ({
        text: message,
        target: { point },
      })),
    ];
    const { model: shells, solids } = report.mass!;
    desk.say(
      errors.length
        ? note("bad", "The midsurface failed its checks.")
        : report.valid
        ? note("good", "The midsurface passed its checks.")
        : note("warning", `${bodies.length - done.length} of ${bodies.length} bodies have no midsurface.`),
      figures({
        "Shell's mass": weighed(shells.mass),
        "Solid's mass": weighed(solids.mass),
        "Ratio": `${short(100 * shells.mass / solids.mass, 1)}%`,
        "Elements": String(meshes.reduce((total, { elements }) => total + elements, 0)),
        "Least angle": `${short(Math.min(...meshes.map(({ minAngle }) => minAngle)), 0)}°`,
        "Method": [...new Set(done.map(({ method }) => method))].join(", "),
        ...report.groups && { Groups: String(report.groups.length) },
      }),
      ...warningTables(desk, errors, "bad"),
      ...parts,
      ...warningTables(desk, report.warnings.map((text) => readWarning(text, solid))),
      ...desk.rows.table(
        "Connections",
        ["Id", "Kind", "Bodies", "Size"],
        (report.connections ?? []).map(({ id, kind, bodies, point, length, area, diameter }) => ({
          cells: [
            id,
            kind,
            bodies.join(", "),
            length ? sized([length]) : area ? `${short(area, 0)} mm²` : diameter ? `Ø${sized([diameter])}` : "",
          ],
          target: { layer: `${id}: ${kind}`, point },
        })),
        true,
      ),
    );
  },
};

export const checkView: View = {
  label: "Check a surface",
  takes: ["solid", "tree"],
  usual: ["tolerance"],
  stageOf: () => "validate",
  async show(desk) {
    const report = await desk.run<ValidationReport>({ outputs: "glb" });
    const model = await loadModel(await (await desk.fileOf(report, "glb")).arrayBuffer());
    desk.viewer?.show(model.root);
    desk.addTools(...sectionTools(desk));
    desk.legend(kindsOf(model).filter(([kind]) => !report.bodies.some(({ name }) => name === kind)));
    desk.say(
      report.valid
        ? note("good", "The surface passed validation against the solid.")
        : note("bad", "The surface is not valid."),
      figures({
        "Coverage": `${short(100 * report.geometric.coverage, 1)}%`,
        "Most off centre": sized([report.geometric.maxOffCentre]),
      }),
      ...warningTables(desk, report.errors.map(({ message, point }) => ({ text: message, target: { point } })), "bad"),
      ...warningTables(desk, report.warnings.map((text) => ({ text }))),
    );
  },
};
