import type { Blend } from "../../brep/collapse.ts";
import { maxBy } from "../../collections.ts";
import { angleBetween } from "../../geometry/vec.ts";
import type { Skins } from "../sheet.ts";
import type { Find } from "./find.ts";

/** How far from square, in radians, a face leans before it is a chamfer and not a rim. */
const LEAN = 0.17;

/** The chamfer or round, if this face is one, that breaks the edge between a skin and a square rim. */
export function rimBlendAt(
  { shape, sideOf }: Skins,
  face: number,
): (Blend & { type: "round" | "chamfer" }) | undefined {
  const uses = shape.adjacency.around(face);
  const onSkin = uses.filter((use) => sideOf[use.twin.face]);
  if (!onSkin.length || onSkin.some((use) => use.twin.face !== onSkin[0].twin.face)) return undefined;
  const { kind, angle } = shape.crease(onSkin[0]);
  const skin = onSkin[0].twin.face;
  if (kind === "concave" || angle > Math.PI / 2 - LEAN) return undefined;
  const square = uses.filter((use) => {
    if (
      sideOf[use.twin.face] || shape.crease(use).kind === "concave" ||
      onSkin.some(({ start, end }) => start === use.end || end === use.start)
    ) return false;
    const { point } = shape.along(use, 0.5);
    return Math.abs(angleBetween(shape.normal(use.twin.face, point), shape.normal(skin, point)) - Math.PI / 2) < LEAN;
  });
  const rim = maxBy(square, ({ edge }) => shape.length(edge));
  return rim && { face, supports: [skin, rim.twin.face], type: kind === "smooth" ? "round" : "chamfer" };
}

/** Chains of chamfers and rounds along the sheet's rim, among `faces`. */
export function findRimBlends(skins: Skins, faces: readonly number[]): Find[] {
  const { shape, sideOf } = skins;
  const { adjacency } = shape;
  const blends = new Map<number, Blend & { type: "round" | "chamfer" }>();
  for (const face of faces) {
    const blend = rimBlendAt(skins, face);
    if (blend) blends.set(face, blend);
  }
  // Where all edges are rounded alike, each corner is a ball, and the round across the rim must go with it.
  for (const ball of faces.filter((face) => shape.brep.faces[face].surface.kind === "sphere" && !blends.has(face))) {
    if (adjacency.neighbours(ball).filter((face) => blends.has(face)).length < 2) continue;
    blends.set(ball, { face: ball, supports: [], type: "round" });
    for (const face of adjacency.neighbours(ball).filter((other) => !blends.has(other) && !sideOf[other])) {
      const [first, second] = adjacency.neighbours(face).filter((other) =>
        shape.brep.faces[other].surface.kind !== "sphere"
      );
      if (second !== undefined) blends.set(face, { face, supports: [first, second], type: "round" });
    }
  }
  return adjacency.pieces(blends.keys()).map((chain) => ({
    type: blends.get(chain[0])!.type,
    rank: "tertiary",
    faces: chain,
    removal: { by: "collapse", blends: chain.map((face) => blends.get(face)!) },
  }));
}
