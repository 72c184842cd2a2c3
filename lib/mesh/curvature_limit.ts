/**
 * A solver takes a shell's skins to lie half the thickness out along each node's normal. Where an element is small, thick
 * and curved, those normals cross within it, and CalculiX stops at a negative Jacobian. So a quadrilateral that is too warped
 * for its thickness is cut in two, and an element that is still too curved is thinned to what its curvature allows.
 */
import { cyclic, span } from "../collections.ts";
import { angleBetween, cross, distance, norm, radians, sub, type Vec3 } from "../geometry/vec.ts";
import { areaVector, pointsOf, type ShellElement, type ShellModel } from "./model.ts";

/** Solvers give elements that differ by less than this one normal at a node that they share. */
const SHARED_NORMAL = radians(21);
/** The most for thickness × turn / width, by the number of corners. A triangle's points of integration lie nearer its skins. */
const MOST_CURVATURE: Readonly<Record<number, number>> = { 3: 1.3, 4: 1.8 };

export function withinCurvature(model: ShellModel): ShellModel {
  const flat = model.elements.flatMap((element) => isTooWarped(model, element) ? halvesOf(model, element) : [element]);
  const normals = flat.map((element) => cornerNormals(pointsOf(model, element)));
  const atNode = model.nodes.map((): Vec3[] => []);
  flat.forEach(({ nodes }, index) => nodes.forEach((node, i) => atNode[node].push(normals[index][i])));
  const elements = flat.map((element, index) => {
    const turns = element.nodes.flatMap((node, i) =>
      atNode[node].map((other) => angleBetween(normals[index][i], other))
    )
      .map((turn) => Math.min(turn, Math.PI - turn)).filter((turn) => turn < SHARED_NORMAL);
    const most = thickestFor(pointsOf(model, element), Math.max(...turns, warpOf(normals[index])));
    return { ...element, thickness: element.thickness.map((own) => Math.min(own, most)) };
  });
  return { ...model, elements };
}

function cornerNormals(corners: readonly Vec3[]): Vec3[] {
  return corners.map((corner, i) => cross(sub(cyclic(corners, i + 1), corner), sub(cyclic(corners, i - 1), corner)));
}

const warpOf = (normals: readonly Vec3[]): number =>
  normals.length < 4 ? 0 : span([0, 1], (i) => angleBetween(normals[i], normals[i + 2]))[1];

function thickestFor(corners: readonly Vec3[], turn: number): number {
  const [, longest] = span(corners.keys(), (i) => distance(corners[i], cyclic(corners, i + 1)));
  const width = norm(areaVector(corners)) / longest * (corners.length === 3 ? 2 : 1);
  return MOST_CURVATURE[corners.length] * width / turn;
}

function isTooWarped(model: ShellModel, element: ShellElement): boolean {
  const corners = pointsOf(model, element);
  return Math.max(...element.thickness) > thickestFor(corners, warpOf(cornerNormals(corners)));
}

/** Along the shorter diagonal. */
function halvesOf(model: ShellModel, element: ShellElement): ShellElement[] {
  const [a, b, c, d] = pointsOf(model, element);
  const halves = distance(a, c) < distance(b, d) ? [[0, 1, 2], [0, 2, 3]] : [[1, 2, 3], [1, 3, 0]];
  return halves.map((places) => ({
    ...element,
    nodes: places.map((i) => element.nodes[i]),
    thickness: places.map((i) => element.thickness[i]),
  }));
}
