/** A file's bodies as a model takes them: which are bought hardware, their facets in place, and how finely each is meshed. */
import { eachPart, type NamedSolid } from "../../assembly/parts.ts";
import { facetedOf, type FacetedSolid } from "../../brep/faceted.ts";
import type { Shape } from "../../brep/shape.ts";
import { coarseShapeOf } from "../../brep/solid.ts";
import { memo } from "../../collections.ts";
import { compose, movePoint, type Transform } from "../../geometry/transform.ts";
import { TriangleTree } from "../../geometry/triangle_tree.ts";
import { type Hardware, hardwareOf } from "../../inspect/hardware.ts";
import { sharedSize, sizeAmong } from "../../mesh/sizing.ts";
import { Refusal } from "../../refusal.ts";

export interface Roster {
  solidOf(body: number): FacetedSolid;
  hardwareOf(body: number): Hardware | undefined;
  /** The size of element that suits a body among the others, given its area and thickness. */
  readonly sizeOf?: (area: number, thickness: number) => number;
}

/** In mean thicknesses: how far facets may stray from their faces. It is a small share of the usual gap. */
const SAG = 0.04;

const meanThickness = (shape: Shape): number => 2 * Math.abs(shape.volume()) / shape.area();

/** Of bodies that are not joined. Only those that are asked for are measured. */
export function looseRoster(bodies: readonly NamedSolid[]): Roster {
  const byIndex = new Map(bodies.map(({ index, brep }) => [index, brep]));
  return { solidOf: memo((body) => fineFacets(coarseShapeOf(byIndex.get(body)!))), hardwareOf: () => undefined };
}

/** Each distinct part is measured once. */
export async function joinedRoster(bodies: readonly NamedSolid[]): Promise<Roster> {
  const parts = await eachPart(bodies, () => "", { progress() {} }, ({ brep }) => {
    const shape = coarseShapeOf(brep);
    return { shape, hardware: bodies.length > 1 ? hardwareOf(shape) : undefined };
  });
  const measured = parts.flatMap(({ result, copies }) => result instanceof Refusal ? [] : [{ ...result, copies }]);
  const facetsOf = memo(fineFacets);
  const placed = new Map(
    measured.flatMap((part) => part.copies.map(({ index, motion }) => [index, { ...part, motion }])),
  );
  const walled = measured.filter(({ hardware }) => !hardware).map(({ shape }) => shape);
  const size = sharedSize(walled.map((shape) => ({ area: shape.area() / 2, thickness: meanThickness(shape) })));
  return {
    solidOf: memo((body) => moved(facetsOf(placed.get(body)!.shape), placed.get(body)!.motion)),
    hardwareOf(body) {
      const { hardware, motion } = placed.get(body) ?? {};
      return hardware && { ...hardware, frame: compose(motion!, hardware.frame) };
    },
    sizeOf: (area, thickness) => sizeAmong(size, area, thickness),
  };
}

const fineFacets = (shape: Shape): FacetedSolid => facetedOf(shape.within(SAG * meanThickness(shape)));

function moved({ facets, volume }: FacetedSolid, by: Transform): FacetedSolid {
  const own = facets.map(({ corners: [a, b, c], owner }) => ({
    corners: [movePoint(by, a), movePoint(by, b), movePoint(by, c)] as const,
    owner,
  }));
  return { facets: own, tree: new TriangleTree(own), volume };
}

/** Stops the work on a body that is to be a connector. */
export function requireNoHardware(roster: Roster, body: number): void {
  const hardware = roster.hardwareOf(body);
  if (hardware) throw new Refusal("notThin", `It is a ${hardware.kind}, which join makes a connector and not a shell.`);
}
