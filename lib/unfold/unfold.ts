import { listed, maxBy, memo, unique } from "../collections.ts";
import { pathArea } from "../geometry/paths/path.ts";
import { CUT, POINT } from "../geometry/tolerance.ts";
import { Refusal } from "../refusal.ts";
import { facesOf, isForm, type Sheet, type Side, SIDES } from "../sheet/sheet.ts";
import { flatBend, withLinesTo } from "./bend_lines.ts";
import { faultOf } from "./check.ts";
import { type Contours, findContours } from "./contours.ts";
import { Development } from "./development.ts";
import type { Flat, Mark, UnfoldRule } from "./flat.ts";
import { layOut } from "./layout.ts";
import { findMarks } from "./marks.ts";
import type { Piece } from "./piece.ts";
import { squared } from "./squared.ts";

/** In millimetres: a lofted bend whose length changes by less is not worth a warning. */
const NOTABLE_STRAIN = 0.1;

/**
 * The sheet's blank. Refuses a sheet that has none, and a blank that fails its checks from either skin, unless the rule
 * asks for the best effort.
 */
export function unfold(sheet: Sheet, rule: UnfoldRule): Flat {
  const pieces = layOut(sheet, rule), byId = new Map(pieces.map((piece) => [piece.id, piece]));
  const owner = new Map(pieces.flatMap((piece) => facesOf(piece).map((face) => [face, piece] as const)));
  const development = new Development(sheet.shape, sheet.thickness, (face) => owner.get(face));
  const bends = sheet.bends.map((bend) => flatBend(development, bend, byId.get(bend.id)!, rule));
  const contoursFrom = memo((side: Side) => findContours(sheet, development, pieces, side));
  const passing = (slack: number): Side | undefined =>
    SIDES.find((side) => !faultOf(sheet, contoursFrom(side), bends, slack));
  // Contours that cross by less than any kerf are the last resort.
  const side = passing(POINT) ?? passing(CUT), found = contoursFrom(side ?? SIDES[0]);
  const errors = side ? [] : [faultOf(sheet, found, bends, CUT)!],
    outer = maxBy(found.contours, ({ path }) => pathArea(path));
  if (!outer || (errors.length && !rule.bestEffort)) {
    throw new Refusal(
      "failedCheck",
      `The flat failed its checks: ${
        errors[0]
      }. Simplify the part's corners and rims; bestEffort=true returns it all the same.`,
      { errors },
    );
  }
  const marks = findMarks(sheet, development, rule);
  return squared({
    thickness: sheet.thickness,
    outer,
    inner: found.contours.filter(({ path }) => pathArea(path) < 0),
    bends: withLinesTo(found.contours, bends, sheet.thickness, rule.bendLineExtent),
    marks,
    errors,
    warnings: [...errors.map((error) => `DO NOT CUT: ${error}.`), ...warningsOf(sheet, pieces, found, marks, rule)],
  }, rule.side === "bottom");
}

function warningsOf(
  sheet: Sheet,
  pieces: readonly Piece[],
  found: Contours,
  marks: readonly Mark[],
  rule: UnfoldRule,
): string[] {
  const ofType = (...types: string[]): string[] =>
    sheet.features.filter(({ type }) => types.includes(type)).map(({ id }) => id);
  const blocked = new Set(found.blocked), forms = sheet.features.filter(isForm).map(({ id }) => id);
  const kept = new Set(marks.filter((mark) => mark.kept).map(({ feature }) => feature));
  const lists: [string, readonly string[]][] = [
    [
      "These lean too far for any cut to pass straight through, and are not cut",
      sheet.features.filter(({ faces }) => faces.some((face) => blocked.has(face))).map(({ id }) => id),
    ],
    ["Cut at the smaller diameter, to be finished afterwards", ofType("countersink")],
    ["Not cut, but left to a forming tool", forms],
    [
      "A collar is cut as the pilot hole that keeps its length, if any does; check that against your tool",
      unique(found.collars),
    ],
    [
      "Only a form within one wall can be kept in the flat solid",
      rule.formMode === "keep" ? forms.filter((id) => !kept.has(id)) : [],
    ],
    ["Not in the blank, and a hole through one is cut at its bore", ofType("boss", "pocket")],
    [
      "Sharp corners are unfolded as bends of radius 0",
      sheet.bends.filter(({ kind }) => kind === "sharp").map(({ id }) => id),
    ],
    ["The skins are not concentric, so the inside radius was used", ofType("wrongBend")],
  ];
  return [
    ...lists.filter(([, ids]) => ids.length).map(([text, ids]) => `${text}: ${listed(ids)}.`),
    ...pieces.filter(({ strain = 0 }) => strain > NOTABLE_STRAIN).map(({ id, strain, strips }) =>
      `Laying ${id} flat in ${strips} strips changes its length by ${strain!.toFixed(2)} mm.` +
      (rule.samples ? " Leave samples out for less." : "")
    ),
  ];
}
