import type { Use } from "../brep/adjacency.ts";
import type { Shape } from "../brep/shape.ts";
import { components, maxBy, memo, range, unique } from "../collections.ts";
import { PARALLEL } from "../geometry/tolerance.ts";
import { cross, dot, norm, sub } from "../geometry/vec.ts";
import type { Pairs } from "./pairs.ts";
import { facesOf, type Panel, type Regions, type Side, type Skins } from "./sheet.ts";

/** A wall that stands more steeply than this on the sheet must have the sheet's thickness to be part of it. */
const STEEPEST_FLANK = 1.4;
const MOST_FILLET_SIDES = 12;

/**
 * Sorts regions into two skins, as a two-colouring. Partners take opposite colours. Paired regions that meet smoothly or
 * in a valley take the same one. A ridge says nothing, for one face can be skin on one side of a sharp corner and rim on
 * the other. A wall that would need both colours is a branch, and is left out.
 */
export function findSkins(shape: Shape, regions: Regions, pairs: Pairs, thickness: number): Skins {
  const { partners, uneven } = pairs,
    all = range(regions.faces.length),
    paired = all.filter((region) => partners[region].length);
  const across = (use: Use): number => regions.of[use.twin.face];
  const border = memo((region: number) =>
    regions.faces[region].flatMap((face) => shape.adjacency.around(face)).filter((use) => across(use) !== region)
  );
  const neighbours = (region: number): number[] => unique(border(region).map(across));
  const area = (list: readonly number[]): number => shape.area(list.flatMap((region) => regions.faces[region]));

  const alike = all.map((): number[] => []);
  for (const region of all) {
    const valleys = border(region).filter((use) => partners[across(use)].length && shape.crease(use).kind !== "convex");
    if (partners[region].length) {
      const gentle = (use: Use): boolean =>
        !(uneven.has(region) || uneven.has(across(use))) || shape.crease(use).angle < STEEPEST_FLANK;
      alike[region].push(...valleys.filter(gentle).map(across));
    } else {
      // An unpaired fillet in a valley passes the colour on.
      const sides = valleys.filter((use) => !uneven.has(across(use))).slice(0, MOST_FILLET_SIDES);
      for (const use of sides) {
        alike[across(use)].push(...sides.filter((other) => isHollow(shape, use, other)).map(across));
      }
    }
  }

  const colours = new Map<number, number>(), tried = new Set<number>();
  const queue: [number, number][] = [[
    maxBy(paired.filter((region) => !uneven.has(region)), (region) => area([region]))!,
    0,
  ]];
  for (const [seed, colour] of paired.length > uneven.size ? queue : []) {
    if (tried.has(seed)) continue;
    const panel = new Map([[seed, colour]]);
    for (const [region, own] of panel) {
      for (const other of partners[region]) if (!panel.has(other)) panel.set(other, 1 - own);
    }
    for (const region of panel.keys()) tried.add(region);
    if (panel.entries().some(([region, own]) => alike[region].some((other) => colours.get(other) === 1 - own))) {
      continue;
    }
    for (const [region, own] of panel) {
      colours.set(region, own);
      for (const other of alike[region]) queue.push([other, own]);
    }
  }

  // Corners whose skins are not parallel have no partner. They take the colour of the regions that they run between.
  const candidates = all.filter((region) => !colours.has(region));
  for (const region of candidates) {
    if (colours.has(region)) continue;
    const onSkin = border(region).filter((use) => colours.has(across(use)));
    const smooth = onSkin.filter((use) => shape.crease(use).kind === "smooth");
    const joined = smooth.length ? smooth : isFlatCorner(shape, onSkin) ? onSkin : [];
    if (unique(joined.map(across)).length < 2 || unique(joined.map((use) => colours.get(across(use)))).length > 1) {
      continue;
    }
    colours.set(region, colours.get(across(joined[0]))!);
    candidates.push(...neighbours(region));
  }

  // The middle of an engraved O is paired but cut off from its skin, and so is a blind bore.
  for (let size = -1; size !== colours.size;) {
    size = colours.size;
    for (const colour of [0, 1]) {
      const pieces = components(colours.keys().filter((region) => colours.get(region) === colour), neighbours),
        main = maxBy(pieces, area);
      for (const region of pieces.filter((piece) => piece !== main).flat()) colours.delete(region);
    }
    for (const region of paired) {
      if (!partners[region].some((other) => colours.has(other))) colours.delete(region);
    }
  }

  const coloured = (list: readonly number[], colour: number): number[] =>
    list.filter((region) => colours.get(region) === colour).flatMap((region) => regions.faces[region]).sort((a, b) =>
      a - b
    );
  const [first, second] = [0, 1].map((colour) => coloured(all, colour)),
    excess = shape.area(first) / shape.area(second) - 1;
  const bottom = (Math.abs(excess) < 1e-7 ? first[0] < second[0] : excess < 0) ? 0 : 1;
  const sideOf = shape.brep.faces.map((_, face): Side | undefined => {
    const colour = colours.get(regions.of[face]);
    return colour === undefined ? undefined : colour === bottom ? "bottom" : "top";
  });
  const panels = components(paired.filter((region) => colours.has(region)), (region) => partners[region])
    .map((list): Panel => ({
      faces: { bottom: coloured(list, bottom), top: coloured(list, 1 - bottom) },
      even: !uneven.has(list[0]),
      thickness: uneven.get(list[0]) ?? thickness,
    }))
    .filter(({ faces, even }) =>
      faces.bottom.length && faces.top.length && (even || !isFillet(shape, facesOf({ faces })))
    );
  const skins = { bottom: bottom ? second : first, top: bottom ? first : second };
  return { shape, thickness, regions, skins, sideOf, cutFaces: shape.faces.filter((face) => !sideOf[face]), panels };
}

/** Two fillets that are roughly a thickness apart are an uneven corner, not the flank of a form. */
function isFillet(shape: Shape, faces: readonly number[]): boolean {
  return faces.every((face) => shape.brep.faces[face].surface.kind === "cylinder");
}

/** Whether the faces beyond two edges of a face lean towards each other, like the sides of a trough. */
function isHollow(shape: Shape, a: Use, b: Use): boolean {
  const [p, q] = [a, b].map((use) => shape.along(use, 0.5).point),
    turn = sub(shape.normal(a.twin.face, p), shape.normal(b.twin.face, q));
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
