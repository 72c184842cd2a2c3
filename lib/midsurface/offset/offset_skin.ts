import type { Use } from "../../brep/adjacency.ts";
import { type Brep, type Coedge, type Edge, type Face, flipped, type Loop, opposite } from "../../brep/brep.ts";
import { cyclicSlice, memo, unique } from "../../collections.ts";
import { lengthOf } from "../../geometry/curve.ts";
import { POINT } from "../../geometry/tolerance.ts";
import { distance, type Vec3 } from "../../geometry/vec.ts";
import { edgeUnder, followRim } from "./follow.ts";
import { cannotOffset, type OffsetLayer, type RimPiece, type SkinPatch } from "./layer.ts";
import { findNodes, type Node } from "./nodes.ts";
import { Section } from "./section.ts";

export interface OffsetSkin {
  /** A face for each of the layer's patches, in order, with its normal towards the top skin. */
  readonly brep: Brep;
  /** The edges that do not lie straight under one of the skin, with its cut face square to that. */
  readonly askew: readonly number[];
}

/** Trims a layer's patches. Patches share an edge wherever their skin faces do, so the result is connected as the skin is. */
export function offsetSkin(layer: OffsetLayer, name: string): OffsetSkin {
  const { adjacency } = layer.shape;
  const { sideOf } = layer.skins;
  const nodes = findNodes(layer);
  const vertices: Vec3[] = [];
  const edges: Edge[] = [];
  const joints = new Map<Use, Coedge>();
  const askew: number[] = [];
  // Where the skin touches itself at a vertex, so does the surface.
  const rimStarts = Map.groupBy(
    layer.patches.flatMap(({ loops }) => loops.flat()).filter((use) => !layer.isJoint(use)),
    ({ start }) => start,
  );
  const pinches = [...rimStarts].filter(([, uses]) => uses.length > 1)
    .map(([vertex, [use]]) => ({
      point: layer.under(use.face, layer.shape.brep.vertices[vertex]),
      slack: layer.slack(use),
      index: -1,
    }));
  const addVertex = (point: Vec3): number => {
    const pinch = pinches.find((each) => distance(each.point, point) < each.slack);
    if (pinch && pinch.index >= 0) return pinch.index;
    if (pinch) pinch.index = vertices.length;
    return vertices.push(point) - 1;
  };
  const vertexOf = memo((node: Node) => addVertex(node.point));
  const addChain = (pieces: readonly RimPiece[], first: number, last: number): Coedge[] =>
    pieces.map(({ arc, reversed, end, square }, i) => {
      if (!square) askew.push(edges.length);
      const from = first;
      const to = first = i === pieces.length - 1 ? last : addVertex(end);
      return { edge: edges.push({ ...arc, start: reversed ? to : from, end: reversed ? from : to }) - 1, reversed };
    });
  const cutsOf = (run: readonly Use[]): number[] => unique(run.map((use) => use.twin.face));
  const sectionOf = (patch: SkinPatch, run: readonly Use[]): Section =>
    new Section(layer, patch, Math.max(...run.map(layer.slack)));
  const loosely = (run: readonly Use[], ends?: readonly [Vec3, Vec3]): { start: Vec3; pieces: RimPiece[] } => {
    const found = followRim(layer, run, ends, false);
    if (!found?.pieces.length) {
      throw cannotOffset("the outline cannot be carried from the skin to the middle", cutsOf(run));
    }
    return { ...found, pieces: found.pieces.map((piece) => ({ ...piece, square: false })) };
  };

  const bands = new Map(
    adjacency.pieces(layer.shape.faces.filter((face) => !sideOf[face])).flatMap((band) =>
      band.map((face) => [face, band] as const)
    ),
  );
  const goesThrough = memo((band: readonly number[]) =>
    band.some((face) => adjacency.neighbours(face).some((other) => sideOf[other] && sideOf[other] !== layer.side))
  );

  /** A loop with no joint in it: a hole, or the outline of a flat part. */
  const closedLoops = (patch: SkinPatch, run: readonly Use[]): Loop[] => {
    const band = bands.get(run[0].twin.face);
    // Engraving, a pocket or a boss opens only one skin, and the midsurface runs on under it.
    if (band && cutsOf(run).every((face) => bands.get(face) === band) && !goesThrough(band)) return [];
    const followed = followRim(layer, run, undefined, true);
    const alone = !followed && band &&
      adjacency.boundary(band).filter(([use]) => sideOf[use.twin.face] === layer.side).length === 1;
    const contours = followed ? [followed] : alone ? sectionOf(patch, run).contours(band) : undefined;
    return (contours?.length ? contours : [loosely(run)]).map(({ start, pieces }) => {
      const vertex = addVertex(start);
      return addChain(pieces, vertex, vertex);
    });
  };

  const joint = (patch: SkinPatch, use: Use, from: Node, to: Node): Coedge => {
    if (joints.has(use.twin)) return opposite(joints.get(use.twin)!);
    const piece = edgeUnder(layer, use, from.point, to.point, [patch.level, layer.patchOf(use.twin.face)!.level]);
    if (!piece || lengthOf(piece.arc) < 100 * POINT) {
      throw cannotOffset("a wall is too narrow for the offset", [use.face, use.twin.face]);
    }
    return joints.set(use, addChain([piece], vertexOf(from), vertexOf(to))[0]).get(use)!;
  };

  const jointedLoop = (patch: SkinPatch, loop: readonly Use[]): Loop => {
    const starts = [...loop.keys()].filter((i) => nodes.has(loop[i]));
    const stops = patch.loops.flat().flatMap((use) => nodes.get(use) ?? []);
    return starts.flatMap((i, k) => {
      const j = starts[(k + 1) % starts.length];
      const run = cyclicSlice(loop, i, j);
      const from = nodes.get(loop[i])!;
      const to = nodes.get(loop[j])!;
      const ends = [from.point, to.point] as const;
      if (layer.isJoint(run[0])) return [joint(patch, run[0], from, to)];
      const pieces = followRim(layer, run, ends, true)?.pieces ?? sectionOf(patch, run).between(from, to, stops);

      return addChain(pieces?.length ? pieces : loosely(run, ends).pieces, vertexOf(from), vertexOf(to));
    });
  };

  const faces = layer.patches.map((patch): Face => {
    const loops = patch.loops.flatMap((loop) =>
      loop.some((use) => nodes.has(use)) ? [jointedLoop(patch, loop)] : closedLoops(patch, loop)
    );
    const face = { surface: patch.surface, reversed: patch.reversed, loops };
    return layer.side === "top" ? face : flipped(face);
  });
  return { brep: { vertices, edges, faces, bodies: [{ name, kind: "surface", faces: [...faces.keys()] }] }, askew };
}
