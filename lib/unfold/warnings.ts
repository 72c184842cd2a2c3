/** What a shop should know of a flat before it cuts. */
import { listed, unique } from "../collections.ts";
import { isForm, type Sheet } from "../sheet/sheet.ts";
import type { Contact } from "./contacts.ts";
import type { Contours } from "./contours.ts";
import { findCrossBreaks } from "./cross_breaks.ts";
import type { Flat, Operation, UnfoldRule } from "./flat.ts";
import type { Piece } from "./piece.ts";

/** In millimetres: a lofted bend whose length changes by less is not worth a warning. */
const NOTABLE_STRAIN = 0.1;

export interface Findings extends Pick<Flat, "marks" | "operations">, Pick<Contours, "blocked" | "collars"> {
  readonly pieces: readonly Piece[];
  readonly contacts: readonly Contact[];
}

export function warningsOf(sheet: Sheet, found: Findings, rule: UnfoldRule): string[] {
  const ofType = (...types: string[]): string[] =>
    sheet.features.filter(({ type }) => types.includes(type)).map(({ id }) => id);
  const blockedFaces = new Set(found.blocked);
  const blocked = sheet.features.filter(({ faces }) => faces.some((face) => blockedFaces.has(face))).map(({ id }) =>
    id
  );
  const forms = sheet.features.filter(isForm).map(({ id }) => id);
  const kept = new Set(found.marks.filter((mark) => mark.kept).map(({ feature }) => feature));
  const named = (wanted: Operation["kind"]): string[] =>
    unique(found.operations.filter(({ kind }) => kind === wanted).flatMap(({ names }) => names));
  const formed = unique([...forms, ...named("form")]);
  const relief = unique([...ofType("boss", "pocket"), ...named("add")]).filter((id) => !formed.includes(id));
  const said = new Set([...blocked, ...formed, ...relief, ...ofType("countersink", "engraving")]);
  const retooled = sheet.bends.filter((bend) => (rule.asMade?.(bend) ?? bend) !== bend).map(({ id }) => id);
  const lists: [string, readonly string[]][] = [
    ["These lean too far for any cut to pass straight through, and are not cut", blocked],
    ["Cut at the smaller diameter, to be finished afterwards", ofType("countersink")],
    [
      "Cut square at the outermost metal, to be bevelled, coined or machined afterwards",
      named("machine").filter((id) => !said.has(id)),
    ],
    ["Left out, as a spike too small to cut or as metal that two bends both need", named("trim")],
    ["Not cut, but left to a forming tool", formed],
    [
      "A collar is cut as the pilot hole that keeps its length, or its volume if it is thinned; check that against your tool",
      unique(found.collars),
    ],
    [
      "Only a form within one wall can be kept in the flat solid",
      rule.formMode === "keep" ? forms.filter((id) => !kept.has(id)) : [],
    ],
    ["Not in the blank, and a hole through one is cut at its bore", relief],
    [
      "These touch in the model, and are not joined there in the blank",
      found.contacts.map((ids) => ids.join(" with ")),
    ],
    [
      "The creases of a cross break add nothing to the blank",
      findCrossBreaks(sheet).flatMap(({ creases }) => creases.map(({ id }) => id)),
    ],
    [
      "Sharp corners are unfolded as bends of radius 0",
      sheet.bends.filter((bend) => bend.kind === "sharp" && !retooled.includes(bend.id)).map(({ id }) => id),
    ],
    ["Unfolded at the tool's radius, with holes and reliefs near them left as they are drawn", retooled],
    [
      "The skins are not concentric, so the inside radius was used",
      ofType("wrongBend").filter((id) => !retooled.includes(id)),
    ],
  ];
  return [
    ...lists.filter(([, ids]) => ids.length).map(([text, ids]) => `${text}: ${listed(ids)}.`),
    ...found.pieces.filter(({ strain = 0 }) => strain > NOTABLE_STRAIN).map(({ id, strain, strips }) =>
      `Laying ${id} flat in ${strips} strips changes its length by ${strain!.toFixed(2)} mm.` +
      (rule.samples ? " Leave samples out for less." : "")
    ),
  ];
}
