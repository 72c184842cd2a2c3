/** Joins the sketches of plates into one sheet with no thickness yet. */
import { components, Partition, rising } from "../collections.ts";
import { boxTree } from "../geometry/paths/box_tree.ts";
import { EXACT } from "../geometry/paths/crossings.ts";
import { between, gap, offSegment, pointAlong, type Segment, shareOf } from "../geometry/paths/path.ts";
import { piecesOf } from "../geometry/paths/region.ts";
import { FIT } from "../geometry/tolerance.ts";
import { distance, type Vec2, type Vec3 } from "../geometry/vec.ts";
import type { Refusal } from "../refusal.ts";
import { areJoined, type Joint, type Plate, type Rim, WELDED } from "./plate.ts";
import { fault, ownerOf } from "./tree.ts";

/** A rim in its place. One with no twin is free. */
export interface TileSide extends Rim {
  readonly plate: Plate;
  /** Its ends, numbered alike in every plate that shares them. */
  nodes: readonly [number, number];
  twin?: TileSide;
}

/** A connected piece of a plate, with its outer loop first. */
export interface Tile {
  readonly plate: Plate;
  readonly loops: readonly (readonly TileSide[])[];
}

export const pointOn = (side: TileSide, share: number, z: number): Vec3 =>
  side.plate.chart.at(pointAlong(side, share), z);

/** Whether a side is a mere point at this depth. */
export function vanishes(side: TileSide, z: number): boolean {
  const start = pointOn(side, 0, z);
  return [1, 0.5].every((share) => distance(pointOn(side, share, z), start) < EXACT);
}

export function faultAt(source: string, point: Vec3, cause: string): Refusal {
  return fault(ownerOf(source), undefined, `${cause}, at (${point.map((x) => Number(x.toFixed(3))).join(", ")})`);
}

function splitAlong(loops: readonly Rim[][], line: Segment, shares: readonly number[]): Rim[][] {
  const points = shares.map((share) => between(line.from, line.to, share));
  return loops.map((loop) =>
    loop.flatMap((rim) => {
      const stops: Vec2[] = [rim.from];
      const onRim = rim.bulge ? [] : points.filter((point) => offSegment(rim, point) < EXACT);
      for (const point of onRim.sort((a, b) => gap(rim.from, a) - gap(rim.from, b))) {
        if (gap(point, stops.at(-1)!) > 2 * EXACT && gap(point, rim.to) > 2 * EXACT) stops.push(point);
      }
      return stops.map((from, i) => ({ ...rim, from, to: stops[i + 1] ?? rim.to }));
    })
  );
}

/** Refuses plates that fall apart, and material that narrows to nothing. */
export function weld(sketches: ReadonlyMap<Plate, Rim[][]>, joints: readonly Joint[], thickness: number): Tile[] {
  const split = new Map(sketches);
  const middle = thickness / 2;
  for (const joint of joints) {
    const shares = rising(
      joint.flatMap(([plate, line]) =>
        split.get(plate)!.flat().filter(({ from }) => offSegment(line, from) < EXACT).map(({ from }) =>
          shareOf(line, from)
        )
      ),
    );
    for (const [plate, line] of joint) split.set(plate, splitAlong(split.get(plate)!, line, shares));
  }

  const same = new Partition();
  let count = 0;
  const tiles = [...split].flatMap(([plate, loops]): Tile[] => {
    const numbers = new Map(loops.flat().map(({ from }) => [from, count++]));
    const placed = loops.map((loop) =>
      loop.map((rim): TileSide => ({ ...rim, plate, nodes: [numbers.get(rim.from)!, numbers.get(rim.to)!] }))
    );
    const poles = new Set(plate.chart.fold ? [] : placed.flat().filter((side) => vanishes(side, middle)));
    for (const { nodes } of poles) same.join(...nodes);
    return piecesOf(placed).map((piece) => ({
      plate,
      loops: piece.map((loop) => loop.filter((side) => !poles.has(side))),
    }));
  });

  const sides = tiles.flatMap(({ loops }) => loops.flat());
  const centres = sides.map((side) => ({ side, centre: pointOn(side, 0.5, middle) }));
  const near = boxTree(centres, ({ centre: [x, y] }) => [x, y, x, y]);
  for (const { side, centre } of centres) {
    if (side.twin) continue;
    const twin = near([centre[0], centre[1], centre[0], centre[1]], FIT).find(({ side: other, centre: there }) =>
      !other.twin && other.plate !== side.plate && distance(centre, there) < FIT &&
      areJoined(side.plate, other.plate) &&
      [0, 1].every((end) => distance(pointOn(side, end, middle), pointOn(other, 1 - end, middle)) < FIT)
    )?.side;
    if (!twin) continue;
    [side.twin, twin.twin] = [twin, side];
    for (const end of [0, 1]) same.join(side.nodes[end], twin.nodes[1 - end]);
  }
  for (const side of sides) side.nodes = [same.find(side.nodes[0]), same.find(side.nodes[1])];

  const unheld = sides.find(({ twin, face }) => !twin && face === WELDED);
  if (unheld) {
    throw faultAt(unheld.source, pointOn(unheld, 0.5, middle), `${unheld.plate.name} needs uncut sheet to join`);
  }
  for (const fork of Map.groupBy(sides.filter(({ twin }) => !twin), ({ nodes }) => nodes[0]).values()) {
    if (fork.length < 2) continue;
    throw faultAt(fork.at(-1)!.source, pointOn(fork[0], 0, middle), "it leaves material of no width");
  }
  const tileOf = new Map(tiles.flatMap((tile) => tile.loops.flat().map((side) => [side, tile] as const)));
  const [, loose] = components(tiles, ({ loops }) => loops.flat().flatMap(({ twin }) => twin ? tileOf.get(twin)! : []));
  if (loose) {
    const rims = loose.flatMap(({ loops }) => loops[0]);
    const own = new Set(loose.map(({ plate }) => plate.source));
    const { source } = rims.findLast((rim) => !rim.twin && !own.has(rim.source)) ?? rims[0];
    throw faultAt(source, pointOn(rims[0], 0.5, middle), `it leaves material of ${loose[0].plate.name} disconnected`);
  }
  return tiles;
}
