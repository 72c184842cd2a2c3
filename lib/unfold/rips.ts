/**
 * Opens a closed profile or a box by cutting seams out of the solid. The ripped solid is then unfolded and checked like
 * any other.
 *
 * A sharp corner is taken out whole, which leaves an open corner to weld. A round bend is slit along its middle, and a cone
 * or loft along a straight edge. Where other bends meet the rip's ends, a relief takes out the corner that they share.
 */
import type { Use } from "../brep/adjacency.ts";
import { moveBrep } from "../brep/bodies.ts";
import type { Brep } from "../brep/brep.ts";
import { prismOver } from "../brep/prism.ts";
import { sweepOf } from "../brep/sweep_angle.ts";
import { listed, maxBy, span } from "../collections.ts";
import { polar, polygon } from "../geometry/paths/path.ts";
import { POINT } from "../geometry/tolerance.ts";
import {
  along,
  cross,
  directionIn,
  dot,
  type Frame,
  frameAt,
  negate,
  pointIn,
  toLocal,
  TURN,
  type Vec2,
  type Vec3,
} from "../geometry/vec.ts";
import { boolean } from "../kernel/modelling.ts";
import { Refusal } from "../refusal.ts";
import { type Bend, facesOf, otherSide, type Sheet } from "../sheet/sheet.ts";
import { notDevelopable } from "./piece.ts";

export type RipChoice = "auto" | readonly string[];

export interface Rip {
  /** The bend's id before the part was ripped. */
  readonly bend: string;
  /** Of the seam to weld. */
  readonly length: number;
  readonly start: Vec3;
  readonly end: Vec3;
}

export interface RipRule {
  readonly gap: number;
  /** That of the tool, for which reliefs must leave room. */
  readonly radius: number;
}

/** A bend's axis as z, its start as x, and the stretch of z that it covers. */
interface BendFrame extends Frame {
  readonly low: number;
  readonly high: number;
}

/** In thicknesses: how far a cut runs on into the air. */
const OVERRUN = 0.5;
/** In thicknesses: how far a slit reaches through the sheet each way, and past a slanted end. */
const SLIT = { depth: 2, overrun: 3 };

/** The bends that are left over when the walls are reached from the one with most bends, and any that is a tube itself. */
export function ripsFor({ shape, walls, bends }: Sheet): Bend[] {
  const between = bends.filter(({ joins }) => joins.length === 2);
  const bendsOn = (wall: string): Bend[] => between.filter(({ joins }) => joins.includes(wall));
  const area = shape.area();
  const base = maxBy(walls, (wall) => bendsOn(wall.id).length + shape.area(facesOf(wall)) / area);
  const reached = new Set(base ? [base.id] : []);
  const kept = new Set<Bend>();
  for (const wall of reached) {
    for (const bend of bendsOn(wall)) {
      const other = bend.joins.find((id) => id !== wall)!;
      // Several bends in line between the same walls are one joint.
      const isBeside = [...kept].some((each) => each.joins.join() === bend.joins.join()) && walls.length > 2;
      if (!reached.has(other) || isBeside) kept.add(bend);
      reached.add(other);
    }
  }
  return [...between.filter((bend) => !kept.has(bend)), ...bends.filter(({ angle }) => angle > TURN - POINT)];
}

export function bendsNamed({ bends }: Sheet, ids: readonly string[]): Bend[] {
  const unknown = ids.find((id) => !bends.some((bend) => bend.id === id));
  if (unknown === undefined) return bends.filter(({ id }) => ids.includes(id));
  const known = bends.length ? `Its bends are ${listed(bends.map(({ id }) => id))}` : "It has no bends";
  throw new Refusal("badOption", `rip: the part has no ${unknown}. ${known}.`, { option: "rip" });
}

export async function ripped(
  sheet: Sheet,
  bends: readonly Bend[],
  rule: RipRule,
): Promise<{ brep: Brep; rips: Rip[] }> {
  const cuts = bends.map((bend) => cutAt(sheet, bend, bends, rule));
  const { brep } = sheet.shape;
  const result = await boolean("Cut", brep, cuts.flatMap(({ tools }) => tools), false);
  if (result.bodies.length !== 1) {
    throw new Refusal(
      "badOption",
      `rip: the part falls into ${result.bodies.length} pieces. Name other bends, or model the rip.`,
      { option: "rip" },
    );
  }
  return {
    brep: { ...result, bodies: [{ ...result.bodies[0], name: brep.bodies[0].name }] },
    rips: cuts.map(({ rip }) => rip),
  };
}

function cutAt(sheet: Sheet, bend: Bend, all: readonly Bend[], rule: RipRule): { tools: Brep[]; rip: Rip } {
  const { thickness } = sheet;
  const frame = frameOf(sheet, bend);
  if (!frame) return slitAlongEdge(sheet, bend, rule.gap);
  const { angle, radius = 0 } = bend;
  const { low, high } = frame;
  const [start, end] = [low, high].map((z) => pointIn(frame, ...polar([0, 0], radius, angle / 2), z));
  const rip = { bend: bend.id, length: high - low, start, end };
  const others = sheet.bends.filter((other) =>
    !all.includes(other) && other.joins.some((id) => bend.joins.includes(id)) &&
    Math.abs(dot(frameOf(sheet, other)?.z ?? frame.z, frame.z)) < Math.SQRT1_2
  );
  const [, largest] = span([0, ...others.map((other) => other.radius ?? 0)], (each) => each);
  const past = 2 * (largest + thickness);
  const outside = (radius + thickness) * (1 + OVERRUN);
  const through = radius
    ? slit(
      frameAt(frame.origin, frame.z, directionIn(frame, Math.cos(angle / 2), Math.sin(angle / 2), 0)),
      radius,
      thickness,
      rule.gap,
      [low - past, high + past],
    )
    : wedge(frame, angle, rule.gap / 2 / Math.cos(angle / 2), outside, [low - past, high + past]);
  const setback = Math.max(0, rule.radius - radius) + rule.gap;
  const rise = Math.max(0, rule.radius - largest) + rule.gap;
  const meetsAt = (z: number): boolean =>
    others.some((other) => Math.abs(toLocal(frame, frameOf(sheet, other)!.origin)[2] - z) < past);
  const needsRelief = angle < Math.PI && (radius > 0 || rule.radius > 0);
  const reliefs = [[low, low - past, low + rise], [high, high - rise, high + past]].filter(([z]) =>
    needsRelief && meetsAt(z)
  )
    .map(([, from, to]) => wedge(frame, angle, setback, outside, [from, to]));
  return { tools: [...reliefs, through], rip };
}

/** Undefined for a bend that has no one axis. */
function frameOf({ shape, walls }: Sheet, bend: Bend): BendFrame | undefined {
  const over = (frame: Frame, points: readonly Vec3[]): BendFrame => {
    const [low, high] = span(points, (point) => toLocal(frame, point)[2]);
    return {
      ...frame,
      origin: along(frame.origin, frame.z, (low + high) / 2),
      low: (low - high) / 2,
      high: (high - low) / 2,
    };
  };
  const inner = bend.faces[bend.inside];
  const surface = inner.length ? shape.brep.faces[inner[0]].surface : undefined;
  if (surface?.kind === "cylinder") {
    const start = bend.angle > TURN - POINT ? 0 : sweepOf(shape, inner).start;
    const x = directionIn(surface.frame, Math.cos(start), Math.sin(start), 0);
    return over(frameAt(surface.frame.origin, surface.frame.z, x), inner.flatMap((face) => shape.mesh(face).points));
  }
  const [first, second] = bend.joins.map((id) => walls.find((wall) => wall.id === id)!.faces[bend.inside]);
  const creases = surface || !second
    ? []
    : first.flatMap((face) => shape.adjacency.around(face)).filter(({ twin }) => second.includes(twin.face));
  if (!creases.length) return undefined;
  const points = creases.flatMap(({ start, end }) => [shape.brep.vertices[start], shape.brep.vertices[end]]);
  const [x, y] = [creases[0], creases[0].twin].map(({ face }) => negate(shape.normal(face, points[0])));
  return over(frameAt(points[0], cross(x, y), x), points);
}

function between(frame: Frame, outline: readonly Vec2[], [from, to]: readonly number[]): Brep {
  return moveBrep({ ...frame, origin: pointIn(frame, 0, 0, from) }, prismOver([polygon(outline)], to - from, "rip"));
}

/** Along the frame's x, through a sheet that starts at `radius`. */
function slit(frame: Frame, radius: number, thickness: number, gap: number, heights: readonly number[]): Brep {
  const [near, far] = [radius - Math.min(radius / 2, OVERRUN * thickness), radius + SLIT.depth * thickness];
  return between(frame, [[near, -gap / 2], [far, -gap / 2], [far, gap / 2], [near, gap / 2]], heights);
}

/** All that lies past `setback` from the ends of both walls, each cut square, out to `outside` from the axis. */
function wedge(frame: Frame, angle: number, setback: number, outside: number, heights: readonly number[]): Brep {
  const apex = polar([0, 0], -setback / Math.sin(angle / 2), angle / 2);
  const reach = outside + setback / Math.tan(angle / 2);
  return between(frame, [
    apex,
    polar(apex, reach, 0),
    polar(apex, reach / Math.cos(angle / 2), angle / 2),
    polar(apex, reach, angle),
  ], heights);
}

function slitAlongEdge({ shape, thickness, sideOf }: Sheet, bend: Bend, gap: number): { tools: Brep[]; rip: Rip } {
  const isStraight = ({ edge, face, twin }: Use): boolean =>
    sideOf[twin.face] === sideOf[face] && shape.brep.edges[edge].curve.kind === "line";
  const edges = [bend.inside, otherSide(bend.inside)].map((side) =>
    bend.faces[side].flatMap((face) => shape.adjacency.around(face)).filter(isStraight)
  ).find(({ length }) => length);
  if (!edges) throw notDevelopable(`${bend.id} has no straight line to rip along`, "Model the rip.", facesOf(bend));
  const use = maxBy(edges, ({ edge }) => shape.length(edge))!;
  const { point, tangent } = shape.along(use, 0.5);
  const length = shape.length(use.edge);
  const inward = negate(shape.normal(use.face, point));
  const frame = frameAt(along(point, inward, -thickness), tangent, inward);
  const reach = length / 2 + SLIT.overrun * thickness;
  const [start, end] = [use.start, use.end].map((vertex) => shape.brep.vertices[vertex]);
  return {
    tools: [slit(frame, thickness, thickness, gap, [-reach, reach])],
    rip: { bend: bend.id, length, start, end },
  };
}
