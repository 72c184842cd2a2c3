/** Trims what is left of a plate beyond the wall that stands on its edge, where its rim could not just be moved. */
import { TriangleTree } from "../geometry/triangle_tree.ts";
import type { MeshTriangle } from "../mesh/complex.ts";
import { sidesOf } from "../mesh/model.ts";
import type { Fabric } from "./fabric.ts";

/** A ledge is a piece that hangs on a seam, has a free side, and lies wholly within `reach` of the seam. */
export function trimLedges(fabric: Fabric, seamNodes: readonly number[], reach: number): void {
  const sides = seamNodes.flatMap((a) => fabric.neighbours(a).filter((b) => fabric.pinned.has(b)).map((b) => [a, b]));
  const junctions = sides.filter(([a, b]) => fabric.countOn(a, b) > 2);
  if (!junctions.length) return;
  const line = new TriangleTree(
    sides.map(([a, b], owner) => ({ corners: [fabric.points[a], fabric.points[b], fabric.points[b]], owner })),
  );
  const isNear = ({ nodes }: MeshTriangle): boolean => nodes.every((node) => line.reaches(fabric.points[node], reach));
  const tried = new Set<MeshTriangle>();
  for (const [a, b] of junctions) {
    for (const first of fabric.on(a, b)) {
      if (tried.has(first) || fabric.countOn(a, b) < 3) continue;
      const piece = new Set([first]);
      const isLedge = piece.values().every((triangle) => {
        tried.add(triangle);
        const inner = sidesOf(triangle).map((side) => fabric.on(...side)).filter(({ length }) => length === 2);
        for (const each of inner.flat()) piece.add(each);
        return isNear(triangle);
      });
      const isOpen = isLedge && [...piece].flatMap(sidesOf).some((side) => fabric.isFree(...side));
      if (isOpen && piece.size < fabric.ownerOf(first).model.elements.length) {
        piece.forEach((each) => fabric.remove(each));
      }
    }
  }
}
