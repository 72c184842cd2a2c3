/**
 * What no second operation can mend. Each rule is a fact about metal, and asks nothing of recognition: it gives the cause
 * and a point of the solid, or nothing.
 */
import type { Use } from "../../brep/adjacency.ts";
import { flood, maxBy, span, subsample } from "../../collections.ts";
import { headingAt, type Path, pathLength, pointAlong, polar } from "../../geometry/paths/path.ts";
import { depthIn } from "../../geometry/paths/region.ts";
import { FACET_SHARE, SMOOTH } from "../../geometry/tolerance.ts";
import { along, angleBetween, dot, negate, type Vec2, type Vec3 } from "../../geometry/vec.ts";
import type { FlatBend } from "../flat.ts";
import { areaOf, DEEPEST, type Deviation, SQUARE } from "./deviations.ts";
import type { Folded } from "./folded.ts";

export interface Fault {
  readonly cause: string;
  readonly point: Vec3;
  readonly faces: readonly number[];
}

/** Hardware may overhang the rim by this share of its own surface, and of the sheet's. */
const OVERHANG = { own: 0.5, sheet: 0.02 };
/** In square thicknesses: a spike with less surface than a cube of the sheet cannot be cut, and is reported as trimmed. */
const NIB = 6;
/** In thicknesses: a skin that curves this far into the sheet is the outside of a bend, and no rounded edge. */
const ROLLED_IN = 0.45;
/** In thicknesses: how far a rounded or chamfered rim may lie past the end of a bend's line. */
const WIDEST_RIM = 2;
/** The most points of the contours that are folded back. */
const CONTOUR_POINTS = 300;

/** Metal must come from the blank, so it lies over it. Only what is `contested` at a mitre is knowingly left out. */
export function metalBeyond(
  folded: Folded,
  { kind, strays }: Deviation,
  contested: readonly Path[],
): Fault | undefined {
  const { along: slack } = folded.slack;
  const all = strays.filter(({ lies }) => lies === "beyond");
  const depth = all.length && contested.length ? depthIn(contested.flat(), 2 * slack) : () => -Infinity;
  const beyond = all.filter(({ place }) => depth(place) < -slack);
  const isOverhang = kind === "add" && beyond.every(({ height }) => Math.abs(height) > folded.thickness / 2 - slack) &&
    areaOf(beyond) <= Math.min(OVERHANG.own * areaOf(strays), OVERHANG.sheet * folded.shape.area());
  const worst = maxBy(beyond, ({ depth }) => -depth);
  return worst && !isOverhang && areaOf(strays) > NIB * folded.thickness ** 2
    ? { cause: "the blank has no metal for the part", point: worst.point, faces: beyond.map(({ face }) => face) }
    : undefined;
}

/** The edges at which the blank's skins end and a deviation starts. */
function entriesOf({ shape, development }: Folded, { faces }: Deviation): Use[] {
  return shape.adjacency.boundary(faces).flat().filter(({ twin }) => development.pieceOf(twin.face));
}

/**
 * Where a skin rolls through the sheet and stands up beyond it at a cut edge, as on a hem or a collar, the metal came
 * from past that edge. A form can stretch only between places where the sheet holds it.
 */
export function turnedUpEdge(folded: Folded, deviation: Deviation): Fault | undefined {
  const { shape, thickness, slack } = folded;
  const own = new Set(deviation.faces);
  const isSmooth = (use: Use): boolean => shape.crease(use).kind === "smooth";
  const tangent = (face: number): number[] =>
    shape.adjacency.around(face).filter((use) => isSmooth(use) && own.has(use.twin.face)).map(({ twin }) => twin.face);
  const entries = deviation.kind === "machine" ? [] : entriesOf(folded, deviation).filter(isSmooth);
  const skinOf = (use: Use): number =>
    Math.sign(folded.spotOf({ face: use.twin.face, ...shape.along(use, 0.5) }).height);
  for (const [skin, uses] of Map.groupBy(entries, skinOf)) {
    const spotsOf = (face: number) =>
      shape.mesh(face).points.map((point) => ({ face, point, ...folded.spotOf({ face, point }) }));
    const sinking = ({ height }: { height: number }): number => thickness / 2 - skin * height;
    const rolls = uses.map(({ face }) => face).filter((face) =>
      span(spotsOf(face), sinking)[1] >= ROLLED_IN * thickness
    );
    const standing = flood(rolls, tangent).flatMap(spotsOf).filter((spot) => sinking(spot) > thickness + slack.through);
    const atEdge = standing.find(({ face, point, piece, depth }) =>
      depth < thickness / 4 &&
      folded.depthAt(piece.at(along(point, shape.normal(face, point), thickness / 2))) < -thickness / 8 &&
      depth > -slack.along
    );
    if (atEdge) {
      return { cause: "the blank has no metal for the edge that is turned up", ...atEdge, faces: deviation.faces };
    }
  }
  return undefined;
}

/** What hangs by one straight bend and is free all round is not stretched, so it must be laid out at its full length. */
export function tabNotLaidOut(folded: Folded, deviation: Deviation): Fault | undefined {
  const { shape } = folded;
  const held = deviation.kind === "machine" ? [] : entriesOf(folded, deviation)
    .filter((use) => shape.crease(use).kind !== "convex");
  const skins = Map.groupBy(
    held,
    (use) => Math.sign(folded.spotOf({ face: use.twin.face, ...shape.along(use, 0.5) }).height),
  );
  const isHinge = (uses: readonly Use[]): boolean =>
    uses.every((use) =>
      shape.crease(use).kind === "smooth" &&
      [0.2, 0.7].every((share) =>
        angleBetween(shape.along(use, share).tangent, shape.along(uses[0], 0.5).tangent) < SMOOTH
      )
    );
  return skins.size === 2 && skins.values().every(isHinge)
    ? { cause: "a tab is not laid flat", point: shape.along(held[0], 0.5).point, faces: deviation.faces }
    : undefined;
}

/** Where one can see through the part and no form has sheared it, the blank must be cut. */
export function missingCut(folded: Folded, { kind, strays }: Deviation): Fault | undefined {
  const { shape, thickness, slack } = folded;
  const clear = slack.along + FACET_SHARE * thickness;
  const open = kind !== "machine" ? undefined : strays.find(({ face, lies, point, normal, piece, up }) => {
    const beside = along(point, normal, clear);
    // A corner's bend is shorter than its outside, so a wall that runs on beside it reaches along the flange.
    const least = folded.cornersAt(face).length ? thickness : slack.along;
    return lies === "sunk" && Math.abs(dot(normal, up)) < SQUARE && folded.depthAt(piece.at(beside)) > least &&
      ![up, negate(up)].some((way) => shape.tree.cast(beside, way, thickness));
  });
  return open && { cause: "the blank is not cut where the part is open", point: open.point, faces: [open.face] };
}

/** Folded back, each point of the contours has metal over it, or lies in the stock of a collar. */
export function blankBeyond(folded: Folded, deviations: readonly Deviation[]): Fault | undefined {
  const { shape, thickness, slack } = folded;
  const inset = slack.along + FACET_SHARE * thickness;
  const reach = DEEPEST * thickness;
  const heightAt = new Map(
    deviations.filter(({ kind }) => kind !== "machine").flatMap(({ faces, strays }) => {
      const height = span(strays, (stray) => Math.abs(stray.height))[1] + thickness;
      return faces.map((face) => [face, height] as const);
    }),
  );
  const hasMetal = (middle: Vec3, up: Vec3): boolean => {
    if (shape.tree.reaches(middle, inset)) return true;
    const hits = [up, negate(up)].map((way) => shape.tree.cast(middle, way, reach));
    if (hits.some((hit) => hit && (hit.distance <= thickness || heightAt.has(hit.owner)))) return true;
    const nearest = shape.tree.nearest(middle, reach, (face) => heightAt.has(face));
    return nearest !== undefined && nearest.distance <= heightAt.get(nearest.owner)!;
  };
  const segments = folded.contours.flat().filter((segment) => pathLength([segment]) > 4 * inset);
  for (const segment of subsample(segments, CONTOUR_POINTS)) {
    const place = polar(pointAlong(segment, 0.5), inset, headingAt(segment, 0.5) + Math.PI / 2);
    const foldsWithin = (margin: number): { middle: Vec3; up: Vec3 }[] =>
      folded.piecesNear(place, margin).flatMap((piece) => {
        const middle = folded.fold(piece, place);
        return middle ? [{ middle, up: piece.up(middle) }] : [];
      });
    const isThere = ({ middle, up }: { middle: Vec3; up: Vec3 }): boolean => hasMetal(middle, up);
    if (folded.depthAt(place) < inset / 2 || foldsWithin(0).some(isThere)) continue;
    const folds = foldsWithin(Infinity);
    if (folds.some(isThere)) continue;
    const { middle } = maxBy(folds, (each) => -shape.tree.nearest(each.middle)!.distance) ??
      { middle: shape.brep.vertices[0] };
    const { point, owner } = shape.tree.nearest(middle)!;
    return { cause: "the part has no metal for the blank's edge", point, faces: [owner] };
  }
  return undefined;
}

/** A brake can bend only from one cut to another. */
export function bendInUncutMetal(folded: Folded, { bend, lines }: FlatBend): Fault | undefined {
  const isCut = (end: Vec2): boolean => folded.depthAt(end) < WIDEST_RIM * folded.thickness;
  if (lines.some(({ from, to }) => isCut(from) || isCut(to))) return undefined;
  const piece = folded.pieces.find(({ id }) => id === bend.id)!;
  return {
    cause: `${bend.id} ends in uncut metal`,
    point: piece.seats?.[0].points[0] ?? folded.fold(piece, lines[0].from)!,
    faces: [],
  };
}
