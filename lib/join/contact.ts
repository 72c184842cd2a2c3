/** Where two shells' solids lie on each other: a rim on anything, which is a seam, or a skin on a skin, which is a lap. */
import { keepTime } from "../allotment.ts";
import { isInside, passageNear } from "../brep/faceted.ts";
import { components, memo, span, sum } from "../collections.ts";
import { TriangleTree } from "../geometry/triangle_tree.ts";
import { along, centroid, distance, dot, lerp, negate, scale, sub, unit, type Vec3 } from "../geometry/vec.ts";
import {
  areaVector,
  elementArea,
  facetsOf,
  meanOf,
  pointsOf,
  type ShellElement,
  type ShellModel,
} from "../mesh/model.ts";
import { chainsOf, type FreeSide, freeSidesOf, outwardOf } from "../mesh/rims.ts";
import type { ShellMember } from "./member.ts";

/** A shell member with what is looked up in it. */
export interface Surveyed extends ShellMember {
  /** A hit's owner is an element. */
  readonly shell: TriangleTree;
  readonly freeSides: readonly FreeSide[];
}

/** A run of one body's rim that lies on another body. */
export interface SeamContact {
  readonly own: Surveyed;
  readonly other: Surveyed;
  readonly gap: number;
  readonly sides: readonly FreeSide[];
}

/** A patch of one body's elements whose skin lies on another's. */
export interface LapContact {
  readonly own: Surveyed;
  readonly other: Surveyed;
  readonly gap: number;
  readonly quarters: readonly Quarter[];
}

/** The part of an element at one of its corners. */
export interface Quarter {
  readonly node: number;
  readonly element: ShellElement;
  readonly point: Vec3;
  readonly area: number;
}

/** The cosine from which two faces lie on each other, and two shells side by side. */
const FACING = 0.8;
/** A side is tried at these shares of its length, and is in contact if most of them are. */
const SIDE_PROBES = [0.1, 0.5, 0.9];
/** A rim is tried at these shares of its thickness from the middle, so that one which touches by an edge is found. */
const RIM_PROBES = [0, -0.5, 0.5];
/** Walls side by side are one on the other, and not rim to rim, if their middles are this share of the way apart. */
const STACKED = 0.75;
const NEARLY = 0.95;
/** In thicknesses behind a rim: where its skins are tried. */
const BEHIND_RIM = 0.25;

export function surveyed(member: ShellMember): Surveyed {
  return { ...member, shell: new TriangleTree(facetsOf(member.model)), freeSides: freeSidesOf(member.model) };
}

const normalOf = (model: Pick<ShellModel, "nodes" | "elements">, element: ShellElement): Vec3 =>
  unit(areaVector(pointsOf(model, element)));

/** Where either skin of a wall meets a face of the other body that is turned to it. The two may overlap a little. */
function skinContacts(
  own: Surveyed,
  other: Surveyed,
  gap: number,
  point: Vec3,
  normal: Vec3,
  thickness: number,
): Vec3[] {
  const passage = passageNear(own.solid.tree, point, normal, 2 * thickness);
  if (!passage) return [];
  const middle = lerp(passage.entry.point, passage.exit.point, 0.5);
  const reach = distance(middle, passage.exit.point) + gap;
  return [normal, negate(normal)].flatMap((way) =>
    other.solid.tree.cast(middle, way, reach, (hit) => dot(hit.normal, way) < -FACING) ?? []
  ).map((hit) => hit.point);
}

/** The runs of `own`'s rims that lie on `other`. A rim beside a skin that lies on it belongs to a lap, or to its seam. */
export function seamsBetween(own: Surveyed, other: Surveyed, gap: number): SeamContact[] {
  const { model } = own;
  const isInContact = (side: FreeSide): boolean => {
    keepTime(2);
    const [from, to] = [model.nodes[side.from], model.nodes[side.to]];
    const element = model.elements[side.element];
    const thickness = meanOf(element.thickness);
    const middle = lerp(from, to, 0.5);
    const { tree } = other.solid;
    if (!tree.reaches(middle, distance(from, middle) + thickness + gap)) return false;
    const normal = normalOf(model, element);
    const nearest = other.shell.nearest(middle)!;
    const rise = Math.abs(dot(sub(nearest.point, middle), normal));
    const apart = (thickness + meanOf(other.model.elements[nearest.owner].thickness)) / 2;
    if (Math.abs(dot(nearest.normal, normal)) > FACING && rise > STACKED * apart) return false;
    const outward = outwardOf(model, side);
    // A body that is only flush with the rim falls behind as the point moves out.
    const isAhead = (point: Vec3): boolean =>
      tree.reaches(point, gap) && tree.reaches(along(point, outward, gap), NEARLY * gap);
    const touching = SIDE_PROBES.map((share) => lerp(from, to, share)).filter((point) =>
      isInside(tree, along(point, outward, gap)) ||
      RIM_PROBES.some((share) => isAhead(along(point, normal, share * thickness))) &&
        !skinContacts(own, other, gap, along(point, outward, -BEHIND_RIM * thickness), normal, thickness).length
    );
    return 2 * touching.length > SIDE_PROBES.length;
  };
  return chainsOf(own.freeSides.filter(isInContact)).map((sides) => ({ own, other, gap, sides }));
}

/** The quarters of these elements that lie on a wall of `other`. They are `own`'s, on any list of nodes. */
export function lappedQuarters(
  { own, other, gap }: Omit<LapContact, "quarters">,
  mesh: Pick<ShellModel, "nodes" | "elements">,
): Quarter[] {
  return mesh.elements.flatMap((element) => {
    keepTime(1);
    const corners = pointsOf(mesh, element);
    const middle = centroid(corners);
    const thickness = meanOf(element.thickness);
    const [, radius] = span(corners, (corner) => distance(corner, middle));
    if (!other.solid.tree.reaches(middle, radius + thickness + gap)) return [];
    const normal = normalOf(mesh, element);
    const area = elementArea(mesh, element) / corners.length;
    const isOnWall = (contact: Vec3): boolean => Math.abs(dot(other.shell.nearest(contact)!.normal, normal)) > FACING;
    return element.nodes.map((node, i) => ({ node, element, area, point: lerp(corners[i], middle, 0.5) }))
      .filter(({ point }) => skinContacts(own, other, gap, point, normal, thickness).some(isOnWall));
  });
}

export function lapsBetween(own: Surveyed, other: Surveyed, gap: number): LapContact[] {
  const quarters = lappedQuarters({ own, other, gap }, own.model);
  const atNode = Map.groupBy(quarters, ({ node }) => node);
  const around = memo((element: ShellElement) => element.nodes.flatMap((node) => atNode.get(node) ?? []));
  return components(quarters, ({ element }) => around(element)).map((each) => ({ own, other, gap, quarters: each }));
}

export const areaOfLap = ({ quarters }: LapContact): number => sum(quarters, ({ area }) => area);

export function centreOfLap(lap: LapContact): Vec3 {
  const moment = lap.quarters.reduce((total: Vec3, { point, area }) => along(total, point, area), [0, 0, 0]);
  return scale(moment, 1 / areaOfLap(lap));
}

/** A seam as it lies in its own body's mesh, as triangles with no area. */
export function seamLine({ own: { model: { nodes } }, sides }: SeamContact): TriangleTree {
  return new TriangleTree(
    sides.map(({ from, to }, owner) => ({ corners: [nodes[from], nodes[to], nodes[to]], owner })),
  );
}
