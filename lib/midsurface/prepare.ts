import { type Blend, collapse } from "../brep/collapse.ts";
import { type Edit, Editor, type Obstacle } from "../brep/editor.ts";
import { fill } from "../brep/fill.ts";
import { Shape } from "../brep/shape.ts";
import { unique } from "../collections.ts";
import { MEETING_SHARE } from "../geometry/tolerance.ts";
import { findRegions } from "../sheet/regions.ts";
import type { Sheet, Side } from "../sheet/sheet.ts";
import type { Layer } from "./layer.ts";

/**
 * The solid with what would tear the offset of one skin taken off it: marks that lie across joints, and fillets that
 * shrink to nothing at `depth`. Faces keep their indices.
 */
export function prepare(sheet: Sheet, side: Side, depth: number): Layer["skins"] {
  const { shape, sideOf, regions, thickness } = sheet, { adjacency } = shape;
  const parents = new Set(sheet.features.map(({ parent }) => parent));
  const marks = sheet.features.filter(({ id, type, faces }) =>
    ["engraving", "pocket", "boss"].includes(type) && !parents.has(id) &&
    unique(
        faces.flatMap((face) => adjacency.neighbours(face)).filter((face) => sideOf[face] === side).map((face) =>
          regions.of[face]
        ),
      ).length > 1
  );
  const tight = new Set(sheet.skins[side].filter((face) => {
    const { surface, reversed } = shape.brep.faces[face];
    const radius = surface.kind === "torus"
      ? surface.minor
      : surface.kind === "cylinder" || surface.kind === "sphere"
      ? surface.radius
      : Infinity;
    return !reversed && radius < depth + MEETING_SHARE * thickness;
  }));
  if (!marks.length && !tight.size) return sheet;

  const editor = new Editor(shape.brep);
  // What cannot be taken off stays, and the offset names it if it is in the way.
  const attempt = (edit: Edit | Obstacle): void => "reason" in edit ? undefined : editor.apply(edit);
  for (const { faces } of marks) attempt(fill(editor, faces));
  for (const faces of adjacency.pieces(tight)) {
    attempt(collapse(
      editor,
      faces.map((face): Blend => {
        const supports = unique(
          adjacency.around(face).filter((use) => shape.crease(use).kind === "smooth").map((use) => use.twin.face),
        )
          .filter((other) => sideOf[other] === side && !tight.has(other));
        return { face, supports: supports.length === 2 ? [supports[0], supports[1]] : [] };
      }),
      MEETING_SHARE * thickness,
    ));
  }
  const edited = new Shape(editor.brep, shape.sag);
  return { shape: edited, thickness, sideOf, regions: findRegions(edited) };
}
