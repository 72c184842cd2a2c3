import { extract, moveBrep } from "../../brep/bodies.ts";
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
import { IDENTITY, type Transform } from "../../geometry/transform.ts";
import { tooManyFaces } from "../limits.ts";
import { placeItems, SOLIDS, SURFACES } from "./assembly.ts";
import type { ExchangeFile, Instance } from "./exchange_file.ts";
import { unknown } from "./expect.ts";
import { NotUnderstood } from "./parameters.ts";
import type { Geometry } from "./read_geometry.ts";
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

/**
 * A Brep for each placed solid and surface model, or the reason why the file is left to the kernel: it holds something
 * that is not read here, or a body that fails its checks. Its assembly must have been checked for circles.
 */
export function readStep(file: ExchangeFile, maxFaces: number): Brep[] | NotUnderstood {
  const names = new Map(solidNames(file).map(({ solid, name }) => [solid, name]));
  const read = new Map<Instance, { brep: Brep; geometry: Geometry }>();
  let faces = 0;
  let steps = 0;
  const step = (): void => {
    if (faces > maxFaces || ++steps > maxFaces * ITEMS_PER_FACE + 100) throw tooManyFaces(maxFaces);
  };
  try {
    // Copies are made only once their count is known to be within the limit.
    const placed: { brep: Brep; place: Transform }[] = [];
    placeItems(file, ({ item, geometry, place }) => {
      if (!read.has(item)) {
        const raw = readShells(item, geometry, item.type === SURFACES ? "surface" : "solid");
        const closed = withSeams(refit(raw)) ?? unknown("a face with no place for a seam");
        const brep = extract(closed, [{ ...closed.bodies[0], name: names.get(item) ?? "" }]);
        if (!isSound(brep)) unknown("a body that fails its checks");
        const shape = coarseShapeOf(brep);
        if (shape.faces.some((face) => overrunsSpline(shape, face))) unknown("a face across a spline's seam");
        if (shape.faces.some((face) => foldsOver(shape, face))) unknown("a face whose outline crosses itself");
        read.set(item, { brep, geometry });
      }
      const { brep, geometry: first } = read.get(item)!;
      if (first !== geometry) unknown("a body in two representations");
      faces += brep.faces.length;
      step();
      placed.push({ brep, place });
    }, step);
    if (!read.size || read.size < file.ofType(...SOLIDS, SURFACES).length) unknown("a body that is in no product");
    return placed.map(({ brep, place }) => place === IDENTITY ? brep : moveBrep(place, brep));
  } catch (error) {
    if (error instanceof NotUnderstood) return error;
    throw error;
  }
}
