import { Shape } from "../brep/shape.ts";
import { maxBy, memo, unique } from "../collections.ts";
import { FACET_SHARE } from "../geometry/tolerance.ts";
import { orRefusal, Refusal } from "../refusal.ts";
import { type BySide, facesOf, otherSide, type Sheet, type Side, SIDES } from "../sheet/sheet.ts";
import { checkMidsurface, type Failure, OWN_CHECKS } from "./check.ts";
import { Layer, TRIMS } from "./layer.ts";
import { offsetSkin } from "./offset_skin.ts";
import { prepare, type Prepared } from "./prepare.ts";

export interface Midsurface {
  /** Its normals point towards the top skin. */
  readonly shape: Shape;
  /** For each face: the solid's faces that it lies between, and the thickness there. */
  readonly patches: readonly {
    readonly faces: BySide<readonly number[]>;
    readonly thickness: number;
    readonly step?: boolean;
  }[];
  readonly failures: readonly Failure[];
}

/** An independent check of a surface, which costs more than the stage's own. */
export type Measure = (surface: Midsurface, offset: number | "neutral") => Failure[];

/**
 * The surface a share `offset` of the way from the bottom skin to the top, as the offset of one skin. If that fails or
 * is unsound the other skin is tried. Where the skins are not plain offsets of each other, `measure` has a say too.
 */
export function makeMidsurface(sheet: Sheet, offset = 0.5, measure: Measure = () => []): Midsurface {
  const results: Midsurface[] = [], refusals: Refusal[] = [];
  // The nearer skin is the likelier to have the surface's outline.
  const sides = offset > 0.5 ? SIDES.toReversed() : SIDES;
  const depthOf = (side: Side): number => (side === "bottom" ? offset : 1 - offset) * sheet.thickness;
  const prepared = memo((side: Side) => prepare(sheet, side, depthOf(side)));
  for (const [side, trim] of TRIMS.flatMap((trim) => sides.map((side) => [side, trim] as const))) {
    const result = orRefusal(() =>
      fromLayer(sheet, new Layer(prepared(side), side, depthOf(side), trim), prepared(side), offset, measure)
    );
    if (result instanceof Refusal) refusals.push(result);
    else if (result.failures.length) results.push(result);
    else return result;
  }
  if (!results.length) throw refusals[0];
  // A surface that is sound in itself and only measures badly is the better one to show.
  return maxBy(
    results,
    ({ failures }) => -failures.length - 1000 * Number(failures.some(({ check }) => OWN_CHECKS.includes(check))),
  )!;
}

function fromLayer(sheet: Sheet, layer: Layer, { originOf }: Prepared, offset: number, measure: Measure): Midsurface {
  const { side } = layer,
    { brep, square } = offsetSkin(layer, sheet.shape.brep.bodies[0].name);
  const panelOf = new Map(sheet.panels.flatMap((panel) => panel.faces[side].map((face) => [face, panel] as const)));
  const patches = layer.patches.map(({ faces, thickness }) => {
    const own = unique(faces.map(originOf));
    const all = unique([
      ...own,
      ...own.flatMap((face) => panelOf.get(face)?.faces[otherSide(side)] ?? []),
    ]);
    return {
      faces: {
        bottom: all.filter((face) => sheet.sideOf[face] === "bottom"),
        top: all.filter((face) => sheet.sideOf[face] === "top"),
      },
      thickness,
    };
  });
  const shape = new Shape(brep, FACET_SHARE * sheet.thickness);
  const result = {
    shape,
    patches,
    failures: checkMidsurface(sheet, shape, patches.map(facesOf), offset),
  };
  return result.failures.length || (square && isPlain(sheet))
    ? result
    : { ...result, failures: measure(result, offset) };
}

/** Whether each skin is the other's offset all over, so that the offset of either is the midsurface by construction. */
function isPlain({ bends, panels, skins }: Sheet): boolean {
  const inPanels = panels.flatMap(facesOf).length;
  return inPanels === skins.top.length + skins.bottom.length && panels.every(({ even }) => even) &&
    bends.every(({ kind }) => kind === "cylinder" || kind === "cone");
}
