/** From an exact midsurface to its shell model. */
import { memo, span } from "../collections.ts";
import type { Vec3 } from "../geometry/vec.ts";
import { withLumps, withoutOverlap } from "../mesh/add_material.ts";
import type { ShellModel } from "../mesh/model.ts";
import { meshFault } from "../mesh/quality.ts";
import { liftOnto, withMiddles } from "../mesh/second_order.ts";
import { type MeshRule, meshShell } from "../mesh/shell_mesh.ts";
import { boundShortSides } from "../mesh/short_sides.ts";
import { massOfMesh } from "../validate/mass.ts";
import { localThickness } from "./midsurface.ts";
import type { Weighed } from "./weigh.ts";

export interface ModelRule extends MeshRule {
  readonly order: 1 | 2;
  /** Of the nodes over the middle of the wall, as a share of the thickness. */
  readonly offset: number;
}

export interface Modelled {
  readonly model: ShellModel;
  /** Why the mesh is not one of its surface, if it is not. */
  readonly fault?: string;
  readonly closedHoles: number;
  /** The middles of sides that could not be made as long as was asked. */
  readonly shortSides: readonly Vec3[];
}

/** Walls that run to the middle of their junctions are a little heavy, and rightly stiff. This share of the mass is let be. */
export const USUAL_OVERLAP = 0.07;

export function modelOf(
  { shape, patches, leftovers, solid }: Weighed,
  rule: ModelRule,
): Modelled {
  const [thinnest] = span(patches, ({ thickness }) => thickness);
  const plain = meshShell(shape, rule, thinnest);
  const { mesh, closedHoles, left } = rule.shortest
    ? boundShortSides(plain, rule.shortest, rule.quads)
    : { mesh: plain, closedHoles: 0, left: [] };
  const fields = patches.map((patch) => memo((node: number) => localThickness(patch, mesh.nodes[node])));
  const elements = mesh.elements.map(({ nodes, patch }) => ({
    nodes,
    patch,
    thickness: nodes.map(fields[patch]),
    offset: rule.offset,
  }));
  const bare = { name: shape.brep.bodies[0].name, nodes: mesh.nodes, elements, patchCount: patches.length };
  const filled = withLumps(bare, leftovers.filter(({ kind }) => kind === "detail"));
  const model = withoutOverlap(filled, massOfMesh(filled).volume - (1 + USUAL_OVERLAP) * solid.volume);
  return {
    model: rule.order === 2 ? withMiddles(model, liftOnto(shape)) : model,
    fault: meshFault(mesh, shape, closedHoles),
    closedHoles,
    shortSides: left,
  };
}
