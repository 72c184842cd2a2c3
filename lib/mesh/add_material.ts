/**
 * Gives material that lies beside a shell to the elements nearest it, as more thickness. Fillets and corner posts so add
 * both their mass and their stiffness. Each node takes what is nearest, and passes on what would make it too thick.
 */
import { maxBy, memo, sum, unique } from "../collections.ts";
import { TriangleTree } from "../geometry/triangle_tree.ts";
import { distance, type Vec3 } from "../geometry/vec.ts";
import { elementArea, facetsOf, type ShellModel, sideKey, sidesOf, usersOfSides } from "./model.ts";

/** Points that each stand for an equal share of a volume. */
export interface Lump {
  readonly volume: number;
  readonly points: readonly Vec3[];
}

/** A patch's own use of a node. Walls that meet there take material apart. */
interface Holder {
  readonly elements: number[];
  /** A share of each of those elements' area. */
  area: number;
  thickness: number;
  added: number;
}

/** No node is left with less than this share of its thickness. */
const LEAST_KEPT = 0.35;
const MOST_PASSES = 30;

/** No node is made more than `mostGrowth` times as thick. */
export function withLumps(model: ShellModel, lumps: readonly Lump[], mostGrowth = 3): ShellModel {
  if (!lumps.length) return model;
  const holders = holdersOf(model);
  const tree = new TriangleTree(facetsOf(model));
  for (const { volume, points } of lumps) {
    for (const point of points) {
      const { owner } = tree.nearest(point)!;
      const { nodes } = model.elements[owner];
      holders[owner][maxBy(nodes.keys(), (i) => -distance(point, model.nodes[nodes[i]]))!].added += volume /
        points.length;
    }
  }
  passOnExcess(holders, mostGrowth);
  const elements = model.elements.map((element, index) => ({
    ...element,
    thickness: element.thickness.map((own, i) => own + holders[index][i].added / holders[index][i].area),
  }));
  return { ...model, elements };
}

/** For each corner of each element. */
function holdersOf(model: ShellModel): Holder[][] {
  const holderAt = memo((_: string): Holder => ({ elements: [], area: 0, thickness: 0, added: 0 }));
  return model.elements.map((element, index) => {
    const share = elementArea(model, element) / element.nodes.length;
    return element.nodes.map((node, i) => {
      const holder = holderAt(`${element.patch} ${node}`);
      holder.elements.push(index);
      holder.area += share;
      holder.thickness = element.thickness[i];
      return holder;
    });
  });
}

function passOnExcess(holders: readonly (readonly Holder[])[], mostGrowth: number): void {
  const all = unique(holders.flat());
  const excessOf = ({ added, area, thickness }: Holder): number => added - (mostGrowth - 1) * thickness * area;
  for (let pass = 0; pass < MOST_PASSES; pass++) {
    const full = all.filter((holder) => excessOf(holder) > 0);
    if (!full.length) return;
    for (const holder of full) {
      const excess = excessOf(holder);
      const around = unique(holder.elements.flatMap((element) => holders[element])).filter((other) => other !== holder);
      const area = sum(around, (other) => other.area);
      holder.added -= excess;
      for (const other of around) other.added += excess * other.area / area;
    }
  }
}

/** Takes this volume from the chosen corners, or as much of it as they can spare. */
export function thinned(
  model: ShellModel,
  volume: number,
  isChosen: (element: number, corner: number) => boolean,
): ShellModel {
  if (!(volume > 0)) return model;
  const there = sum(
    model.elements.entries(),
    ([index, element]) =>
      sum(element.thickness.entries(), ([i, own]) => isChosen(index, i) ? own : 0) * elementArea(model, element) /
      element.nodes.length,
  );
  const kept = Math.max(LEAST_KEPT, 1 - volume / there);
  const elements = model.elements.map((element, index) => ({
    ...element,
    thickness: element.thickness.map((own, i) => isChosen(index, i) ? kept * own : own),
  }));
  return { ...model, elements };
}

/** Thins the elements along junctions, where walls overlap and so count some material twice. */
export function withoutOverlap(model: ShellModel, volume: number): ShellModel {
  if (!(volume > 0)) return model;
  const users = usersOfSides(model);
  const onJunction = new Set(
    model.elements.flatMap(sidesOf).filter((side) => users.get(sideKey(...side))!.length > 2).flat(),
  );
  return thinned(model, volume, (element, corner) => onJunction.has(model.elements[element].nodes[corner]));
}
