/**
 * Resolves every junction by one rule. The fragments in patch cells stay. Of those in interface cells, the least area stays
 * that leaves no edge loose in the material, and joins the patches that meet there. The search is greedy: it adds links,
 * which are short runs of spare fragments, the cheapest first.
 */
import { sealedVolumes } from "../../brep/euler.ts";
import { maxBy, unique } from "../../collections.ts";
import { SAME } from "../../geometry/tolerance.ts";
import type { Selection } from "./selection.ts";

interface Link {
  readonly faces: readonly number[];
  /** The kept fragments that it comes to. */
  readonly reached: readonly number[];
}

/** A link leads no farther than so many thicknesses, through so many fragments. */
const LINK = { reach: 4, fragments: 4 };

/** Gives the fragments that stay. */
export function resolveJunctions(selection: Selection): ReadonlySet<number> {
  tieLooseEdges(selection);
  joinNeighbours(selection);
  tieLooseEdges(selection);
  dropSpareLinks(selection);
  plugHoles(selection);
  return selection.kept;
}

/** The links that lead away from an edge. */
function linksFrom(selection: Selection, start: number): Link[] {
  const { shape, kept, fragmentsOn, edgesOf, keptOn } = selection;
  const endsOf = (edge: number): number[] => [shape.brep.edges[edge].start, shape.brep.edges[edge].end];
  const links: Link[] = [];
  const extend = (run: readonly number[], entry: number): void => {
    const isOpposite = (edge: number): boolean => !endsOf(edge).some((vertex) => endsOf(entry).includes(vertex));
    for (const face of unique(fragmentsOn(entry)).filter((each) => !kept.has(each) && !run.includes(each))) {
      const faces = [...run, face];
      const exits = edgesOf(face)
        .filter((edge) => isOpposite(edge) && selection.passes(edge, selection.middleOf(start), LINK.reach));
      links.push({ faces, reached: exits.flatMap(keptOn) });
      if (faces.length === LINK.fragments) continue;
      for (const exit of exits) if (!keptOn(exit).length) extend(faces, exit);
    }
  };
  extend([], start);
  return links;
}

const cheapest = (selection: Selection, links: readonly Link[]): readonly number[] =>
  maxBy(links, ({ faces }) => -selection.costOfToggling(faces))?.faces ?? [];

/** Adds links to loose edges for as long as that lowers the cost. */
function tieLooseEdges(selection: Selection): void {
  for (let size = -1; size !== selection.kept.size;) {
    size = selection.kept.size;
    for (const edge of selection.keptEdges()) {
      const link = selection.edgeCost(edge) ? cheapest(selection, linksFrom(selection, edge)) : [];
      if (selection.costOfToggling(link) < -SAME * selection.thickness) selection.toggle(link);
    }
  }
}

/** Joins patches that pass through one junction without meeting, whatever that costs. */
function joinNeighbours(selection: Selection): void {
  for (const edge of selection.keptEdges()) {
    const links = linksFrom(selection, edge).filter(({ reached }) => reached.length);
    if (!links.length) continue;
    const joined = selection.joinedNear(selection.keptOn(edge)[0], selection.middleOf(edge));
    selection.toggle(cheapest(selection, links.filter(({ reached }) => reached.some((face) => !joined.has(face)))));
  }
}

/** A link that was the cheapest when it was made may since have become one too many. */
function dropSpareLinks(selection: Selection): void {
  for (const face of [...selection.kept.difference(selection.inWalls)].reverse()) {
    if (selection.costOfToggling([face]) >= 0) continue;
    selection.toggle([face]);
    const { point } = selection.fragments.get(face)!;
    const near = selection.edgesOf(face).filter((edge) => selection.passes(edge, point, LINK.reach));
    const [first, ...others] = near.flatMap(selection.keptOn);
    const wasNeeded = first !== undefined && !selection.joinedNear(first, point).isSupersetOf(new Set(others));
    if (wasNeeded) selection.toggle([face]);
  }
}

/** A fragment with patches all round it plugs a hole that the solid does not have, as under a boss, unless it seals a volume. */
function plugHoles({ shape: { adjacency }, fragments, kept, edgesOf, keptOn }: Selection): void {
  for (const { face, isExposed } of fragments.values()) {
    if (kept.has(face) || isExposed || !edgesOf(face).every((edge) => keptOn(edge).length)) continue;
    if (sealedVolumes(adjacency, [...kept, face]) === sealedVolumes(adjacency, [...kept])) kept.add(face);
  }
}
