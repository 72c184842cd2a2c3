/**
 * Merges the kept fragments into patches. Two become one where they alone share an edge, lie on one surface and have one
 * thickness. Fragments share their edges from the kernel's one cut, so nothing is sewn.
 */
import { Adjacency, type Use } from "../../brep/adjacency.ts";
import { extract } from "../../brep/bodies.ts";
import { type Brep, type Face, flipped } from "../../brep/brep.ts";
import { chain } from "../../brep/chain.ts";
import { joinAllEdges } from "../../brep/fill.ts";
import { refit } from "../../brep/refit.ts";
import type { Shape } from "../../brep/shape.ts";
import { components, maxBy, sum, unique } from "../../collections.ts";
import { invert, project, sameSurface } from "../../geometry/surface.ts";
import { THICKNESS_SHARE } from "../../geometry/tolerance.ts";
import { dot } from "../../geometry/vec.ts";
import type { FacePair } from "./face_pairs.ts";
import type { Arrangement, Fragment } from "./fragments.ts";

/** A face of the result: the walls that it stands for, or with none, a link in an interface cell. */
export interface CellPatch {
  readonly pairs: readonly FacePair[];
  /** The walls whose thickness it has. A link takes that of the wall which runs into it, and a step has none. */
  readonly donors: readonly FacePair[];
  readonly thickness: number;
  /** It lies on a trimming surface, across the walls that it joins. */
  readonly step: boolean;
}

/** The kept fragments, and how they meet. */
interface Kept {
  readonly shape: Shape;
  readonly faces: readonly number[];
  fragment(face: number): Fragment;
  usesOf(edge: number): Use[];
  neighbours(face: number): number[];
  /** The neighbours on the same surface. */
  inLine(face: number): number[];
  /** Those of them that it could be merged with, since no third face shares the edge. */
  mergeable(face: number): number[];
}

type Donors = ReadonlyMap<number, FacePair>;

export function assemble(
  arrangement: Arrangement,
  chosen: ReadonlySet<number>,
  name: string,
): { brep: Brep; patches: CellPatch[] } {
  const kept = keptOf(arrangement, chosen);
  const donors = findDonors(kept);
  const groups = groupFragments(kept, donors);
  const faces = groups.map((group) => mergeFragments(kept, group));
  const oriented = { ...kept.shape.brep, faces: orientAlike({ ...kept.shape.brep, faces }) };
  const merged = extract(oriented, [{ name, kind: "surface", faces: [...faces.keys()] }]);
  return {
    brep: extract(joinAllEdges(refit(merged))),
    patches: groups.filter((_, i) => faces[i].loops.length).map((group) => patchOf(kept, group, donors)),
  };
}

function keptOf({ shape, fragments }: Arrangement, chosen: ReadonlySet<number>): Kept {
  const { adjacency } = shape;
  const fragment = (face: number): Fragment => fragments.get(face)!;
  const usesOf = (edge: number): Use[] => adjacency.uses[edge].filter(({ face }) => chosen.has(face));
  const neighbours = (face: number): number[] => adjacency.neighbours(face).filter((other) => chosen.has(other));
  const areInLine = (a: number, b: number): boolean =>
    sameSurface(fragment(a).source.surface, fragment(b).source.surface);
  const isSplit = (edge: number): boolean =>
    adjacency.uses[edge].some(({ face }) => fragments.get(face)?.source.isSplitter);
  return {
    shape,
    faces: [...chosen],
    fragment,
    usesOf,
    neighbours,
    inLine: (face) => neighbours(face).filter((other) => areInLine(face, other)),
    mergeable: (face) =>
      adjacency.around(face).filter(({ edge }) => !isSplit(edge) && usesOf(edge).length === 2)
        .flatMap(({ edge }) => usesOf(edge).map((use) => use.face)).filter((other) => areInLine(face, other)),
  };
}

/** A fragment in an interface cell takes the thickness of the wall that runs into it most directly. */
function findDonors({ faces, fragment, mergeable, inLine, neighbours }: Kept): Donors {
  const donors = new Map(faces.filter((face) => fragment(face).pair).map((face) => [face, fragment(face).pair!]));
  const spread = (onward: (face: number) => number[]): void => {
    for (const [face, pair] of donors) {
      for (const other of onward(face)) if (!donors.has(other)) donors.set(other, pair);
    }
  };
  spread(mergeable);
  spread(inLine);
  for (const face of faces.filter((each) => !donors.has(each))) {
    const [extended] = fragment(face).source.pairs;
    if (extended) donors.set(face, extended);
  }
  spread(neighbours);
  return donors;
}

const thicknessOf = (donors: Donors, face: number): number => donors.get(face)?.thickness ?? NaN;

function groupFragments({ faces, fragment, mergeable }: Kept, donors: Donors): number[][] {
  const isInFirstHalf = (face: number): boolean => {
    const { source: { surface, halvedAt }, point } = fragment(face);
    return halvedAt !== undefined && Math.sin(invert(surface, point)[0] - halvedAt) > 0;
  };
  const belongTogether = (a: number, b: number): boolean =>
    isInFirstHalf(a) === isInFirstHalf(b) &&
    Math.abs(thicknessOf(donors, a) / thicknessOf(donors, b) - 1) < THICKNESS_SHARE;
  return components(
    faces.toSorted((a, b) => a - b),
    (face) => mergeable(face).filter((other) => belongTogether(face, other)),
  );
}

function mergeFragments({ shape, fragment, usesOf }: Kept, group: readonly number[]): Face {
  const { surface } = fragment(group[0]).source;
  const members = new Set(group);
  const isInner = (edge: number): boolean =>
    usesOf(edge).length === 2 && usesOf(edge).every(({ face }) => members.has(face));
  const coedges = group.flatMap((face) => {
    const { point } = fragment(face);
    const isTurned = dot(shape.normal(face, point), project(surface, point).normal) < 0;
    return shape.adjacency.around(face).map(({ edge, reversed }) => ({ edge, reversed: reversed !== isTurned }));
  });
  return {
    surface,
    reversed: false,
    loops: chain(shape.brep.edges, coedges.filter(({ edge }) => !isInner(edge))) ?? [],
  };
}

/** A step has the mean thickness of the walls that it joins. */
function patchOf(kept: Kept, group: readonly number[], donors: Donors): CellPatch {
  const { shape, fragment, neighbours } = kept;
  const step = !fragment(group[0]).source.pairs.length;
  const joined = unique(group.flatMap(neighbours)).filter((face) => fragment(face).pair);
  const thickness = step && joined.length
    ? sum(joined, (face) => thicknessOf(donors, face)) / joined.length
    : thicknessOf(donors, maxBy(group, (face) => shape.area(face))!);
  const own = unique(group.flatMap((face) => donors.get(face) ?? [])).filter((pair) =>
    fragment(group[0]).source.pairs.includes(pair)
  );
  return { pairs: unique(group.flatMap((face) => fragment(face).pair ?? [])), donors: own, thickness, step };
}

/** The faces, each turned to agree with those that it carries on through a junction, or meets alone. */
function orientAlike(brep: Brep): Face[] {
  const adjacency = new Adjacency(brep);
  const onward = ({ edge, face }: Use): readonly Use[] => {
    const uses = adjacency.uses[edge];
    return uses.filter((other) =>
      uses.length === 2 || sameSurface(brep.faces[other.face].surface, brep.faces[face].surface)
    );
  };
  const turned = new Map<number, boolean>();
  for (const first of brep.faces.keys()) {
    const reached = new Map(turned.has(first) ? [] : [[first, false]]);
    for (const [face, isTurned] of reached) {
      turned.set(face, isTurned);
      for (const use of adjacency.around(face)) {
        for (const other of onward(use)) {
          if (!reached.has(other.face)) reached.set(other.face, isTurned !== (other.reversed === use.reversed));
        }
      }
    }
  }
  return brep.faces.map((face, i) => turned.get(i) ? flipped(face) : face);
}
