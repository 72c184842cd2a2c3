import type { Use } from "../../brep/adjacency.ts";
import type { Shape } from "../../brep/shape.ts";
import { cyclicSlice, range, span, sum } from "../../collections.ts";
import { calipers, ringArea } from "../../geometry/polygon.ts";
import { add, along, cross, dot, frameAt, sub, type Vec2, type Vec3 } from "../../geometry/vec.ts";
import { SIDES, type Skins } from "../sheet.ts";

export interface Footprint {
  /** The area opened in both skins together. */
  readonly area: number;
  readonly extent: number;
  readonly width: number;
}

const STEPS = 32;

/** What `faces` take from the skins, measured with the sheet laid flat. */
export function footprintOf({ shape, sideOf }: Skins, faces: readonly number[], corner?: Vec3): Footprint {
  const paths = shape.adjacency.boundary(faces).flatMap((loop) =>
    SIDES.map((side) => {
      const onSkin = (use: Use): boolean => sideOf[use.twin.face] === side;
      const start = Math.max(0, loop.findIndex((use, i) => onSkin(use) && !onSkin(loop.at(i - 1)!)));
      return cyclicSlice(loop, start, start).filter(onSkin);
    })
  ).filter((path) => path.length);
  const flats = paths.map((path) => develop(shape, path, corner));
  const sizes = flats.map(calipers);
  // Polygons of n and n / 2 sides give the curve's own area, by Richardson's extrapolation.
  const areaOf = (ring: Vec2[]): number =>
    Math.abs(4 * ringArea(ring) - ringArea(ring.filter((_, i) => i % 2 === 0 || i === ring.length - 1))) / 3;
  return {
    area: sum(flats, areaOf),
    extent: Math.max(0, span(sizes, ({ diameter }) => diameter)[1]),
    width: Math.max(0, span(sizes, ({ width }) => width)[1]),
  };
}

/** A path on a skin as it lies in the flat: a frame is carried along it without twisting about the normal. */
function develop(shape: Shape, path: readonly Use[], corner?: Vec3): Vec2[] {
  let at = shape.along(path[0], 0).point;
  let { x, z: normal } = frameAt(at, shape.normal(path[0].twin.face, at));
  const flat: Vec2[] = [[0, 0]];
  const step = (to: Vec3, next: Vec3): void => {
    const move = sub(to, at);
    const last = flat[flat.length - 1];
    at = to;
    if (next[0] === normal[0] && next[1] === normal[1] && next[2] === normal[2]) {
      return void flat.push([last[0] + dot(move, x), last[1] + dot(move, cross(normal, x))]);
    }
    const turned = along(x, add(normal, next), -dot(x, next) / (1 + dot(normal, next)));
    const mean = frameAt(at, add(normal, next), add(x, turned));
    flat.push([last[0] + dot(move, mean.x), last[1] + dot(move, mean.y)]);
    x = turned;
    normal = next;
  };
  for (const use of path) {
    const steps = shape.brep.edges[use.edge].curve.kind === "line" ? 2 : STEPS;
    for (const i of range(steps)) {
      const { point } = shape.along(use, (i + 1) / steps);
      step(point, shape.normal(use.twin.face, point));
    }
  }
  if (corner) step(corner, normal);
  return flat;
}
