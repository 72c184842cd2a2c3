/**
 * The cuts of the blank: one skin's outline laid flat, and then widened to all the material that lies under it. So the
 * blank holds the whole part, and whatever is not square to the sheet is left for a second operation.
 */
import type { Use } from "../brep/adjacency.ts";
import { maxBy, memo, pairsOf, sum, unique } from "../collections.ts";
import { clip } from "../geometry/paths/clip.ts";
import type { Box } from "../geometry/paths/box_tree.ts";
import {
  asCircle,
  boxOf,
  meanWidth,
  offSegment,
  type Path,
  pathArea,
  pointAlong,
  reversePath,
} from "../geometry/paths/path.ts";
import { tidy } from "../geometry/paths/tidy.ts";
import { CUT, JOINT, KINK, SAME } from "../geometry/tolerance.ts";
import type { Vec2 } from "../geometry/vec.ts";
import { prepare, type Prepared } from "../midsurface/offset/prepare.ts";
import { type Feature, isForm, otherSide, type Sheet, type Side } from "../sheet/sheet.ts";
import { flushEnds, isBare } from "./bare_bends.ts";
import { pilotHoles } from "./collars.ts";
import type { Contact } from "./contacts.ts";
import { Development } from "./development.ts";
import type { Contour } from "./flat.ts";
import { requireNoOverlap } from "./overlap.ts";
import { keyOf, type Piece } from "./piece.ts";
import { shadowsFrom } from "./shadows.ts";
import { hairlines, widened } from "./slits.ts";

export interface Contours {
  /** Outlines run counter-clockwise, and there should be one. */
  readonly contours: readonly Contour[];
  /** Faces of openings that pass through the sheet but not straight through. */
  readonly blocked: readonly number[];
  /** The ids of the collars that are cut as pilot holes. */
  readonly collars: readonly string[];
  /** Metal that two bends both need at a mitre, and that neither gets. */
  readonly contested: readonly Path[];
  /** The area of the faces that are neither skin nor square to it. */
  readonly slantedArea: number;
}

/** In thicknesses: the widest gap round a louver or bridge that is the work of its tool. */
const WIDEST_SHEAR = 1.5;

/** The sheet as it is seen from one skin. Its faces are those of the prepared solid, unless they are said to be `whole`'s. */
interface View extends Prepared {
  readonly sheet: Sheet;
  readonly side: Side;
  readonly whole: Development;
  readonly development: Development;
  /** The ids of the pieces that touch another. */
  readonly touching: ReadonlySet<string>;
  /** See `flushEnds`. */
  readonly flush: readonly Path[];
  /** Pairs of pieces whose edges may run together in the flat with no rip between them. */
  readonly corners: ReadonlySet<string>;
  shadowOf(face: number): Path[];
  formOf(face: number): Feature | undefined;
}

/** A loop of the skin's walls and bends. */
interface Loop {
  readonly uses: readonly Use[];
  readonly path: Path;
  /** The faces that are no wall or bend, in the connected bands that it borders. */
  readonly around: readonly number[];
}

const liesOn = (path: Path, point: Vec2): boolean => path.some((segment) => offSegment(segment, point) <= CUT);

export function findContours(
  sheet: Sheet,
  whole: Development,
  pieces: readonly Piece[],
  contacts: readonly Contact[],
  side: Side,
): Contours {
  const view = viewFrom(sheet, whole, pieces, contacts, side);
  const { shape, development } = view;
  const loops = loopsOf(view, contacts);
  const hasWrongWinding = ({ uses, path }: Loop, way: number): boolean =>
    hostsOf(view, uses).length > 1 &&
    Math.abs(sum(clip("union", [way > 0 ? path : reversePath(path)]), pathArea) - way * pathArea(path)) > CUT;
  // A groove or a contact may part the skin, which then has several outlines.
  const largest = maxBy(loops, ({ path }) => pathArea(path));
  const outlines = loops.filter((loop) => loop === largest || pathArea(loop.path) > 0 && !hasWrongWinding(loop, 1));
  const inner = loops.filter((loop) => !outlines.includes(loop));
  if (largest && hasWrongWinding(largest, 1) || inner.some((loop) => hasWrongWinding(loop, -1))) {
    requireNoOverlap(whole, pieces);
  }

  const { contours, contested } = outlineOf(view, outlines);
  const openings = inner.map((loop) => openingsOf(view, loop));
  const underside = shadowsFrom(development, otherSide(side));
  const slanted = shape.faces.filter((face) =>
    !development.pieceOf(face) && (view.shadowOf(face).length || underside(face).length)
  );
  return {
    contours: [...contours, ...openings.flatMap((each) => each.contours)],
    blocked: openings.flatMap(({ blocked = [] }) => blocked),
    collars: openings.flatMap(({ collar = [] }) => collar),
    contested,
    slantedArea: shape.area(slanted),
  };
}

function viewFrom(
  sheet: Sheet,
  whole: Development,
  pieces: readonly Piece[],
  contacts: readonly Contact[],
  side: Side,
): View {
  const prepared = prepare(sheet, side, 0);
  const { shape, sideOf, originOf } = prepared;
  const pieceOf = (face: number): Piece | undefined => sideOf[face] && whole.pieceOf(originOf(face));
  const development = shape === sheet.shape ? whole : new Development(shape, sheet.thickness, pieceOf);
  const forms = new Map(sheet.features.filter(isForm).flatMap((form) => form.faces.map((face) => [face, form])));
  return {
    ...prepared,
    sheet,
    side,
    whole,
    development,
    touching: new Set(contacts.flat()),
    flush: flushEnds(sheet, pieces, side),
    corners: new Set(
      pieces.flatMap(({ seats, id }) => seats ? pairsOf([id, seats[0].id, seats[1].id]) : []).map(keyOf),
    ),
    shadowOf: shadowsFrom(development, side),
    formOf: (face) => forms.get(face),
  };
}

/** The loops of the skin that bound the sheet, and not just a mark on it. */
function loopsOf({ shape, sideOf, side, development }: View, contacts: readonly Contact[]): Loop[] {
  const { adjacency } = shape;
  const { pieceOf } = development;
  const bands = adjacency.pieces(shape.faces.filter((face) => !pieceOf(face)));
  const bandOf = new Map(bands.flatMap((band) => band.map((face) => [face, band] as const)));
  const goesThrough = memo((band: readonly number[]) =>
    band.some((face) => adjacency.neighbours(face).some((other) => pieceOf(other) && sideOf[other] !== side))
  );
  const skin = shape.faces.filter((face) => sideOf[face] === side && pieceOf(face));
  const touching = new Set(contacts.map(keyOf));
  const isRip = (use: Use): boolean =>
    touching.has(keyOf([use.face, use.twin.face].map((face) => pieceOf(face)?.id ?? ""))) &&
    shape.crease(use).angle >= KINK;
  const rips = contacts.length ? skin.flatMap((face) => adjacency.around(face)).filter(isRip) : [];
  return adjacency.boundary(skin, new Set(rips.map(({ edge }) => edge))).flatMap((uses) => {
    const beside = unique(uses.map(({ twin }) => bandOf.get(twin.face))).filter((band) => band !== undefined);
    return beside.length && !beside.some(goesThrough)
      ? []
      : [{ uses, around: beside.flat(), path: development.loop(uses, side) }];
  });
}

function hostsOf({ development }: View, uses: readonly Use[]): Piece[] {
  return unique(uses.map(({ face }) => development.pieceOf(face)!));
}

function facesAlong({ originOf }: View, uses: readonly Use[]): number[] {
  return unique(uses.map(({ twin }) => originOf(twin.face)));
}

/** The metal beside a loop that only the other skin shows: a bend with no face on this one, and what a contact hides. */
function hiddenBeside({ shape, side, whole, development, touching }: View, { uses, around }: Loop): Path[] {
  const far = otherSide(side);
  const faces = [...around.flatMap((face) => shape.adjacency.neighbours(face)), ...uses.map(({ twin }) => twin.face)];
  const covered = uses.filter((use) => touching.size && shape.crease(use).kind === "concave")
    .map(({ face }) => development.pieceOf(face)!).filter(({ id, seats }) => touching.has(id) && !seats);
  const bare = unique(faces.flatMap((face) => development.pieceOf(face) ?? [])).filter((piece) => isBare(piece, side));
  return unique([...bare, ...covered]).flatMap((piece) => whole.region(piece.faces[far], far));
}

function slitsAlong({ development, corners, flush }: View, uses: readonly Use[]): Path[] {
  return uses.length <= 2 ? [] : hairlines(
    uses.flatMap((use) =>
      development.edge(use).map((segment) => ({ ...segment, id: development.pieceOf(use.face)!.id }))
    ),
    (a, b, at) => !corners.has(keyOf([a.id, b.id])) && !flush.some((end) => liesOn(end, at)),
  );
}

function flushEndsOn({ flush }: View, path: Path): Path[] {
  return flush.filter((end) => end.some((edge) => liesOn(path, pointAlong(edge, 0.5))));
}

/** What stands on the sheet at its rim covers only what the other skin does, for it may overhang. A form is the sheet. */
function rimShadowOf({ shape, thickness, side, whole, development, shadowOf, formOf }: View, face: number): Path[] {
  const shadow = shadowOf(face);
  const [sample] = shadow.length && !formOf(face) ? shape.samples(face, 1) : [];
  const piece = sample && development.pieceAt([face], sample.point);
  return piece && Math.abs(piece.height(sample.point)) > thickness / 2 - SAME
    ? clip("common", shadow, whole.region(piece.faces[otherSide(side)], otherSide(side)))
    : shadow;
}

function outlineOf(view: View, loops: readonly Loop[]): Pick<Contours, "contours" | "contested"> {
  const uses = loops.flatMap((loop) => loop.uses);
  const faces = facesAlong(view, uses);
  const shadows = unique(loops.flatMap(({ around }) => around)).map((face) => ({
    face,
    paths: rimShadowOf(view, face),
  }))
    .filter(({ paths }) => paths.length);
  const cover = [...shadows.flatMap(({ paths }) => paths), ...loops.flatMap((loop) => hiddenBeside(view, loop))];
  const slits = slitsAlong(view, uses);
  if (loops.length === 1 && hostsOf(view, uses).length === 1 && !cover.length && !slits.length) {
    return { contours: [{ path: tidy(loops[0].path), faces }], contested: [] };
  }
  const own = loops.flatMap(({ path }) => [path, ...flushEndsOn(view, path).map(reversePath)]);
  const contested = contestedAmong(view, shadows);
  const gaps = [...slits, ...contested, ...contested.flat().map(widened)];
  const blank = clip("minus", clip("union", own, cover), gaps);
  const inForms = shadows.filter(({ face }) => view.formOf(face)).flatMap(({ face }) =>
    view.shape.adjacency.neighbours(face)
  );
  // A hole within the outline's own cover is in a form at the rim.
  const bores = unique(inForms).filter((face) => !view.sideOf[face] && !faces.includes(face));
  return {
    contours: blank.map((path) => ({ path, faces: pathArea(path) < 0 && bores.length ? bores : faces })),
    contested,
  };
}

/** Where a mitre runs on through two bends, the long sides of their slanted ends need the same place in the blank. */
function contestedAmong(view: View, shadows: readonly { face: number; paths: readonly Path[] }[]): Path[] {
  const { shape, development } = view;
  const ends = shadows.filter(({ face }) => !view.formOf(face)).map(({ face, paths }) => ({
    paths,
    bends: unique(shape.adjacency.neighbours(face).flatMap((other) => development.pieceOf(other) ?? []))
      .filter(({ across }) => across),
  })).filter(({ bends }) => bends.length);
  return pairsOf(ends.map((end) => ({ ...end, box: boxOf(end.paths.flat()) })))
    .filter(([a, b]) => boxesMeet(a.box, b.box) && !a.bends.some((bend) => b.bends.includes(bend)))
    .flatMap(([a, b]) => clip("common", a.paths, b.paths));
}

const boxesMeet = (a: Box, b: Box): boolean => a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];

function openingsOf(view: View, loop: Loop): { contours: Contour[]; blocked?: number[]; collar?: string } {
  const { sheet, shape, sideOf, originOf } = view;
  const { uses, path, around } = loop;
  const faces = facesAlong(view, uses);
  const hosts = hostsOf(view, uses);
  const cover = [...around.flatMap(view.shadowOf), ...hiddenBeside(view, loop)];
  const slits = slitsAlong(view, uses);
  if (hosts.length === 1 && !cover.length && !slits.length) return { contours: [{ path: tidy(path), faces }] };

  const mouth = reversePath(path);
  const open = clip("union", clip("minus", [mouth, ...flushEndsOn(view, mouth)], cover), slits)
    .filter((each) => pathArea(each) > 0);
  const cutAs = (paths: readonly Path[], along: readonly number[]): Contour[] =>
    paths.map((each) => ({ path: reversePath(each), faces: along }));
  const form = around.map(view.formOf).find((each) => each);
  if (!form) {
    return { contours: cutAs(open, unique([...faces, ...around.map(originOf)])), blocked: open.length ? [] : faces };
  }

  // A slit along a form's footprint is sheared by its tool, unless it also frees a flange.
  const isShear = (opening: Path): boolean =>
    hosts.length === 1 && !asCircle(opening) && meanWidth(opening) < WIDEST_SHEAR * sheet.thickness &&
    opening.some(({ from }) => path.some((side) => offSegment(side, from) < JOINT));
  const wall = view.development.pieceOf(uses.find(({ twin }) => view.formOf(twin.face))?.face ?? uses[0].face)!;
  const up = wall.up(shape.along(uses[0], 0).point);
  const pilots = open.map((opening) => pilotHoles(sheet, form, wall, up, opening));
  const cuts = open.flatMap((opening, i) => pilots[i] ?? (isShear(opening) ? [] : [opening]));
  return {
    contours: cutAs(cuts, around.filter((face) => !sideOf[face]).map(originOf)),
    collar: pilots.some((pilot) => pilot) ? form.id : undefined,
  };
}
