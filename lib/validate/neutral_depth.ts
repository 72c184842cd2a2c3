import type { Use } from "../brep/adjacency.ts";
import type { Shape } from "../brep/shape.ts";
import { sweepOf } from "../brep/sweep_angle.ts";
import { flood, memo, span, unique } from "../collections.ts";
import { sameSurface } from "../geometry/surface.ts";

import type { Chord } from "./chords.ts";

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
  const { adjacency, brep } = solid;
  const surfaceOf = (face: number): typeof brep.faces[number]["surface"] => brep.faces[face].surface;
  const regionOf = memo((face: number) =>
    flood([face], (at) => adjacency.neighbours(at).filter((other) => sameSurface(surfaceOf(other), surfaceOf(face))))
  );
  const border = memo((face: number) => adjacency.boundary(regionOf(face)).flat());
  // What hangs in the middle of a wall may be a form, which keeps the wall's depth through its own bends.
  const hanging = new Set(
    solid.faces.filter((face) => surfaceOf(face).kind === "plane" && adjacency.loops[face].length > 1).flatMap(
      (wall) => {
        const onward = (uses: readonly Use[]): number[] =>
          uses.filter((use) => solid.crease(use).kind === "smooth" && use.twin.face !== wall).map((use) =>
            use.twin.face
          );
        return flood(
          onward(adjacency.loops[wall].toSpliced(solid.outline(wall).outer, 1).flat()),
          (face) => onward(adjacency.around(face)),
        );
      },
    ),
  );
  const isSimple = (face: number): boolean =>
    !hanging.has(face) && border(face).every((use) =>
      solid.crease(use).kind === "convex" ||
      (solid.crease(use).kind === "smooth" && brep.edges[use.edge].curve.kind === "line")
    );
  const kOf = memo((face: number): number | undefined => {
    const { surface, reversed } = brep.faces[face];
    if (reversed || (surface.kind !== "cone" && surface.kind !== "cylinder")) return undefined;
    // The round of a corner or a boss is a cylinder too, but has no skin a thickness behind it.
    const { point, normal } = solid.samples(face, 1)[0] ?? {};
    const exit = point &&
      solid.tree.cast(
        point,
        [-normal[0], -normal[1], -normal[2]],
        2 * thickness,
        ({ owner, distance }) => owner !== face && distance > thickness / 2,
      );
    if (!exit || (surface.radius < thickness / 2 && !brep.faces[exit.owner].reversed)) return undefined;
    const inner = surfaceOf(exit.owner);
    const radius = surface.kind === "cone" ? undefined : inner.kind === "cylinder" ? inner.radius : 0;
    return kFactorOf({ face, thickness, radius, angle: sweepOf(solid, regionOf(face)).angle });
  });
  const looseK = (face: number): number | undefined =>
    surfaceOf(face).kind === "spline" ? kFactorOf({ face, thickness, radius: undefined, angle: 0 }) : kOf(face);
  const anywhere = memo<void, [number, number]>(() =>
    span([0.5, ...solid.faces.flatMap((face) => looseK(face) ?? []).flatMap((k) => [k, 1 - k])], (depth) => depth)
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
