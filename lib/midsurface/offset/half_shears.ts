/**
 * A half-shear, such as a locating pin or coined lettering, is a piece of wall pushed partly through. Its middle is
 * parallel to the wall's, so the surface steps to it along the line of the shear.
 */
import type { Use } from "../../brep/adjacency.ts";
import { type Brep, type Coedge, type Edge, type Face, opposite } from "../../brep/brep.ts";
import { cyclic, maxBy, sum } from "../../collections.ts";
import { arcAt } from "../../geometry/curve.ts";
import { segment } from "../../geometry/fit_curve.ts";
import { project, type Surface } from "../../geometry/surface.ts";
import { extrudedSurface } from "../../geometry/sweep.ts";
import { PARALLEL, THICKNESS_SHARE } from "../../geometry/tolerance.ts";
import { moveArc, translation } from "../../geometry/transform.ts";
import { add, along, cross, dot, frameAt, negate, scale, sub, type Vec3, ZERO } from "../../geometry/vec.ts";
import { reliefOf } from "../../sheet/features/openings.ts";
import { type BySide, facesOf, type Feature, otherSide, type Sheet, type Side, type Wall } from "../../sheet/sheet.ts";

export interface HalfShear {
  readonly wall: Wall;
  /** The hollow's floor and the bump's top, by the skin that each looks like. */
  readonly faces: BySide<readonly number[]>;
  /** How far it is pushed towards the top skin. */
  readonly shift: number;
  /** The line of the shear, counter-clockwise about the normal of the hollow's skin. */
  readonly outline: readonly Coedge[];
  readonly side: Side;
}

/** Half-shears that together are less than this share of a skin do nothing for stiffness, and only spoil a mesh. */
const NEGLIGIBLE = 0.003;

/** The half-shears that a surface should follow. */
export function findHalfShears(sheet: Sheet): HalfShear[] {
  const { shape } = sheet;
  const bumps = new Set(reliefOf(sheet, "boss").flatMap(({ faces }) => faces));
  const found = bumps.size
    ? reliefOf(sheet, "engraving", "pocket").flatMap((hollow) => halfShearAt(sheet, hollow, bumps) ?? [])
    : [];
  return sum(found, ({ faces, side }) => shape.area(faces[side])) > NEGLIGIBLE * shape.area(sheet.skins.bottom)
    ? found
    : [];
}

function halfShearAt(
  { shape, thickness, sideOf, walls }: Sheet,
  hollow: Feature,
  bumps: ReadonlySet<number>,
): HalfShear | undefined {
  const [mouth, ...others] = shape.adjacency.boundary(hollow.faces);
  const skin = mouth[0].twin.face;
  const wall = walls.find((each) => mouth.every(({ twin }) => facesOf(each).includes(twin.face)));
  if (!wall || others.length) return undefined;
  const outward = shape.normal(skin, ZERO);
  const isLevel = (face: number, way: Vec3): boolean =>
    shape.brep.faces[face].surface.kind === "plane" && dot(shape.normal(face, ZERO), way) > 1 - PARALLEL;
  const floor = maxBy(hollow.faces.filter((face) => isLevel(face, outward)), (face) => shape.area(face));
  if (floor === undefined || shape.adjacency.loops[floor].length > 1) return undefined;

  const [{ point }] = shape.samples(floor, 1);
  const top = shape.tree.cast(point, negate(outward), 2 * thickness, ({ normal }) => dot(normal, outward) < 0);
  if (
    !top || !bumps.has(top.owner) || !isLevel(top.owner, negate(outward)) ||
    Math.abs(top.distance / thickness - 1) > THICKNESS_SHARE
  ) {
    return undefined;
  }
  const side = sideOf[skin]!;
  const depth = Math.abs(project(shape.brep.faces[skin].surface, point).height);
  // The step must start in metal, so it is outside a hollow that reaches past the wall's middle.
  const outline: readonly Use[] = depth > (0.5 + THICKNESS_SHARE) * thickness ? mouth : shape.adjacency.loops[floor][0];
  const faces = { [side]: [floor], [otherSide(side)]: [top.owner] } as Record<Side, number[]>;
  return { wall, faces, shift: side === "top" ? -depth : depth, outline, side };
}

/**
 * The surface with a half-shear's plateau cut out of its face `host` and lifted. The plateau and then its steps are added
 * at the end of the faces.
 */
export function withHalfShear(surface: Brep, host: number, solid: Brep, shear: HalfShear): Brep {
  const { normal } = shear.wall;
  const vertices = [...surface.vertices];
  const edges = [...surface.edges];
  const addEdge = (edge: Edge): number => edges.push(edge) - 1;
  const outline = shear.side === "top" ? shear.outline : shear.outline.map(opposite).reverse();
  const corners = outline.map(({ edge, reversed }) => solid.vertices[solid.edges[edge][reversed ? "end" : "start"]]);
  const toWall = sub(project(surface.faces[host].surface, corners[0]).foot, corners[0]);
  const lift = scale(normal, shear.shift);

  const [low, high] = [toWall, add(toWall, lift)].map((move) => {
    const points = corners.map((corner) => vertices.push(add(corner, move)) - 1);
    const loop = outline.map(({ edge, reversed }, i): Coedge => {
      const [start, end] = reversed ? [cyclic(points, i + 1), points[i]] : [points[i], cyclic(points, i + 1)];
      return { edge: addEdge({ ...moveArc(translation(move), solid.edges[edge]), start, end }), reversed };
    });
    return { points, loop };
  });
  const posts = low.points.map((start, i): Coedge => {
    const end = high.points[i];
    return { edge: addEdge({ ...segment(vertices[start], vertices[end]), start, end }), reversed: false };
  });
  const steps = low.loop.map((coedge, i): Face => {
    const swept = sweptFrom(edges[coedge.edge], normal, shear.shift);
    const { point, tangent } = arcAt(edges[coedge.edge], 0.5);
    const agrees = dot(project(swept, along(point, lift, 0.5)).normal, cross(tangent, lift)) > 0;
    return {
      surface: swept,
      reversed: agrees === coedge.reversed,
      loops: [[coedge, cyclic(posts, i + 1), opposite(high.loop[i]), opposite(posts[i])]],
    };
  });
  const plateau: Face = {
    surface: { kind: "plane", frame: frameAt(vertices[high.points[0]], normal) },
    reversed: false,
    loops: [high.loop],
  };
  const pierced = { ...surface.faces[host], loops: [...surface.faces[host].loops, low.loop.map(opposite).reverse()] };
  const faces = [...surface.faces.with(host, pierced), plateau, ...steps];
  return { vertices, edges, faces, bodies: [{ ...surface.bodies[0], faces: [...faces.keys()] }] };
}

function sweptFrom(edge: Edge, normal: Vec3, shift: number): Surface {
  const { curve } = edge;
  if (curve.kind === "line") {
    return { kind: "plane", frame: frameAt(arcAt(edge, 0).point, cross(curve.direction, normal)) };
  }
  if (curve.kind !== "circle") return extrudedSurface(edge, normal, [Math.min(0, shift), Math.max(0, shift)]);
  const { origin, z } = curve.frame;
  return { kind: "cylinder", frame: frameAt(origin, z, sub(arcAt(edge, 0).point, origin)), radius: curve.radius };
}
