/** Sorts a mesh into sets that follow the solid's walls, so that loads can be put on them. */
import { components } from "../../collections.ts";
import { adjacencyOf, type ShellModel, sideKey } from "../../mesh/model.ts";
import type { BySide } from "../../sheet/sheet.ts";
import type { Measured } from "./thickness.ts";

/** A set of fewer elements than this joins its neighbours. */
const LEAST_ELEMENTS = 6;

/** A set is a connected piece between the same two faces. An element in no wall goes with the nearest that is in one. */
export function withSets({ model, skins }: Measured): { model: ShellModel; faces: BySide<number[]>[] } {
  const adjacency = adjacencyOf(model);
  const keys = skins.map((pair) => pair && sideKey(...pair));
  const inWalls = [...keys.keys()].filter((element) => keys[element] !== undefined);
  const pieces = components(
    inWalls,
    (element) => adjacency.neighbours(element).filter((other) => keys[other] === keys[element]),
  )
    .sort((a, b) => b.length - a.length).filter(({ length }, i) => !i || length >= LEAST_ELEMENTS);
  const setOf = new Map(pieces.flatMap((piece, set) => piece.map((element) => [element, set] as const)));
  for (const [element, set] of setOf) {
    for (const other of adjacency.neighbours(element)) if (!setOf.has(other)) setOf.set(other, set);
  }
  const elements = model.elements.map((element, index) => ({ ...element, patch: setOf.get(index) ?? 0 }));
  const faces = pieces.map(([first]) => ({ bottom: [skins[first]![0]], top: [skins[first]![1]] }));
  return {
    model: { ...model, elements, patchCount: Math.max(1, pieces.length) },
    faces: faces.length ? faces : [{ bottom: [], top: [] }],
  };
}
