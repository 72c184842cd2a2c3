/** The sets that loads and supports are put on: each body, hole and free edge, and the faces that share a name or a colour. */
import { type FacetedSolid, passageNear } from "../brep/faceted.ts";
import { sum, unique } from "../collections.ts";
import type { FaceLabel } from "../formats/step/face_labels.ts";
import { along, centroid, distance, lerp, unit, type Vec3, ZERO } from "../geometry/vec.ts";
import type { AnalysisModel, ModelBody, NamedSet } from "./analysis_model.ts";
import { areaVector, elementArea, meanOf, pointsOf, type ShellElement, type SurfaceMesh } from "./model.ts";
import {
  centreOfSides,
  chainsOf,
  circleOf,
  type FreeSide,
  freeSidesOf,
  isClosed,
  isHole,
  lengthOfSides,
  stretchesOf,
} from "./rims.ts";

export interface SetEntry {
  /** Its number in formats that do not name their sets. */
  readonly id: number;
  readonly name: string;
  readonly kind: "body" | "hole" | "edge" | "face";
  readonly bodies: readonly number[];
  /** Its centre. */
  readonly point: Vec3;
  readonly nodes: number;
  readonly elements: number;
  readonly area?: number;
  readonly length?: number;
  /** Of a round hole. */
  readonly diameter?: number;
  readonly axis?: Vec3;
  /** The ends of an edge that has any. */
  readonly from?: Vec3;
  readonly to?: Vec3;
  /** What the file calls the faces, or their colour. */
  readonly label?: string;
}

type Described = NamedSet & Omit<SetEntry, "id" | "nodes" | "elements">;

/** Sides of a body's elements. */
interface BodyRim {
  readonly body: ModelBody;
  readonly mesh: SurfaceMesh<ShellElement>;
  readonly sides: readonly FreeSide[];
}

/** The longest name that leaves room for a number within every solver's limit. */
const LONGEST_NAME = 60;

/** `solidOf` is asked only for bodies that have labels. */
export function withSets(
  model: AnalysisModel,
  labels: readonly FaceLabel[],
  solidOf: (body: number) => FacetedSolid,
): { model: AnalysisModel; entries: SetEntry[] } {
  const mesh = { nodes: model.nodes, elements: model.bodies.flatMap(({ elements }) => elements) };
  const owners = model.bodies.flatMap((body) => body.elements.map(() => body));
  const free = Map.groupBy(freeSidesOf(mesh), ({ element }) => owners[element]);
  const rims = model.bodies.map((body) => ({ body, mesh, sides: free.get(body) ?? [] }));
  const chains = Map.groupBy(
    rims.flatMap((rim) => chainsOf(rim.sides).map((sides) => ({ ...rim, sides }))),
    ({ sides }) => isHole(mesh, sides),
  );
  const edges = (chains.get(false) ?? []).flatMap((rim) =>
    stretchesOf(mesh, rim.sides).map((sides) => ({ ...rim, sides }))
  );
  const sets: Described[] = [
    ...model.bodies.map(({ index, elements }) => ({
      name: `BODY${index}`,
      kind: "body" as const,
      bodies: [index],
      ...ofElements(mesh, elements),
    })),
    ...(chains.get(true) ?? []).map(holeSet),
    ...edges.map(edgeSet),
    ...faceSets(rims, labels, solidOf),
  ];
  return {
    model: { ...model, sets },
    entries: sets.map((set, i) => ({ id: i + 1, ...set, nodes: set.nodes.length, elements: set.elements.length })),
  };
}

function ofElements(
  mesh: SurfaceMesh,
  elements: readonly ShellElement[],
): Pick<Described, "nodes" | "elements" | "point" | "area"> {
  const areas = elements.map((element) => elementArea(mesh, element));
  const area = sum(areas, (each) => each);
  return {
    nodes: unique(elements.flatMap(({ nodes, middles = [] }) => [...nodes, ...middles])),
    elements,
    area,
    point: elements.reduce((mean, element, i) => along(mean, centroid(pointsOf(mesh, element)), areas[i] / area), ZERO),
  };
}

/** The nodes are in order along the rim. */
function ofSides({ body, mesh, sides }: BodyRim): Omit<Described, "name" | "kind"> {
  const middleOf = ({ from, to, element }: FreeSide): number[] => {
    const { nodes, middles } = mesh.elements[element];
    const start = nodes[(nodes.indexOf(from) + 1) % nodes.length] === to ? from : to;
    return middles ? [middles[nodes.indexOf(start)]] : [];
  };
  return {
    bodies: [body.index],
    nodes: unique(sides.flatMap((side) => [side.from, ...middleOf(side), side.to])),
    elements: [],
    point: centreOfSides(mesh, sides),
    length: lengthOfSides(mesh, sides),
  };
}

function holeSet(rim: BodyRim, i: number): Described {
  const circle = circleOf(rim.mesh, rim.sides);
  return {
    name: `HOLE${i + 1}`,
    kind: "hole",
    ...ofSides(rim),
    diameter: circle && 2 * circle.radius,
    axis: circle?.axis,
  };
}

function edgeSet(rim: BodyRim, i: number): Described {
  const { mesh: { nodes }, sides } = rim;
  const ends = isClosed(sides) ? {} : { from: nodes[sides[0].from], to: nodes[sides.at(-1)!.to] };
  return { name: `EDGE${i + 1}`, kind: "edge", ...ofSides(rim), ...ends };
}

/** A skin stands for the elements under it, and a rim's face for the nodes on it. */
function faceSets(
  rims: readonly BodyRim[],
  labels: readonly FaceLabel[],
  solidOf: (body: number) => FacetedSolid,
): Described[] {
  const found = rims.flatMap((rim) => {
    const own = labels.filter(({ body }) => body === rim.body.index);
    const onFace = own.length ? byFace(rim, solidOf(rim.body.index)) : undefined;
    return own.flatMap(({ face, name, colour }) =>
      [["FACE", name], ["COLOUR", colour]].flatMap(([prefix, label]) =>
        label
          ? [{
            prefix,
            label,
            rim: { ...rim, sides: onFace!.sides.get(face) ?? [] },
            elements: onFace!.elements.get(face) ?? [],
          }]
          : []
      )
    );
  }).filter(({ rim, elements }) => rim.sides.length || elements.length);
  const names = new Set<string>();
  return [...Map.groupBy(found, ({ prefix, label }) => prefix + label).values()].map((parts, i) => {
    const [{ prefix, label, rim: { mesh } }] = parts;
    const plain = `${prefix}_${label.toUpperCase().replace(/\W+/g, "_").replace(/^_|_$/g, "")}`.slice(0, LONGEST_NAME);
    const name = names.has(plain) || plain.endsWith("_") ? `${plain.replace(/_$/, "")}_${i + 1}_` : plain;
    names.add(name);
    const skins = ofElements(mesh, unique(parts.flatMap(({ elements }) => elements.map(({ element }) => element))));
    const edges = ofSides({ ...parts[0].rim, sides: parts.flatMap(({ rim }) => rim.sides) });
    return {
      name,
      kind: "face",
      label,
      ...skins.elements.length ? skins : edges,
      bodies: unique(parts.map(({ rim }) => rim.body.index)),
      nodes: unique([...skins.nodes, ...edges.nodes]),
    };
  });
}

function byFace(
  { body, mesh, sides }: BodyRim,
  { tree }: FacetedSolid,
): { elements: Map<number, { element: ShellElement }[]>; sides: Map<number | undefined, FreeSide[]> } {
  const skins = body.elements.flatMap((element) => {
    const corners = pointsOf(mesh, element);
    const passage = passageNear(tree, centroid(corners), unit(areaVector(corners)), 2 * meanOf(element.thickness));
    return passage ? [passage.entry, passage.exit].map(({ owner }) => ({ face: owner, element })) : [];
  });
  const skinFaces = Map.groupBy(skins, ({ element }) => element);
  const faceOf = ({ from, to, element }: FreeSide): number | undefined => {
    const [a, b] = [mesh.nodes[from], mesh.nodes[to]];
    const own = mesh.elements[element];
    const isRim = (face: number): boolean => !skinFaces.get(own)?.some((skin) => skin.face === face);
    return tree.nearest(lerp(a, b, 0.5), meanOf(own.thickness) + distance(a, b) / 4, isRim)?.owner;
  };
  return { elements: Map.groupBy(skins, ({ face }) => face), sides: Map.groupBy(sides, faceOf) };
}
