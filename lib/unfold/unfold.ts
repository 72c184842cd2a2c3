import { maxBy, memo, unique } from "../collections.ts";
import { pathArea } from "../geometry/paths/path.ts";
import { CUT, POINT } from "../geometry/tolerance.ts";
import { Refusal } from "../refusal.ts";
import { facesOf, type Sheet, type Side, SIDES } from "../sheet/sheet.ts";
import { flatBend, withLinesTo } from "./bend_lines.ts";
import { withBrakeLines } from "./brake_lines.ts";
import { faultOf } from "./check.ts";
import { findContacts } from "./contacts.ts";
import { findContours } from "./contours.ts";
import { Development } from "./development.ts";
import type { Flat, UnfoldRule } from "./flat.ts";
import type { Fault } from "./fold_back/faults.ts";
import { foldBack } from "./fold_back/fold_back.ts";
import { layOut } from "./layout.ts";
import { findMarks } from "./marks.ts";
import { operationsOf } from "./operations.ts";
import { squared } from "./squared.ts";
import { warningsOf } from "./warnings.ts";

/**
 * The sheet's blank. Its walls and bends are laid side by side, and one skin's outline gives the contours. Those must be
 * sound and hold the part's material, and when folded back they must give the part. Refuses a sheet that has no blank,
 * and a blank that fails its checks from either skin, unless the rule asks for the best effort.
 */
export function unfold(sheet: Sheet, rule: UnfoldRule): Flat {
  const contacts = findContacts(sheet);
  const pieces = layOut(sheet, rule, contacts);
  const byId = new Map(pieces.map((piece) => [piece.id, piece]));
  const owner = new Map(pieces.flatMap((piece) => facesOf(piece).map((face) => [face, piece] as const)));
  const development = new Development(sheet.shape, sheet.thickness, (face) => owner.get(face));
  const bends = sheet.bends.map((bend) => flatBend(development, bend, byId.get(bend.id)!, rule));

  const contoursFrom = memo((side: Side) => findContours(sheet, development, pieces, contacts, side));
  const comparisonFrom = memo((side: Side) => {
    const { contours, contested } = contoursFrom(side);
    return foldBack(development, pieces, { contours: contours.map(({ path }) => path), contested, bends });
  });
  const errorsFrom = (side: Side, slack: number): string[] => {
    const fault = faultOf(sheet, contoursFrom(side), bends, slack, contacts.length);
    return fault ? [fault] : comparisonFrom(side).faults.slice(0, MOST_ERRORS).map(inWords);
  };
  const passing = (slack: number): Side | undefined => SIDES.find((side) => !errorsFrom(side, slack).length);
  // Contours that cross by less than any kerf are the last resort.
  const side = passing(POINT) ?? passing(CUT) ?? SIDES[0];
  const errors = errorsFrom(side, CUT);
  const found = contoursFrom(side);
  const outer = maxBy(found.contours, ({ path }) => pathArea(path));
  if (!outer || (errors.length && !rule.bestEffort)) {
    const faces = outer ? unique(comparisonFrom(side).faults.flatMap((fault) => fault.faces)) : [];
    throw new Refusal(
      "failedCheck",
      `The flat failed its checks: ${
        errors[0]
      }. Simplify the part's corners and rims; bestEffort=true returns it all the same.`,
      { errors, faces: faces.length ? faces.sort((a, b) => a - b) : undefined },
    );
  }

  const operations = operationsOf(sheet, comparisonFrom(side).deviations);
  const marks = findMarks(sheet, development, rule, operations);
  return squared({
    thickness: sheet.thickness,
    outer,
    inner: found.contours.filter(({ path }) => pathArea(path) < 0),
    bends: withLinesTo(found.contours, bends, sheet.thickness, rule.bendLineExtent).map((each) => ({
      ...withBrakeLines(development, byId.get(each.bend.id)!, each, rule.brakeAngle),
      bend: rule.asMade?.(each.bend) ?? each.bend,
    })),
    marks,
    operations,
    errors,
    warnings: [
      ...errors.map((error) => `DO NOT CUT: ${error}.`),
      ...warningsOf(sheet, { ...found, pieces, contacts, marks, operations }, rule),
    ],
  }, rule.side === "bottom");
}

/** One misread feature may be repeated a thousand times. */
const MOST_ERRORS = 5;

function inWords({ cause, point }: Fault): string {
  return `${cause} at (${point.map((each) => Number(each.toFixed(2))).join(", ")})`;
}
