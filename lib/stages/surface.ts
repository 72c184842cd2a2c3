/** One body's midsurface: the offset of a skin if it is a sheet of one thickness, and otherwise by cells. */
import type { Brep } from "../brep/brep.ts";
import type { Shape } from "../brep/shape.ts";
import type { Built } from "../build/build.ts";
import { surfaceAt } from "../build/surface.ts";
import { listed, sum, unique } from "../collections.ts";
import type { Surface } from "../geometry/surface.ts";
import { SAME } from "../geometry/tolerance.ts";
import { acceptsFaces } from "../kernel/checker.ts";
import { makeCells } from "../midsurface/cells/cells.ts";
import type { Failure } from "../midsurface/check.ts";
import { type Cell, graphOf, type Junction } from "../midsurface/graph.ts";
import { makeMidsurface, type Measure, type Midsurface } from "../midsurface/midsurface.ts";
import { makeNeutral } from "../midsurface/neutral.ts";
import { orRefusal, Refusal } from "../refusal.ts";
import { gauge, type Gauged, recognise, recogniseGauged } from "../sheet/recognise.ts";
import { type BySide, facesOf, type Sheet } from "../sheet/sheet.ts";
import { reliefOf } from "../sheet/features/openings.ts";
import type { ValidationError } from "../validate/findings.ts";
import { validateSurface } from "../validate/validate.ts";
import type { PartRules } from "./bend_rule.ts";
import type { Worked } from "./bodies.ts";
import { allowancesOf, type BendEntry, kFactorsIn, requireInSheet } from "./neutral.ts";
import type { SurfaceOptions } from "./surface_options.ts";
import type { TreePart } from "./trees.ts";

/** A face of the midsurface. Patches are in the order of the faces in the files. */
export interface PatchEntry {
  readonly surface: Surface["kind"];
  /** It joins two depths: those of the neutral layer, or the middles of a step or lap. */
  readonly step?: boolean;
  readonly thickness: number;
  readonly area: number;
  /** The solid's faces that it lies between. */
  readonly faces: BySide<readonly number[]>;
}

export interface SurfaceFigures {
  readonly valid: boolean;
  readonly errors: readonly Failure[];
  /** The commonest. */
  readonly thickness: number;
  readonly offset: number | "neutral";
  readonly area: number;
  readonly patches: readonly PatchEntry[];
  readonly bends: readonly BendEntry[];
  /** A sheet of one thickness has none. */
  readonly junctions: readonly Junction[];
  readonly cells: readonly Cell[];
}

export type Made = Worked<SurfaceFigures> & {
  readonly shape: Shape;
  /** Whether an error of validation counts. Those that a thick or unwanted region explains do not. */
  counts(error: ValidationError): boolean;
};

export function failedCheck(errors: readonly { readonly message: string }[], faces: readonly number[]): Refusal {
  const more = errors.length > 1 ? ` (and ${errors.length - 1} more)` : "";
  const detail = `The midsurface failed its checks: ${
    errors[0].message.replace(/\.$/, "")
  }${more}. bestEffort=true returns it all the same.`;
  return new Refusal("failedCheck", detail, { errors, faces: unique(faces) });
}

/** What the kernel's checker finds, or failing that, what `validate` does. */
function measured(
  { shape, patches }: Pick<Midsurface, "shape" | "patches">,
  validate: () => readonly ValidationError[],
): Failure[] {
  const sourcesOf = (face: number): number[] => facesOf(patches[face]);
  if (!acceptsFaces(shape, shape.faces)) {
    const faces = shape.faces.filter((face) => !acceptsFaces(shape, [face])).flatMap(sourcesOf);
    return [{ check: "faces", message: "a patch's outline touches or crosses itself", faces }];
  }
  return validate().map(({ kind, message, faces, solidFaces }) => ({
    check: kind,
    message,
    faces: [...solidFaces, ...faces.flatMap(sourcesOf)],
  }));
}

function figuresOf(
  { shape, patches, failures: errors }: Midsurface,
  bestEffort: boolean,
): Pick<SurfaceFigures, "valid" | "errors" | "area" | "patches"> {
  if (errors.length && !bestEffort) throw failedCheck(errors, errors.flatMap(({ faces }) => faces));
  return {
    valid: !errors.length,
    errors,
    area: shape.area(),
    patches: patches.map(({ faces, thickness, step }, face) => ({
      surface: shape.brep.faces[face].surface.kind,
      step,
      thickness,
      area: shape.area(face),
      faces,
    })),
  };
}

/** The midsurface of a sheet of one thickness. */
export function midsurfaceOf(
  brep: Brep,
  offset: number | "neutral",
  bestEffort: boolean,
  rules: PartRules,
  sheet: Sheet = recognise(brep),
  built?: Built,
): Made {
  const measure: Measure = (surface, at) =>
    measured(
      surface,
      () =>
        validateSurface(brep, surface.shape.brep, undefined, at === "neutral" ? kFactorsIn(brep, rules, sheet) : at)
          .errors,
    );
  const make = (at: number): Midsurface => built ? surfaceAt(built, sheet, at) : makeMidsurface(sheet, at, measure);
  const allowances = allowancesOf(sheet, rules);
  const { compromised, ...surface } = offset === "neutral"
    ? makeNeutral(
      sheet,
      (id) => requireInSheet(id, allowances.bends.find((bend) => bend.id === id)!.kFactor),
      measure,
      make,
    )
    : { ...make(offset), compromised: [] };

  const ids = (list: readonly { readonly id: string }[]): string => listed(list.map(({ id }) => id));
  const followed = new Set(surface.patches.flatMap(facesOf));
  const covered = reliefOf(sheet, "boss", "pocket").filter(({ faces }) => !faces.some((face) => followed.has(face)));
  const uneven = sheet.bends.filter(({ kind }) => kind === "uneven");
  const warnings = [
    ...allowances.warnings,
    compromised.length && `These bends share one depth, for no step fits between them: ${compromised.join(", ")}.`,
    covered.length && `The surface runs on at the sheet's thickness under bosses and pockets: ${ids(covered)}.`,
    (uneven.length || sheet.panels.some(({ even }) => !even)) &&
    `Where the skins are not parallel, the surface keeps its distance from one of them${
      uneven.length ? `: ${ids(uneven)}` : ""
    }.`,
  ].filter((warning) => typeof warning === "string");
  const found = {
    thickness: sheet.thickness,
    offset,
    ...figuresOf(surface, bestEffort),
    bends: allowances.bends,
    junctions: [],
    cells: graphOf(surface).cells,
  };
  return { shape: surface.shape, warnings, found, counts: () => true };
}

/** In thicknesses, and as a share of a skin's area: how large bosses must be to be ribs and pads, with patches of their own. */
const RIBS = { extent: 6, share: 0.03 };

function hasRibs(sheet: Sheet): boolean {
  const { thickness, shape, skins } = sheet;
  const ribs = reliefOf(sheet, "boss").filter(({ extent }) => extent > RIBS.extent * thickness);
  return sum(ribs, ({ size }) => size) > RIBS.share * shape.area(skins.bottom);
}

export function surfaceOf(
  brep: Brep,
  options: SurfaceOptions,
  rules: PartRules,
  tree?: TreePart,
): Made {
  const { offset, bestEffort, minThickness = 0, maxThickness = Infinity, pairs = [] } = options;
  const isOutside = (thickness: number): boolean => thickness < minThickness - SAME || thickness > maxThickness + SAME;
  if (tree && !pairs.length && !isOutside(tree.built.model.thickness)) {
    return midsurfaceOf(brep, offset, bestEffort, tree.rules, tree.sheet(), tree.built);
  }
  const gauged = gauge(brep);
  const sheet = orRefusal(() => recogniseGauged(gauged));
  const isSteered = pairs.length > 0 ||
    (sheet instanceof Refusal ? minThickness > 0 || maxThickness < Infinity : isOutside(sheet.thickness));
  if (isSteered) return byCells(gauged.shape, options);
  if (sheet instanceof Refusal && sheet.code === "branched") {
    const cells = orRefusal(() => byCells(gauged.shape, options));
    return cells instanceof Refusal ? asBlank(gauged, offset, rules, cells) : cells;
  }

  // A stocky solid, or a sheet with large bosses, takes cells only if they find sound walls that meet or stand on a block.
  const tried = offset === 0.5 && (sheet instanceof Refusal || hasRibs(sheet)) &&
    orRefusal(() => byCells(gauged.shape, { ...options, bestEffort: false }));
  const ribbed = tried && !(tried instanceof Refusal) &&
    tried.found.cells.some(({ kind }) => kind === "interface" || kind === "thick" && sheet instanceof Refusal) && tried;
  if (sheet instanceof Refusal) {
    return ribbed || asBlank(gauged, offset, rules, sheet);
  }
  if (!ribbed) return midsurfaceOf(brep, offset, bestEffort, rules, sheet);
  const { bends, warnings } = allowancesOf(sheet, rules);
  return { ...ribbed, warnings: [...warnings, ...ribbed.warnings], found: { ...ribbed.found, bends } };
}

/** The share of a sheet's mass that its grooves and pads may be, if the surface is to pass over them. */
const UNSEEN_MASS = 0.035;

/** The last resort, for a sheet with a groove from rim to rim or a large half-shear. If it fails too, `refusal` stands. */
function asBlank(gauged: Gauged, offset: number | "neutral", rules: PartRules, refusal: Refusal): Made {
  const made = offset === 0.5 &&
    orRefusal(() => midsurfaceOf(gauged.shape.brep, offset, false, rules, recogniseGauged(gauged, "blank")));
  if (!made || made instanceof Refusal) throw refusal;
  const mass = made.found.area * made.found.thickness / gauged.shape.volume();
  if (Math.abs(mass - 1) > UNSEEN_MASS || !validateSurface(gauged.shape.brep, made.shape.brep).valid) throw refusal;
  const warning = "The surface follows one skin, and runs on at the sheet's thickness under any groove or pad.";
  return { ...made, warnings: [...made.warnings, warning] };
}

function byCells(solid: Shape, options: SurfaceOptions): Made {
  const { offset, bestEffort, minThickness, maxThickness } = options;
  const cells = makeCells(solid, options, () => {
    if (offset === 0.5) return;
    const detail =
      "Walls that branch or differ in thickness have no one top and bottom, so their surface can only lie in the middle. Leave offset out.";
    throw new Refusal("branched", detail, { option: "offset" });
  });
  if (!cells) {
    const range = minThickness !== undefined || maxThickness !== undefined
      ? " within minThickness and maxThickness"
      : "";
    throw new Refusal(
      "notThin",
      `The solid has no thin wall${range}. Mesh it as a solid, or name a wall's faces in pairs.`,
    );
  }
  const { shape, thickness, thick, left, partial } = cells;
  const skins = new Set(cells.patches.flatMap(facesOf));
  const counts = ({ kind, solidFaces }: ValidationError): boolean =>
    !partial || kind !== "topology" && solidFaces.every((face) => skins.has(face));
  const failures = cells.failures.length
    ? cells.failures
    : measured(cells, () => validateSurface(solid.brep, shape.brep).errors.filter(counts));
  const graph = graphOf(cells, thick, (face) => solid.adjacency.neighbours(face));
  const warnings = [
    thick.length &&
    `Too thick for a shell, and given no patch: ${
      listed(
        graph.cells.filter(({ kind }) => kind === "thick").map(({ id }) => id),
      )
    }. cells gives their faces.`,
    left.length &&
    `Walls outside the range of thickness have no patch: ${
      listed(unique(left.map((wall) => `${Number(wall.thickness.toFixed(2))} mm`)))
    }.`,
    partial &&
    "The surface stands for only part of the solid, so its pieces and holes were not checked against the solid's.",
  ].filter((warning) => typeof warning === "string");
  return {
    shape,
    warnings,
    found: { thickness, offset, ...figuresOf({ ...cells, failures }, bestEffort), bends: [], ...graph },
    counts,
  };
}
