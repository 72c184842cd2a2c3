/**
 * A cross break stiffens a panel with shallow creases that meet at a point. Its facets cannot all lie flat and still
 * meet, for the brake stretches the panel by a trifle. The blank is the panel as it was: their plan.
 */
import { components } from "../collections.ts";
import { PARALLEL } from "../geometry/tolerance.ts";
import { along, cross, frameAt, norm, toLocal, unit, type Vec2, type Vec3, ZERO } from "../geometry/vec.ts";
import { type Bend, facesOf, type Sheet, type Wall } from "../sheet/sheet.ts";
import type { Piece } from "./piece.ts";

/** In radians: the sharpest crease of a cross break. */
const SHARPEST = 0.17;

export interface CrossBreak {
  readonly facets: readonly Wall[];
  readonly creases: readonly Bend[];
}

/** Rings of walls that shallow bends join, about axes that are not all parallel. */
export function findCrossBreaks({ walls, bends }: Sheet): CrossBreak[] {
  const byId = new Map(walls.map((wall) => [wall.id, wall]));
  const shallow = bends.filter(({ angle, joins }) => angle <= SHARPEST && joins.every((id) => byId.has(id)));
  const creasesOf = (id: string): Bend[] => shallow.filter(({ joins }) => joins.includes(id));
  return components(shallow, ({ joins }) => joins.flatMap(creasesOf)).flatMap((creases) => {
    const facets = walls.filter(({ id }) => creases.some(({ joins }) => joins.includes(id)));
    const axes = creases.filter(({ joins }) => joins.length > 1)
      .map(({ joins: [a, b] }) => unit(cross(byId.get(a)!.normal, byId.get(b)!.normal)));
    const isRing = axes.length >= facets.length && axes.some((axis) => norm(cross(axis, axes[0])) > 10 * PARALLEL);
    return isRing ? [{ facets, creases }] : [];
  });
}

/** The pieces, with those of each cross break laid flat together. */
export function withCrossBreaks(sheet: Sheet, pieces: readonly Piece[]): Piece[] {
  const plans = new Map(
    findCrossBreaks(sheet).flatMap(({ facets, creases }) => {
      const area = (facet: Wall): number => sheet.shape.area(facesOf(facet));
      const frame = frameAt(ZERO, facets.reduce((mean, facet) => along(mean, facet.normal, area(facet)), ZERO));
      const at = (point: Vec3): Vec2 => {
        const [x, y] = toLocal(frame, point);
        return [x, y];
      };
      return [...facets, ...creases].map(({ id }) => [id, { at, up: () => frame.z }] as const);
    }),
  );
  return pieces.map((piece) => ({ ...piece, ...plans.get(piece.id) }));
}
