/**
 * Resolves every junction by one rule. The fragments in patch cells stay. Of those in interface cells, the least area stays
 * that leaves no edge loose in the material, and joins the patches that meet there.
 */
import type { Shape } from "../../brep/shape.ts";
import { flood, maxBy, memo, sum, unique } from "../../collections.ts";
import { distanceToSurface } from "../../geometry/surface.ts";
import { SAME } from "../../geometry/tolerance.ts";
import { distanceToSegment, type Vec3 } from "../../geometry/vec.ts";
import type { Arrangement, Fragment } from "./fragments.ts";
import type { Wall } from "./walls.ts";
import { sealedVolumes } from "../../brep/euler.ts";

/** In thicknesses: the width of surface that is worth adding to tie up a loose edge. */
const LOOSE_EDGE = 3;
/** What the same area costs as a wall's own middle, as a fence in the material, and as one on its surface. */
const COST = { middle: 1, fence: 1.3, exposed: 2.5 };
/** In thicknesses: how far a link may lead, and how far round it patches count as joined already. */
const REACH = { link: 4, joined: 6 };
const MOST_LINKED = 4;

const rateOf = ({ sheet, exposed }: Fragment): number =>
  exposed ? COST.exposed : sheet.walls.length ? COST.middle : COST.fence;

export function resolveJunctions(
  solid: Shape,
  { shape, fragments }: Arrangement,
  walls: readonly Wall[],
  thickness: number,
): Set<number> {
  const kept = new Set(fragments.values().filter(({ wall }) => wall).map(({ face }) => face));
  const cores = new Set(kept);
  const skins = new Set(walls.flatMap((wall) => wall.skins.flat()));
  const usersOf = memo((edge: number) =>
    shape.adjacency.uses[edge].map(({ face }) => face).filter((face) => fragments.has(face))
  );
  const edgesOf = memo((face: number) => unique(shape.adjacency.around(face).map(({ edge }) => edge)));
  const middleOf = memo((edge: number) => shape.along({ edge, reversed: false }, 0.5).point);
  const passes = (edge: number, point: Vec3, reach: number): boolean =>
    shape.polyline(edge).points.some((end, i, points) =>
      i > 0 && distanceToSegment(point, points[i - 1], end) <= reach * thickness
    );
  const liesOn = (edge: number, skin: boolean): boolean =>
    solid.tree.nearest(
      middleOf(edge),
      Math.min(2 * solid.sag, thickness / 10),
      (face) =>
        skins.has(face) === skin && distanceToSurface(solid.brep.faces[face].surface, middleOf(edge)) < 10 * SAME,
    ) !== undefined;
  const isOnRim = memo((edge: number) => liesOn(edge, false));
  const isOnSkin = memo((edge: number) => liesOn(edge, true));

  /** A wall ends on its rim for nothing. A link may end there too, but not where that stands in for reaching a patch. */
  const costOf = (edge: number): number => {
    const [user, other] = usersOf(edge).filter((face) => kept.has(face));
    if (user === undefined || other !== undefined || (cores.has(user) && isOnRim(edge))) return 0;
    const isCheap = isOnRim(edge) && !isOnSkin(edge) && !fragments.get(user)!.exposed;
    return LOOSE_EDGE * thickness * shape.length(edge) * (isCheap ? 0.5 : 1);
  };
  const toggle = (faces: readonly number[]): void => faces.forEach((face) => kept.delete(face) || kept.add(face));
  /** What it would cost to add these fragments, or to take them out. */
  const changeBy = (faces: readonly number[]): number => {
    const edges = unique(faces.flatMap(edgesOf));
    const before = sum(edges, costOf);
    toggle(faces);
    const change = sum(edges, costOf) - before +
      sum(
        faces,
        (face) => (kept.has(face) ? 1 : -1) * shape.area(face) * rateOf(fragments.get(face)!),
      );
    toggle(faces);
    return change;
  };
  const joinedTo = (face: number, point: Vec3): Set<number> =>
    new Set(
      flood([face], (at) =>
        edgesOf(at).filter((edge) =>
          passes(edge, point, REACH.joined)
        ).flatMap(usersOf).filter((other) => kept.has(other))),
    );

  /** The runs of spare fragments that lead away from an edge, each with the kept ones that it comes to. */
  const linksFrom = (start: number): { faces: number[]; reached: number[] }[] => {
    const links: { faces: number[]; reached: number[] }[] = [];
    const extend = (faces: readonly number[], edge: number): void => {
      const { start: a, end: b } = shape.brep.edges[edge];
      for (const face of unique(usersOf(edge)).filter((each) => !kept.has(each) && !faces.includes(each))) {
        const run = [...faces, face];
        const onward = edgesOf(face).filter((other) => {
          const ends = [shape.brep.edges[other].start, shape.brep.edges[other].end];
          return !ends.includes(a) && !ends.includes(b) && passes(other, middleOf(start), REACH.link);
        });
        links.push({ faces: run, reached: onward.flatMap(usersOf).filter((other) => kept.has(other)) });
        for (const other of run.length < MOST_LINKED ? onward : []) {
          if (!usersOf(other).some((each) => kept.has(each))) extend(run, other);
        }
      }
    };
    extend([], start);
    return links;
  };
  const keptEdges = (): number[] =>
    unique([...kept].flatMap(edgesOf)).sort((a, b) => shape.length(b) - shape.length(a));
  const cheapest = (runs: readonly number[][]): number[] | undefined => maxBy(runs, (faces) => -changeBy(faces));

  const tieUp = (): void => {
    for (let size = -1; size !== kept.size;) {
      size = kept.size;
      for (const edge of keptEdges()) {
        const best = costOf(edge) ? cheapest(linksFrom(edge).map(({ faces }) => faces)) : undefined;
        if (best && changeBy(best) < -SAME * thickness) toggle(best);
      }
    }
  };
  tieUp();
  for (const edge of keptEdges()) {
    const links = linksFrom(edge).filter(({ reached }) => reached.length);
    if (!links.length) continue;
    const joined = joinedTo(usersOf(edge).find((face) => kept.has(face))!, middleOf(edge));
    toggle(
      cheapest(links.filter(({ reached }) => reached.some((face) => !joined.has(face))).map(({ faces }) => faces)) ??
        [],
    );
  }
  tieUp();

  // A link that was the cheapest when it was made may since have become one too many.
  for (const face of [...kept.difference(cores)].reverse()) {
    if (changeBy([face]) >= 0) continue;
    toggle([face]);
    const { point } = fragments.get(face)!;
    const near = edgesOf(face).filter((edge) => passes(edge, point, REACH.link));
    const [first, ...others] = near.flatMap(usersOf).filter((other) => kept.has(other));
    if (first !== undefined && !joinedTo(first, point).isSupersetOf(new Set(others))) toggle([face]);
  }

  // A fragment with patches all round it plugs a hole that the solid does not have, as under a boss, unless it seals a volume.
  const isPlug = ({ face, exposed }: Fragment): boolean =>
    !kept.has(face) && !exposed && edgesOf(face).every((edge) => usersOf(edge).some((other) => kept.has(other)));
  for (const fragment of fragments.values().filter(isPlug)) {
    if (sealedVolumes(shape.adjacency, [...kept, fragment.face]) === sealedVolumes(shape.adjacency, [...kept])) {
      kept.add(fragment.face);
    }
  }
  return kept;
}
