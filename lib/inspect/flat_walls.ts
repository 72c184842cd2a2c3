/** The flat walls of any solid, even or tapered. */
import { Shape } from "../brep/shape.ts";
import { maxBy, Partition, span, sum } from "../collections.ts";
import { levelOf, pierce } from "../geometry/meet.ts";
import { DRAFT, PARALLEL, THICKNESS_SHARE } from "../geometry/tolerance.ts";
import { areaOf } from "../geometry/triangle_mesh.ts";
import { centroid, distance, dot, sub, unit, type Vec3 } from "../geometry/vec.ts";
import type { Gauged } from "../sheet/recognise.ts";
import type { Probe } from "../sheet/thickness.ts";

export interface FlatWall {
  readonly top: readonly number[];
  readonly bottom: readonly number[];
  /** The mean. */
  readonly thickness: number;
  readonly thicknessRange: readonly [number, number];
}

/** In thicknesses: a thin wall has the area of a square of this side. */
const LEAST_SIDE = 3;

export const isThin = (shape: Shape, face: number, depth: number): boolean =>
  shape.area(face) > (LEAST_SIDE * depth) ** 2;

export function findFlatWalls({ shape, probes }: Pick<Gauged, "shape" | "probes">): FlatWall[] {
  const isFlatSkin = (face: number, depth: number): boolean =>
    shape.brep.faces[face].surface.kind === "plane" && isThin(shape, face, depth);
  const through = probes().filter(({ face, exit }) =>
    exit && exit.tilt < DRAFT && [face, exit.face].every((each) => isFlatSkin(each, exit.depth))
  );
  // Walls of two thicknesses may share a flat back, which goes to the larger.
  const opposite = new Map(
    [...Map.groupBy(through, ({ face }) => face)].map(([face, own]) => [
      face,
      maxBy(Map.groupBy(own, ({ exit }) => exit!.face).values(), ({ length }) => length)![0],
    ]),
  );
  const walls = new Partition();
  for (const [face, { exit }] of opposite) {
    const back = opposite.get(exit!.face)?.exit;
    if (back && (back.face === face || Math.abs(back.depth / exit!.depth - 1) <= THICKNESS_SHARE)) {
      walls.join(face, exit!.face);
    }
  }
  return walls.groups(opposite.keys()).map((faces) => {
    const probe = opposite.get(faces[0])!;
    const top = faces.filter((face) => dot(opposite.get(face)!.normal, probe.normal) > 0);
    return { top, bottom: faces.filter((face) => !top.includes(face)), ...thicknessBetween(shape, probe) };
  });
}

/** Measured square to the wall's middle, over the smaller of the probe's two faces. */
function thicknessBetween(shape: Shape, { face, point, exit }: Probe): Pick<FlatWall, "thickness" | "thicknessRange"> {
  const { depth, tilt } = exit!;
  if (tilt < PARALLEL) return { thickness: depth, thicknessRange: [depth, depth] };
  const [small, large] = [face, exit!.face].sort((a, b) => shape.area(a) - shape.area(b));
  const across = unit(sub(shape.normal(small, point), shape.normal(large, point)));
  const level = levelOf(shape.brep.faces[large].surface);
  const thicknessAt = (at: Vec3): number => distance(at, pierce(at, across, level));
  const facets = shape.triangles(small).map(({ corners }) => corners);
  return {
    thickness: sum(facets, (corners) => areaOf(corners) * thicknessAt(centroid(corners))) / sum(facets, areaOf),
    thicknessRange: span(shape.mesh(small).points, thicknessAt),
  };
}

/** The mean thickness of a solid that is mostly tapered walls. The commonest distance between its faces means nothing. */
export function taperedThickness(gauged: Pick<Gauged, "shape" | "probes">): number | undefined {
  const areaOfWall = ({ top, bottom }: FlatWall): number => gauged.shape.area([...top, ...bottom]);
  const tapered = findFlatWalls(gauged).filter(({ thicknessRange: [least, most] }) =>
    most > (1 + THICKNESS_SHARE) * least
  );
  const area = sum(tapered, areaOfWall);
  return area > gauged.shape.area() / 2 ? sum(tapered, (wall) => wall.thickness * areaOfWall(wall)) / area : undefined;
}
