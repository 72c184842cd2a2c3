/** Places where the model's walls and bends touch without being joined by a bend. In the blank each is a rip of no width. */
import type { Use } from "../brep/adjacency.ts";
import { pairsOf, unique } from "../collections.ts";
import { KINK } from "../geometry/tolerance.ts";
import { facesOf, type Sheet } from "../sheet/sheet.ts";
import { keyOf } from "./piece.ts";

/** The ids of two walls or bends. */
export type Contact = readonly [string, string];

/** In thicknesses: the longest curve in which the ends of two bends meet. A longer one is a corner that is drawn. */
const LONGEST_MITRE = 6;

export function findContacts({ shape, thickness, sideOf, walls, bends }: Sheet): Contact[] {
  const { adjacency } = shape;
  const owner = new Map([...walls, ...bends].flatMap((piece) => facesOf(piece).map((face) => [face, piece.id])));
  const isBend = new Set(bends.map(({ id }) => id));
  const hems = walls.filter(({ faces }) => !faces.top.length || !faces.bottom.length).map(({ id }) => id);
  const isCorner = ({ kind, faces }: Sheet["bends"][number]): boolean =>
    kind === "uneven" || !faces.top.length || !faces.bottom.length;
  const joined = new Set(
    bends.flatMap((bend) => [
      ...bend.joins.map((id) => [bend.id, id]),
      ...isCorner(bend) && !bend.joins.some((id) => hems.includes(id)) ? pairsOf(bend.joins) : [],
    ]).map(keyOf),
  );

  /** The pieces that a skin meets at an edge: the one beyond it, or those whose rim stands on it there. */
  const metAt = (use: Use, own: string): string[] => {
    const { kind, angle } = shape.crease(use);
    const other = owner.get(use.twin.face);
    if (angle < KINK) return [];
    if (!other) {
      const rimOf = ({ twin }: Use): string[] =>
        owner.has(twin.face) && shape.crease(twin).kind === "convex" ? [owner.get(twin.face)!] : [];
      const stands = kind === "concave" && !sideOf[use.twin.face];
      return stands ? adjacency.around(use.twin.face).flatMap(rimOf).filter((id) => !joined.has(keyOf([own, id]))) : [];
    }
    if (shape.brep.edges[use.edge].curve.kind === "line") {
      return kind === "concave" && !joined.has(keyOf([own, other])) ? [other] : [];
    }
    const isMitre = (isBend.has(own) || isBend.has(other)) && shape.length(use.edge) <= LONGEST_MITRE * thickness;
    return isMitre ? [other] : [];
  };
  const pairs = [...owner].flatMap(([face, own]) =>
    adjacency.around(face).flatMap((use) => metAt(use, own)).filter((id) => id !== own).map((id) => keyOf([own, id]))
  );
  return unique(pairs).map((key) => key.split(",") as unknown as Contact);
}
