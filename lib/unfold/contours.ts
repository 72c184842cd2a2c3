/**
 * The cuts of the blank: one skin's outline laid flat, and then widened to all the material that lies under it. So the
 * blank holds the whole part, and whatever is not square to the sheet is left for a second operation.
 */
import type { Use } from "../brep/adjacency.ts";
import { maxBy, memo, pairsOf, sum, unique } from "../collections.ts";
import { clip } from "../geometry/paths/clip.ts";
import { offSegment, type Path, pathArea, pointAlong, reversePath } from "../geometry/paths/path.ts";
import { tidy } from "../geometry/paths/tidy.ts";
import { CUT, SAME } from "../geometry/tolerance.ts";
import type { Vec2 } from "../geometry/vec.ts";
import { prepare } from "../midsurface/prepare.ts";
import { type Feature, isForm, otherSide, type Sheet, type Side } from "../sheet/sheet.ts";
import { flushEnds, isBare } from "./bare_bends.ts";
import { Development } from "./development.ts";
import type { Contour } from "./flat.ts";
import { cutInForm, isCollar } from "./form_openings.ts";
import { requireNoOverlap } from "./overlap.ts";
import { keyOf, type Piece } from "./piece.ts";
import { shadowsFrom } from "./shadows.ts";
import { hairlines } from "./slits.ts";

export interface Contours {
  /** Outlines run counter-clockwise, and there should be one. */
  readonly contours: readonly Contour[];
  /** Faces of openings that pass through the sheet but not straight through. */
  readonly blocked: readonly number[];
  /** The ids of the collars that are cut as pilot holes. */
  readonly collars: readonly string[];
  /** The area of the faces that are neither skin nor square to it. */
  readonly slantedArea: number;
}

const liesOn = (path: Path, point: Vec2): boolean => path.some((segment) => offSegment(segment, point) <= CUT);

export function findContours(sheet: Sheet, whole: Development, pieces: readonly Piece[], side: Side): Contours {
  const { shape, sideOf, originOf } = prepare(sheet, side, 0), { adjacency } = shape;
  const pieceOf = (face: number): Piece | undefined => sideOf[face] && whole.pieceOf(originOf(face));
  const development = shape === sheet.shape ? whole : new Development(shape, sheet.thickness, pieceOf);
  const shadowOf = shadowsFrom(development, side), underside = shadowsFrom(development, otherSide(side));
  const bandOf = new Map(
    adjacency.pieces(shape.faces.filter((face) => !pieceOf(face))).flatMap((band) =>
      band.map((face) => [face, band] as const)
    ),
  );
  const goesThrough = memo((band: readonly number[]) =>
    band.some((face) => adjacency.neighbours(face).some((other) => pieceOf(other) && sideOf[other] !== side))
  );
  const formOf = new Map(
    sheet.features.flatMap((feature) => isForm(feature) ? feature.faces.map((face) => [face, feature] as const) : []),
  );
  const flush = flushEnds(sheet, pieces, side);
  // Pieces whose edges may run together in the flat with no rip between them.
  const corners = new Set(
    pieces.flatMap(({ seats, id }) => seats ? pairsOf([id, seats[0].id, seats[1].id]) : []).map(keyOf),
  );

  const loops = adjacency.boundary(shape.faces.filter((face) => sideOf[face] === side && pieceOf(face)))
    .map((uses) => ({
      uses,
      bands: unique(uses.flatMap(({ twin }) => bandOf.has(twin.face) ? [bandOf.get(twin.face)!] : [])),
    }))
    .filter(({ bands }) => !bands.length || bands.some(goesThrough))
    .map((loop) => ({ ...loop, path: development.loop(loop.uses, side) }));
  const outline = maxBy(loops, ({ path }) => pathArea(path));
  const checkOverlap = memo<void, void>(() => requireNoOverlap(whole, pieces));

  /** A bend with no face on this skin is known only from the other. */
  const bareBends = (faces: readonly number[]): Path[] =>
    unique(faces.flatMap((face) => pieceOf(face) ?? []))
      .filter((piece) => isBare(piece, side))
      .flatMap((piece) => whole.region(piece.faces[otherSide(side)], otherSide(side)));
  /** What stands on the sheet at its rim covers only what the other skin does, for it may overhang. */
  const rimShadowOf = (face: number): Path[] => {
    const shadow = shadowOf(face), [sample] = shadow.length ? shape.samples(face, 1) : [];
    const piece = sample && development.pieceAt([face], sample.point);
    return piece && Math.abs(piece.height(sample.point)) > sheet.thickness / 2 - SAME
      ? clip("common", shadow, whole.region(piece.faces[otherSide(side)], otherSide(side)))
      : shadow;
  };
  const slitsOf = (uses: readonly Use[]): Path[] =>
    hairlines(
      uses.flatMap((use) => development.edge(use).map((segment) => ({ ...segment, id: pieceOf(use.face)!.id }))),
      (a, b, at) => !corners.has(keyOf([a.id, b.id])) && !flush.some((end) => liesOn(end, at)),
    );

  const blocked: number[] = [], collars: string[] = [];
  const contours = loops.flatMap((loop): Contour[] => {
    const { uses, path } = loop,
      around = loop.bands.flat(),
      faces = unique(uses.map(({ twin }) => originOf(twin.face)));
    const isOutline = loop === outline, hosts = unique(uses.map(({ face }) => pieceOf(face)!));
    const touched = [...around.flatMap((face) => adjacency.neighbours(face)), ...uses.map(({ twin }) => twin.face)];
    const cover = [...around.flatMap(isOutline ? rimShadowOf : shadowOf), ...bareBends(touched)],
      slits = uses.length > 2 ? slitsOf(uses) : [];
    if (hosts.length === 1 && !cover.length && !slits.length) return [{ path: tidy(path), faces }];

    const own = isOutline ? path : reversePath(path);
    // Where a loop winds twice or backwards, its own area differs from that of what it encloses.
    if (hosts.length > 1 && Math.abs(sum(clip("union", [own]), pathArea) - pathArea(own)) > CUT) checkOverlap();
    const ends = flush.filter((end) => end.some((edge) => liesOn(own, pointAlong(edge, 0.5))));
    if (isOutline) {
      const blank = clip("union", [own, ...ends.map(reversePath)], cover);
      return clip("minus", blank, slits).map((each) => ({ path: each, faces }));
    }

    const form: Feature | undefined = formOf.get(around.find((face) => formOf.has(face)) ?? -1);
    const open = clip("union", clip("minus", [own, ...ends], cover), slits);
    const openings = open.filter((each) => pathArea(each) > 0).map(reversePath);
    if (!form) {
      if (!openings.length) blocked.push(...faces);
      return openings.map((each) => ({ path: each, faces: unique([...faces, ...around.map(originOf)]) }));
    }
    const up = hosts[0].up(shape.along(uses[0], 0).point), rims = around.filter((face) => !sideOf[face]).map(originOf);
    if (isCollar(sheet, form, up)) collars.push(form.id);
    return openings.flatMap((each) => {
      const cut = cutInForm(sheet, form, up, tidy(path), each);
      return cut ? [{ path: cut, faces: rims }] : [];
    });
  });
  const slanted = [...bandOf.keys()].filter((face) => shadowOf(face).length || underside(face).length);
  return { contours, blocked, collars, slantedArea: shape.area(slanted) };
}
