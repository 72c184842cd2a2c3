/** The material that reaches past a skin's outline, as it does under a countersink, a chamfer or a slanted cut. */
import { Shape } from "../brep/shape.ts";
import { memo, span } from "../collections.ts";
import { clip } from "../geometry/paths/clip.ts";
import { type Path, pathArea, polygon, reversePath } from "../geometry/paths/path.ts";
import { CUT } from "../geometry/tolerance.ts";
import { dot, type Vec3 } from "../geometry/vec.ts";
import { type Side, SIDES } from "../sheet/sheet.ts";
import type { Development } from "./development.ts";

const SHARES = [0.07, 0.32, 0.57, 0.82];
/** A face that leans this far both ways may be widest between its edges. */
const BULGING = 0.1;

/** For each face, the area of the flat over which it is seen from `side`. A face square to the sheet has none. */
export function shadowsFrom(development: Development, side: Side): (face: number) => Path[] {
  const { shape, thickness } = development;
  const sense = side === "top" ? 1 : -1;
  const square = 2 * CUT / thickness;
  const fine = memo<void, Shape>(() => new Shape(shape.brep, CUT));
  return memo((face) => {
    const { surface } = shape.brep.faces[face];
    const all = shape.adjacency.around(face);
    const onSkins = all.filter((use) => development.pieceAlong(use));
    const upAt = (point: Vec3): Vec3 => development.pieceAt([face], point).up(point);
    // On the axis of a bend of radius 0 every way is up, so only the edges on its outside tell how a face leans.
    const outside = onSkins.filter((use) => SIDES.some((skin) => !development.pieceAlong(use)!.faces[skin].length));
    const isPlain = surface.kind === "plane" || surface.kind === "cylinder";
    const leans = (isPlain && onSkins.length ? onSkins : outside.length ? outside : all).flatMap(
      (use) =>
        SHARES.map((share) => {
          const { point } = shape.along(use, share);
          return sense * dot(shape.normal(face, point), development.pieceAlong(use)?.up(point) ?? upAt(point));
        }),
    );
    const [least, most] = span(leans, (lean) => lean);
    if (most <= square) return [];
    const loops = shape.adjacency.loops[face].map((loop) => development.loop(loop, side));
    if (least > square) return loops;

    const isSteep = surface.kind === "plane" || (surface.kind === "cylinder" || surface.kind === "cone") &&
        Math.abs(dot(surface.frame.z, upAt(shape.along(all[0], 0.5).point))) > 0.5;
    const facets = isSteep || Math.min(most, -least) < BULGING ? [] : fine().triangles(face).map(({ corners }) => {
      const path = polygon(corners.map((point) => development.pieceAt([face], point).at(point)));
      return side === "top" ? path : reversePath(path);
    });
    return [...clip("union", loops), ...clip("union", facets.filter((path) => pathArea(path) > 0))];
  });
}
