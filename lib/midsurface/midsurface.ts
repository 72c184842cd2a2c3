import { Shape } from "../brep/shape.ts";
import { maxBy, unique } from "../collections.ts";
import { FACET_SHARE, MEETING_SHARE } from "../geometry/tolerance.ts";
import { orRefusal, Refusal } from "../refusal.ts";
import { type BySide, otherSide, type Sheet, type Side, SIDES } from "../sheet/sheet.ts";
import { checkMidsurface, type Failure } from "./check.ts";
import { Layer } from "./layer.ts";
import { offsetSkin } from "./offset_skin.ts";
import { prepare } from "./prepare.ts";

export interface Midsurface {
  /** Its normals point towards the top skin. */
  readonly shape: Shape;
  /** The solid's faces that each face lies between. */
  readonly sources: readonly BySide<readonly number[]>[];
  /** Cut faces along which the outline is the skin's own, for want of an exact one. */
  readonly inexact: readonly number[];
  readonly failures: readonly Failure[];
}

/**
 * The surface a share `offset` of the way from the bottom skin to the top, as the offset of one skin. Where one skin
 * gives an inexact or unsound result the other is tried. Refuses if neither gives any.
 */
export function makeMidsurface(sheet: Sheet, offset = 0.5): Midsurface {
  const depthUnder = (side: Side): number => (side === "bottom" ? offset : 1 - offset) * sheet.thickness;
  // A bend of radius 0 has an arc only on its outside. Other things being equal, the nearer skin knows best.
  const cost = (side: Side): number =>
    depthUnder(side) / sheet.thickness +
    sheet.bends.filter(({ kind, faces }) => kind === "cylinder" && !faces[side].length).length;
  const results: Midsurface[] = [], refusals: Refusal[] = [];
  for (const side of SIDES.toSorted((a, b) => cost(a) - cost(b) + MEETING_SHARE * Number(a === "top"))) {
    const result = orRefusal(() => fromSkin(sheet, side, depthUnder(side), offset));
    if (result instanceof Refusal) refusals.push(result);
    else if (!result.failures.length && !result.inexact.length) return result;
    else results.push(result);
  }
  const best = maxBy(
    results,
    (result) => -1e12 * result.failures.length - (result.inexact.length ? result.shape.brep.edges.length : 0),
  );
  if (!best) throw refusals[0];
  return best;
}

function fromSkin(sheet: Sheet, side: Side, depth: number, offset: number): Midsurface {
  const layer = new Layer(prepare(sheet, side, depth), side, depth);
  const { brep, inexact } = offsetSkin(layer, sheet.shape.brep.bodies[0].name),
    shape = new Shape(brep, FACET_SHARE * sheet.thickness);
  const opposite = new Map(
    sheet.panels.flatMap(({ faces }) => faces[side].map((face) => [face, faces[otherSide(side)]] as const)),
  );
  const sources = layer.patches.map(({ faces }) => {
    const others = unique(faces.flatMap((face) => opposite.get(face) ?? []));
    return side === "top" ? { bottom: others, top: faces } : { bottom: faces, top: others };
  });
  return {
    shape,
    sources,
    inexact,
    failures: checkMidsurface(sheet, shape, layer.patches.map(({ faces }) => faces), offset),
  };
}
