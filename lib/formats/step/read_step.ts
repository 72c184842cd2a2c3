import { extract } from "../../brep/bodies.ts";
import type { Brep } from "../../brep/brep.ts";
import { ringsOf } from "../../brep/outline.ts";
import { refit } from "../../brep/refit.ts";
import { withSeams } from "../../brep/seams.ts";
import type { Shape } from "../../brep/shape.ts";
import { coarseShapeOf, isSound } from "../../brep/solid.ts";
import { sum } from "../../collections.ts";
import { findCrossing, ringArea, turn } from "../../geometry/polygon.ts";
import { domainOf } from "../../geometry/spline.ts";
import { periodsOf } from "../../geometry/surface.ts";
import type { Transform } from "../../geometry/transform.ts";
import { tooManyFaces } from "../limits.ts";
import { type Placed, placeItems, SOLIDS, SURFACES } from "./assembly.ts";
import type { ExchangeFile, Instance } from "./exchange_file.ts";
import { unknown } from "./expect.ts";
import { ifUnderstood, NotUnderstood } from "./parameters.ts";
import { readShells } from "./read_shells.ts";
import { solidNames } from "./survey.ts";

/** Placed items of any kind that a face may stand for, before a file of few faces is taken to be too large. */
const ITEMS_PER_FACE = 10;
/** The share of a face that its facets may cover twice or not at all. */
const MOST_FOLD = 1e-4;

/** Whether a face runs over the line where its spline closes. The kernel cuts such a face in pieces. */
function overrunsSpline(shape: Shape, face: number): boolean {
  const { surface } = shape.brep.faces[face];
  return surface.kind === "spline" && periodsOf(surface).some((period, k) => {
    const [low, high] = domainOf(k ? surface.v : surface.u);
    const isOver = (t: number): boolean => Math.max(low - t, t - high) > 1e-4 * period;
    return period > 0 && shape.outline(face).loops.flat().some(({ uvs }) => uvs.some((uv) => isOver(uv[k])));
  });
}

/**
 * Whether a spline face's facets cover more or less than its outline holds, as when that crosses itself at the tip of
 * a notch. Its area and volume are summed over those facets. The kernel cuts such a face in pieces.
 */
function foldsOver(shape: Shape, face: number): boolean {
  if (shape.brep.faces[face].surface.kind !== "spline" || !findCrossing(ringsOf(shape.outline(face)), 0)) return false;
  const { uvs, triangles } = shape.mesh(face);
  const held = Math.abs(sum(ringsOf(shape.outline(face)), ringArea));
  let covered = 0;
  for (let i = 0; i < triangles.length; i += 3) {
    covered += Math.abs(turn(uvs[triangles[i]], uvs[triangles[i + 1]], uvs[triangles[i + 2]])) / 2;
  }
  return !(Math.abs(covered - held) <= MOST_FOLD * held);
}

function readItem({ item, geometry }: Placed, name: string): Brep {
  const raw = readShells(item, geometry, item.type === SURFACES ? "surface" : "solid");
  const closed = withSeams(refit(raw)) ?? unknown("a face with no place for a seam");
  const brep = extract(closed, [{ ...closed.bodies[0], name }]);
  if (!isSound(brep)) unknown("a body that fails its checks");
  const shape = coarseShapeOf(brep);
  if (shape.faces.some((face) => overrunsSpline(shape, face))) unknown("a face across a spline's seam");
  if (shape.faces.some((face) => foldsOver(shape, face))) unknown("a face whose outline crosses itself");
  return brep;
}

/** A solid or a surface model, and each place where the assembly has it. */
export interface StepItem extends Pick<Placed, "item" | "representation" | "geometry"> {
  readonly name: string;
  /** Or the reason why it is left to the kernel: it holds something that is not read here, or fails its checks. */
  readonly brep: Brep | NotUnderstood;
}

export interface StepBody {
  readonly source: StepItem;
  readonly place: Transform;
}

/**
 * Each placed solid and surface model, or the reason why the whole file is left to the kernel. Its assembly must have been
 * checked for circles.
 */
export function readStep(file: ExchangeFile, maxFaces: number): StepBody[] | NotUnderstood {
  const names = new Map(solidNames(file).map(({ solid, name }) => [solid, name]));
  const read = new Map<Instance, StepItem>();
  let faces = 0;
  let steps = 0;
  const step = (): void => {
    if (faces > maxFaces || ++steps > maxFaces * ITEMS_PER_FACE + 100) throw tooManyFaces(maxFaces);
  };
  return ifUnderstood(() => {
    const bodies: StepBody[] = [];
    placeItems(file, (placed) => {
      const { item, geometry, place } = placed;
      const name = names.get(item) ?? "";
      if (!read.has(item)) read.set(item, { ...placed, name, brep: ifUnderstood(() => readItem(placed, name)) });
      const source = read.get(item)!;
      if (source.geometry !== geometry) unknown("a body in two representations");
      faces += source.brep instanceof NotUnderstood ? 0 : source.brep.faces.length;
      step();
      bodies.push({ source, place });
    }, step);
    if (!read.size || read.size < file.ofType(...SOLIDS, SURFACES).length) unknown("a body that is in no product");
    return bodies;
  });
}
