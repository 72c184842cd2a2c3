import { ringsOf } from "../brep/outline.ts";
import { maxBy, span } from "../collections.ts";
import { subdivided } from "../geometry/curve.ts";
import type { Surface } from "../geometry/surface.ts";
import { FACET_ANGLE, JOINT, SAME } from "../geometry/tolerance.ts";
import { distance, pointIn, type Vec3 } from "../geometry/vec.ts";
import type { Feature, Sheet } from "../sheet/sheet.ts";

/** The radius across a fillet or a bead. */
export function crossRadiusOf(surface: Surface): number | undefined {
  return surface.kind === "cylinder" ? surface.radius : surface.kind === "torus" ? surface.minor : undefined;
}

/** A round bead's centre line, and the radii of its crown and of the fillets beside that. Other beads have none. */
export function ribOf(
  { shape, sideOf }: Sheet,
  { faces }: Feature,
): { curve?: Vec3[]; profileRadius?: number; roundRadius?: number } {
  const radiusOf = (face: number): number | undefined => crossRadiusOf(shape.brep.faces[face].surface);
  const rounded = faces.filter((face) => radiusOf(face) !== undefined);
  const isConvex = (face: number): boolean => !shape.brep.faces[face].reversed;
  const crown = maxBy(rounded.filter(isConvex), (face) => shape.area(face));
  if (crown === undefined) return {};
  const skin = rounded.filter((face) => sideOf[face] === sideOf[crown]);
  const profileRadius = radiusOf(crown)!;
  const stretches = skin.filter((face) => isConvex(face) && Math.abs(radiusOf(face)! - profileRadius) < SAME).map(
    (face) => {
      const { surface } = shape.brep.faces[face];
      const uvs = ringsOf(shape.outline(face)).flat();
      if (surface.kind !== "torus") {
        return span(uvs, ([, v]) => v).map((v) => pointIn((surface as Surface & { kind: "cylinder" }).frame, 0, 0, v));
      }
      const [from, to] = span(uvs, ([u]) => u);
      const { frame, major } = surface;
      return subdivided([from, to], Math.ceil((to - from) / FACET_ANGLE)).map((u) =>
        pointIn(frame, major * Math.cos(u), major * Math.sin(u), 0)
      );
    },
  );
  const fillet = skin.find((face) => !isConvex(face));
  return { curve: chained(stretches), profileRadius, roundRadius: fillet === undefined ? 0 : radiusOf(fillet) };
}

/** Stretches end to end. A file may split a crown along its length, and its two halves then count once. */
function chained([first, ...others]: readonly Vec3[][]): Vec3[] {
  let curve = first;
  const isNew = (point: Vec3): boolean => curve.every((each) => distance(each, point) > JOINT);
  for (let turns = 0; turns < 2;) {
    const next = others.flatMap((stretch) => [stretch, stretch.toReversed()])
      .find((stretch) => distance(stretch[0], curve.at(-1)!) <= JOINT && isNew(stretch[1]));
    if (next) curve = [...curve, ...next.slice(1)];
    else [curve, turns] = [curve.toReversed(), turns + 1];
  }
  return curve;
}
