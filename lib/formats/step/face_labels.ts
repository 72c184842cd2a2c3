/** The names and colours that a STEP file gives to single faces. They are read only when a mesh is to have sets. */
import { type Brep, startOf } from "../../brep/brep.ts";
import { flood, memo, range, unique } from "../../collections.ts";
import { SEWING } from "../../geometry/tolerance.ts";
import { movePoint } from "../../geometry/transform.ts";
import { distance, type Vec3 } from "../../geometry/vec.ts";
import { placeItems, SOLIDS } from "./assembly.ts";
import type { ExchangeFile, Instance } from "./exchange_file.ts";
import { NotUnderstood, textOf } from "./parameters.ts";

export interface FaceLabel {
  /** Its solid's place among the file's. */
  readonly body: number;
  readonly face: number;
  readonly name?: string;
  /** As #rrggbb. */
  readonly colour?: string;
}

const FACES = ["ADVANCED_FACE", "FACE_SURFACE"];
/** What exporters write for a face that the user has not named. */
const NO_NAME = /^(none|unnamed|unknown|(advanced_)?face)?[\s#_\d]*$/i;
const NAMED_COLOURS = new Map(Object.entries({
  black: "#000000",
  red: "#ff0000",
  green: "#00ff00",
  blue: "#0000ff",
  yellow: "#ffff00",
  magenta: "#ff00ff",
  cyan: "#00ffff",
  white: "#ffffff",
}));
/** The entities between a face and its vertices. */
const TOPOLOGY = /^(FACE_(OUTER_)?BOUND|EDGE_LOOP|ORIENTED_EDGE|EDGE_CURVE|VERTEX_POINT)$/;

const referredBy = (file: ExchangeFile, instance: Instance): Instance[] =>
  file.references(instance).flatMap((id) => file.get(id) ?? []);

/** It is undefined if the file has labels that cannot be put on these solids, which were read from it. */
export function faceLabelsOf(file: ExchangeFile, solids: readonly Brep[]): FaceLabel[] | undefined {
  try {
    return readLabels(file, solids);
  } catch (error) {
    if (error instanceof NotUnderstood) return undefined;
    throw error;
  }
}

function readLabels(file: ExchangeFile, solids: readonly Brep[]): FaceLabel[] | undefined {
  const names = namesOf(file);
  const colours = coloursOf(file);
  if (!names.size && !colours.size) return [];
  const labelledIn = memo((solid: Instance) => {
    const faces = flood([solid], (each) => FACES.includes(each.type) ? [] : referredBy(file, each))
      .filter(({ type }) => FACES.includes(type));
    // A colour that every face has is the body's.
    const isColoured = unique(faces.map((face) => colours.get(face))).length > 1;
    return faces.map((face, ordinal) => ({
      face,
      ordinal,
      name: names.get(face),
      colour: isColoured ? colours.get(face) : undefined,
    }))
      .filter(({ name, colour }) => name ?? colour);
  });
  const labels: (FaceLabel | undefined)[] = [];
  let count = 0;
  placeItems(file, ({ item, geometry, place }) => {
    if (!SOLIDS.includes(item.type)) return;
    const own = count++;
    for (const { face, ordinal, name, colour } of labelledIn(item)) {
      const points = flood([face], (each) => referredBy(file, each).filter(({ type }) => TOPOLOGY.test(type)))
        .filter(({ type }) => type === "VERTEX_POINT").map((vertex) =>
          movePoint(place, geometry.point(file.values(vertex)[1]))
        );
      const match = own < solids.length ? faceThrough(solids[own], points, ordinal) : undefined;
      labels.push(match === undefined ? undefined : { body: own, face: match, name, colour });
    }
  }, () => {});
  return labels.includes(undefined) ? undefined : labels as FaceLabel[];
}

/** Both readers keep the file's order of faces, unless the kernel has had to cut one. The vertices are the proof. */
function faceThrough(brep: Brep, points: readonly Vec3[], likely: number): number | undefined {
  const cornersOf = (face: number): Vec3[] =>
    brep.faces[face]?.loops.flat().map((use) => brep.vertices[startOf(brep, use)]) ?? [];
  const hasAll = (face: number): boolean => {
    const corners = cornersOf(face);
    return points.every((point) => corners.some((corner) => distance(corner, point) < SEWING));
  };
  if (hasAll(likely)) return likely;
  return range(brep.faces.length).filter(hasAll).sort((a, b) => cornersOf(a).length - cornersOf(b).length).at(0);
}

function namesOf(file: ExchangeFile): Map<Instance, string> {
  const named = file.ofType(...FACES).map((face) => [face, textOf(file.values(face)[0]).trim()] as const);
  return new Map(named.filter(([, name]) => !NO_NAME.test(name)));
}

/** A style that overrides comes later, and so wins. */
function coloursOf(file: ExchangeFile): Map<Instance, string> {
  const colours = new Map<Instance, string>();
  for (const styled of [...file.ofType("STYLED_ITEM"), ...file.ofType("OVER_RIDING_STYLED_ITEM")]) {
    const [, styles, item] = file.values(styled);
    const face = file.follow(item);
    if (!face || !FACES.includes(face.type) || !Array.isArray(styles)) continue;
    const parts = flood(
      styles.flatMap((style) => file.follow(style) ?? []),
      (each) => /CURVE_STYLE|REPRESENTATION/.test(each.type) ? [] : referredBy(file, each),
    );
    const colour = parts.map((part) => colourOf(file, part)).find(Boolean);
    if (colour) colours.set(face, colour);
  }
  return colours;
}

function colourOf(file: ExchangeFile, instance: Instance): string | undefined {
  if (instance.type === "DRAUGHTING_PRE_DEFINED_COLOUR") {
    return NAMED_COLOURS.get(textOf(file.values(instance)[0]).toLowerCase());
  }
  const shares = instance.type === "COLOUR_RGB" ? file.values(instance).slice(1).map(Number) : [];
  return shares.length === 3 && shares.every((share) => share >= 0 && share <= 1)
    ? `#${shares.map((share) => Math.round(255 * share).toString(16).padStart(2, "0")).join("")}`
    : undefined;
}
