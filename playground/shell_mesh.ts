/** A shell mesh from the server's vtu, coloured by thickness, with its sides, free edges and junctions as lines. */
// @ts-types="@types/three"
import * as THREE from "three";
import { BEHIND_LINES, EDGE_COLOUR } from "./models.ts";

export const SCALE = ["#3b62d9", "#35b6d9", "#52c46a", "#f0d43a", "#ee7a2b"];
export const LINE_COLOURS = { "Mesh": `#${EDGE_COLOUR.toString(16)}`, "Free edges": "#d1121f", "Junctions": "#9b1fd1" };
/** This share of the elements at either end falls outside the scale, so that one thick boss does not use it up. */
const OFF_SCALE = 0.02;

export interface ShellPicture {
  readonly faces: THREE.Mesh;
  readonly lines: Record<keyof typeof LINE_COLOURS, THREE.LineSegments>;
  /** The thicknesses at the ends of the scale. */
  readonly range: readonly [number, number];
}

export function shellOf(vtu: string): ShellPicture {
  const arrayOf = (name: string): number[] =>
    vtu.split(`Name="${name}"`)[1].split(/[<>]/)[1].trim().split(/\s+/).map(Number);
  const [points, nodes, ends, thickness, atCorners] = [
    "Points",
    "connectivity",
    "offsets",
    "thickness",
    "cornerThickness",
  ].map(arrayOf);
  const sorted = thickness.toSorted((a, b) => a - b);
  const [low, high] = [OFF_SCALE, 1 - OFF_SCALE].map((share) => sorted[Math.floor(share * sorted.length)]);
  const colours = SCALE.map((each) => new THREE.Color(each));
  const colourOf = (value: number): number[] => {
    const place = (colours.length - 1) *
      (high > 1.01 * low ? THREE.MathUtils.clamp((value - low) / (high - low), 0, 1) : 0.25);
    return colours[Math.floor(place)].clone().lerp(colours[Math.ceil(place)], place % 1).toArray();
  };
  const pointOf = (node: number): number[] => points.slice(3 * node, 3 * node + 3);
  const positions: number[] = [];
  const shades: number[] = [];
  const sides = new Map<number, { ends: number[]; users: number }>();
  ends.forEach((end, element) => {
    const own = nodes.slice(ends[element - 1] ?? 0, end);
    const corners = own.slice(0, own.length % 3 ? 4 : 3);
    for (const i of corners.length > 3 ? [0, 1, 2, 0, 2, 3] : [0, 1, 2]) {
      positions.push(...pointOf(corners[i]));
      shades.push(...colourOf(atCorners[4 * element + i]));
    }
    corners.forEach((from, i) => {
      const to = corners[(i + 1) % corners.length];
      const key = Math.min(from, to) * points.length + Math.max(from, to);
      sides.set(key, { ends: [from, to], users: (sides.get(key)?.users ?? 0) + 1 });
    });
  });
  const geometryOf = (values: number[]): THREE.BufferGeometry =>
    new THREE.BufferGeometry().setAttribute("position", new THREE.Float32BufferAttribute(values, 3));
  const linesOf = (name: keyof typeof LINE_COLOURS, picks: (users: number) => boolean): THREE.LineSegments => {
    const own = [...sides.values()].filter(({ users }) => picks(users)).flatMap((side) => side.ends.flatMap(pointOf));
    const look = { color: LINE_COLOURS[name], transparent: name === "Mesh", opacity: name === "Mesh" ? 0.35 : 1 };
    return new THREE.LineSegments(geometryOf(own), new THREE.LineBasicMaterial(look));
  };
  const material = new THREE.MeshStandardMaterial({
    vertexColors: true,
    flatShading: true,
    side: THREE.DoubleSide,
    ...BEHIND_LINES,
  });
  return {
    faces: new THREE.Mesh(
      geometryOf(positions).setAttribute("color", new THREE.Float32BufferAttribute(shades, 3)),
      material,
    ),
    lines: {
      "Mesh": linesOf("Mesh", (users) => users === 2),
      "Free edges": linesOf("Free edges", (users) => users === 1),
      "Junctions": linesOf("Junctions", (users) => users > 2),
    },
    range: [low, high],
  };
}
