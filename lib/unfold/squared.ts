import { inTurn, type Motion, movePath, toSmallestRectangle, TURN_OVER } from "../geometry/paths/motion.ts";
import { boxOf, type Path, reversePath } from "../geometry/paths/path.ts";
import { compose, type Transform } from "../geometry/transform.ts";
import { sub, type Vec3 } from "../geometry/vec.ts";
import type { Flat } from "./flat.ts";

/** The flat, turned over if need be, and moved into its smallest rectangle. */
export function squared(flat: Omit<Flat, "size">, over: boolean): Flat {
  const square = toSmallestRectangle(over ? movePath(TURN_OVER, flat.outer.path) : flat.outer.path);
  const by = over ? inTurn(TURN_OVER, square) : square;
  const move = (path: Path): Path => over ? reversePath(movePath(by, path)) : movePath(by, path);
  const [outer, ...inner] = [flat.outer, ...flat.inner].map(({ path, faces }) => ({ path: move(path), faces }));
  const [, , length, width] = boxOf(outer.path);
  return {
    ...flat,
    size: [length, width],
    outer,
    inner,
    bends: flat.bends.map((bend) => ({ ...bend, lines: movePath(by, bend.lines), zone: bend.zone.map(move) })),
    marks: flat.marks.map(({ feature, footprint, paths, kept }) => ({
      feature,
      footprint: footprint.map(move),
      paths: paths.map(move),
      kept: kept && compose(inSpace(by, flat.thickness), kept),
    })),
  };
}

/** What a motion of the flat does to its solid. */
function inSpace(by: Motion, thickness: number): Transform {
  const image = (x: number, y: number): Vec3 => [...by([x, y]), by.mirrors ? thickness : 0];
  const origin = image(0, 0);
  return { origin, x: sub(image(1, 0), origin), y: sub(image(0, 1), origin), z: [0, 0, by.mirrors ? -1 : 1] };
}
