/** Makes the solid, or one layer of it, from welded tiles. No code here knows a kind of feature. */
import { type Brep, type Coedge, type Edge, type Face, flipped, opposite } from "../brep/brep.ts";
import { maxBy, memo, Partition, range, span, unique } from "../collections.ts";
import { subdivided, weighted } from "../geometry/curve.ts";
import { fitArc, segment } from "../geometry/fit_curve.ts";
import { EXACT } from "../geometry/paths/crossings.ts";
import { discOf } from "../geometry/paths/path.ts";
import { approximate } from "../geometry/spline.ts";
import { CUT, FIT } from "../geometry/tolerance.ts";
import { add, cross, distance, dot, frameAt, sub, toLocal, unit, type Vec3 } from "../geometry/vec.ts";
import type { Facing } from "./chart.ts";
import type { Plate } from "./plate.ts";
import { faultAt, pointOn, type Tile, type TileSide, vanishes } from "./weld.ts";

/** Where a face comes from. */
export interface Origin {
  readonly name: string;
  readonly source: string;
  readonly tile: Tile;
  readonly skin?: "bottom" | "top";
}

export interface Thickened {
  readonly brep: Brep;
  /** For each face. */
  readonly origins: readonly Origin[];
}

interface Store {
  readonly vertices: Vec3[];
  readonly edges: Edge[];
}

/** The sheet at one depth. Its vertices and edges are made when they are first asked for. */
class Level {
  readonly #same = new Partition();
  readonly #places = new Map<number, Vec3>();
  /** For a plate that is a line here, its nodes in order along that line. */
  readonly #stops = new Map<Plate, number[]>();
  readonly #chains = new Map<TileSide, Coedge[]>();
  readonly #facing = memo((plate: Plate) => plate.chart.surface(this.z));

  constructor(private readonly store: Store, sides: readonly TileSide[], readonly z: number) {
    for (const side of sides) {
      if (!this.#places.has(side.nodes[0])) this.#places.set(side.nodes[0], side.plate.chart.at(side.from, z));
      if (!side.plate.chart.fold && vanishes(side, z)) this.#same.join(...side.nodes);
    }
    for (const [plate, own] of Map.groupBy(sides.filter(({ plate }) => !this.#facing(plate)), ({ plate }) => plate)) {
      const points = own.map(({ nodes }) => this.#places.get(nodes[0])!);
      const axis = unit(sub(maxBy(points, (point) => distance(point, points[0]))!, points[0]));
      const along = (node: number): number => dot(this.#places.get(node)!, axis);
      const nodes = own.map(({ nodes }) => nodes[0]).sort((a, b) => along(a) - along(b));
      nodes.forEach((node, i) =>
        i && along(node) - along(nodes[i - 1]) < 2 * EXACT && this.#same.join(node, nodes[i - 1])
      );
      this.#stops.set(plate, nodes);
      for (const side of own) {
        const [low, high] = span(side.nodes, along);
        const [least, most] = span(subdivided([0, 1], 32), (share) => dot(pointOn(side, share, z), axis));
        // An arc that runs almost across the bend rules a face that narrows to a sliver, which other programs reject.
        const isSliver = side.bulge && high - low > EXACT && high - low < CUT;
        if (isSliver || least < low - FIT || most > high + FIT) throw noWidth(side.source, pointOn(side, 0.5, z));
      }
    }
  }

  readonly #vertexAt = memo((node: number) => this.store.vertices.push(this.#places.get(node)!) - 1);

  vertex(node: number): number {
    return this.#vertexAt(this.#same.find(node));
  }

  readonly #onAxis = memo((start: number) => memo((end: number) => straight(this.store, start, end)));

  chain(side: TileSide): Coedge[] {
    const known = this.#chains.get(side);
    if (known) return known;
    const [start, end] = side.nodes.map((node) => this.vertex(node));
    const nodes = this.#stops.get(side.plate) ?? (side.twin && this.#stops.get(side.twin.plate));
    let chain: Coedge[] = [];
    if (nodes) {
      const stops = unique(nodes.map((node) => this.vertex(node)));
      const from = stops.indexOf(start);
      const to = stops.indexOf(end);
      chain = range(Math.abs(to - from)).map((i) => {
        const [a, b] = [i, i + 1].map((k) => stops[from + k * Math.sign(to - from)]);
        return a < b ? this.#onAxis(a)(b) : opposite(this.#onAxis(b)(a));
      });
    } else if (start !== end) {
      const arc = fitArc((share) => pointOn(side, share, this.z), EXACT / 2);
      chain = [{ edge: this.store.edges.push({ ...arc, start, end }) - 1, reversed: false }];
    }
    if (side.twin) this.#chains.set(side.twin, backwards(chain));
    return this.#chains.set(side, chain).get(side)!;
  }

  /** Its normal points towards the top skin. */
  face({ plate, loops }: Tile): Face | undefined {
    const facing = this.#facing(plate);
    return facing && { ...facing, loops: loops.map((loop) => loop.flatMap((side) => this.chain(side))) };
  }
}

const backwards = (chain: readonly Coedge[]): Coedge[] => chain.map(opposite).reverse();
const noWidth = (source: string, point: Vec3): Error =>
  faultAt(source, point, "it leaves material of no width inside a bend of radius 0. Give the bend a radius");

function straight({ vertices, edges }: Store, start: number, end: number): Coedge {
  return { edge: edges.push({ ...segment(vertices[start], vertices[end]), start, end }) - 1, reversed: false };
}

/** The surface that a free side rules through the sheet, facing away from the material. */
function across(side: TileSide, thickness: number): Facing {
  const { chart } = side.plate;
  if (chart.fold && side.bulge) {
    const { centre, radius } = discOf(side);
    const origin = chart.at(centre, 0);
    const frame = frameAt(origin, chart.fold.z, sub(pointOn(side, side.bulge > 0 ? 0 : 1, 0), origin));
    return { surface: { kind: "cylinder", frame, radius }, reversed: side.bulge < 0 };
  }
  const ruling = (share: number): Vec3[] => [0, thickness].map((z) => pointOn(side, share, z));
  const rulings = subdivided([0, 1], chart.fold ? 1 : 8).map(ruling);
  const normal = rulings.slice(1).map(([low, high], i) => cross(sub(high, rulings[i][0]), sub(rulings[i][1], low)))
    .reduce(add);
  const frame = frameAt(rulings[0][0], unit(normal));
  if (rulings.flat().every((point) => Math.abs(toLocal(frame, point)[2]) < EXACT / 2)) {
    return { surface: { kind: "plane", frame }, reversed: false };
  }
  const { degree, knots, poles } = approximate((share) => ruling(share).flat(), 0, 1, EXACT);
  return {
    surface: {
      kind: "spline",
      u: { degree, knots },
      v: { degree: 1, knots: [0, 0, 1, 1] },
      poles: poles.map(([a, b, c, x, y, z]) => [weighted([a, b, c]), weighted([x, y, z])]),
    },
    reversed: false,
  };
}

const sidesOf = (tiles: readonly Tile[]): TileSide[] => tiles.flatMap(({ loops }) => loops.flat());

function skinOf(tiles: readonly Tile[], level: Level, skin: "bottom" | "top" | undefined): [Face, Origin][] {
  return tiles.flatMap((tile): [Face, Origin][] => {
    const face = level.face(tile);
    const { plate } = tile;
    const name = skin ? `${plate.name}/${skin}` : plate.name;
    return face ? [[skin === "bottom" ? flipped(face) : face, { name, source: plate.source, tile, skin }]] : [];
  });
}

function made(store: Store, all: readonly [Face, Origin][], name: string, kind: "solid" | "surface"): Thickened {
  return {
    brep: { ...store, faces: all.map(([face]) => face), bodies: [{ name, kind, faces: range(all.length) }] },
    origins: all.map(([, origin]) => origin),
  };
}

/** The surface at a height above the bottom skin. */
export function layerOf(tiles: readonly Tile[], z: number, name: string): Thickened {
  const store: Store = { vertices: [], edges: [] };
  return made(store, skinOf(tiles, new Level(store, sidesOf(tiles), z), undefined), name, "surface");
}

export function thicken(tiles: readonly Tile[], thickness: number, name: string): Thickened {
  const store: Store = { vertices: [], edges: [] };
  const sides = sidesOf(tiles);
  const [low, high] = [0, thickness].map((z) => new Level(store, sides, z));
  const post = memo((node: number) => straight(store, low.vertex(node), high.vertex(node)));
  const all = [
    ...skinOf(tiles, low, "bottom"),
    ...skinOf(tiles, high, "top"),
    ...tiles.flatMap((tile) =>
      tile.loops.flat().filter(({ twin }) => !twin).map((side): [Face, Origin] => {
        const { nodes: [start, end], face, source } = side;
        const loop = [...low.chain(side), post(end), ...backwards(high.chain(side)), opposite(post(start))];
        return [{ ...across(side, thickness), loops: [loop] }, { name: face, source, tile }];
      })
    ),
  ];
  const uses = all.flatMap(([{ loops }, origin]) => loops.flat().map(({ edge }) => ({ edge, origin })));
  for (const [edge, users] of Map.groupBy(uses, ({ edge }) => edge)) {
    if (users.length !== 2) throw noWidth(users.at(-1)!.origin.source, store.vertices[store.edges[edge].start]);
  }
  return made(store, all, name, "solid");
}
