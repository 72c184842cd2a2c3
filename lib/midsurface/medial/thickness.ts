/**
 * Measures a mesh's thickness in its solid, corner by corner. Where there is no wall to measure, as in a junction, a boss
 * or a bar, the elements share out the material that is nearest to them, so that the part keeps its mass.
 */
import type { FacetedSolid } from "../../brep/faceted.ts";
import { sampleVolume } from "../../brep/volume_samples.ts";
import { maxBy, span } from "../../collections.ts";
import { TriangleTree } from "../../geometry/triangle_tree.ts";
import { centroid, clamp, lerp, unit } from "../../geometry/vec.ts";
import { thinned, withLumps } from "../../mesh/add_material.ts";
import {
  areaVector,
  elementArea,
  type Facet,
  facetsOf,
  meanOf,
  pointsOf,
  type ShellModel,
  type SurfaceMesh,
} from "../../mesh/model.ts";
import { massOfMesh } from "../../validate/mass.ts";
import { isOpenAround } from "../../validate/survey.ts";
import { type WallGuide, wallGuide } from "./guides.ts";

export interface Measured {
  readonly model: ShellModel;
  /** For each element, the solid's faces behind and before it, if it lies in a wall. */
  readonly skins: readonly (readonly [number, number] | undefined)[];
}

/** A corner's thickness is measured this share of the way to its element's middle, clear of any rim. */
const INSET = 0.3;
/** A corner this much thicker or thinner than its element's middle is in another wall. */
const MOST_CHANGE = 1.5;
/** A thickness that is shared out stays within this factor of the ball's diameter. */
const MOST_SHARING = 2;
const VOLUME_SAMPLES = { perElement: 6, least: 20_000 };
/** In thicknesses from the middle: material beyond this is not in the shell. */
const SHELL_REACH = 0.56;

/** A block that has no shell of its own goes to the nodes nearest it, up to so many times their thickness. */
const MOST_GROWTH = 8;
/** Samples miss the material just beyond the shell, so what they find may be scaled up this much. */
const MOST_RESCALING = 1.5;
/** The share of the part's mass by which a mesh may be heavy for its junctions' sake. */
const USUAL_SURPLUS = 0.04;

/** `radii` are those of the solid's balls at the nodes. */
export function measureThickness(
  solid: FacetedSolid,
  mesh: SurfaceMesh,
  radii: readonly number[],
  name: string,
): Measured {
  const readings = mesh.elements.map((element) => readElement(solid.tree, mesh, element, radii));
  const elements = mesh.elements.map((element, i) => ({ ...element, thickness: readings[i].thickness, offset: 0 }));
  return {
    model: keepMass(solid, { ...mesh, elements, name, patchCount: 1 }, readings),
    skins: readings.map(({ wall }) => wall?.skins),
  };
}

interface ElementReading {
  readonly wall?: WallGuide;
  readonly thickness: readonly number[];
  /** For each corner: it is in a wall, away from rims and junctions, so its thickness is beyond doubt. */
  readonly isOpen: readonly boolean[];
}

function readElement(tree: TriangleTree, mesh: SurfaceMesh, element: Facet, radii: readonly number[]): ElementReading {
  const corners = pointsOf(mesh, element);
  const middle = centroid(corners);
  const normal = unit(areaVector(corners));
  const [, radius] = span(element.nodes, (node) => radii[node]);
  const atCorners = corners.map((corner) => wallGuide(tree, lerp(corner, middle, INSET), normal, radius));
  const wall = wallGuide(tree, middle, normal, radius) ?? maxBy(atCorners, (each) => -(each?.thickness ?? Infinity));
  if (!wall) return { thickness: element.nodes.map((node) => 2 * radii[node]), isOpen: corners.map(() => false) };
  const alike = atCorners.map((each) =>
    each && Math.abs(Math.log(each.thickness / wall.thickness)) < Math.log(MOST_CHANGE) ? each : undefined
  );
  return {
    wall,
    thickness: alike.map((each) => (each ?? wall).thickness),
    isOpen: alike.map((each) => each !== undefined && isOpenAround(tree, each)),
  };
}

function keepMass(solid: FacetedSolid, model: ShellModel, readings: readonly ElementReading[]): ShellModel {
  const samples = sampleVolume(
    solid,
    Math.max(VOLUME_SAMPLES.least, VOLUME_SAMPLES.perElement * model.elements.length),
  );
  const tree = new TriangleTree(facetsOf(model));
  const nearest = samples.points.map((point) => tree.nearest(point)!);
  const owned = model.elements.map(() => 0);
  for (const { owner } of nearest) owned[owner] += samples.volume;
  const shared = sharedThickness(model, owned, (element) => !readings[element].wall);
  const gauged = {
    ...model,
    elements: model.elements.map((element, i) =>
      readings[i].wall ? element : { ...element, thickness: element.nodes.map(shared) }
    ),
  };
  const lacking = solid.volume - massOfMesh(gauged).volume;
  if (lacking < 0) {
    const surplusOf = (each: ShellModel): number => massOfMesh(each).volume - (1 + USUAL_SURPLUS) * solid.volume;
    const openShare = (element: number): number => meanOf(readings[element].isOpen.map(Number));
    const lighter = thinned(gauged, surplusOf(gauged), (element) => !openShare(element));
    return thinned(
      lighter,
      surplusOf(lighter),
      (element, corner) => openShare(element) > 0 && !readings[element].isOpen[corner],
    );
  }
  const points = samples.points.filter((_, i) =>
    nearest[i].distance > SHELL_REACH * meanOf(gauged.elements[nearest[i].owner].thickness)
  );
  return withLumps(
    gauged,
    [{ points, volume: Math.min(lacking, MOST_RESCALING * points.length * samples.volume) }].filter(({ volume }) =>
      volume
    ),
    MOST_GROWTH,
  );
}

/** At each node, the volume over the area of the chosen elements round it. */
function sharedThickness(
  model: ShellModel,
  owned: readonly number[],
  isChosen: (element: number) => boolean,
): (node: number) => number {
  const totals = model.nodes.map(() => ({ volume: 0, area: 0, diameter: 0 }));
  model.elements.forEach((element, index) => {
    if (!isChosen(index)) return;
    const area = elementArea(model, element);
    element.nodes.forEach((node, i) => {
      totals[node].volume += owned[index];
      totals[node].area += area;
      totals[node].diameter = element.thickness[i];
    });
  });
  return (node) =>
    clamp(
      totals[node].volume / totals[node].area,
      totals[node].diameter / MOST_SHARING,
      MOST_SHARING * totals[node].diameter,
    );
}
