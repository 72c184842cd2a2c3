/** What the writers share. Lengths are millimetres. Nodes, elements and patches count from 1 through all the bodies. */
import { span } from "../collections.ts";
import type { Vec3 } from "../geometry/vec.ts";
import { meanOf, type ShellModel } from "../mesh/model.ts";

export interface DeckPatch {
  readonly id: number;
  readonly name: string;
  /** Its body's name, in characters that every solver's reader lets by in a comment. */
  readonly body: string;
  /** The mean of its elements'. */
  readonly thickness: number;
}

export interface DeckElement {
  readonly id: number;
  readonly corners: readonly number[];
  /** The corners, and then any mid-side nodes. */
  readonly nodes: readonly number[];
  /** At each corner. */
  readonly thickness: readonly number[];
  readonly offset: number;
  readonly patch: DeckPatch;
}

export interface Deck {
  readonly nodes: readonly Vec3[];
  /** Those of most nodes first, as some readers need each kind in one run. */
  readonly elements: readonly DeckElement[];
  readonly patches: readonly DeckPatch[];
}

/** A steel in newtons, millimetres and tonnes, so that a deck runs as it is. */
export const PLACEHOLDER = { modulus: "210000.", poisson: "0.3", density: "7.85E-9" };
export const HEADING = "Midfold shell mesh. Units: mm, N, t. The material is a placeholder.";

export const figure = (value: number): number => Number(value.toFixed(6));
export const textOf = (lines: readonly string[]): string => `${lines.join("\n")}\n`;

export function isEven(thickness: readonly number[]): boolean {
  const [least, most] = span(thickness, (each) => each);
  return least === most;
}

export function deckOf(models: readonly ShellModel[]): Deck {
  const patches: DeckPatch[] = [];
  const elements: Omit<DeckElement, "id">[] = [];
  let firstNode = 1;
  let firstPatch = 1;
  for (const model of models) {
    const body = model.name.replace(/[^\w .()+-]/g, "_").slice(0, 50);
    const byPatch = [...Map.groupBy(model.elements, ({ patch }) => patch)].sort(([a], [b]) => a - b);
    for (const [index, own] of byPatch) {
      const id = firstPatch + index;
      const patch = {
        id,
        name: `PATCH${id}`,
        body,
        thickness: figure(meanOf(own.map(({ thickness }) => meanOf(thickness)))),
      };
      patches.push(patch);
      for (const { nodes, middles = [], thickness, offset } of own) {
        const numbered = [...nodes, ...middles].map((node) => firstNode + node);
        const corners = numbered.slice(0, nodes.length);
        elements.push({ corners, nodes: numbered, thickness: thickness.map(figure), offset: figure(offset), patch });
      }
    }
    firstNode += model.nodes.length;
    firstPatch += model.patchCount;
  }
  return {
    nodes: models.flatMap(({ nodes }) => nodes),
    elements: elements.sort((a, b) => b.nodes.length - a.nodes.length).map((element, i) => ({ ...element, id: i + 1 })),
    patches,
  };
}
