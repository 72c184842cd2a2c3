/** The default rule: the smallest features go first, for as long as the material that they move stays within a budget. */
import { collapse } from "../brep/collapse.ts";
import { volumeAdded } from "../brep/edit_volume.ts";
import { type Edit, Editor, type Obstacle } from "../brep/editor.ts";
import { fill } from "../brep/fill.ts";
import { MEETING_SHARE } from "../geometry/tolerance.ts";
import { type Feature, type Featured, isForm, withChildren } from "../sheet/sheet.ts";
import { roughly } from "../words.ts";

/** Features that go or stay together. */
export interface Claim {
  /** The volume that removing them adds and takes away. */
  readonly material: number;
  /** They go whatever the budget, and use it up first. */
  readonly forced: boolean;
}

export interface Grant {
  readonly goes: boolean;
  readonly reason: string;
}

/** Shares `percent` of a part's `volume` among the claims, of which `spent` is gone already. */
export function shareBudget<Each extends Claim>(
  claims: readonly Each[],
  percent: number,
  volume: number,
  spent = 0,
): Map<Each, Grant> {
  const inTurn = claims.toSorted((a, b) => Number(b.forced) - Number(a.forced) || a.material - b.material);
  const share = (material: number): string => `${roughly(100 * material / volume)}%`;
  const grants = new Map<Each, Grant>();
  let total = spent;
  for (const claim of inTurn) {
    const fits = total + claim.material <= volume * percent / 100;
    const reason = `it moves ${share(claim.material)} of the mass, which with the smaller features makes ` +
      `${share(total + claim.material)}, ${fits ? "within" : "over"} ${percent}%`;
    grants.set(claim, { goes: fits || claim.forced, reason });
    if (fits || claim.forced) total += claim.material;
  }
  return grants;
}

/** The edit that takes off a feature, whose `faces` include those of all that it holds. */
export function editFor(
  editor: Editor,
  part: Featured,
  { removal }: Feature,
  faces: readonly number[],
): Edit | Obstacle {
  if (removal.by === "nothing") return removal;
  return removal.by === "fill" ? fill(editor, faces) : collapse(editor, removal.blends, MEETING_SHARE * part.thickness);
}

/**
 * Gives the material that removing a feature moves. That is the change in volume, but a form is taken from one place and
 * put back in another. Where the edit cannot be tried alone, its volume is guessed: in a sheet, as that of a
 * hole of its size.
 */
export function materialMoved(part: Featured): (feature: Feature) => number {
  const { shape, thickness } = part;
  const editor = new Editor(shape.brep);
  const facesWithin = withChildren(part.features);
  return (feature) => {
    const guess = feature.roughVolume ?? feature.size * thickness / 2;
    if (isForm(feature)) return 2 * guess;
    const edit = editFor(editor, part, feature, facesWithin(feature));
    return Math.abs(("reason" in edit ? undefined : volumeAdded(shape, editor, edit)) ?? guess);
  };
}
