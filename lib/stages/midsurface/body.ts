/** One body's midsurface, as the report gives it. */
import { type Copy, placePoints } from "../../assembly/parts.ts";
import type { PartRules } from "../../bend/rule.ts";
import { Shape } from "../../brep/shape.ts";
import { span, unique } from "../../collections.ts";
import type { Surface } from "../../geometry/surface.ts";
import { distance, type Vec3 } from "../../geometry/vec.ts";
import type { Leftover } from "../../midsurface/leftover.ts";
import type { CellEntry, Failure, Junction, MethodName, Patch } from "../../midsurface/midsurface.ts";
import { USUAL_OVERLAP } from "../../midsurface/shell_model.ts";
import { leftoverVolume, type Weighed } from "../../midsurface/weigh.ts";
import { allowancesOf, type BendEntry } from "../../sheet/allowances.ts";
import type { BySide } from "../../sheet/sheet.ts";
import type { Mass } from "../../validate/mass.ts";
import type { BodyResult } from "../bodies.ts";
import type { SurfaceOptions } from "./options.ts";

/** A face of the midsurface. Patches are in the order of the faces in the files. */
export interface PatchEntry {
  /** `mesh` is a set of elements that were made directly. */
  readonly surface: Surface["kind"] | "mesh";
  /** It joins two depths: those of the neutral layer, or the middles of a step or lap. */
  readonly step?: boolean;
  /** The mean, so that the area times this is its volume. */
  readonly thickness: number;
  readonly thicknessRange: readonly [number, number];
  /** Where it tapers: the thickness at each of its vertices. */
  readonly thicknessAt?: readonly { readonly point: Vec3; readonly thickness: number }[];
  readonly area: number;
  /** The solid's faces that it lies between. */
  readonly faces: BySide<readonly number[]>;
}

/** Material that no patch's thickness takes in. */
export interface LeftoverEntry extends Pick<Leftover, "kind" | "volume" | "faces"> {
  /** Its share of the part's mass. */
  readonly massShare: number;
  readonly point: Vec3;
}

export interface SurfaceFigures {
  readonly valid: boolean;
  readonly method: MethodName;
  readonly errors: readonly Failure[];
  /** The commonest. */
  readonly thickness: number;
  readonly offset: number | "neutral";
  readonly area: number;
  /** The result's mass over the solid's. With a mesh, it is the mesh's. */
  readonly massRatio: number;
  /** The distance between their centres of gravity. */
  readonly centreOfGravityError: number;
  readonly leftOver: readonly LeftoverEntry[];
  readonly patches: readonly PatchEntry[];
  readonly bends: readonly BendEntry[];
  /** A sheet of one thickness has none. */
  readonly junctions: readonly Junction[];
  readonly cells: readonly CellEntry[];
}

export interface BodySurface extends BodyResult<SurfaceFigures> {
  readonly solution: Weighed;
}

/** Smaller leftovers than this share of the mass are not listed. */
const LEAST_LISTED = 0.001;

export function describeSurface(solution: Weighed, offset: SurfaceOptions["offset"], rules: PartRules): BodySurface {
  const { method, shape, patches, failures, thickness, sheet, junctions, cells } = solution;
  const allowances = sheet && allowancesOf(sheet, rules);
  const found = {
    method,
    thickness,
    offset,
    valid: !failures.length,
    errors: failures,
    area: shape.area(),
    ...massFigures(solution.shell, solution.solid),
    leftOver: leftoverEntries(solution),
    patches: patches.map((patch, face) => patchEntry(shape, face, patch)),
    bends: allowances?.bends ?? [],
    junctions,
    cells,
  };
  const warnings = [...allowances?.warnings ?? [], ...solution.warnings, ...massWarnings(solution)];
  return { solution, found, warnings };
}

export function massFigures(shell: Mass, solid: Mass): Pick<SurfaceFigures, "massRatio" | "centreOfGravityError"> {
  return { massRatio: shell.volume / solid.volume, centreOfGravityError: distance(shell.centre, solid.centre) };
}

function patchEntry(shape: Shape, face: number, patch: Patch): PatchEntry {
  const { step, thickness, thicknessAt, faces } = patch;
  const corners = (): Vec3[] => unique(shape.adjacency.around(face).map(({ start }) => shape.brep.vertices[start]));
  return {
    surface: shape.brep.faces[face].surface.kind,
    step,
    thickness,
    thicknessRange: thicknessAt ? span(shape.mesh(face).points, thicknessAt) : [thickness, thickness],
    thicknessAt: thicknessAt && corners().map((point) => ({ point, thickness: thicknessAt(point) })),
    area: shape.area(face),
    faces,
  };
}

function leftoverEntries({ leftovers, solid }: Weighed): LeftoverEntry[] {
  return leftovers.map(({ kind, volume, centre, faces }) => ({
    kind,
    volume,
    massShare: volume / solid.volume,
    point: centre,
    faces,
  }))
    .filter(({ massShare }) => massShare >= LEAST_LISTED).sort((a, b) => b.volume - a.volume);
}

function massWarnings({ leftovers, solid, shell, junctions }: Weighed): string[] {
  const surplus = shell.volume / solid.volume - 1;
  const overlap = `Patches overlap in their junctions, which makes them ${
    (100 * surplus).toFixed(0)
  }% too heavy. A mesh is thinned there.`;
  const say = (kind: Leftover["kind"], words: string): string[] => {
    const percent = 100 * leftoverVolume(leftovers, kind) / solid.volume;
    return percent >= 1 ? [`${percent.toFixed(0)}% of the part's mass ${words}. leftOver gives the places.`] : [];
  };
  return [
    ...junctions.length && surplus > USUAL_OVERLAP ? [overlap] : [],
    ...say("block", "is in blocks that are too thick for a shell, and is left out"),
    ...say("unwanted", "is outside the range of thickness, and is left out"),
    ...say("wall", "is in walls that have no patch, and is left out"),
    ...say(
      "detail",
      "is in fillets, corners and bosses. No patch's thickness takes it in, but a mesh adds it to the nearest elements",
    ),
  ];
}

/** A part's figures at a further copy of it. */
export function placeFigures<Figures extends SurfaceFigures>(figures: Figures, copy: Copy): Figures {
  const { junctions, leftOver, patches } = figures;
  return {
    ...figures,
    junctions: placePoints(junctions, copy),
    leftOver: placePoints(leftOver, copy),
    patches: patches.map((patch) => ({
      ...patch,
      thicknessAt: patch.thicknessAt && placePoints(patch.thicknessAt, copy),
    })),
  };
}
