/** A tree's flat pattern. Its walls and bends were sketched in the flat, so they only have to be united. */
import { listed, sum, unique } from "../collections.ts";
import { EXACT } from "../geometry/paths/crossings.ts";
import { movePath, undo } from "../geometry/paths/motion.ts";
import { boundary, overlay } from "../geometry/paths/overlay.ts";
import { boxOf, line, pathArea, pathLength, type Segment } from "../geometry/paths/path.ts";
import { Refusal } from "../refusal.ts";
import { isForm, type Sheet } from "../sheet/sheet.ts";
import { withLinesTo } from "../unfold/bend_lines.ts";
import { Development } from "../unfold/development.ts";
import type { Contour, Flat, FlatBend, Mark, UnfoldRule } from "../unfold/flat.ts";
import { findMarks } from "../unfold/marks.ts";
import type { Piece } from "../unfold/piece.ts";
import { squared } from "../unfold/squared.ts";
import { unfold } from "../unfold/unfold.ts";
import type { Built } from "./build.ts";
import { rectangle } from "./features/outlines.ts";
import type { Loft } from "./model.ts";
import { adding, areJoined, loopsWithin, type Plate, type Rim, rimsOf } from "./plate.ts";
import { fault, ownerOf } from "./tree.ts";

function contoursOf({ sketches: { flat }, origins, model }: Built): Contour[] {
  const plates = [...flat.keys()];
  const stretches = overlay([...flat.values()].map((loops) => loops.flat()));
  const ids = new Map(model.bends.map(({ id, member }) => [member.plate, id]));
  const clash = (pair: readonly Plate[], cause: string): Refusal =>
    new Refusal(
      "flatOverlap",
      `The flat ${cause}: ${listed(pair.map(({ name }) => name))}. Shorten or trim one, or make it a part of its own.`,
      { features: unique(pair.map((plate) => ids.get(plate) ?? plate.name)) },
    );
  const shared = stretches.flatMap(({ left, right }) => [left, right]).find(({ length }) => length > 1);
  if (shared) throw clash(shared.map((layer) => plates[layer]), "overlaps itself");
  for (const { left: [a], right: [b] } of stretches) {
    if (a === undefined || b === undefined || a === b || areJoined(plates[a], plates[b])) continue;
    throw clash([plates[a], plates[b]], "leaves no room for a cut between two pieces");
  }
  const loops = boundary(stretches, ({ length }) => length > 0);
  const pinch = [...Map.groupBy(loops.flat(), ({ from }) => from).values()].find(({ length }) => length > 1) ??
    loops.filter((loop) => pathArea(loop) > 0)[1];
  if (pinch) {
    const owners = plates.filter((plate) =>
      flat.get(plate)!.flat().some(({ face }) => pinch.some((rim) => rim.face === face))
    );
    throw clash(owners, "narrows to nothing or falls apart at");
  }
  const facesNamed = Map.groupBy(origins.keys(), (face) => origins[face].name);
  return loops.map((loop) => ({
    path: loop.map(({ from, to, bulge }) => ({ from, to, bulge })),
    faces: unique(loop.map(({ face }) => face)).flatMap((name) => facesNamed.get(name) ?? []),
  }));
}

function bendsOf({ model, sketches }: Built, sheet: Sheet, { side }: UnfoldRule): FlatBend[] {
  return model.bends.map(({ run: { frame }, member: { plate, low, high } }, i) => {
    const zone = sketches.flat.get(plate)!;
    const back = undo(frame);
    const [left, , right] = boxOf(movePath(back, zone.flat()));
    const linesAt = (v: number): Segment[] => {
      const beyond: Rim[] = rimsOf(movePath(frame, rectangle([left - 1, v], [right + 1, high + 1])), "", String);
      return movePath(back, loopsWithin([adding(zone.flat())], beyond, "material").flat())
        .filter(({ from, to, bulge }) => !bulge && Math.abs(from[1] - v) + Math.abs(to[1] - v) < 2 * EXACT)
        .map(({ from, to }) => from[0] < to[0] ? line(from, to) : line(to, from)).sort((a, b) => a.from[0] - b.from[0]);
    };
    // A curl whose far half is cut away still has its start.
    const centre = linesAt((low + high) / 2);
    const lines = movePath(frame, centre.length ? centre : linesAt(low));
    const bend = sheet.bends[i];
    return {
      bend,
      direction: bend.inside === side ? "up" : "down",
      lines,
      length: sum(lines, (each) => pathLength([each])),
      zone,
    };
  });
}

function marksOf({ model, origins, shape }: Built, sheet: Sheet, rule: UnfoldRule): Mark[] {
  const { thickness } = model;
  const pieces = new Map(model.forms.map(({ host }): [Plate, Piece] => [host, {
    id: host.name,
    faces: sheet.walls.find(({ id }) => id === host.name)!.faces,
    at: (point) => [host.chart.locate!(point)[0], host.chart.locate!(point)[1]],
    up: () => host.chart.fold!.z,
    height: (point) => host.chart.locate!(point)[2] - thickness / 2,
  }]));
  const development = new Development(
    shape,
    thickness,
    (face) => origins[face].skin && pieces.get(origins[face].tile.plate),
  );
  return [...Map.groupBy(model.forms, ({ unfoldMode }) => unfoldMode ?? rule.formMode)].flatMap(([formMode, forms]) => {
    const names = new Set(forms.map(({ name }) => name));
    const features = sheet.features.filter(({ id, parent }) => names.has(parent ?? id));
    return findMarks({ ...sheet, features }, development, { ...rule, formMode });
  });
}

function loftFlat({ name, unfoldMode, samples }: Loft, sheet: Sheet, rule: UnfoldRule): Flat {
  if (unfoldMode === "analytical" && sheet.bends.some(({ kind }) => kind === "lofted")) {
    throw fault(name, "unfoldMode", "analytical unfolds only planes, cylinders and right cones. Use triangulation");
  }
  // A mode that is asked for is used even where an exact flat could be had.
  const inStrips = unfoldMode !== undefined && unfoldMode !== "analytical";
  const bends = sheet.bends.map((bend) =>
    inStrips && bend.kind === "cone" ? { ...bend, kind: "lofted" as const } : bend
  );
  return unfold({ ...sheet, bends }, {
    ...rule,
    loftMode: unfoldMode ?? rule.loftMode,
    samples: samples ?? rule.samples,
  });
}

/** Refuses a flat that overlaps itself. A feature's own modes beat those of the rule. */
export function flatOf(built: Built, sheet: Sheet, rule: UnfoldRule): Flat {
  const { thickness, loft } = built.model;
  if (loft) return loftFlat(loft, sheet, rule);
  const contours = contoursOf(built);
  const forms = unique(sheet.features.filter(isForm).map(({ id }) => ownerOf(id)));
  return squared({
    thickness,
    outer: contours.find(({ path }) => pathArea(path) > 0)!,
    inner: contours.filter(({ path }) => pathArea(path) < 0),
    bends: withLinesTo(contours, bendsOf(built, sheet, rule), thickness, rule.bendLineExtent),
    marks: marksOf(built, sheet, rule),
    operations: sheet.features.filter((feature) => isForm(feature) && !feature.parent)
      .map(({ id, faces, centre }) => ({ kind: "form", names: [id], faces, point: centre })),
    errors: [],
    warnings: forms.length ? [`Not cut, but left to a forming tool: ${listed(forms)}.`] : [],
  }, rule.side === "bottom");
}
