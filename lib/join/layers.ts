/** An assembly's connections as lines, a layer for each, for a viewer. */
import type { Colour, GlbLayer } from "../formats/meshes/write_glb.ts";
import { along, frameAt, pointIn, TURN, type Vec3 } from "../geometry/vec.ts";
import { range } from "../collections.ts";
import { areaVector, pointsOf } from "../mesh/model.ts";
import { unit } from "../geometry/vec.ts";
import type { Connection, ConnectionKind } from "./connections.ts";

const COLOURS: Readonly<Record<ConnectionKind, Colour>> = {
  seam: [0.9, 0.05, 0.05, 1],
  lap: [0.05, 0.7, 0.1, 1],
  fastener: [0.95, 0.6, 0, 1],
  rigid: [0.6, 0.1, 0.8, 1],
};
const SPOKES = 12;

/** Each is named for its id and kind. */
export function connectionLayers(connections: readonly Connection[]): GlbLayer[] {
  return connections.flatMap((each) =>
    each.kind === "none" ? [] : [{ name: `${each.id}: ${each.kind}`, colour: COLOURS[each.kind], lines: linesOf(each) }]
  );
}

/** A seam is its line, a lap pins through both walls, and a fastener the spokes to its holes. */
function linesOf({ site, point }: Connection): Vec3[] {
  if (site.type === "seam") {
    return site.seam.sides.flatMap(({ from, to }) => [from, to]).map((node) => site.seam.own.model.nodes[node]);
  }
  if (site.type === "lap") {
    const { own, other, quarters } = site.lap;
    return [...Map.groupBy(quarters, ({ node }) => node)].flatMap(([node, [{ element }]]) => {
      const normal = unit(areaVector(pointsOf(own.model, element)));
      return [1, -1].map((sign) => along(own.model.nodes[node], normal, sign * (own.thickness + other.thickness)));
    });
  }
  if (site.type === "graze") return spokesOf(point, point, [0, 0, 1], 2 * site.graze.first.thickness);
  return [
    ...site.cluster.holes.flatMap(({ centre, axis, radius }) => spokesOf(point, centre, axis, radius)),
    ...site.cluster.seats.flatMap((seat) => [point, seat.point]),
  ];
}

function spokesOf(hub: Vec3, centre: Vec3, axis: Vec3, radius: number): Vec3[] {
  const frame = frameAt(centre, axis);
  return range(SPOKES).map((i) => TURN * i / SPOKES)
    .flatMap((angle) => [hub, pointIn(frame, radius * Math.cos(angle), radius * Math.sin(angle), 0)]);
}
