/** Rebuilds a mesh in its critical cells, after Bischoff and Kobbelt. */
import { subMesh } from "../geometry/triangle_mesh.ts";
import { ClosedMesh } from "./closed_mesh.ts";
import { decimate } from "./decimate.ts";
import { Tethers } from "./tethers.ts";
import { isSound, matchSides } from "./edges.ts";
import { contour } from "./grid/contour.ts";
import type { Cuts } from "./grid/cuts.ts";
import { erode } from "./grid/erode.ts";
import { BACK, FRONT } from "./grid/outside.ts";
import { type RawMesh, Unlucky } from "./grid/raw_mesh.ts";
import { clearances, settleCuts } from "./grid/settle.ts";
import { Planes } from "./planes.ts";
import type { CutOut, Site } from "./site.ts";
import { smooth } from "./smooth.ts";
import { untangle } from "./untangle.ts";
import type { Derived } from "./weld.ts";

/** In cells: how far a point may leave its planes to clear an intersection. */
const LAST_SLACK = 0.6;

/** The closed surface of what the open air cannot reach. Its origins are triangles of the site's sheets. */
export function rebuild(site: Site, { zone, clipped, outside }: CutOut, progress: (step: string) => void): Derived {
  const { sheets, tree } = site;
  const { mesh, cuts, borders } = clipped;
  const { sides, nodes, bare } = outside;
  const planes = new Planes(sheets);
  const { nearest, clearance } = clearances(zone, tree);
  const loose = new Set([...bare.keys()].map((t) => sheets.sheetOf[t]));
  const ground = { zone, cuts, outside: nodes, clearance, isLoose: (t: number) => loose.has(sheets.sheetOf[t]) };
  settleCuts(ground, erode(ground), sides, nearest, planes);
  faceOut(mesh, sides);
  for (let i = 0; i < borders.length; i += 4) {
    if (sides[borders[i]] === BACK) borders.subarray(i, i + 2).reverse();
    else if (sides[borders[i]] !== FRONT) borders[i] = -1;
  }
  const centres = contour(zone, cuts, nodes, borders, planes);
  progress("simplifying what was rebuilt");
  return finish(site, cuts, centres, planes);
}

/** Smooths, decimates and returns to millimetres in single precision. */
function finish(
  { given, origin, cell, tree }: Site,
  { grid, mesh: raw }: Cuts,
  centres: Map<number, number[]>,
  planes: Planes,
): Derived {
  raw.addPoint([0, 0, 0], -1);
  const points = raw.points.all;
  const triangles = raw.triangles.all;
  const across = matchSides({ points, triangles });
  const own = given.points.length / 3;
  if (!across.every((_, side) => isSound(triangles, across, side))) throw new Unlucky();
  const mesh = new ClosedMesh(points, triangles, across);
  const count = points.length / 3;
  const tethers = new Tethers(count, planes);
  const fixed = new Uint8Array(count);
  raw.supports.all.forEach((t, point) => t >= 0 && tethers.add(point, planes.of[t]));
  for (const [point, list] of centres) for (const plane of list) tethers.add(point, plane);
  raw.origins.all.forEach((source, t) => {
    if (source < 0) return;
    const isWhole = Math.max(triangles[3 * t], triangles[3 * t + 1], triangles[3 * t + 2]) < own;
    for (let corner = 3 * t; corner < 3 * t + 3; corner++) {
      tethers.add(triangles[corner], planes.of[source]);
      if (isWhole) fixed[triangles[corner]] = 1;
    }
  });
  smooth(
    mesh,
    new Int32Array(count).map((_, point) => point).filter((point) => mesh.isUsed(point) && tethers.isFree(point)),
  );
  const before = points.slice(0, 3 * own);
  decimate(mesh, fixed, tethers, {
    distance: (place) => tree.follow(place).distance,
    isCritical: (place) => grid.isCritical(grid.cellAt(place)),
  });

  const inCells = points.slice();
  points.forEach((x, i) => points[i] = x === before[i] ? given.points[i] : Math.fround(origin[i % 3] + x * cell));
  untangle(mesh, (point) => !fixed[point], (from, to) => tethers.allow(from, inCells, to, LAST_SLACK), cell);
  const left = mesh.remaining();
  return { ...subMesh(mesh, left), origins: left.map((t) => raw.origins.items[t]) };
}

/** Keeps the triangles that have the outside on one side only, and turns that side to the front. */
function faceOut(mesh: RawMesh, sides: Uint8Array): void {
  const triangles = mesh.triangles.all;
  const origins = mesh.origins.all;
  let kept = 0;
  origins.forEach((origin, t) => {
    const a = triangles[3 * t];
    const b = triangles[3 * t + 1];
    const c = triangles[3 * t + 2];
    if (sides[a] !== FRONT && sides[a] !== BACK) return;
    triangles[3 * kept] = a;
    triangles[3 * kept + 1] = sides[a] === FRONT ? b : c;
    triangles[3 * kept + 2] = sides[a] === FRONT ? c : b;
    origins[kept++] = origin;
  });
  mesh.triangles.length = 3 * (mesh.origins.length = kept);
}
