/** The files of shells, whether they are exact surfaces or were meshed directly. */
import { span } from "../../collections.ts";
import { writeStl } from "../../formats/meshes/stl.ts";
import { type Colour, type GlbLayer, STEEL, writeGlb } from "../../formats/meshes/write_glb.ts";
import { THICKNESS_SHARE } from "../../geometry/tolerance.ts";
import { soupFrom } from "../../geometry/triangle_mesh.ts";
import type { Triangle } from "../../geometry/triangle_tree.ts";
import { clamp } from "../../geometry/vec.ts";
import type { Connection } from "../../join/connections.ts";
import { connectionLayers } from "../../join/layers.ts";
import type { AnalysisModel, ModelBody } from "../../mesh/analysis_model.ts";
import { facetsOf, meanOf, type ShellElement, type ShellModel } from "../../mesh/model.ts";
import { deckOf, type DeckSettings } from "../../solvers/deck.ts";
import { SOLVER_FORMATS, type SolverFormat, SOLVERS } from "../../solvers/solvers.ts";
import { shapeWriters } from "../writers.ts";
import type { Meshed } from "./meshing.ts";

/** A mesh is coloured in so many bands of thickness, from blue for the thinnest to red. */
const BANDS: readonly Colour[] = [
  [0.02, 0.08, 0.6, 1],
  [0.02, 0.3, 0.8, 1],
  [0.02, 0.6, 0.6, 1],
  [0.1, 0.65, 0.1, 1],
  [0.75, 0.7, 0.02, 1],
  [0.9, 0.3, 0.02, 1],
  [0.7, 0.02, 0.02, 1],
];
/** This share of the elements at either end falls outside the scale, so that one thick boss does not use it up. */
const OFF_SCALE = 0.02;

/** With no format given: `step` for the exact surfaces, and `inp` for what has none. */
export function defaultFormatsOf(bodies: readonly Meshed[]): ("step" | "inp")[] {
  return (["step", "inp"] as const).filter((format) =>
    bodies.some(({ shape }) => Boolean(shape) === (format === "step"))
  );
}

export type ShellWriters = Partial<ReturnType<typeof shapeWriters> & Record<SolverFormat, () => string>>;

function deckWriters(model: AnalysisModel, settings?: DeckSettings): ShellWriters {
  return Object.fromEntries(
    SOLVER_FORMATS.map((format) => [format, () => SOLVERS[format].write(deckOf(model, settings))]),
  );
}

/** There is a model if any body was meshed. */
export function shellWriters(bodies: readonly Meshed[], model?: AnalysisModel, settings?: DeckSettings): ShellWriters {
  const shapes = bodies.flatMap(({ shape }) => shape ?? []);
  const direct = bodies.flatMap(({ shape, model }) => shape ? [] : model!);
  return {
    ...shapeWriters(shapes),
    ...model && deckWriters(model, settings),
    glb: () =>
      writeGlb([
        ...shapes.map((shape) => ({ name: shape.brep.bodies[0].name, colour: STEEL, shape })),
        ...direct.flatMap(thicknessLayers),
      ]),
    stl: () =>
      writeStl(soupFrom([...shapes.flatMap((shape) => shape.facets()), ...direct.flatMap((model) => facetsOf(model))])),
  };
}

export function joinedWriters(
  model: AnalysisModel,
  connections: readonly Connection[],
  settings: DeckSettings,
): ShellWriters {
  const facetsOfBody = ({ elements }: ModelBody): Triangle[] => facetsOf({ nodes: model.nodes, elements });
  return {
    ...deckWriters(model, settings),
    glb: () =>
      writeGlb([
        ...model.bodies.map((body) => ({ name: body.name, colour: STEEL, mesh: soupFrom(facetsOfBody(body)) })),
        ...connectionLayers(connections),
      ]),
    stl: () => writeStl(soupFrom(model.bodies.flatMap(facetsOfBody))),
  };
}

/** Each layer's name gives its range. */
function thicknessLayers(model: ShellModel): GlbLayer[] {
  const thicknessOf = ({ thickness }: ShellElement): number => meanOf(thickness);
  const sorted = model.elements.map(thicknessOf).sort((a, b) => a - b);
  const [low, high] = [OFF_SCALE, 1 - OFF_SCALE].map((share) => sorted[Math.floor(share * sorted.length)]);
  const width = Math.max(high - low, BANDS.length * THICKNESS_SHARE * low) / BANDS.length;
  const bandOf = (element: ShellElement): number =>
    clamp(Math.floor((thicknessOf(element) - low) / width), 0, BANDS.length - 1);
  return [...Map.groupBy(model.elements, bandOf)].sort(([a], [b]) => a - b).map(([band, elements]) => ({
    name: `${model.name}: ${span(elements, thicknessOf).map((each) => each.toPrecision(3)).join(" to ")} mm`,
    colour: BANDS[band],
    mesh: soupFrom(facetsOf({ nodes: model.nodes, elements })),
  }));
}
