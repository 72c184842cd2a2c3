import type { Use } from "../brep/adjacency.ts";
import { maxBy } from "../collections.ts";
import { JOINT } from "../geometry/tolerance.ts";
import {
  along,
  cross,
  directionIn,
  dot,
  type Frame,
  negate,
  pointIn,
  sub,
  toLocal,
  type Vec3,
} from "../geometry/vec.ts";
import { type Bend, facesOf, type Sheet } from "../sheet/sheet.ts";
import { rolledPiece } from "./charts.ts";
import { notDevelopable, type Piece } from "./piece.ts";

/**
 * A corner whose skins are not both cylinders on one axis, as the bend that a press brake would make there. It keeps the
 * inside radius, or has none if the inside is sharp or flat. `insideOf` gives the inside faces of what it joins.
 */
export function cornerPiece(
  { shape, thickness }: Sheet,
  bend: Bend,
  allowance: number,
  insideOf: (id: string) => readonly number[],
): Piece {
  const { angle, radius = 0, joins } = bend;
  const [first, second] = joins.map(insideOf);
  const fillers = bend.faces[bend.inside];
  const uses = first.flatMap((face) => shape.adjacency.around(face)).filter(({ edge, twin }) =>
    shape.brep.edges[edge].curve.kind === "line" && (fillers.length ? fillers : second).includes(twin.face)
  );
  const use = maxBy(uses, ({ edge }) => shape.length(edge));
  const unfit = (): never => {
    const faces = [...facesOf(bend), first[0], second[0]];
    throw notDevelopable(`${bend.id} is no plain corner between two walls`, "Model it as a bend.", faces);
  };
  if (!use) return unfit();

  const { point, tangent } = shape.along(use, 0.5);
  const normal = shape.normal(use.face, point);
  const x = negate(normal);
  const y = cross(tangent, normal);
  const start = { origin: along(point, normal, radius), x, y, z: cross(x, y) };
  const end = directionIn(start, Math.cos(angle), Math.sin(angle), 0);
  const target = shape.brep.vertices[shape.adjacency.around(second[0])[0].start];
  // How far the bend would end short of the second wall. A flat inside reaches it by starting later.
  const short = fillers.length ? dot(sub(target, start.origin), end) - radius : 0;
  if (Math.abs(short) > JOINT && (bend.radius !== undefined || Math.sin(angle) < 0.1)) return unfit();
  const shift = bend.radius === undefined && Math.abs(short) > JOINT ? short / Math.sin(angle) : 0;
  const frame: Frame = { ...start, origin: along(start.origin, y, shift) };

  const over = (turned: number, { start, end }: Use): [Vec3, Vec3] => {
    const reach = radius + thickness;
    const z = (vertex: number): number => toLocal(frame, shape.brep.vertices[vertex])[2];
    const above = (vertex: number): Vec3 =>
      pointIn(frame, reach * Math.cos(turned), reach * Math.sin(turned), z(vertex));
    return [above(start), above(end)];
  };
  return {
    ...rolledPiece(bend, frame, thickness, allowance),
    seats: joins.map((id, k) => ({ id, points: uses.flatMap((each) => over(k * angle, each)) })),
    creases: bend.radius && fillers.length ? [] : uses.map((each) => over(angle / 2, each)),
  };
}
