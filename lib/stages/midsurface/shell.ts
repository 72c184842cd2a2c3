/** One body's shell, by whichever method suits the part and the formats that are asked for. */
import type { PartRules } from "../../bend/rule.ts";
import type { Brep } from "../../brep/brep.ts";
import type { FacetedSolid } from "../../brep/faceted.ts";
import { workpieceOfTree } from "../../build/surface.ts";
import { span, sum } from "../../collections.ts";
import { elementArea } from "../../mesh/model.ts";
import { qualityOf } from "../../mesh/quality.ts";
import { noExactSurface, solveShell, workpieceOf } from "../../midsurface/choose.ts";
import { byMedial, type DirectOrder, type DirectSolution } from "../../midsurface/medial/method.ts";
import { MIDDLE } from "../../midsurface/midsurface.ts";
import { refusalFor } from "../../midsurface/verify.ts";
import { Refusal } from "../../refusal.ts";
import { SOLVER_FORMATS } from "../../solvers/solvers.ts";
import { massOfMesh } from "../../validate/mass.ts";
import type { Context } from "../stage.ts";
import type { TreePart } from "../trees.ts";
import { describeSurface, massFigures, type PatchEntry } from "./body.ts";
import { asksFor, type Meshed, type MeshOptions, meshWarnings, ruleOfMesh, withMesh } from "./meshing.ts";
import type { SurfaceOptions } from "./options.ts";

export type ShellOptions = SurfaceOptions & MeshOptions;

const hasDefaultOutput = ({ format, outputs }: MeshOptions): boolean => !format && !outputs;

const needsSurface = (options: MeshOptions): boolean => asksFor(options, "step") || asksFor(options, "brep");

export function shellOf(
  brep: Brep,
  options: ShellOptions,
  bodyRules: PartRules,
  context: Context,
  tree?: TreePart,
): Meshed {
  const rules = tree?.rules ?? bodyRules;
  const part = tree ? workpieceOfTree(tree.built, tree.sheet()) : workpieceOf(brep);
  // bestEffort with no format asks for the best surface that there is.
  const takesMesh = !needsSurface(options) && !(options.bestEffort && hasDefaultOutput(options) && !options.method);
  const wantsOnlyMesh = takesMesh && SOLVER_FORMATS.some((format) => asksFor(options, format));
  const solution = solveShell(
    part,
    { ...options, rules, wantsOnlyMesh },
    takesMesh ? directOrderOf(options, context) : undefined,
  );
  if (solution.method === "medial") return describeDirect(solution, options);
  return withMesh(describeSurface(solution, options.offset, rules), options, context.limits);
}

/** The same of a solid that has only facets. */
export function shellOfFacets(solid: FacetedSolid, name: string, options: ShellOptions, context: Context): Meshed {
  const solution = byMedial(solid, name, directOrderOf(options, context));
  if (solution.failures.length && !options.bestEffort) throw refusalFor(solution.failures);
  return describeDirect(solution, options);
}

export function requireMeshable(options: ShellOptions): void {
  if (needsSurface(options)) throw noExactSurface();
  const option = options.offset !== MIDDLE
    ? "offset"
    : options.pairs?.length
    ? "pairs"
    : (options.method ?? "medial") !== "medial"
    ? "method"
    : undefined;
  if (option) {
    throw new Refusal("badOption", `${option} needs exact faces, and the file has only triangles. Leave it out.`, {
      option,
    });
  }
}

function directOrderOf(options: ShellOptions, { limits, progress }: Context): DirectOrder {
  return {
    ...ruleOfMesh(options, limits),
    minThickness: options.minThickness,
    maxThickness: options.maxThickness,
    progress,
  };
}

function describeDirect(solution: DirectSolution, options: ShellOptions): Meshed {
  const { model, method, thickness, failures, size, closedHoles, survey, solid } = solution;
  const mesh = { elementSize: size, order: options.order ?? 1, closedHoles, ...qualityOf(model) };
  const sets = Map.groupBy(model.elements, ({ patch }) => patch);
  const patches = solution.faces.map((faces, set): PatchEntry => {
    const elements = sets.get(set) ?? [];
    const area = sum(elements, (element) => elementArea(model, element));
    const thicknessRange = elements.length
      ? span(elements.flatMap((element) => element.thickness), (each) => each)
      : [0, 0] as const;
    return {
      surface: "mesh",
      thickness: massOfMesh({ ...model, elements }).volume / area || 0,
      thicknessRange,
      area,
      faces,
    };
  });
  const isLinearInp = mesh.order === 1 && (asksFor(options, "inp") || hasDefaultOutput(options));
  return {
    model,
    solid,
    counts: () => true,
    warnings: [...solution.warnings, ...meshWarnings(solution, mesh, isLinearInp)],
    found: {
      method,
      thickness,
      offset: MIDDLE,
      valid: !failures.length,
      errors: failures,
      area: mesh.area,
      ...massFigures(massOfMesh(model), solid),
      leftOver: [],
      patches,
      bends: [],
      junctions: [],
      cells: [],
      mesh,
      survey,
    },
  };
}
