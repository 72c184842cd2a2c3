/** A part that is closed on itself, opened as the user asks: a tube as a wrap template, and anything else by rips. */
import type { PartRules } from "../bend/rule.ts";
import { Shape } from "../brep/shape.ts";
import { unique } from "../collections.ts";
import { Refusal } from "../refusal.ts";
import type { Bend, Sheet } from "../sheet/sheet.ts";
import { bendsNamed, type Rip, type RipChoice, ripped, ripsFor } from "../unfold/rips.ts";
import { wrapTemplate } from "../unfold/wrap.ts";
import { type Study, study, type UnfoldModes } from "./study.ts";
import { survey } from "./survey.ts";
import { isHollow } from "./tube.ts";

export interface Opening {
  readonly rip: RipChoice;
  readonly gap?: number;
  /** A tube is to have a blank, and not a template. */
  readonly wantsBlank: boolean;
}

/** The default gap: this share of the thickness, but no less than a beam's kerf in millimetres. */
const GAP = { share: 0.1, least: 0.1 };
/** A profile of tangent bends shows its further rings only once the first is open. */
const MOST_ROUNDS = 3;

export async function opened(
  closed: Study,
  rules: PartRules,
  modes: UnfoldModes,
  { rip, gap, wantsBlank }: Opening,
): Promise<Study> {
  const { stock, shape, hardware } = closed;
  if (rip === "auto" && hardware) return closed;
  if (rip === "auto" && !wantsBlank && stock && isHollow(stock.tube)) {
    const flat = wrapTemplate(shape, stock, stock.tube.wall!);
    return { ...closed, flat, allowances: { bends: [], warnings: [], gauge: null }, rips: [] };
  }
  let current = closed;
  const rips: Rip[] = [];
  for (let round = 0; round < (rip === "auto" ? MOST_ROUNDS : 1); round++) {
    const { sheet, flat, allowances } = current;
    if (sheet instanceof Refusal) break;
    const bends = rip === "auto" ? toOpen(sheet, flat) : bendsNamed(sheet, rip);
    if (!bends.length) break;
    const radius = modes.bendRadius === undefined ? 0 : Math.max(...allowances!.bends.map((bend) => bend.radius ?? 0));
    const cut = await ripped(sheet, bends, { gap: gap ?? Math.max(GAP.least, GAP.share * sheet.thickness), radius });
    rips.push(...cut.rips);
    current = { ...study(survey(cut.brep, sheet.thickness), rules, modes), rips, remarks: closed.remarks, stock };
  }
  return current === closed ? closed : { ...current, flat: withFacesOf(shape, current) };
}

/** The ripped solid's flat or refusal, with the faces that it names as the file numbers them. */
function withFacesOf(original: Shape, { shape, flat }: Study): Study["flat"] {
  const renumbered = (faces: readonly number[]): number[] =>
    unique(faces.flatMap((face) => shape.samples(face, 1)).map(({ point }) => original.tree.nearest(point)!.owner));
  return flat instanceof Refusal
    ? Refusal.from({
      ...flat.data,
      detail: `After ripping: ${flat.message}`,
      faces: flat.data.faces && renumbered(flat.data.faces),
    })
    : { ...flat, operations: flat.operations.map((each) => ({ ...each, faces: renumbered(each.faces) })) };
}

function toOpen(sheet: Sheet, flat: Study["flat"]): Bend[] {
  if (!(flat instanceof Refusal) || flat.code !== "closedProfile" && flat.code !== "notDevelopable") return [];
  const leftOver = ripsFor(sheet);
  return leftOver.length ? leftOver : bendsNamed(sheet, flat.data.bends?.slice(0, 1) ?? []);
}
