/** The planes that a mesh's nodes belong on, found by rays: the middle of each wall, and the rim at each free side. */
import { passageNear } from "../../brep/faceted.ts";
import { type Hit, TriangleTree } from "../../geometry/triangle_tree.ts";
import {
  add,
  along,
  cross,
  distance,
  dot,
  lerp,
  norm,
  reject,
  sub,
  unit,
  type Vec3,
  ZERO,
} from "../../geometry/vec.ts";

export interface Guide {
  readonly point: Vec3;
  readonly normal: Vec3;
}

export interface WallGuide extends Guide {
  readonly thickness: number;
  /** The solid's faces behind and before it. */
  readonly skins: readonly [number, number];
}

/** Cosines: of a skin's normal with the ray, and with the other skin's turned round, for the two to make a wall. */
const WALL_COSINE = { ray: 0.7, skins: 0.8 };
/** In the radii of the balls nearby: how far the skins are looked for, the thickest wall, and how far a rim may be. */
const REACH = { skins: 3, thickness: 3.2, rim: 2, junctionEnd: 3, featherEdge: 12 };
/** Half way to a feather edge: the most of the thickness that is left, and the share of that by which a line may be off. */
const FEATHER = { thickness: 0.6, offMiddle: 0.2 };
/** A point that is farther than this share of the thickness from a wall's middle is passing from one wall to another. */
const MOST_SHIFT = 0.4;
/** The cosine from which a face stands across the way out. */
const RIM_COSINE = 0.45;
/** How much the wish to stay in place weighs against one plane. It settles the directions that the planes leave free. */
const INERTIA = 0.03;

/** The middle of the wall that a line through the point crosses. */
export function wallGuide(tree: TriangleTree, point: Vec3, direction: Vec3, radius: number): WallGuide | undefined {
  const passage = passageNear(tree, point, direction, REACH.skins * radius);
  if (!passage) return undefined;
  const { entry, exit } = passage;
  const normal = unit(sub(exit.normal, entry.normal));
  if (dot(normal, direction) < WALL_COSINE.ray || -dot(entry.normal, exit.normal) < WALL_COSINE.skins) return undefined;
  const middle = lerp(entry.point, exit.point, 0.5);
  const thickness = dot(sub(exit.point, entry.point), normal);
  const isNear = thickness < REACH.thickness * radius &&
    Math.abs(dot(sub(middle, point), normal)) < Math.max(MOST_SHIFT * thickness, radius / 2);
  return isNear && thickness > 0 ? { point: middle, normal, thickness, skins: [entry.owner, exit.owner] } : undefined;
}

/** Where the material ends on the way from a point `inside` the mesh through one on its free side. */
export function rimGuide(
  tree: TriangleTree,
  inside: Vec3,
  onSide: Vec3,
  wall: WallGuide,
  radius: number,
): Guide | undefined {
  const { normal } = wall;
  const out = unit(reject(sub(onSide, inside), normal));
  const exit = tree.cast(inside, out, distance(inside, onSide) + REACH.featherEdge * radius);
  if (!exit || dot(exit.normal, out) <= 0) return undefined;
  const isFar = exit.distance > distance(inside, onSide) + REACH.rim * radius;
  if (isFar && !isFeatherEdge(tree, wall, onSide, exit)) return undefined;
  // A round or bevelled rim is taken as square, through the point where the middle meets it.
  const across = reject(exit.normal, normal);
  return { point: exit.point, normal: norm(across) > RIM_COSINE ? unit(across) : out };
}

/** Where the material ends on the way along a junction, through its last node. */
export function endGuide(tree: TriangleTree, inside: Vec3, last: Vec3, radius: number): Guide | undefined {
  const out = unit(sub(last, inside));
  const exit = tree.cast(inside, out, distance(inside, last) + REACH.junctionEnd * radius);
  return exit && dot(exit.normal, out) > RIM_COSINE ? { point: exit.point, normal: exit.normal } : undefined;
}

export const offGuide = ({ point, normal }: Guide, from: Vec3): number => dot(sub(from, point), normal);

/** The point nearest to all the planes, and as near `start` as they leave it. */
export function onGuides(guides: readonly Guide[], start: Vec3): Vec3 {
  if (!guides.length) return start;
  const inertia = INERTIA * guides.length;
  let [xx, xy, xz, yy, yz, zz] = [inertia, 0, 0, inertia, 0, inertia];
  for (const { normal: [x, y, z] } of guides) {
    xx += x * x;
    xy += x * y;
    xz += x * z;
    yy += y * y;
    yz += y * z;
    zz += z * z;
  }
  const rows: Vec3[] = [[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]];
  const inverse = [cross(rows[1], rows[2]), cross(rows[2], rows[0]), cross(rows[0], rows[1])];
  const determinant = dot(rows[0], inverse[0]);
  let point = start;
  // Each round makes up for most of what the inertia held back.
  for (let round = 0; round < 3; round++) {
    let pull = ZERO;
    for (const guide of guides) pull = along(pull, guide.normal, -offGuide(guide, point) / determinant);
    point = add(point, [dot(inverse[0], pull), dot(inverse[1], pull), dot(inverse[2], pull)]);
  }
  return point;
}

/**
 * Skins that close in on each other end far beyond the last ball. Half way there they are nearer, with the line still in
 * their middle. A line along a curved wall leaves by a skin too, but not so.
 */
function isFeatherEdge(tree: TriangleTree, { normal, skins, thickness }: WallGuide, from: Vec3, exit: Hit): boolean {
  const halfWay = lerp(from, exit.point, 0.5);
  const there = skins.includes(exit.owner) ? wallGuide(tree, halfWay, normal, thickness / 2) : undefined;
  return there !== undefined && there.thickness < FEATHER.thickness * thickness &&
    distance(there.point, halfWay) < FEATHER.offMiddle * there.thickness;
}
