import { unique } from "../collections.ts";
import { Refusal } from "../refusal.ts";
import { flipped } from "./brep.ts";
import { Shape } from "./shape.ts";

/** The shape, turned right side out if need be, provided that its faces close round a volume. */
export function requireSolid(shape: Shape): Shape {
  const refusal = (cause: string, faces: readonly number[]): Refusal =>
    new Refusal(
      "invalidSolid",
      `The body is not a valid solid: ${cause}. Heal it in your CAD program and export it again.`,
      { faces },
    );
  if (!shape.faces.length) throw refusal("its faces could not be read as one", []);
  const open = shape.adjacency.openEdges(shape.faces);
  if (open.length) {
    const faces = unique(open.flatMap((edge) => shape.adjacency.uses[edge].map(({ face }) => face)));
    throw refusal(`${open.length} edges do not have one face on each side`, faces);
  }
  const unbounded = shape.faces.filter((face) => !shape.outline(face).closed);
  if (unbounded.length) throw refusal("some faces have an outline that does not close on their surface", unbounded);
  const volume = shape.volume();
  if (!volume) throw refusal("it has no volume", []);
  return volume > 0 ? shape : new Shape({ ...shape.brep, faces: shape.brep.faces.map(flipped) }, shape.sag);
}
