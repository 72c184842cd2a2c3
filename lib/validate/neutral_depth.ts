import type { Shape } from "../brep/shape.ts";
import { sweepOf } from "../brep/sweep_angle.ts";
import { flood, memo, span, unique } from "../collections.ts";
import { sameSurface } from "../geometry/surface.ts";
import { THICKNESS_SHARE } from "../geometry/tolerance.ts";
import type { Chord } from "./material.ts";

/** The K of the bend whose outside is `face`. A cone has no one radius. */
export type KFactorOf = (
  bend: { face: number; thickness: number; radius: number | undefined; angle: number },
) => number;

/**
 * Gives the least and greatest depth at which the neutral layer may cross a chord, as shares from its start. In a plain
 * bend that is the bend's K. In a wall it is anywhere between its bends' depths, and elsewhere between any bends'.
 */
export function neutralDepths(
  solid: Shape,
  thickness: number,
  kFactorOf: KFactorOf,
): (chord: Chord) => [number, number] {
  const { adjacency, brep } = solid,
    surfaceOf = (face: number): typeof brep.faces[number]["surface"] => brep.faces[face].surface;
  const regionOf = memo((face: number) =>
    flood([face], (at) => adjacency.neighbours(at).filter((other) => sameSurface(surfaceOf(other), surfaceOf(face))))
  );
  const border = memo((face: number) => adjacency.boundary(regionOf(face)).flat());
  const isSimple = (face: number): boolean =>
    border(face).every((use) =>
      solid.crease(use).kind === "convex" ||
      (solid.crease(use).kind === "smooth" && brep.edges[use.edge].curve.kind === "line")
    );
  const kOf = memo((face: number): number | undefined => {
    const { surface, reversed } = brep.faces[face];
    if (
      reversed ||
      (surface.kind !== "cone" && (surface.kind !== "cylinder" || surface.radius < thickness * (1 - THICKNESS_SHARE)))
    ) return undefined;
    // The round of a corner or a boss is a cylinder too, but no wider than a few thicknesses or not over the sheet.
    const { point, normal } = solid.samples(face, 1)[0] ?? {};
    const exit = point &&
      solid.tree.cast(
        point,
        [-normal[0], -normal[1], -normal[2]],
        1.5 * thickness,
        ({ owner, distance }) => owner !== face && distance > thickness / 2,
      );
    if (!exit) return undefined;
    const radius = surface.kind === "cylinder" ? Math.max(0, surface.radius - thickness) : undefined;
    return kFactorOf({ face, thickness, radius, angle: sweepOf(solid, regionOf(face)) });
  });
  const anywhere = memo<void, [number, number]>(() =>
    span([0.5, ...solid.faces.flatMap((face) => kOf(face) ?? []).flatMap((k) => [k, 1 - k])], (depth) => depth)
  );

  return ({ fromFace, toFace }) => {
    const depthsAt = (faces: readonly number[], isFrom: boolean): number[] =>
      faces.flatMap((face) => kOf(face) ?? []).map((k) => isFrom ? 1 - k : k);
    const beside = (face: number): number[] =>
      unique(border(face).filter((use) => solid.crease(use).kind === "smooth").map((use) => use.twin.face));
    const own = surfaceOf(fromFace).kind === "plane" ? [beside(fromFace), beside(toFace)] : [[fromFace], [toFace]];
    const depths = [...depthsAt(own[0], true), ...depthsAt(own[1], false)];
    // The inside of a bend of radius 0 is a valley, so only a bend's outside must be simple.
    const simple = [fromFace, toFace].every((face) =>
      isSimple(face) || (surfaceOf(face).kind !== "plane" && brep.faces[face].reversed)
    );
    return depths.length && simple && own.flat().every((face) => kOf(face) === undefined || isSimple(face))
      ? span(depths, (depth) => depth)
      : anywhere();
  };
}
