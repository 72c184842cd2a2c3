/** The flat as a drawing, and as leaves that a slider folds up. Of an assembly, one part is shown at a time. */
// @ts-types="@types/three"
import * as THREE from "three";
import type { UnfoldReport } from "../lib/mod.ts";
import { Problem } from "./api.ts";
import type { Answer, Desk, View } from "./desk.ts";
import { choice, figures, note, short, slider, toggle } from "./dom.ts";
import { Drawing } from "./drawing.ts";
import { partsOf, partsTable, readWarning, sized, warningTables } from "./lists.ts";
import { loadModel } from "./models.ts";

const INCH = 25.4;
/** The drawing's layers, and what picks each. */
const LAYERS = {
  Bends: "[id^=BEND_], .bend",
  Forms: "#FORM",
  Dimensions: "#DIMENSIONS, .figure",
  Labels: "text:not(.figure)",
};

async function foldSlider({ viewer, draw, fileOf }: Desk, report: Answer, drawing: Drawing): Promise<HTMLElement[]> {
  const { root, animations: [fold] } = await loadModel(await (await fileOf(report, "glb")).arrayBuffer());
  if (!fold || !viewer) return [];
  const mixer = new THREE.AnimationMixer(root);
  mixer.clipAction(fold).play();
  let isShown = false;
  return [slider("Fold", 0, (share) => {
    draw(share ? undefined : drawing.element);
    if (!isShown) viewer.show(root);
    isShown = true;
    // At its very end an animation starts again.
    mixer.setTime(share * fold.duration * (1 - 1e-6));
    viewer.draw();
  })];
}

export const flatView: View = {
  label: "Flat",
  takes: ["solid", "tree"],
  usual: ["table", "kFactor", "bendRadius", "side"],
  stageOf: () => "unfold",
  async show(desk) {
    const solid = await desk.solid();
    const parts = partsOf(solid.report!).map(([first]) => first);
    const usual = parts.find(({ flatSize, hardware }) => flatSize && !hardware) ?? parts[0];
    const body = Number(desk.values.get("shownBody") || usual.index);
    const unit = desk.values.get("unit") || "mm";
    const table = partsTable(
      desk,
      solid,
      ({ index }) => ({ target: undefined, onChoose: () => desk.set({ shownBody: String(index) }) }),
    );
    desk.addTools(choice("Unit", ["mm", "in"], unit, (each) => desk.set({ unit: each })));
    const report = await desk.run<UnfoldReport>({
      outputs: "svg,glb",
      hinged: "true",
      ...table.length && !desk.values.get("body") && { body: String(body) },
    })
      .catch((error) => {
        desk.say(...table);
        throw error instanceof Problem && table.length ? Object.assign(error, { body }) : error;
      });
    const flat = report.bodies.find((each) => each.error === undefined)!;
    const inMillimetres = (length: number): number => unit === "in" ? INCH * length : length;
    const lines = flat.bends.map(({ id, lines }) => ({
      id,
      lines: lines.map((ends) => ends.map((point) => point.map(inMillimetres))),
    }));
    const drawing = new Drawing(await (await desk.fileOf(report, "svg")).text(), inMillimetres(flat.size[1]), lines);
    const fold = await foldSlider(desk, report, drawing);
    desk.draw(drawing.element);
    drawing.onPick = (layer) => desk.rows.find({ layer });
    desk.rows.light = ({ layer = "" }, flies) => drawing.light(layer, flies);
    desk.addTools(
      ...Object.entries(LAYERS).flatMap(([name, selector]) => {
        const show = drawing.layer(selector);
        return show ? [toggle(name, true, show)] : [];
      }),
      ...fold,
    );
    const length = (value: number | null): string => value === null ? "" : short(value, unit === "mm" ? 2 : 3);
    const warnings = report.warnings.map((text) => {
      const [bend] = /\bbend\d+/.exec(text) ?? [];
      return { text: readWarning(text, solid, body).text, target: bend ? { layer: bend } : undefined };
    });
    desk.say(
      ...flat.errors.map((error) => note("bad", `Do not cut: ${error}.`)),
      figures({
        ...table.length && { Part: flat.name },
        "Size": sized(flat.size, unit),
        "Thickness": sized([flat.thickness], unit),
        "Cut length": sized([flat.cutLength], unit),
        "Pierces": String(flat.pierces),
      }),
      ...table,
      ...warningTables(desk, warnings),
      ...desk.rows.table(
        "Bends",
        ["Bend", "Way", "Angle", "Radius", "Allowance"],
        flat.bends.map(({ id, direction, angle, radius, allowance }) => ({
          cells: [id, direction, `${short(angle, 1)}°`, length(radius), length(allowance)],
          target: { layer: id },
        })),
        true,
      ),
      ...desk.rows.table(
        "Seams to weld",
        ["Was", "Length"],
        flat.rips.map((rip) => ({ cells: [rip.bend, sized([rip.length], unit)] })),
      ),
    );
  },
};
