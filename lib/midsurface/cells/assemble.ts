import { extract } from "../../brep/bodies.ts";
import { type Brep, type Face, flipped } from "../../brep/brep.ts";
import { chain } from "../../brep/chain.ts";

import { joinAllEdges } from "../../brep/fill.ts";
import { refit } from "../../brep/refit.ts";
import { Adjacency } from "../../brep/adjacency.ts";
import { components, maxBy, sum, unique } from "../../collections.ts";
import { invert, project, sameSurface } from "../../geometry/surface.ts";
import { THICKNESS_SHARE } from "../../geometry/tolerance.ts";
import { dot } from "../../geometry/vec.ts";
import type { Arrangement } from "./fragments.ts";
import type { Wall } from "./walls.ts";

/** A face of the result: the walls that it stands for, or with none, a link in an interface cell. */
export interface Patch {
  readonly walls: readonly Wall[];
  readonly thickness: number;
  /** It lies on a fence, across the walls that it joins. */
  readonly step: boolean;
}

/** Makes one face of the kept fragments that carry each other on, and turns neighbours the same way. */
export function assemble(
  { shape, fragments }: Arrangement,
  kept: ReadonlySet<number>,
  name: string,
): { brep: Brep; patches: Patch[] } {
  const of = (face: number) => fragments.get(face)!;
  const usesOf = (edge: number) => shape.adjacency.uses[edge].filter(({ face }) => kept.has(face));
  const beside = (face: number): number[] => shape.adjacency.neighbours(face).filter((other) => kept.has(other));
  const carriesOn = (a: number, b: number): boolean => sameSurface(of(a).sheet.surface, of(b).sheet.surface);
  const isParting = (edge: number): boolean =>
    shape.adjacency.uses[edge].some(({ face }) => fragments.get(face)?.sheet.parts);
  const partners = (face: number): number[] =>
    shape.adjacency.around(face).filter(({ edge }) => !isParting(edge)).map(({ edge }) => usesOf(edge)).flatMap((
      uses,
    ) => uses.length === 2 ? uses.map((use) => use.face) : [])
      .filter((other) => carriesOn(face, other));

  // A fragment in an interface cell takes the thickness of the wall that runs into it.
  const gauges = new Map([...kept].flatMap((face) => of(face).wall ? [[face, of(face).wall!.thickness] as const] : []));
  for (const reach of [partners, (face: number) => beside(face).filter((other) => carriesOn(face, other)), beside]) {
    for (const [face, thickness] of gauges) {
      for (const other of reach(face)) if (!gauges.has(other)) gauges.set(other, thickness);
    }
  }
  const halfOf = (face: number): boolean => {
    const { sheet: { surface, halvedAt }, point } = of(face);
    return halvedAt !== undefined && Math.sin(invert(surface, point)[0] - halvedAt) > 0;
  };
  const groups = components(
    [...kept].sort((a, b) => a - b),
    (face) =>
      partners(face).filter((other) =>
        halfOf(face) === halfOf(other) && Math.abs(gauges.get(face)! / gauges.get(other)! - 1) < THICKNESS_SHARE
      ),
  );

  const faces = groups.map((group): Face => {
    const { surface } = of(group[0]).sheet;
    const inside = new Set(group);
    const coedges = group.flatMap((face) => {
      const { point } = of(face);
      const turned = dot(shape.normal(face, point), project(surface, point).normal) < 0;
      return shape.adjacency.around(face).map(({ edge, reversed }) => ({ edge, reversed: reversed !== turned }));
    }).filter(({ edge }) => usesOf(edge).length !== 2 || !usesOf(edge).every(({ face }) => inside.has(face)));
    return { surface, reversed: false, loops: chain(shape.brep.edges, coedges) ?? [] };
  });
  const merged = extract({ ...shape.brep, faces: alike({ ...shape.brep, faces }) }, [{
    name,
    kind: "surface",
    faces: [...faces.keys()],
  }]);
  const patches = groups.filter((_, i) => faces[i].loops.length).map((group) => {
    const walls = unique(group.flatMap((face) => of(face).wall ?? []));
    const around = unique(group.flatMap(beside)).filter((face) => of(face).wall);
    const step = !of(group[0]).sheet.walls.length;
    const thickness = !step || !around.length
      ? gauges.get(maxBy(group, (face) => shape.area(face))!)!
      : sum(around, (face) => gauges.get(face)!) / around.length;
    return { walls, thickness, step };
  });
  return { brep: extract(joinAllEdges(refit(merged))), patches };
}

/** The faces, each turned to agree with those that it carries on through a junction, or meets alone. */
function alike(brep: Brep): Face[] {
  const adjacency = new Adjacency(brep);
  const turned = new Map<number, boolean>();
  for (const first of brep.faces.keys()) {
    const reached = new Map(turned.has(first) ? [] : [[first, false]]);
    for (const [face, own] of reached) {
      turned.set(face, own);
      for (const use of adjacency.around(face)) {
        const uses = adjacency.uses[use.edge];
        for (
          const other of uses.filter((each) =>
            uses.length === 2 || sameSurface(brep.faces[each.face].surface, brep.faces[face].surface)
          )
        ) {
          if (!reached.has(other.face)) reached.set(other.face, own !== (other.reversed === use.reversed));
        }
      }
    }
  }
  return brep.faces.map((face, i) => turned.get(i) ? flipped(face) : face);
}
