/**
 * The method for a constant section, such as a T-slot extrusion or a heat sink. The section's centre lines are found from its
 * medial axis and swept, which gives planes and cylinders. The kernel then cuts in whatever holes and ends the solid has.
 */
import type { Use } from "../../brep/adjacency.ts";
import { extract, moveBrep } from "../../brep/bodies.ts";
import type { Brep } from "../../brep/brep.ts";
import { facetedOf } from "../../brep/faceted.ts";
import { joinAllEdges } from "../../brep/fill.ts";
import { surfaceOverAll } from "../../brep/prism.ts";
import { refit } from "../../brep/refit.ts";
import { Shape } from "../../brep/shape.ts";
import { maxBy, range, span, sum, unique } from "../../collections.ts";
import { gap, offSegment, pointAlong } from "../../geometry/paths/path.ts";
import { FACET_SHARE, ON_SURFACE, SAME } from "../../geometry/tolerance.ts";
import { cross, directionIn, dot, negate, sub, toLocal, type Vec2, type Vec3 } from "../../geometry/vec.ts";
import { split } from "../../kernel/splitter.ts";
import { Refusal } from "../../refusal.ts";
import { findRegions } from "../../sheet/regions.ts";
import type { Regions } from "../../sheet/sheet.ts";
import { GRAZING } from "../../validate/chords.ts";
import { validateSurface } from "../../validate/validate.ts";
import { middleHeightOver } from "../cells/fragments.ts";
import { graphOf } from "../graph.ts";
import { requireWalls } from "../medial/method.ts";
import type { Patch, Solution, Workpiece } from "../midsurface.ts";
import { subjectOf, verify } from "../verify.ts";
import { massOfPatch } from "../weigh.ts";
import { centreLinesOf } from "./centre_lines.ts";
import type { CentreStretch } from "./links.ts";
import { type Slice, sliceOf, SlicePlane } from "./slice.ts";
import { SectionTriangles } from "./triangles.ts";

/** The outline's points lie a share of a thin wall's thickness apart. To keep them few, that may grow to the widest share. */
const SPACING = { share: 1 / 8, widest: 1 / 2, mostPoints: 40_000 };
/** A wall counts as a thin one if this share of the walls is thinner. */
const THIN_SHARE = 0.05;
/** In thicknesses: a shorter prism is a plate with cut-outs. */
const LEAST_LENGTH = 4;
const THICKNESS_SAMPLES = 9;

export function bySection({ shape: solid }: Workpiece): Solution {
  const regions = findRegions(solid);
  const slice = sliceOf(solid, regions);
  if (!slice) throw new Refusal("unsupportedGeometry", "It has no constant section.");
  const thicknesses = requireWalls(facetedOf(solid)).map(({ thickness }) => thickness).sort((a, b) => a - b);
  const thickness = thicknesses[thicknesses.length >> 1];
  const outline = sum(
    slice.rings.flat(),
    ({ points }) => sum(points.slice(1).entries(), ([i, to]) => gap(points[i], to)),
  );
  const thin = thicknesses[Math.floor(THIN_SHARE * thicknesses.length)];
  const spacing = Math.max(SPACING.share * thin, outline / SPACING.mostPoints);
  if (spacing > SPACING.widest * thin) {
    throw new Refusal("unsupportedGeometry", "Its section is too wide for its thinnest walls.");
  }
  const isLong = slice.ends[1] - slice.ends[0] > LEAST_LENGTH * thickness;
  const stretches = isLong ? centreLinesOf(new SectionTriangles(new SlicePlane(solid, slice), spacing)) : [];
  if (!stretches.length) throw new Refusal("notThin", "Its section has no thin wall.");

  const shape = new Shape(sweep(solid, slice, stretches, thickness), FACET_SHARE * thickness);
  if (shape.faces.some((face) => !shape.samples(face, 1).length)) {
    throw new Refusal("unsupportedGeometry", "One of its centre lines has no length.");
  }
  const surface = { shape, patches: shape.faces.map((face) => describePatch(shape, face, slice, stretches, regions)) };
  const failures = verify(surface, () => validateSurface(solid.brep, subjectOf(surface)).errors);
  return { ...surface, ...graphOf(surface), method: "section", thickness, failures, warnings: [], counts: () => true };
}

function sweep(
  solid: Shape,
  { frame, ends, isWhole }: Slice,
  stretches: readonly CentreStretch[],
  thickness: number,
): Brep {
  const { name } = solid.brep.bodies[0];
  const margin = isWhole ? 0 : thickness;
  const segments = stretches.map(({ segment }) => segment);
  const swept = moveBrep(frame, surfaceOverAll(segments, [ends[0] - margin, ends[1] + margin], name));
  if (isWhole) return swept;
  const only = (brep: Brep, faces: readonly number[]): Brep => extract(brep, [{ name, kind: "surface", faces }]);
  const pieces = new Shape(split(segments.map((_, face) => only(swept, [face])), [solid.brep]), solid.sag);
  const inside = pieces.faces.filter((face) => middleHeightOver(solid, pieces, face, thickness) < SAME);
  if (!inside.length) throw new Refusal("unsupportedGeometry", "The kernel could not cut its swept centre lines.");
  const cut = new Shape(only(pieces.brep, inside), solid.sag);
  return extract(joinAllEdges(refit(only(cut.brep, cut.faces.filter((face) => !isStump(solid, cut, face))))));
}

/** Where a fin is cut away, its foot is left within the wall that it stood on. */
function isStump(solid: Shape, cut: Shape, face: number): boolean {
  const uses = cut.adjacency.around(face);
  const [foot, other] = uses.filter(({ edge }) => cut.adjacency.uses[edge].length > 1);
  if (!foot || other || cut.adjacency.uses[foot.edge].length < 3) return false;
  const { point } = cut.along(foot, 0.5);
  const wayInto = (use: Use): Vec3 => cross(cut.normal(use.face, point), cut.along(use, 0.5).tangent);
  const up = wayInto(foot);
  if (cut.adjacency.uses[foot.edge].some((use) => dot(wayInto(use), up) < -GRAZING)) return false;
  const [, height] = span(cut.mesh(face).points, (each) => dot(sub(each, point), up));
  return height < (solid.tree.cast(point, negate(up), Infinity)?.distance ?? 0) + ON_SURFACE;
}

function describePatch(
  shape: Shape,
  face: number,
  { frame }: Slice,
  all: readonly CentreStretch[],
  regions: Regions,
): Patch {
  const flat = (point: Vec3): Vec2 => toLocal(frame, point).slice(0, 2) as [number, number];
  const [{ point, normal }] = shape.samples(face, 1);
  const { segment, strips, step, thicknessAt } = maxBy(all, (each) => -offSegment(each.segment, flat(point)))!;
  const isLeftOnTop = (heading: number): boolean =>
    dot(normal, directionIn(frame, -Math.sin(heading), Math.cos(heading), 0)) > 0;
  const skin = (isTop: boolean): number[] =>
    unique(strips.flatMap(({ faces, stations }) => {
      const { heading } = maxBy(stations, (station) => -gap(station.point, flat(point)))!;
      return regions.faces[regions.of[faces[isLeftOnTop(heading) === isTop ? 1 : 0]]];
    }));
  const faces = step ? { bottom: [], top: [] } : { bottom: skin(false), top: skin(true) };
  const [least, most] = span(
    range(THICKNESS_SAMPLES),
    (i) => thicknessAt(pointAlong(segment, i / (THICKNESS_SAMPLES - 1))),
  );
  if (most - least < SAME) return { faces, thickness: least, step };
  const tapered = { faces, thickness: least, step, thicknessAt: (at: Vec3) => thicknessAt(flat(at)) };
  return { ...tapered, thickness: massOfPatch(shape, face, tapered).volume / shape.area(face) };
}
