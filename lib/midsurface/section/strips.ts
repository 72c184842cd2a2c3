/**
 * Sorts a section into strips and knots, by its triangles.
 *
 * A strip is a run of triangles between two opposed faces, and its middle is exact. Everything else is in a knot: a junction,
 * a corner, a lump or a free end, where the medial axis dips and forks. Where a knot is pinched, as round a bore, the neck is
 * a strip of no length, so that no knot goes round a hole. So is the root of a tongue.
 */
import { components, span, sum } from "../../collections.ts";
import { bearing, between, gap, polar } from "../../geometry/paths/path.ts";
import { turn } from "../../geometry/polygon.ts";
import { DRAFT, OPPOSED, POINT } from "../../geometry/tolerance.ts";
import { radians, TURN, unwrap, type Vec2 } from "../../geometry/vec.ts";
import { sideKey } from "../../mesh/model.ts";
import { findNecks, findTongues } from "./necks.ts";
import type { SlicePlane } from "./slice.ts";
import type { Across, SectionTriangles } from "./triangles.ts";

/** A point of a wall's middle. */
export interface Station {
  readonly point: Vec2;
  readonly thickness: number;
  /** Along the wall, with the first of its faces on the right. */
  readonly heading: number;
  /** The angle by which its faces open out that way. */
  readonly flare: number;
}

export interface WallStrip {
  /** On its right and left. */
  readonly faces: readonly [number, number];
  /** In order. A neck has one. */
  readonly stations: Station[];
  readonly triangles: readonly number[];
  /** The chords across its start and its end, each from right to left. */
  readonly ends: readonly [Across, Across];
}

/** Where a strip runs into a knot. `heading` points into the knot. */
export interface Port extends Omit<Station, "flare"> {
  readonly strip: WallStrip;
  readonly isEnd: boolean;
}

export interface Knot {
  readonly ports: readonly Port[];
  readonly area: number;
  /** The points of its outline at which one face ends and the next starts. */
  readonly corners: readonly Vec2[];
}

/** A chord crosses a wall if it is within this of square to both faces. */
const MOST_SLANT = radians(25);
/** In thicknesses: a strip that flares ever more and is shorter than this is the start of a fillet. */
const LEAST_FLARE_LENGTH = 2;
/** In its width, how far the ends of a neck may slide. */
const MOST_SLIDE = 0.6;
const MOST_ROUNDS = 60;

export function findStrips(section: SectionTriangles): WallStrip[] {
  const isInWall = (triangle: number): boolean => {
    const chords = section.chordsOf(triangle);
    return chords.length === 2 && chords.every((chord) => crossesWall(section, chord));
  };
  const runs = components(
    section.all.filter(isInWall),
    (triangle) => section.chordsOf(triangle).map((chord) => section.ahead(chord)),
  );
  const walls = runs.map((run) => stripOf(section, run)).filter((strip) => !isFlare(strip));
  const inWalls = new Set(walls.flatMap(({ triangles }) => triangles));
  const necks = findNecks(section, inWalls);
  return [...walls, ...[...necks, ...findTongues(section, inWalls, necks)].map((chord) => neckAt(section, chord))];
}

function crossesWall({ points }: SectionTriangles, chord: Across): boolean {
  const [a, b] = chord.map((index) => points[index]);
  const off = (angle: number, from: number): number => Math.abs(unwrap(angle - from, 0, TURN));
  return !a.isCorner && !b.isCorner && off(a.outward + Math.PI, b.outward) < DRAFT &&
    off(bearing(a.point, b.point), b.outward) < MOST_SLANT;
}

function stripOf(section: SectionTriangles, triangles: readonly number[]): WallStrip {
  const own = new Set(triangles);
  const [left, right] = triangles.flatMap((each) => section.chordsOf(each))
    .find((chord) => !own.has(section.ahead(chord)))!;
  const chords: Across[] = [[right, left]];
  while (own.has(section.ahead(chords.at(-1)!))) chords.push(...section.onward(chords.at(-1)!));
  const faces = [section.points[right].face, section.points[left].face] as const;
  const stations = chords.map((chord) => stationNear(section.plane, faces, section.middleOf(chord)));
  return { faces, stations, triangles, ends: [chords[0], chords.at(-1)!] };
}

/** The chord's ends slide along their faces to where they are nearest each other. A corner stays. */
function neckAt(section: SectionTriangles, chord: Across): WallStrip {
  const ends = chord.map((index) => section.points[index]);
  const points = ends.map(({ point }) => point);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const { face, isCorner, point } = ends[round % 2];
    const { foot } = section.plane.footOn(face, points[1 - round % 2]);
    if (!isCorner && gap(foot, point) < MOST_SLIDE * section.lengthOf(chord)) points[round % 2] = foot;
  }
  const [right, left] = points;
  const heading = bearing(right, left) - Math.PI / 2;
  const station = { point: between(right, left, 0.5), thickness: gap(right, left), heading, flare: 0 };
  return { faces: [ends[0].face, ends[1].face], stations: [station], triangles: [], ends: [chord, chord] };
}

/** What lies between the strips. */
export function findKnots(section: SectionTriangles, strips: readonly WallStrip[]): Knot[] {
  const inStrips = new Set(strips.flatMap(({ triangles }) => triangles));
  const ends = new Set(strips.flatMap((strip) => strip.ends.map((chord) => sideKey(...chord))));
  const portsAt = Map.groupBy(
    strips.flatMap(portsOf),
    ({ strip, isEnd }) => isEnd ? section.ahead(strip.ends[1]) : section.behind(strip.ends[0]),
  );
  const beside = (triangle: number): number[] =>
    section.chordsOf(triangle).filter((chord) => !ends.has(sideKey(...chord))).map((chord) => section.ahead(chord));
  return components(section.all.filter((triangle) => !inStrips.has(triangle)), beside).map((triangles) => {
    const corners = triangles.map((triangle) => section.corners[triangle].map((index) => section.points[index]));
    return {
      ports: triangles.flatMap((triangle) => portsAt.get(triangle) ?? []),
      area: sum(corners, ([a, b, c]) => turn(a.point, b.point, c.point) / 2),
      corners: [...new Set(corners.flat())].filter(({ isCorner }) => isCorner).map(({ point }) => point),
    };
  });
}

function portsOf(strip: WallStrip): Port[] {
  const [first] = strip.stations;
  return [{ ...first, heading: first.heading + Math.PI, strip, isEnd: false }, {
    ...strip.stations.at(-1)!,
    strip,
    isEnd: true,
  }];
}

export const aheadOf = ({ point, heading }: Pick<Port, "point" | "heading">, other: Vec2): number =>
  gap(point, other) * Math.cos(bearing(point, other) - heading);

export const lengthOfStrip = ({ stations }: WallStrip): number =>
  sum(stations.slice(1).entries(), ([i, { point }]) => gap(stations[i].point, point));

function isFlare(strip: WallStrip): boolean {
  const [least, most] = span(strip.stations, ({ flare }) => flare);
  return most - least > OPPOSED && lengthOfStrip(strip) < LEAST_FLARE_LENGTH * strip.stations[0].thickness;
}

/** The point beside `guess` that is as deep under one face as under the other. */
export function stationNear(plane: SlicePlane, faces: readonly [number, number], guess: Vec2): Station {
  for (let point = guess, round = 0;; round++) {
    const [right, left] = faces.map((face) => plane.footOn(face, point));
    const flare = unwrap(left.outward - right.outward - Math.PI, 0, TURN);
    const across = left.outward - flare / 2;
    const shift = (left.depth - right.depth) / 2;
    if (Math.abs(shift) < POINT / 100 || round === MOST_ROUNDS) {
      return {
        point,
        thickness: (left.depth + right.depth) / Math.cos(flare / 2),
        heading: across - Math.PI / 2,
        flare,
      };
    }
    point = polar(point, shift, across);
  }
}
