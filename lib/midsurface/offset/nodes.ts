import type { Use } from "../../brep/adjacency.ts";
import { cyclic, maxBy, Partition, unique } from "../../collections.ts";
import { type Level, meet } from "../../geometry/meet.ts";

import { apexOf } from "../../geometry/surface.ts";
import { centroid, distance, type Vec3 } from "../../geometry/vec.ts";
import { cannotOffset, type OffsetLayer } from "./layer.ts";

/** Where a joint between patches ends. */
export interface Node {
  readonly point: Vec3;
  /** The cut face that it lies in, if it lies in one. */
  readonly face?: number;
}

/** How many thicknesses a vertex may move along the sheet, as it does where the rim is cut at a slant. */
export const FARTHEST_SLIDE = 5;

/** The node at the start of each use that follows a joint or is one. */
export function findNodes(layer: OffsetLayer): Map<Use, Node> {
  const uses: Use[] = [];
  const before = new Map<Use, Use>();
  const after = new Map<Use, Use>();
  for (const loop of layer.patches.flatMap(({ loops }) => loops)) {
    loop.forEach((use, i) => {
      uses.push(use);
      before.set(use, cyclic(loop, i - 1));
      after.set(use, cyclic(loop, i + 1));
    });
  }
  // Corners are joined across joints and not by vertex, for a skin may touch itself at a point.
  const index = new Map(uses.map((use, i) => [use, i]));
  const fans = new Partition();
  for (const use of uses) if (layer.isJoint(use)) fans.join(index.get(use)!, index.get(after.get(use.twin)!)!);

  const nodes = new Map<Use, Node>();
  for (const group of fans.groups(uses.keys())) {
    const leaving = group.map((i) => uses[i]);
    const arriving = leaving.map((use) => before.get(use)!);
    if (![...leaving, ...arriving].some((use) => layer.isJoint(use))) continue;
    const node = placeNode(layer, leaving, arriving);
    for (const use of leaving) nodes.set(use, node);
  }
  return nodes;
}

function placeNode(layer: OffsetLayer, leaving: readonly Use[], arriving: readonly Use[]): Node {
  const { shape } = layer;
  const all = [...leaving, ...arriving];
  const vertex = shape.brep.vertices[leaving[0].start];
  const slack = Math.max(...all.map(layer.slack));
  const isSmooth = (use: Use): boolean => layer.isJoint(use) && shape.crease(use).kind === "smooth";
  const skin = shape.brep.faces[leaving[0].face].surface;
  const { surface } = layer.patchOf(leaving[0].face)!;
  if (skin.kind === "cone" && surface.kind === "cone" && distance(apexOf(skin), vertex) < slack) {
    return { point: apexOf(surface) };
  }
  // Tangent patches do not cross, so a fence says where on them the joint runs.
  const levels: Level[] = [
    ...unique(leaving.map(({ face }) => layer.patchOf(face)!.level)),
    ...leaving.filter(isSmooth).map((use) => layer.fence(use, 0)),
  ];
  const base = meet(centroid(leaving.map(({ face }) => layer.under(face, vertex))), levels);
  if (!(base.miss <= slack)) {
    throw cannotOffset(
      "the walls round a corner do not meet in one point",
      unique(leaving.map(({ face }) => face)),
    );
  }

  const rims = all.filter((use) => !layer.isJoint(use));
  const cuts = unique(rims.map((use) => use.twin.face));
  if (!rims.length || layer.trim === "under" || rims.some((use) => layer.isFlush(use))) return base;
  const endOn = (faces: readonly number[]): Vec3[] => {
    const { point, miss } = meet(base.point, [...levels, ...faces.map(layer.faceLevel)], slack);
    return miss <= slack && distance(point, base.point) < FARTHEST_SLIDE * layer.thickness ? [point] : [];
  };
  const nearest = (nodes: readonly Node[]): Node | undefined =>
    maxBy(nodes, ({ point }) => -distance(point, base.point));
  const lyingIn = (face: number, points: readonly Vec3[]): Node[] =>
    points.filter((point) => layer.isOn(face, point, slack)).map((point) => ({ point, face }));
  const inAny = (faces: readonly number[]): Node | undefined =>
    nearest(faces.flatMap((face) => lyingIn(face, endOn([face]))));
  const around = (faces: readonly number[]): number[] =>
    unique(faces.flatMap((face) => shape.adjacency.neighbours(face))).filter((face) =>
      layer.skins.sideOf[face] !== layer.side
    );

  const common = endOn(cuts);
  const direct = cuts.flatMap((face) => lyingIn(face, common))[0] ?? inAny(cuts);
  // Where a flange stops short of its wall's width, the joint ends inside the material, level with the flange's side.
  const stopsShort = rims.some((use) => shape.crease(use).kind === "concave");
  return direct ?? (layer.trim === "search" && !stopsShort ? inAny(around(around(cuts))) : undefined) ??
    nearest((common.length ? common : cuts.flatMap((face) => endOn([face]))).map((point) => ({ point }))) ?? base;
}
