/**
 * A shell mesh as a specimen. Its nodes are meant to be in place, but its flat elements cut across bends and round holes.
 * A side of length L that turns by θ against its neighbour misses the curve by about L·θ / 8, and that much slack is given.
 */
import type { Adjacency, Use } from "../brep/adjacency.ts";
import { flood, memo, range, span, subsample, sum } from "../collections.ts";
import { soupFrom } from "../geometry/triangle_mesh.ts";
import { TriangleTree } from "../geometry/triangle_tree.ts";
import {
  add,
  along,
  angleBetween,
  centroid,
  cross,
  distance,
  dot,
  lerp,
  norm,
  radians,
  scale,
  sub,
  unit,
  type Vec3,
  ZERO,
} from "../geometry/vec.ts";
import {
  adjacencyOf,
  areaVector,
  facetsOf,
  meanOf,
  pointsOf,
  type ReadElement,
  type SurfaceMesh,
} from "../mesh/model.ts";
import { massOfMesh } from "./mass.ts";
import type { FreeEdge, Specimen, Spot, Subject } from "./specimen.ts";

type AnyMesh = SurfaceMesh<Omit<ReadElement, "id">>;

/** Elements within this angle of the first of them are one face. */
const FACE_ANGLE = radians(10);
/** A sharper turn than this is a corner that is meant, and no curve. */
const SHARPEST_CURVE = radians(50);
/** A sample lies this share of the way from a node to its element's middle, where the element sags by at most twice that. */
const NEAR_NODE = 0.1;

/** `facesOf` gives the elements of each face of the whole mesh. */
export function meshSubject(mesh: AnyMesh): Subject & { elementsOf(face: number): readonly number[] } {
  const groups = groupElements(mesh, adjacencyOf(mesh));
  const subject: Subject = (_, faces = [...groups.keys()]) => {
    const elements = faces.flatMap((face, patch) =>
      groups[face].map((element) => ({ ...mesh.elements[element], patch }))
    );
    return specimenOf({ nodes: mesh.nodes, elements }, faces.length);
  };
  return Object.assign(subject, { elementsOf: (face: number) => groups[face] });
}

const normalsOf = (mesh: AnyMesh): Vec3[] => mesh.elements.map((element) => unit(areaVector(pointsOf(mesh, element))));

function groupElements(mesh: AnyMesh, adjacency: Adjacency): number[][] {
  const normals = normalsOf(mesh);
  const left = new Set(mesh.elements.keys());
  const groups: number[][] = [];
  for (const first of left) {
    const carriesOn = (use: Use): boolean =>
      use.twin.reversed !== use.reversed && left.has(use.twin.face) &&
      angleBetween(normals[first], normals[use.twin.face]) < FACE_ANGLE;
    const group = flood([first], (element) => adjacency.around(element).filter(carriesOn).map(({ twin }) => twin.face));
    for (const element of group) left.delete(element);
    groups.push(group);
  }
  return groups;
}

/** Each element's `patch` is its face. */
function specimenOf(mesh: AnyMesh, faceCount: number): Specimen {
  const { elements } = mesh;
  const adjacency = adjacencyOf(mesh);
  const normals = normalsOf(mesh);
  const areas = elements.map((element) => norm(areaVector(pointsOf(mesh, element))));
  const members = Map.groupBy(elements.keys(), (element) => elements[element].patch);
  const cellsOf = (face: number): number[] => members.get(face)!;
  const sagOf = memo((element: number) => elementSag(mesh, adjacency, normals, element));
  const freeEdges = freeEdgesOf(mesh, adjacency, normals);
  const rimsOf = Map.groupBy(freeEdges, ({ face }) => face);
  const area = memo((face: number) => sum(cellsOf(face), (element) => areas[element]));
  const facets = facetsOf(mesh, (element) => elements[element].patch);
  const spotIn = (index: number, share: number): Spot => {
    const { nodes, patch, thickness } = elements[index];
    const corner = index % nodes.length;
    const points = pointsOf(mesh, elements[index]);
    return {
      face: patch,
      point: lerp(points[corner], centroid(points), NEAR_NODE),
      normal: normals[index],
      area: share,
      slack: 2 * NEAR_NODE * sagOf(index),
      thickness: thickness && thickness[corner] + NEAR_NODE * (meanOf(thickness) - thickness[corner]),
    };
  };
  return {
    isExact: false,
    faces: range(faceCount),
    tree: new TriangleTree(facets),
    adjacency,
    cells: [...elements.keys()],
    faceOf: (element) => elements[element].patch,
    cellsOf,
    mass: elements[0]?.thickness && massOfMesh(mesh as Parameters<typeof massOfMesh>[0]),
    area,
    slack: memo((face) =>
      Math.max(span(cellsOf(face), sagOf)[1], span(rimsOf.get(face) ?? [], ({ slack }) => slack)[1])
    ),
    samples(face, count) {
      const chosen = subsample(cellsOf(face).filter((element) => areas[element] > 0), count);
      const scaling = area(face) / sum(chosen, (element) => areas[element]);
      return chosen.map((element) => spotIn(element, scaling * areas[element]));
    },
    freeEdges: () => freeEdges,
    distance: (hit) => hit.distance,
    geometry(faces) {
      const chosen = new Set(faces);
      return { mesh: soupFrom(facets.filter(({ owner }) => chosen.has(owner))) };
    },
  };
}

const sagOfChord = (length: number, turn: number): number => turn < SHARPEST_CURVE ? length * turn / 8 : 0;

/** An element may curve both ways, so the two greatest sags across its sides are added. */
function elementSag(mesh: AnyMesh, adjacency: Adjacency, normals: readonly Vec3[], element: number): number {
  const points = pointsOf(mesh, mesh.elements[element]);
  const sags = adjacency.around(element).map((use) => {
    const turn = angleBetween(normals[element], normals[use.twin.face]);
    const [, across] = span(points, (point) => distance(point, mesh.nodes[use.start]));
    return sagOfChord(across, Math.min(turn, Math.PI - turn));
  });
  const [most, next] = sags.sort((a, b) => b - a);
  return most + next;
}

function freeEdgesOf({ nodes, elements }: AnyMesh, adjacency: Adjacency, normals: readonly Vec3[]): FreeEdge[] {
  const free = adjacency.uses.filter(({ length }) => length === 1).map(([use]) => use);
  const wayOf = ({ start, end }: Use): Vec3 => sub(nodes[end], nodes[start]);
  const atNode = Map.groupBy(
    free.flatMap((use) => [{ node: use.start, use }, { node: use.end, use }]),
    ({ node }) => node,
  );
  return free.map((use) => {
    const length = norm(wayOf(use));
    const beside = [use.start, use.end].flatMap((node) => atNode.get(node)!).map((each) => each.use);
    const [, slack] = span(beside, (other) => sagOfChord(length, angleBetween(wayOf(use), wayOf(other))));
    const normal = normals[use.face];
    const place = { point: lerp(nodes[use.start], nodes[use.end], 0.5), normal, out: unit(cross(wayOf(use), normal)) };
    // A side that runs straight into a curve turns by only half of what it spans.
    return {
      face: elements[use.face].patch,
      length,
      ends: [use.start, use.end],
      slack: 2 * slack,
      places: () => [place],
    };
  });
}

/** The mesh with its nodes moved to the middle of the material that its elements' offsets describe. */
export function withoutOffsets<Mesh extends AnyMesh>(mesh: Mesh): Mesh {
  if (!mesh.elements.some(({ offset }) => offset)) return mesh;
  const normals = normalsOf(mesh);
  const wanted = mesh.nodes.map((): { normal: Vec3; height: number }[] => []);
  mesh.elements.forEach(({ nodes, thickness, offset = 0 }, element) =>
    nodes.forEach((node, i) => wanted[node].push({ normal: normals[element], height: -offset * (thickness?.[i] ?? 0) }))
  );
  // At a corner, the node must move farther to be as far from both walls.
  const shiftOf = (own: typeof wanted[number]): Vec3 => {
    const way = unit(own.reduce((total, { normal, height }) => along(total, normal, height), ZERO));
    const fit = sum(own, ({ normal, height }) => height * dot(normal, way)) /
      sum(own, ({ normal }) => dot(normal, way) ** 2);
    return fit ? scale(way, fit) : ZERO;
  };
  return { ...mesh, nodes: mesh.nodes.map((node, i) => add(node, shiftOf(wanted[i]))) };
}
