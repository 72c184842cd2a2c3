/** The ties and spiders of a model, as they are added. A node may depend on only one, and no tie's master is tied. */
import { maxBy, memo, span, sum, unique } from "../collections.ts";
import { type Hit, TriangleTree } from "../geometry/triangle_tree.ts";
import { distance, norm, reject, sub, unit, type Vec3 } from "../geometry/vec.ts";
import type { AnalysisModel, ModelBody, PointMass, Spider, WeightedNode } from "../mesh/analysis_model.ts";
import { facetsOf, type ShellElement } from "../mesh/model.ts";
import { cornerWeights } from "./fabric.ts";

/** A corner with less weight than this is no master. */
const LEAST_WEIGHT = 0.005;
/** The share of a corner's weight that is spread over the elements round it. */
const PASSED_ON = 0.25;
/** Nodes hold a turn about every axis if they stand off their longest line by this share of an element's side. */
const LEAST_SPREAD = 0.3;
const MOST_GROWINGS = 3;

export class Constraints {
  readonly nodes: Vec3[];
  readonly #ties = new Map<number, readonly WeightedNode[]>();
  readonly #spiders: Spider[] = [];
  readonly #masses: PointMass[] = [];
  readonly #held = new Set<number>();
  readonly #treeOf = memo(({ elements }: ModelBody) => new TriangleTree(facetsOf({ nodes: this.nodes, elements })));
  readonly #elementsAt = memo(({ elements }: ModelBody) =>
    Map.groupBy(elements.flatMap((element) => element.nodes.map((node) => ({ node, element }))), ({ node }) => node)
  );

  constructor(nodes: readonly Vec3[], readonly bodies: readonly ModelBody[]) {
    this.nodes = [...nodes];
  }

  nodesOf(body: ModelBody): number[] {
    return [...this.#elementsAt(body).keys()];
  }

  neighboursIn(body: ModelBody, node: number): number[] {
    return unique(this.#elementsAt(body).get(node)?.flatMap(({ element }) => element.nodes) ?? []);
  }

  nearestIn(body: ModelBody, point: Vec3): Hit & { readonly element: ShellElement } {
    const hit = this.#treeOf(body).nearest(point)!;
    return { ...hit, element: body.elements[hit.owner] };
  }

  nearestNode(body: ModelBody, point: Vec3): number {
    return maxBy(this.nearestIn(body, point).element.nodes, (node) => -distance(this.nodes[node], point))!;
  }

  isFree(node: number): boolean {
    return !this.#held.has(node) && !this.#ties.has(node);
  }

  /** The free ones of these nodes, and their neighbours too if they lie so nearly in a line that they would be a hinge. */
  spread(body: ModelBody, chosen: readonly number[]): number[] {
    let nodes = unique(chosen);
    const free = (): number[] => nodes.filter((node) => this.isFree(node));
    for (let growings = 0; growings < MOST_GROWINGS && !this.#isSpread(body, free()); growings++) {
      nodes = unique(nodes.flatMap((node) => this.neighboursIn(body, node)));
    }
    return free();
  }

  #isSpread(body: ModelBody, nodes: readonly number[]): boolean {
    if (nodes.length < 3) return false;
    const points = nodes.map((node) => this.nodes[node]);
    const end = maxBy(points, (point) => distance(point, points[0]))!;
    const line = unit(sub(maxBy(points, (point) => distance(point, end))!, end));
    const others = this.neighboursIn(body, nodes[0]).filter((node) => node !== nodes[0]);
    const [side] = span(others, (node) => distance(this.nodes[node], points[0]));
    return points.some((point) => norm(reject(sub(point, end), line)) > LEAST_SPREAD * side);
  }

  /** Ties each free node to the nearest element of a body, and gives how many it could. */
  tie(nodes: readonly number[], to: ModelBody): number {
    return nodes.filter((node) => {
      const masters = this.#mastersAt(to, this.nodes[node]);
      if (!this.isFree(node) || this.#resolved(masters).some((master) => master.node === node)) return false;
      return this.#ties.set(node, masters);
    }).length;
  }

  /**
   * The corners of the nearest element, each of which passes a share of its weight to its neighbours. With the corners alone,
   * the turn would jump from one element to the next, and the offset would make that a false stretch of the tied wall.
   */
  #mastersAt(body: ModelBody, from: Vec3): WeightedNode[] {
    const { element, point } = this.nearestIn(body, from);
    const weights = cornerWeights(element.nodes.map((corner) => this.nodes[corner]), point);
    const shares = element.nodes.flatMap((corner, i) => {
      const around = this.#elementsAt(body).get(corner)!.flatMap(({ element }) => element.nodes);
      return weights[i] < LEAST_WEIGHT ? [] : [
        { node: corner, weight: weights[i] * (1 - PASSED_ON) },
        ...around.map((node) => ({ node, weight: weights[i] * PASSED_ON / around.length })),
      ];
    });
    return merged(shares);
  }

  /** A master that is tied gives its weight to its own masters. */
  #resolved(masters: readonly WeightedNode[]): WeightedNode[] {
    const all = masters.flatMap(({ node, weight }) =>
      this.#ties.has(node)
        ? this.#resolved(this.#ties.get(node)!).map((each) => ({ node: each.node, weight: each.weight * weight }))
        : [{ node, weight }]
    );
    return merged(all);
  }

  /** The nodes must be free. Each mass gets a node of its own on the spider. */
  addSpider(centre: Vec3, nodes: readonly number[], masses: readonly { point: Vec3; mass: number }[] = []): void {
    const hub = this.nodes.push(centre) - 1;
    const carried = masses.map(({ point, mass }) => ({ node: this.nodes.push(point) - 1, mass }));
    for (const node of nodes) this.#held.add(node);
    this.#masses.push(...carried);
    this.#spiders.push({ hub, nodes: unique([...nodes, ...carried.map(({ node }) => node)]) });
  }

  toModel(): AnalysisModel {
    const rounded = ({ node, weight }: WeightedNode): WeightedNode => ({ node, weight: Number(weight.toPrecision(4)) });
    const ties = [...this.#ties].map(([node, masters]) => ({ node, masters: this.#resolved(masters).map(rounded) }));
    return { nodes: this.nodes, bodies: this.bodies, ties, spiders: this.#spiders, masses: this.#masses, sets: [] };
  }
}

function merged(shares: readonly WeightedNode[]): WeightedNode[] {
  return [...Map.groupBy(shares, ({ node }) => node)].map(([node, own]) => ({
    node,
    weight: sum(own, ({ weight }) => weight),
  }));
}
