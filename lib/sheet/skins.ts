/**
 * Sorts a solid's regions into two skins, as a two-colouring. Partners take opposite colours. Paired regions that meet
 * smoothly or in a valley take the same one. A ridge says nothing, for one face can be skin on one side of a sharp corner
 * and rim on the other. A wall that would need both colours is a branch, and is left out.
 *
 * Read as a blank, metal that touches is not joined. A wall that a true bend leads to keeps its colours whatever it then
 * runs into, and the outside of a flattened hem is skin although nothing faces it.
 */
import type { Use } from "../brep/adjacency.ts";
import type { Crease, Shape } from "../brep/shape.ts";
import { components, maxBy, memo, range, unique } from "../collections.ts";
import { project, type Surface } from "../geometry/surface.ts";
import { PARALLEL, SMOOTH, THICKNESS_SHARE } from "../geometry/tolerance.ts";
import { cross, dot, norm, sub } from "../geometry/vec.ts";
import type { Pairs } from "./pairs.ts";
import { type BySide, facesOf, type Panel, type Reading, type Regions, type Side, type Skins } from "./sheet.ts";

/** In radians: a wall that stands more steeply than this on the sheet must have its thickness to be part of it. */
const STEEPEST_FLANK = 1.4;
/** Only so many of a fillet's sides are compared, two by two. */
const MOST_FILLET_SIDES = 12;

/** Regions, with what joins and pairs them. */
interface Graph extends Pairs {
  readonly shape: Shape;
  readonly thickness: number;
  readonly all: readonly number[];
  facesOf(regions: readonly number[]): number[];
  surfaceOf(region: number): Surface;
  /** A region's edges with other regions. */
  border(region: number): readonly Use[];
  /** The region beyond an edge. */
  across(use: Use): number;
  neighbours(region: number): number[];
}

/** 0 or 1, for each region that is skin. */
type Colours = Map<number, number>;

export function findSkins(shape: Shape, regions: Regions, pairs: Pairs, thickness: number, reading: Reading): Skins {
  const graph = graphOf(shape, regions, pairs, thickness);
  const asBlank = reading !== "solid";
  const colours = colourPanels(graph, asBlank);
  colourCorners(graph, colours);
  dropIslands(graph, colours, asBlank);
  const hems = asBlank ? colourHems(graph, colours) : [];

  const bottom = smallerSkin(graph, colours);
  const bySide = (list: readonly number[]): BySide<number[]> => ({
    bottom: facesIn(graph, colours, list, bottom),
    top: facesIn(graph, colours, list, 1 - bottom),
  });
  const sideOf = regions.of.map((region): Side | undefined =>
    colours.has(region) ? (colours.get(region) === bottom ? "bottom" : "top") : undefined
  );
  const paired = graph.all.filter((region) => colours.has(region) && pairs.partners[region].length);
  const panels = components(paired, (region) => pairs.partners[region])
    .map((list): Panel => ({
      faces: bySide(list),
      even: !pairs.uneven.has(list[0]),
      thickness: pairs.uneven.get(maxBy(list, (region) => shape.area(regions.faces[region]))!) ?? thickness,
    }))
    .filter(({ faces, even }) =>
      faces.bottom.length && faces.top.length && (even || !isFillet(graph, facesOf({ faces })))
    );
  return {
    shape,
    thickness,
    regions,
    skins: bySide(graph.all),
    sideOf,
    cutFaces: shape.faces.filter((face) => !sideOf[face]),
    panels: [...panels, ...hems.map((region) => ({ faces: bySide([region]), even: true, thickness }))],
  };
}

function graphOf(shape: Shape, regions: Regions, pairs: Pairs, thickness: number): Graph {
  const across = (use: Use): number => regions.of[use.twin.face];
  const border = memo((region: number) =>
    regions.faces[region].flatMap((face) => shape.adjacency.around(face)).filter((use) => across(use) !== region)
  );
  return {
    ...pairs,
    shape,
    thickness,
    all: range(regions.faces.length),
    facesOf: (list) => list.flatMap((region) => regions.faces[region]),
    surfaceOf: (region) => shape.brep.faces[regions.faces[region][0]].surface,
    border,
    across,
    neighbours: (region) => unique(border(region).map(across)),
  };
}

/** For each paired region, the paired regions that it meets smoothly or in a valley. */
function findAlike({ shape, all, partners, uneven, border, across }: Graph): number[][] {
  const alike = all.map((): number[] => []);
  for (const region of all) {
    const valleys = border(region).filter((use) => partners[across(use)].length && shape.crease(use).kind !== "convex");
    if (partners[region].length) {
      const isGentle = (use: Use): boolean =>
        !(uneven.has(region) || uneven.has(across(use))) || shape.crease(use).angle < STEEPEST_FLANK;
      alike[region].push(...valleys.filter(isGentle).map(across));
      continue;
    }
    // An unpaired fillet in a valley passes the colour on.
    const sides = valleys.filter((use) => !uneven.has(across(use))).slice(0, MOST_FILLET_SIDES);
    for (const use of sides) {
      alike[across(use)].push(...sides.filter((other) => isHollow(shape, use, other)).map(across));
    }
  }
  return alike;
}

/** Spreads colours from the largest wall, a panel at a time. With `bendsFirst`, what true bends lead to is never a branch. */
function colourPanels(graph: Graph, bendsFirst: boolean): Colours {
  const { shape, all, partners, uneven, border, across } = graph;
  const alike = findAlike(graph);
  const isEven = (region: number): boolean => partners[region].length > 0 && !uneven.has(region);
  const smoothly = (region: number): number[] =>
    border(region).filter((use) => shape.crease(use).kind === "smooth").map(across);
  // A bend of radius 0 has only its outside, and where its inside is scored nothing else leads on.
  const tangent = (region: number): number[] =>
    smoothly(region).flatMap((next) => isFold(graph, next) && !partners[next].length ? smoothly(next) : [next])
      .filter((next) => next !== region && isEven(region) && isEven(next));
  const largest = maxBy(all.filter(isEven), (region) => shape.area(graph.facesOf([region])));

  const colours: Colours = new Map();
  const tried = new Set<number>();
  const byBend: [number, number][] = [];
  const byValley: [number, number][] = largest === undefined ? [] : [[largest, 0]];
  for (let next = 0; byBend.length || next < byValley.length;) {
    const opposing = byBend.length ? tangent : (region: number): number[] => alike[region];
    const [seed, colour] = byBend.pop() ?? byValley[next++];
    if (tried.has(seed)) continue;
    const panel = new Map([[seed, colour]]);
    for (const [region, own] of panel) {
      tried.add(region);
      for (const other of partners[region]) if (!panel.has(other)) panel.set(other, 1 - own);
    }
    if (panel.entries().some(([region, own]) => opposing(region).some((other) => colours.get(other) === 1 - own))) {
      continue;
    }
    for (const [region, own] of panel) {
      colours.set(region, own);
      for (const other of bendsFirst ? tangent(region) : []) byBend.push([other, own]);
      for (const other of alike[region]) byValley.push([other, own]);
    }
  }
  return colours;
}

/** Corners whose skins are not parallel have no partner. They take the colour of the regions that they run between. */
function colourCorners({ shape, all, border, across, neighbours }: Graph, colours: Colours): void {
  const candidates = all.filter((region) => !colours.has(region));
  for (const region of candidates) {
    if (colours.has(region)) continue;
    const onSkin = border(region).filter((use) => colours.has(across(use)));
    const smooth = onSkin.filter((use) => shape.crease(use).kind === "smooth");
    const joined = unique((smooth.length ? smooth : isFlatCorner(shape, onSkin) ? onSkin : []).map(across));
    if (joined.length < 2 || unique(joined.map((other) => colours.get(other))).length > 1) continue;
    colours.set(region, colours.get(joined[0])!);
    candidates.push(...neighbours(region));
  }
}

/**
 * The middle of an engraved O is paired but cut off from its skin, and so is a blind bore. Neither is skin. With
 * `parted`, a piece stays if a groove, a scored bend or a contact is what cuts it off.
 */
function dropIslands(graph: Graph, colours: Colours, parted: boolean): void {
  const { shape, partners, border, across, neighbours, surfaceOf } = graph;
  const hasEdge = (region: number, kind: Crease["kind"], beyond = (_: number) => true): boolean =>
    border(region).some((use) => shape.crease(use).kind === kind && beyond(across(use)));
  const isTouched = (region: number): boolean =>
    surfaceOf(region).kind === "plane" &&
    partners[region].some((far) =>
      (partners[far].length === 1 || hasEdge(region, "concave")) && hasEdge(far, "smooth", (bend) => colours.has(bend))
    );
  const isGrooved = (region: number, main: ReadonlySet<number>): boolean =>
    !hasEdge(region, "concave") && partners[region].some((far) => partners[far].some((near) => main.has(near))) &&
    neighbours(region).some((rim) =>
      neighbours(rim).some((other) => main.has(other)) &&
      neighbours(rim).some((other) => partners[region].includes(other))
    );
  for (let size = -1; size !== colours.size;) {
    size = colours.size;
    for (const colour of [0, 1]) {
      const pieces = components(colours.keys().filter((region) => colours.get(region) === colour), neighbours);
      const largest = maxBy(pieces, (piece) => shape.area(graph.facesOf(piece)));
      const main = new Set(largest);
      const stays = (piece: number[]): boolean =>
        piece === largest || parted && piece.some((region) => isTouched(region) || isGrooved(region, main));
      for (const region of pieces.filter((piece) => !stays(piece)).flat()) colours.delete(region);
    }
    for (const region of colours.keys()) {
      if (partners[region].length && !partners[region].some((other) => colours.has(other))) colours.delete(region);
    }
  }
}

/**
 * A hem that is pressed flat, or a tab that lies on a wall, has lost its inner skin. What is left is a flat which a bend
 * runs into, two thicknesses from the far side of a wall. Colours those flats and their bends, and gives the flats.
 */
function colourHems(graph: Graph, colours: Colours): number[] {
  const { shape, thickness, all, partners, border, across, surfaceOf } = graph;
  const tangent = (region: number): Use[] => border(region).filter((use) => shape.crease(use).kind === "smooth");
  const liesOn = (use: Use, wall: number): boolean => {
    const { point } = shape.along(use, 0.5);
    const [face] = graph.facesOf([wall]);
    return surfaceOf(wall).kind === "plane" &&
      isAbout(Math.abs(project(surfaceOf(wall), point).height), 2 * thickness) &&
      dot(shape.normal(use.face, point), shape.normal(face, point)) < -Math.cos(SMOOTH);
  };
  const walls = [...colours.keys()];
  return all.filter((flat) => !colours.has(flat) && !partners[flat].length && surfaceOf(flat).kind === "plane")
    .filter((flat) => {
      const leads = tangent(flat).filter((use) => surfaceOf(across(use)).kind === "cylinder").flatMap((use) => {
        const bend = across(use);
        const source = colours.has(bend)
          ? walls.some((wall) => liesOn(use, wall)) ? bend : undefined
          : tangent(bend).map(across).find((wall) => isFold(graph, bend) && colours.has(wall) && liesOn(use, wall));
        return source === undefined ? [] : [{ bend, colour: colours.get(source)! }];
      });
      for (const { bend, colour } of leads) colours.set(bend, colour).set(flat, colour);
      return leads.length > 0;
    });
}

const isAbout = (length: number, expected: number): boolean => Math.abs(length / expected - 1) <= THICKNESS_SHARE;

/** Whether a region could be the outside of a bend of radius 0. */
function isFold({ shape, thickness, facesOf, surfaceOf }: Graph, region: number): boolean {
  const surface = surfaceOf(region);
  return surface.kind === "cylinder" && isAbout(surface.radius, thickness) &&
    !shape.brep.faces[facesOf([region])[0]].reversed;
}

function facesIn(graph: Graph, colours: Colours, list: readonly number[], colour: number): number[] {
  return graph.facesOf(list.filter((region) => colours.get(region) === colour)).sort((a, b) => a - b);
}

/** The colour of less area, or of the first face if they are equal. */
function smallerSkin(graph: Graph, colours: Colours): number {
  const [first, second] = [0, 1].map((colour) => facesIn(graph, colours, graph.all, colour));
  const excess = graph.shape.area(first) / graph.shape.area(second) - 1;
  return (Math.abs(excess) < 1e-7 ? first[0] < second[0] : excess < 0) ? 0 : 1;
}

/** Two fillets between walls that are roughly a thickness apart are an uneven corner, not the flank of a form. */
function isFillet({ shape, partners, uneven, across }: Graph, faces: readonly number[]): boolean {
  const leavesWall = (use: Use): boolean =>
    shape.brep.edges[use.edge].curve.kind === "line" && partners[across(use)].length > 0 && !uneven.has(across(use));
  return faces.every((face) => shape.brep.faces[face].surface.kind === "cylinder") &&
    faces.some((face) => shape.adjacency.around(face).some(leavesWall));
}

/** Whether the faces beyond two edges of a face lean towards each other, like the sides of a trough. */
function isHollow(shape: Shape, a: Use, b: Use): boolean {
  const [p, q] = [a, b].map((use) => shape.along(use, 0.5).point);
  const turn = sub(shape.normal(a.twin.face, p), shape.normal(b.twin.face, q));
  return a.end !== b.start && b.end !== a.start && norm(turn) > PARALLEL && dot(turn, sub(p, q)) < 0;
}

/** Whether these are the two parallel edges of a flat that cuts a corner off or fills it in. */
function isFlatCorner(shape: Shape, uses: readonly Use[]): boolean {
  if (uses.length !== 2 || shape.brep.faces[uses[0].face].surface.kind !== "plane") return false;
  const [a, b] = uses.map((use) => ({
    ...shape.crease(use),
    ...shape.along(use, 0.5),
    curve: shape.brep.edges[use.edge].curve,
  }));
  return a.curve.kind === "line" && b.curve.kind === "line" && norm(cross(a.tangent, b.tangent)) < PARALLEL &&
    a.kind === b.kind &&
    Math.max(a.angle, b.angle) < STEEPEST_FLANK;
}
