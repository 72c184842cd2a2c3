import { type Blend, collapse } from "../../brep/collapse.ts";
import { type Edit, Editor, type Obstacle } from "../../brep/editor.ts";
import { fill } from "../../brep/fill.ts";
import { Shape } from "../../brep/shape.ts";
import { unique } from "../../collections.ts";
import { MEETING_SHARE, SMOOTH } from "../../geometry/tolerance.ts";
import { dot, ZERO } from "../../geometry/vec.ts";
import { reliefOf } from "../../sheet/features/openings.ts";
import { findRegions } from "../../sheet/regions.ts";
import { otherSide, type Sheet, type Side } from "../../sheet/sheet.ts";
import type { OffsetLayer } from "./layer.ts";
import { roundEdge } from "./round_edge.ts";
import { splitRims } from "./split_rims.ts";

export type Prepared = OffsetLayer["skins"] & {
  /** The solid's own face for each face. A fillet that was put in has the outside of its bend. */
  readonly originOf: (face: number) => number;
};

/** Changes to forms whose skins are not each other's offsets. */
export interface FormEdits {
  /** Take the hollow or bump of an emboss that has no skins as skin. */
  readonly followDisplaced?: boolean;
  /** Take off the fillets beside a thinned flank, which then has its own middle and meets the wall's in a corner. */
  readonly sharpenFlanks?: boolean;
}

/**
 * The solid, edited so that one skin's faces and edges are those of the surface at `depth` under it. Faces keep their
 * indices. An edit that cannot be made is left out, and the offset then names what is in its way.
 */
export function prepare(sheet: Sheet, side: Side, depth: number, forms: FormEdits = {}): Prepared {
  const { shape, regions, thickness, panels } = sheet;
  const { adjacency } = shape;
  const sideOf = [...sheet.sideOf];
  const onSkin = (faces: readonly number[]): number[] =>
    faces.flatMap((face) => adjacency.neighbours(face)).filter((face) => sideOf[face] === side);

  const displaced = forms.followDisplaced ? displacedFrom(sheet, side) : [];
  for (const face of displaced) sideOf[face] = side;
  const flanks = new Set(
    forms.sharpenFlanks ? panels.filter(({ even }) => !even).flatMap(({ faces }) => faces[side]) : [],
  );
  const isBesideFlank = (face: number): boolean =>
    shape.brep.faces[face].surface.kind === "torus" && adjacency.neighbours(face).some((other) => flanks.has(other));

  // Marks that lie across a joint would tear it.
  const relief = reliefOf(sheet, "engraving", "pocket", "boss");
  const parents = new Set(relief.length ? sheet.features.map(({ parent }) => parent) : []);
  const marks = relief.filter(({ id, faces }) =>
    !parents.has(id) && unique(onSkin(faces).map((face) => regions.of[face])).length > 1
  );
  // Fillets that shrink to nothing at this depth give a sharp corner.
  const tight = new Set(sheet.skins[side].filter((face) => {
    const { surface, reversed } = shape.brep.faces[face];
    const radius = surface.kind === "torus"
      ? surface.minor
      : surface.kind === "cylinder" || surface.kind === "sphere"
      ? surface.radius
      : Infinity;
    return !reversed && radius < depth + MEETING_SHARE * thickness || isBesideFlank(face);
  }));
  // A sharp inside corner gives an arc, if the outside is well rounded.
  const isRounded = (face: number): boolean => {
    const { surface } = shape.brep.faces[face];
    return surface.kind === "cylinder" && surface.radius > thickness / 2;
  };
  const creases = sheet.bends.filter(({ faces, inside, angle }) =>
    inside === side && !faces[side].length && faces[otherSide(side)].some(isRounded) && angle < Math.PI - SMOOTH &&
    depth > MEETING_SHARE * thickness
  );
  const hasRims = onSkin(sheet.skins[otherSide(side)]).length > 0;
  if (!marks.length && !tight.size && !creases.length && !hasRims) {
    return {
      shape,
      thickness,
      panels,
      sideOf,
      regions,
      originOf: (face) => face,
    };
  }

  const editor = new Editor(shape.brep);
  const origins = new Map<number, number>();
  const attempt = (edit: Edit | Obstacle): void => "reason" in edit ? undefined : editor.apply(edit);
  for (const { faces } of marks) attempt(fill(editor, faces));
  for (const faces of adjacency.pieces(tight)) {
    const blends = faces.map((face): Blend => {
      const supports = unique(
        adjacency.around(face).filter((use) => shape.crease(use).kind === "smooth").map((use) => use.twin.face),
      )
        .filter((other) => sideOf[other] === side && !tight.has(other));
      return { face, supports: supports.length === 2 ? [supports[0], supports[1]] : [] };
    });
    attempt(collapse(editor, blends, MEETING_SHARE * thickness));
  }
  for (const bend of creases) {
    const outside = bend.faces[otherSide(side)];
    const [first, second] = bend.joins.map((id) => sheet.walls.find((wall) => wall.id === id)!.faces[side]);
    for (
      const { edge } of first.flatMap((face) => adjacency.around(face)).filter((use) => second.includes(use.twin.face))
    ) {
      const normals = editor.facesOf(edge).map((face) => shape.normal(face, ZERO));
      const endsBend = (face: number): boolean => outside.some((each) => adjacency.neighbours(each).includes(face));
      const fillet = normals.length
        ? roundEdge(editor, edge, normals, (face) => sideOf[face] !== side, endsBend)
        : undefined;
      if (fillet === undefined) continue;
      sideOf[fillet] = side;
      origins.set(fillet, outside[0]);
    }
  }
  splitRims(editor, sideOf, side, thickness);

  const edited = new Shape(editor.brep, shape.sag);
  const bySurface = new Map(shape.brep.faces.map(({ surface }, face) => [surface, face]));
  const originOf = (face: number): number =>
    face < shape.brep.faces.length ? face : origins.get(face) ?? bySurface.get(edited.brep.faces[face].surface)!;
  return { shape: edited, thickness, panels, sideOf, regions: findRegions(edited, (face) => sideOf[face]), originOf };
}

/** The faces of each emboss at a rim that has no skins. */
export function displacedForms({ shape, sideOf, forms }: Sheet): (readonly number[])[] {
  return forms.filter((faces) =>
    faces.every((face) => !sideOf[face]) &&
    shape.adjacency.boundary(faces).flat().some(({ twin }) => !sideOf[twin.face])
  );
}

/** Those of their faces that carry one skin on, and look the same way. */
function displacedFrom(sheet: Sheet, side: Side): number[] {
  const { shape, sideOf } = sheet;
  return displacedForms(sheet).flatMap((faces) => {
    const skin = faces.flatMap((face) => shape.adjacency.neighbours(face)).find((face) => sideOf[face] === side);
    const outward = skin === undefined ? ZERO : shape.normal(skin, ZERO);
    return faces.filter((face) => shape.samples(face, 3).every(({ normal }) => dot(normal, outward) > SMOOTH));
  });
}
