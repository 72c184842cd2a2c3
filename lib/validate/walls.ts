/**
 * Which of a solid's chords go through walls, and so call for a surface.
 *
 * A skin is a wall's if it is broad for the thickness under it, whatever that is and however it tapers. A narrow piece,
 * such as a bend or a tab, is a wall if it is of the part's stock. A wall that shares a skin with a larger one is relief
 * on that, a pad or a pocket, and the surface may keep to the larger one's middle.
 */
import type { Shape } from "../brep/shape.ts";
import { commonest, memo, sum } from "../collections.ts";
import { GAUGE_SHARE, THICKNESS_SHARE } from "../geometry/tolerance.ts";
import { type Chord, chordFrom, holdsBall, type SampledChord, skinsKey } from "./chords.ts";
import { EVERYWHERE, type Focus } from "./focus.ts";

export interface Walls {
  /** The commonest thickness, which is the stock's. Where most walls taper it is their mean. */
  readonly thickness: number;
  readonly chords: readonly SampledChord[];
  /** The keys of the pairs of skins that are broad walls in their own right, and no relief. */
  readonly broad: ReadonlySet<number>;
}

const SAMPLES = { count: 3000, leastPerFace: 4 };
/** In thicknesses: a broad skin has the area of a square of this side, and a tapered one is also this wide. */
const BROAD = { side: 5, taperedWidth: 2 };
/** In the thickness under it. */
const WIDEST_LEDGE = 0.5;
/** A curved skin that is less of the walls' area than this is a boss's, or an uneven corner's. */
const LEAST_CURVED_SHARE = 0.05;
/** With less of their area even than this, the walls have no stock thickness. */
const LEAST_EVEN_SHARE = 0.25;
/** A wall that is this share of all is no relief, whatever it lies on. */
const MAJOR_SHARE = 0.35;
/** In thicknesses: the widest floor of a counterbore that is a ledge round its hole, and no wall. */
const WIDEST_SEAT = 5;

const areaOf = (chords: readonly SampledChord[]): number => sum(chords, ({ area }) => area);

export const isOfStock = ({ thickness, isTapered }: Chord, stock: number, share: number = THICKNESS_SHARE): boolean =>
  !isTapered && Math.abs(thickness / stock - 1) <= share;

/** Gives undefined if no two faces oppose each other. */
export function findWalls(solid: Shape, focus: Focus = EVERYWHERE): Walls | undefined {
  const all = focus(solid.spread(SAMPLES.count, SAMPLES.leastPerFace)).flatMap((sample) =>
    chordFrom(solid, sample) ?? []
  );
  const open = all.filter((chord) => holdsBall(solid, chord));
  const thickness = commonestThickness(open.length ? open : all);
  if (thickness === undefined) return undefined;
  const ofStock = withoutNibs(solid, all.filter((chord) => isOfStock(chord, thickness)), thickness);
  const skins = [...Map.groupBy(open, ({ fromFace }) => fromFace).values()];
  const openArea = areaOf(open);
  const others = skins.map((chords) => chords.filter((chord) => !isOfStock(chord, thickness) && !isInBar(solid, chord)))
    .filter((chords) => chords.length && isBroad(solid, chords, thickness, openArea)).flat();
  const chords = [...ofStock, ...others];
  const keys = new Set(others.map(skinsKey));
  return { thickness, chords, broad: keys.difference(findRelief(chords)) };
}

function commonestThickness(chords: readonly SampledChord[]): number | undefined {
  const even = chords.filter(({ isTapered }) => !isTapered);
  const stock = commonest(even.map(({ thickness, area }) => ({ value: thickness, weight: area })), GAUGE_SHARE);
  const isCommon = stock &&
    areaOf(even.filter((chord) => isOfStock(chord, stock))) >= LEAST_EVEN_SHARE * areaOf(chords);
  return isCommon || !chords.length ? stock : meanThickness(chords);
}

const meanThickness = (chords: readonly SampledChord[]): number =>
  sum(chords, ({ thickness, area }) => thickness * area) / areaOf(chords);

/** Two faces that are under a thickness square, and that carry on no wall, are a spike or a pin. */
function withoutNibs(solid: Shape, chords: readonly SampledChord[], thickness: number): SampledChord[] {
  const skins = new Set(chords.map(({ fromFace }) => fromFace));
  const isNib = memo((face: number) =>
    solid.area(face) < thickness ** 2 &&
    !solid.adjacency.around(face).some((use) => skins.has(use.twin.face) && solid.crease(use).kind !== "convex")
  );
  return chords.filter(({ fromFace, toFace }) => !isNib(fromFace) || !isNib(toFace));
}

/** Twice the area over the perimeter, which for a strip is its width. */
export function widthOf(solid: Shape, face: number): number {
  return 2 * solid.area(face) / sum(solid.adjacency.around(face), ({ edge }) => solid.length(edge));
}

/** A ledge that is far narrower than the material under it is deep is the side of a bar, however long it is. */
export function isInBar(solid: Shape, { fromFace, toFace, thickness }: Chord): boolean {
  const isLedge = (face: number): boolean =>
    solid.adjacency.around(face).every((use) => solid.crease(use).kind !== "smooth") &&
    widthOf(solid, face) < WIDEST_LEDGE * thickness;
  return isLedge(fromFace) || isLedge(toFace);
}

/** `chords` are some of those from one face. */
function isBroad(solid: Shape, chords: readonly SampledChord[], stock: number, wallArea: number): boolean {
  const [{ fromFace, toFace }] = chords;
  const thickness = meanThickness(chords);
  const area = areaOf(chords);
  const isRing = (face: number): boolean =>
    solid.adjacency.loops[face].length === 2 && widthOf(solid, face) < WIDEST_SEAT * stock;
  const isSeat = thickness < stock / 2 && (isRing(fromFace) || isRing(toFace));
  const isFlat = solid.brep.faces[fromFace].surface.kind === "plane";
  const isChamfer = chords.every(({ isTapered }) => isTapered) &&
    widthOf(solid, fromFace) < BROAD.taperedWidth * thickness;
  return area > (BROAD.side * Math.max(thickness, stock)) ** 2 && !isSeat && !isChamfer &&
    (isFlat || area > LEAST_CURVED_SHARE * wallArea);
}

/** The pairs of skins of which one skin is shared with a larger pair of another thickness. */
function findRelief(chords: readonly SampledChord[]): Set<number> {
  const pairs = [...Map.groupBy(chords, skinsKey)].map(([key, own]) => ({
    key,
    skins: [own[0].fromFace, own[0].toFace],
    area: areaOf(own),
    thickness: meanThickness(own),
  }));
  const onFace = Map.groupBy(pairs.flatMap((pair) => pair.skins.map((face) => ({ face, pair }))), ({ face }) => face);
  const total = areaOf(chords);
  const isRelief = ({ skins, area, thickness }: typeof pairs[number]): boolean =>
    area <= MAJOR_SHARE * total && skins.flatMap((face) => onFace.get(face)!)
      .some(({ pair }) => pair.area > area && Math.abs(pair.thickness / thickness - 1) > THICKNESS_SHARE);
  return new Set(pairs.filter(isRelief).map(({ key }) => key));
}
