/**
 * Bends at the radius that the tool really makes. The walls keep their planes, so a larger radius takes a length
 * Δr · tan(angle / 2) from each of them. The model is laid out as it is, with each bend as wide as the tool's allowance less
 * those two lengths.
 */
import type { PartRules } from "../bend/rule.ts";
import { span, sum } from "../collections.ts";
import { PARALLEL, SAME } from "../geometry/tolerance.ts";
import { cross, dot, norm, radians, unit } from "../geometry/vec.ts";
import { Refusal } from "../refusal.ts";
import { type Bend, facesOf, type Sheet, type Wall } from "../sheet/sheet.ts";
import { roughly } from "../words.ts";

export type ToolRadius = number | "table";

/** In thicknesses: a larger inside radius than both this and the tool's is meant, not nominal. */
const LARGEST_NOMINAL = 3;
/** Beyond this a bend is a hem, whose radius its gap sets. */
const HEM_ANGLE = radians(150);

/** The sheet with the tool's radius on its sharp and nominal bends. Its faces are still the model's. */
export function withToolRadius(sheet: Sheet, rules: PartRules, tool: ToolRadius): Pick<Sheet, "thickness" | "bends"> {
  const bends = sheet.bends.map((bend) => {
    if (bend.kind === "cone" || bend.kind === "lofted" || bend.angle > HEM_ANGLE) return bend;
    const drawn = bend.radius ?? 0;
    const radius = tool === "table" ? radiusInTable(rules, bend, sheet.thickness) : tool;
    return drawn > Math.max(radius, LARGEST_NOMINAL * sheet.thickness) + SAME ? bend : { ...bend, radius };
  });
  requireRoom(sheet, bends);
  return { thickness: sheet.thickness, bends };
}

/** Of several tools for the stock, the one nearest the drawn radius. */
function radiusInTable(rules: PartRules, { id, radius = 0 }: Bend, thickness: number): number {
  const [nearest] = rules.ruleFor(id).radiiFor(thickness).toSorted((a, b) =>
    Math.abs(a - radius) - Math.abs(b - radius)
  );
  if (nearest !== undefined) return nearest;
  const detail = `bendRadius=table needs a table that lists a radius for stock of ${
    roughly(thickness)
  } mm. Give the radius itself.`;
  throw new Refusal("outsideTable", detail, { option: "bendRadius" });
}

/** How much of each of its walls the tool's bend takes that the drawn one does not. */
export const takenFromWalls = (drawn: Bend, made: Bend): number =>
  made === drawn ? 0 : (made.radius! - (drawn.radius ?? 0)) * Math.tan(drawn.angle / 2);

/** Refuses a wall that is shorter than its bends would take. */
function requireRoom({ shape, walls, bends: drawn }: Sheet, made: readonly Bend[]): void {
  const byId = new Map(walls.map((wall) => [wall.id, wall]));
  const pointsOf = (faces: readonly number[]) => faces.flatMap((face) => shape.mesh(face).points);
  const seatsOn = (wall: Wall) =>
    drawn.flatMap((bend, i) => {
      const other = byId.get(bend.joins.find((id) => id !== wall.id) ?? "");
      const axis = other && bend.joins.includes(wall.id) ? cross(wall.normal, other.normal) : undefined;
      if (!axis || norm(axis) < PARALLEL) return [];
      // The way from the bend into this wall, square to its line.
      const across = unit(cross(axis, wall.normal));
      const outward = bend.inside === "top" ? 1 : -1;
      const way = Math.sign(outward * dot(across, other!.normal));
      return [{ bend, taken: takenFromWalls(bend, made[i]), across, way }];
    });
  for (const wall of walls) {
    const seats = seatsOn(wall);
    for (const { bend, across, way } of seats.filter(({ taken }) => taken > 0)) {
      const [low, high] = span(pointsOf(wall.faces[bend.inside]), (point) => dot(point, across));
      const most = (sign: number): number =>
        Math.max(
          0,
          ...seats.filter((seat) => sign * seat.way * way * dot(seat.across, across) > 1 - PARALLEL).map(({ taken }) =>
            taken
          ),
        );
      const needed = sum([1, -1], most);
      if (high - low >= needed - SAME) continue;
      const detail = `${wall.id} is ${roughly(high - low)} mm long, and at that bendRadius its bends take ${
        roughly(needed)
      } mm. Give a smaller one.`;
      throw new Refusal("shortLeg", detail, { faces: facesOf(wall), option: "bendRadius" });
    }
  }
}
