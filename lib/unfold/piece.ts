import type { Vec2, Vec3 } from "../geometry/vec.ts";
import { Refusal } from "../refusal.ts";
import { type Bend, type BySide, facesOf } from "../sheet/sheet.ts";

/** A wall or bend, with the map that lays it flat. Points on one normal through the sheet share a place. */
export interface Piece {
  readonly id: string;
  readonly faces: BySide<readonly number[]>;
  /** A point's place in the flat, as seen from the top skin. */
  at(point: Vec3): Vec2;
  /** The unit normal towards the top skin. */
  up(point: Vec3): Vec3;
  /** How far a point lies above the middle of the sheet. */
  height(point: Vec3): number;
  /** How far a point lies through a bend, from 0 at one side to 1 at the other. */
  across?(point: Vec3): number;
  /** Where a corner with no exact skins meets its walls, as if it had them. */
  readonly seats?: readonly { readonly id: string; readonly points: readonly Vec3[] }[];
  /** Points over the ends of each stretch of a corner's sharp inside edge, on its centre line. */
  readonly creases?: readonly (readonly [Vec3, Vec3])[];
  /** By how much lengths change, where it cannot lie flat exactly. */
  readonly strain?: number;
  /** How many strips it is then laid in. */
  readonly strips?: number;
}

/** Names a set of pieces, in whichever order they come. */
export const keyOf = (ids: readonly string[]): string => ids.toSorted().join();

export function notDevelopable(cause: string, remedy: string, faces: readonly number[]): Refusal {
  return new Refusal("notDevelopable", `The part cannot be unfolded: ${cause}. ${remedy}`, { faces });
}

export function closedOnItself(bend: Bend): Refusal {
  return new Refusal(
    "closedProfile",
    `The part cannot be unfolded: ${bend.id} is closed on itself, like a tube. A rip along it would open it.`,
    { faces: facesOf(bend), bends: [bend.id] },
  );
}
