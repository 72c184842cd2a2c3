import { eulerCounts } from "../brep/euler.ts";
import type { Shape } from "../brep/shape.ts";
import { components, sum } from "../collections.ts";
import { flatten, pathArea } from "../geometry/paths/path.ts";
import { findCrossing } from "../geometry/polygon.ts";
import { SAME } from "../geometry/tolerance.ts";
import { facesOf, otherSide, type Sheet } from "../sheet/sheet.ts";
import type { Contours } from "./contours.ts";
import type { FlatBend } from "./flat.ts";

/** The share by which the blank's material may differ from the part's, beyond what its features explain. */
const VOLUME_SLACK = 0.005;

/** Why a blank is not the part's, if it is not. Its contours may cross by `slack`. Each of `contacts` may close a ring. */
export function faultOf(
  sheet: Sheet,
  { contours, slantedArea }: Contours,
  bends: readonly FlatBend[],
  slack: number,
  contacts = 0,
): string | undefined {
  const { shape, thickness } = sheet;
  const outlines = contours.filter(({ path }) => pathArea(path) > 0).length;
  if (outlines !== 1) return `it has ${outlines} outlines`;
  if (findCrossing(contours.map(({ path }) => flatten(path, SAME)), slack)) return "its contours cross";

  const genus = genusOf(shape);
  const holes = contours.length - 1;
  if (holes > genus || (holes < genus - contacts && !slantedArea)) {
    return `it has ${holes} holes where the part has ${genus}`;
  }

  // At the middle of the sheet a bend's area is the mean of its skins'. In the flat it is that of its zone.
  const exact = bends.filter(({ bend }) => bend.kind !== "sharp" && bend.kind !== "uneven");
  const area = sum(contours, ({ path }) => pathArea(path)) + sum(exact, ({ bend, zone }) => {
    const outside = shape.area(bend.faces[otherSide(bend.inside)]);
    const { radius } = bend;
    const middle = radius === undefined
      ? shape.area(facesOf(bend)) / 2
      : outside * (radius + thickness / 2) / (radius + thickness);
    return middle - sum(zone, pathArea);
  });
  const corners = sum(
    bends.filter((each) => !exact.includes(each)),
    ({ bend, length, zone }) =>
      length * thickness * 2 * Math.tan(Math.min(bend.angle, 3) / 2) + shape.area(facesOf(bend)) +
      Math.abs(sum(zone, pathArea)),
  );
  const bosses = sum(
    sheet.features.filter(({ type }) => type === "boss"),
    ({ faces, extent }) => shape.area(faces) * extent / thickness,
  );
  const expected = shape.volume() / thickness;
  return Math.abs(area - expected) <= VOLUME_SLACK * expected + slantedArea + corners + bosses
    ? undefined
    : `it holds ${(100 * area / expected).toFixed(1)}% of the part's material`;
}

/** A vertex counts once for each fan of faces round it, since the two sides of a rip may share theirs. */
function genusOf({ adjacency, faces }: Shape): number {
  const { characteristic, vertices } = eulerCounts(adjacency, faces);
  const fans = components(faces.flatMap((face) => adjacency.around(face)), (use) => [use.twin.next]);
  return 1 - (characteristic - vertices + fans.length) / 2;
}
