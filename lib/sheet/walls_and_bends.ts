import type { Use } from "../brep/adjacency.ts";
import { sweepOf } from "../brep/sweep_angle.ts";
import type { Shape } from "../brep/shape.ts";
import { flood, maxBy, pairsOf, Partition, span, sum, unique } from "../collections.ts";
import { sameSurface, type Surface } from "../geometry/surface.ts";
import { KINK, PARALLEL, SMOOTH, THICKNESS_SHARE } from "../geometry/tolerance.ts";
import { angleBetween, distance, dot, negate, sub, TURN, ZERO } from "../geometry/vec.ts";
import {
  anyFace,
  type Bend,
  facesOf,
  otherSide,
  type Panel,
  type Reading,
  type Side,
  SIDES,
  type Skins,
  type Wall,
} from "./sheet.ts";

type Unnamed = Omit<Bend, "id" | "joins"> & { readonly beside: readonly number[] };

/** The walls and bends among the skin faces that are not `taken` by forms. */
export function findWallsAndBends(
  skins: Skins,
  taken: ReadonlySet<number>,
  reading: Reading,
): { walls: Wall[]; bends: Bend[] } {
  const { shape, sideOf } = skins;
  const { adjacency, brep } = shape;
  const panels = skins.panels.filter((panel) => !taken.has(anyFace(panel)));
  const kindOf = (panel: Panel): string => brep.faces[anyFace(panel)].surface.kind;
  const walls = panels.filter((panel) => kindOf(panel) === "plane")
    .map(({ faces }, i) => ({
      id: `flange${i + 1}`,
      faces,
      normal: faces.top.length ? shape.normal(faces.top[0], ZERO) : negate(shape.normal(faces.bottom[0], ZERO)),
    }));
  const owner = new Map(walls.flatMap((wall) => facesOf(wall).map((face) => [face, wall.id] as const)));
  const beside = (faces: readonly number[]): number[] =>
    unique(
      faces.flatMap((face) =>
        adjacency.neighbours(face).filter((other) => sideOf[other] === sideOf[face] && !faces.includes(other))
      ),
    );
  const wallsAmong = (faces: readonly number[]): string[] =>
    unique(faces.flatMap((face) => owner.get(face) ?? [])).sort();

  const curved = rejoined(
    shape,
    panels.filter((panel) => kindOf(panel) !== "plane"),
    (panel) => wallsAmong(beside(facesOf(panel))),
  );
  const found: Unnamed[] = curved.map((panel) => ({
    ...curvedBend(shape, panel.faces),
    beside: beside(facesOf(panel)),
  }));

  // Where two walls meet with no panel between them, each skin has a fillet, a flat or just an edge.
  const inPanel = new Set(skins.panels.flatMap(facesOf));
  const byId = new Map(walls.map((wall) => [wall.id, wall]));
  const jointsOf = (face: number): Use[] =>
    adjacency.around(face).filter((use) => sideOf[use.twin.face] === sideOf[face]);
  const onSkins = shape.faces.filter((face) => sideOf[face] && !taken.has(face));
  const fillings = onSkins.filter((face) => !inPanel.has(face)).map((face) => {
    const joints = jointsOf(face);
    const tangent = joints.filter((use) => shape.crease(use).kind === "smooth");
    return { face, between: (tangent.length ? tangent : joints).map((use) => use.twin.face) };
  });
  // A cut may part a wall into two that only the fillet holds together. For its corner they are still one.
  const inPlane = new Partition();
  const firstFace = (id: string): number => anyFace(byId.get(id)!);
  for (
    const ids of fillings.flatMap(({ between }) => wallsAmong(between).length > 2 ? pairsOf(wallsAmong(between)) : [])
  ) {
    const [a, b] = ids.map((id) => byId.get(id)!);
    const [first, second] = ids.map(firstFace);
    if (
      angleBetween(a.normal, b.normal) <= PARALLEL && sameSurface(brep.faces[first].surface, brep.faces[second].surface)
    ) inPlane.join(first, second);
  }
  const corners = new Map<string, { fillers: number[]; edges: Use[]; between: number[] }>();
  const corner = (faces: readonly number[]): { fillers: number[]; edges: Use[] } | undefined => {
    const own = wallsAmong(faces).map(firstFace);
    const ids = wallsAmong(own.map((face) => inPlane.find(face)));
    const key = ids.join();
    if (ids.length !== 2) return undefined;
    if (!corners.has(key)) corners.set(key, { fillers: [], edges: [], between: [] });
    corners.get(key)!.between.push(...own);
    return corners.get(key);
  };
  for (const face of onSkins.filter((face) => owner.has(face))) {
    for (const use of jointsOf(face)) corner([face, use.twin.face])?.edges.push(use);
  }
  for (const { face, between } of fillings) corner(between)?.fillers.push(face);
  for (const [key, { fillers, edges, between }] of corners) {
    const [a, b] = key.split(",").map((id) => byId.get(id)!);
    const angle = angleBetween(a.normal, b.normal);
    // Two flanges may also meet in a ridge where their outer faces run on as the rim of the wall between them.
    if (angle > PARALLEL && (fillers.length || edges.some((use) => shape.crease(use).kind !== "convex"))) {
      const bend = cornerBend(skins, fillers, edges);
      const inner = bend.faces[bend.inside];
      // The walls' normals cannot tell a teardrop hem from a bend of less than a half turn.
      const reflex = bend.radius && inner.length && sweepOf(shape, inner).angle > Math.PI + SMOOTH;
      found.push({ ...bend, angle: reflex ? TURN - angle : angle, beside: unique(between) });
    }
  }

  const isBend = (bend: Unnamed): boolean => reading === "solid" || !isContact(skins, bend);
  const place = (bend: Unnamed): number => Math.min(...(facesOf(bend).length ? facesOf(bend) : bend.beside));
  const named = found.filter(isBend).sort((a, b) => place(a) - place(b)).map((bend, i) => ({
    ...bend,
    id: `bend${i + 1}`,
  }));
  for (const bend of named) for (const face of facesOf(bend)) owner.set(face, bend.id);
  const kinks = findKinks(skins, owner).filter(isBend).map((bend, i) => ({
    ...bend,
    id: `bend${named.length + i + 1}`,
  }));
  return { walls, bends: [...named, ...kinks].map(({ beside, ...bend }) => ({ ...bend, joins: wallsAmong(beside) })) };
}

/**
 * Whether a valley is only where the end of a curl comes down on its wall. The far skins of a true corner meet too, and
 * here they are joined only by the long way round.
 */
function isContact({ shape, panels, sideOf }: Skins, { kind, inside, beside }: Unnamed): boolean {
  if (kind !== "sharp") return false;
  const { adjacency } = shape;
  const outside = otherSide(inside);
  const [first, ...others] = panels.filter((panel) => facesOf(panel).some((face) => beside.includes(face)))
    .map(({ faces }) => faces[outside]);
  const far = new Set(others.flat());
  const tangent = (face: number): number[] =>
    adjacency.around(face).filter((use) => sideOf[use.twin.face] && shape.crease(use).kind === "smooth")
      .map(({ twin }) => twin.face);
  return !first.some((face) => adjacency.neighbours(face).some((other) => far.has(other))) &&
    flood(first, tangent).some((face) => far.has(face));
}

/** A cut across a bend leaves it in pieces. They lie on one surface, and have all their walls or two of them in common. */
function rejoined({ brep }: Shape, panels: readonly Panel[], wallsBeside: (panel: Panel) => string[]): Panel[] {
  const same = new Partition();
  const surfaceOf = (i: number): Surface => brep.faces[panels[i].faces.top[0]].surface;
  const seats = panels.flatMap((panel, i) => {
    const walls = wallsBeside(panel);
    return (walls.length > 2 ? pairsOf(walls) : [walls]).map((ids) => ({ i, key: ids.join() }));
  });
  for (const group of Map.groupBy(seats, ({ key }) => key).values()) {
    for (const { i } of group) {
      same.join(
        i,
        group.find((other) => other.i === i || sameSurface(surfaceOf(i), surfaceOf(other.i)))!.i,
      );
    }
  }
  return same.groups(panels.keys()).map((group) => {
    const [bottom, top] = (["bottom", "top"] as const).map((side) => group.flatMap((i) => panels[i].faces[side]));
    return { ...panels[group.at(-1)!], faces: { bottom, top } };
  });
}

/** Sharp corners along a straight edge of a curved panel, such as the lip of a rolled cover. */
function findKinks({ shape, sideOf, panels }: Skins, owner: ReadonlyMap<number, string>): Unnamed[] {
  const inPanel = new Set(panels.flatMap(facesOf));
  const isFlat = (face: number): boolean => shape.brep.faces[face].surface.kind === "plane";
  const creases = shape.adjacency.uses.flatMap((uses) => uses.slice(0, 1)).filter((use) => {
    const faces = [use.face, use.twin.face];
    return faces.every((face) => inPanel.has(face) && owner.has(face)) && !faces.every(isFlat) &&
      sideOf[use.face] === sideOf[use.twin.face] && shape.brep.edges[use.edge].curve.kind === "line" &&
      shape.crease(use).kind === "concave" && shape.crease(use).angle >= KINK;
  });
  const pairs = Map.groupBy(creases, ({ face, twin }) => [owner.get(face), owner.get(twin.face)].sort().join());
  return [...pairs.values()].map(([use]) => ({
    kind: "sharp",
    faces: { bottom: [], top: [] },
    inside: sideOf[use.face]!,
    angle: shape.crease(use).angle,
    radius: 0,
    beside: [use.face, use.twin.face],
  }));
}

function curvedBend(shape: Shape, faces: Panel["faces"]): Omit<Unnamed, "beside"> {
  const { surface, reversed } = shape.brep.faces[faces.top[0]];
  if (surface.kind === "cylinder" || surface.kind === "cone") {
    const inside = reversed ? "top" : "bottom";
    const inner = shape.brep.faces[faces[inside][0]].surface;
    const radius = inner.kind === "cylinder" ? inner.radius : undefined;
    return { kind: surface.kind, faces, inside, radius, angle: sweepOf(shape, faces[otherSide(inside)]).angle };
  }
  const samples = faces.top.flatMap((face) => shape.samples(face, 12));
  const [first] = samples;
  const spreading = sum(samples, ({ point, normal }) => dot(sub(normal, first.normal), sub(point, first.point)));
  const normals = faces.top.flatMap((face) =>
    shape.adjacency.around(face).map(({ start }) => shape.normal(face, shape.brep.vertices[start]))
  );
  const angle = span(normals, (a) => span(normals, (b) => angleBetween(a, b))[1])[1];
  return { kind: "lofted", faces, inside: spreading > 0 ? "bottom" : "top", radius: undefined, angle };
}

function cornerBend(
  { shape, sideOf, thickness }: Skins,
  fillers: readonly number[],
  edges: readonly Use[],
): Omit<Unnamed, "beside" | "angle"> {
  const faces = {
    bottom: fillers.filter((face) => sideOf[face] === "bottom"),
    top: fillers.filter((face) => sideOf[face] === "top"),
  };
  const radiusOn = (side: Side): number | undefined => {
    const surface = faces[side].length ? shape.brep.faces[faces[side][0]].surface : undefined;
    return !surface ? 0 : surface.kind === "cylinder" ? surface.radius : undefined;
  };
  const isInside = (side: Side): boolean => {
    if (!faces[side].length) {
      return edges.some((use) => sideOf[use.face] === side && shape.crease(use).kind === "concave");
    }
    const { surface, reversed } = shape.brep.faces[faces[side][0]];
    if (surface.kind === "cylinder") return reversed;
    const longest = maxBy(
      shape.adjacency.around(faces[side][0]),
      (use) => distance(shape.brep.vertices[use.start], shape.brep.vertices[use.end]),
    )!;
    return shape.crease(longest).kind === "concave";
  };
  // The inside of a flattened hem has neither a face nor an edge.
  const inside = SIDES.find(isInside) ?? SIDES.find((side) => !faces[side].length) ?? "bottom";
  const radius = radiusOn(inside);
  const outer = radiusOn(otherSide(inside));
  const coaxial = radius !== undefined && outer !== undefined &&
    Math.abs((outer - radius) / thickness - 1) <= THICKNESS_SHARE;
  return { kind: !fillers.length ? "sharp" : coaxial ? "cylinder" : "uneven", faces, inside, radius };
}
