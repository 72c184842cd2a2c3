import { Shape } from "../../brep/shape.ts";
import { maxBy, memo, unique } from "../../collections.ts";
import { FACET_SHARE } from "../../geometry/tolerance.ts";
import { boxOf } from "../../geometry/vec.ts";
import { orRefusal, Refusal } from "../../refusal.ts";
import { type Bend, facesOf, otherSide, type Sheet, type Side, SIDES } from "../../sheet/sheet.ts";
import { type Focus, focusOn } from "../../validate/focus.ts";
import type { Failure, Midsurface, Patch } from "../midsurface.ts";
import { checkMidsurface, OWN_CHECKS } from "./check.ts";
import { findHalfShears, type HalfShear, withHalfShear } from "./half_shears.ts";
import { OffsetLayer, TRIMS } from "./layer.ts";
import { offsetSkin } from "./offset_skin.ts";
import { displacedForms, type FormEdits, prepare, type Prepared } from "./prepare.ts";

/** An independent check of a surface, which costs more than the stage's own. With a `focus` it is cheaper. */
export type Check = (surface: Midsurface, offset: number | "neutral", focus?: Focus) => Failure[];

/** In thicknesses: how far round a place that is in doubt the surface is checked in full. */
const DOUBT_REACH = 3;

/**
 * The surface a share `offset` of the way from the bottom skin to the top, as the offset of one skin. If that fails or
 * is unsound the other skin is tried, and then plainer readings of the forms. Where the skins are not plain offsets of
 * each other, `measure` has a say too.
 */
export function makeMidsurface(sheet: Sheet, offset = 0.5, measure: Check = () => []): Midsurface {
  const results: Midsurface[] = [];
  const refusals: Refusal[] = [];
  // The nearer skin is the likelier to have the surface's outline.
  const sides = offset > 0.5 ? SIDES.toReversed() : SIDES;
  const depthOf = (side: Side): number => (side === "bottom" ? offset : 1 - offset) * sheet.thickness;
  for (const { shears, ...forms } of readingsOf(sheet)) {
    const prepared = memo((side: Side) => prepare(sheet, side, depthOf(side), forms));
    for (const [side, trim] of TRIMS.flatMap((trim) => sides.map((side) => [side, trim] as const))) {
      const result = orRefusal(() => {
        const layer = new OffsetLayer(prepared(side), side, depthOf(side), trim);
        return fromLayer(sheet, layer, prepared(side), shears, offset, measure);
      });
      if (result instanceof Refusal) refusals.push(result);
      else if (result.failures.length) results.push(result);
      else return result;
    }
  }
  if (!results.length) throw refusals[0];
  // A surface that is sound in itself and only measures badly is the better one to show.
  return maxBy(
    results,
    ({ failures }) => -failures.length - 1000 * Number(failures.some(({ check }) => OWN_CHECKS.includes(check))),
  )!;
}

/** The ways to take a sheet's forms, the most faithful first. */
function readingsOf(sheet: Sheet): (FormEdits & { shears: readonly HalfShear[] })[] {
  const shears = findHalfShears(sheet);
  const displaced = displacedForms(sheet).length > 0;
  const thinned = sheet.panels.some(({ even }) => !even);
  return [
    ...displaced ? [{ shears, followDisplaced: true }] : [],
    { shears },
    ...thinned ? [{ shears, sharpenFlanks: true }] : [],
    ...shears.length ? [{ shears: [] }] : [],
  ];
}

function fromLayer(
  sheet: Sheet,
  layer: OffsetLayer,
  { originOf }: Prepared,
  shears: readonly HalfShear[],
  offset: number,
  measure: Check,
): Midsurface {
  const { side } = layer;
  const { brep: level, askew } = offsetSkin(layer, sheet.shape.brep.bodies[0].name);
  const panelOf = new Map(sheet.panels.flatMap((panel) => panel.faces[side].map((face) => [face, panel] as const)));
  const patches = layer.patches.map(({ faces, thickness }): Patch => {
    const own = unique(faces.map(originOf));
    const all = unique([...own, ...own.flatMap((face) => panelOf.get(face)?.faces[otherSide(side)] ?? [])]);
    const onSkin = (skin: Side): number[] => all.filter((face) => (sheet.sideOf[face] ?? side) === skin);
    return { faces: { bottom: onSkin("bottom"), top: onSkin("top") }, thickness };
  });
  let brep = level;
  const unsheared = new Shape(level, FACET_SHARE * sheet.thickness);
  for (const shear of shears) {
    const { thickness } = sheet;
    const [{ point }] = sheet.shape.samples(shear.faces[shear.side][0], 1);
    const host = unsheared.faces.find((face) =>
      shear.wall.faces[side].includes(patches[face].faces[side][0]) && unsheared.contains(face, point, Infinity, 0)
    );
    if (host === undefined) continue;
    brep = withHalfShear(brep, host, sheet.shape.brep, shear);
    patches.push({ faces: shear.faces, thickness });
    patches.push(...shear.outline.map(() => ({ faces: { bottom: [], top: [] }, thickness, step: true })));
  }
  const shape = brep === level ? unsheared : new Shape(brep, FACET_SHARE * sheet.thickness);
  const result = { shape, patches, failures: checkMidsurface(sheet, shape, patches.map(facesOf), offset) };
  if (result.failures.length) return result;
  const doubts = [
    ...askew.map((edge) => boxOf(unsheared.polyline(edge).points)),
    ...[...doubtfulFaces(sheet), ...shears.flatMap(facesOf)].map((face) => sheet.shape.bounds([face])),
  ];
  return doubts.length
    ? { ...result, failures: measure(result, offset, focusOn(doubts, DOUBT_REACH * sheet.thickness)) }
    : result;
}

/** Where one skin is not the other's offset. Everywhere else the offset of either is the midsurface by construction. */
function doubtfulFaces(sheet: Sheet): number[] {
  const { bends, panels, skins, walls } = sheet;
  const even = new Set(panels.filter((panel) => panel.even).flatMap(facesOf));
  const facesRound = (bend: Bend): number[] =>
    facesOf(bend).length ? facesOf(bend) : walls.filter(({ id }) => bend.joins.includes(id)).flatMap(facesOf);
  return [
    ...displacedForms(sheet).flat(),
    ...[...skins.top, ...skins.bottom].filter((face) => !even.has(face)),
    ...bends.filter(({ kind }) => kind !== "cylinder" && kind !== "cone").flatMap(facesRound),
  ];
}
