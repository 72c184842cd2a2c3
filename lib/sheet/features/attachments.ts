/** What hangs from a wall: a flange with all that it carries, or a form. */
import type { Use } from "../../brep/adjacency.ts";
import { maxBy, memo, span, sum } from "../../collections.ts";
import { PARALLEL } from "../../geometry/tolerance.ts";
import { along, angleBetween, dot, sub, type Vec3, ZERO } from "../../geometry/vec.ts";
import { anyFace, facesOf, type Panel, SIDES, type Skins } from "../sheet.ts";

/** A flat panel, which may carry forms. */
export interface Host {
  readonly panel: Panel;
  readonly faces: ReadonlySet<number>;
  /** Of both skins. */
  readonly area: number;
  /** Towards the top skin. */
  readonly normal: Vec3;
  /** How far a point lies above the wall's middle. */
  height(point: Vec3): number;
}

export interface Attachment {
  /** On both skins. */
  readonly faces: readonly number[];
  /** The host's edges at which it starts. */
  readonly root: readonly Use[];
}

/** The flat panels, the largest first. */
export function hostsOf({ shape, panels, sideOf, thickness }: Skins): Host[] {
  return panels.filter((panel) => shape.brep.faces[anyFace(panel)].surface.kind === "plane").map((panel): Host => {
    const face = anyFace(panel);
    const outward = shape.normal(face, ZERO);
    const middle = along(shape.brep.vertices[shape.adjacency.around(face)[0].start], outward, -thickness / 2);
    const normal = along(ZERO, outward, sideOf[face] === "top" ? 1 : -1);
    const faces = new Set(facesOf(panel));
    return { panel, faces, area: shape.area(faces), normal, height: (point) => dot(sub(point, middle), normal) };
  }).sort((a, b) => b.area - a.area);
}

/** Gives a face with the other faces of its panel. */
export function partnersIn({ panels }: Skins): (face: number) => readonly number[] {
  const inPanel = new Map(panels.map(facesOf).flatMap((faces) => faces.map((face) => [face, faces] as const)));
  return (face) => inPanel.get(face) ?? [face];
}

/** The least and greatest height of faces above a host's middle. */
export function heightsOver({ shape }: Skins, host: Host, faces: readonly number[]): [number, number] {
  return span(faces.flatMap((face) => shape.extremes(face)), host.height);
}

/** The connected pieces of skin that hang from a host, and stay within `reach` of its middle. */
export function attachmentsOf(
  skins: Skins,
  host: Host,
  withPartners: (face: number) => readonly number[],
  reach: number,
): Attachment[] {
  const { shape: { adjacency }, sideOf } = skins;
  const joints = [...host.faces].flatMap((face) => adjacency.around(face))
    .filter(({ face, twin }) => sideOf[twin.face] === sideOf[face] && !host.faces.has(twin.face));
  const isFar = memo((face: number) => heightsOver(skins, host, [face]).some((height) => Math.abs(height) > reach));
  const spread = (start: number): { faces: Set<number>; near: boolean } => {
    const faces = new Set([start]);
    for (const face of faces) {
      if (isFar(face)) return { faces, near: false };
      for (const other of [...adjacency.neighbours(face), ...withPartners(face)]) {
        if (sideOf[other] && !host.faces.has(other)) faces.add(other);
      }
    }
    return { faces, near: true };
  };
  const seen = new Set<number>();
  const jointsAt = Map.groupBy(joints, ({ twin }) => twin.face);
  return [...jointsAt.keys()].flatMap((start) => {
    if (seen.has(start)) return [];
    const { faces, near } = spread(start);
    for (const face of faces) seen.add(face);
    return near ? [{ faces: [...faces], root: [...faces].flatMap((face) => jointsAt.get(face) ?? []) }] : [];
  });
}

/** Whether it leaves its host across straight lines and in one direction, so that a press brake could bend it. */
export function isHinged({ shape, sideOf }: Skins, { root }: Attachment): boolean {
  return SIDES.every((side) => {
    const tangents = root.filter(({ face }) => sideOf[face] === side)
      .flatMap((use) => [0.2, 0.7].map((share) => shape.along(use, share).tangent));
    return tangents.every((tangent) => angleBetween(tangent, tangents[0]) < 10 * PARALLEL);
  });
}

/** In radians: an edge that is further than this from the root's direction is on a tab's side, and not at its tip. */
const SIDEWAYS = Math.PI / 4;

/** Whether most of a hinged tab's sides are still one with its host, as a lance's are. It then has no cut round it. */
export function isLance({ shape, sideOf }: Skins, host: Host, { faces, root }: Attachment): boolean {
  const hinge = shape.along(maxBy(root, ({ edge }) => shape.length(edge))!, 0.5).tangent;
  const isFused = (use: Use): boolean =>
    shape.crease(use).kind === "concave" &&
    shape.adjacency.neighbours(use.twin.face).some((other) => host.faces.has(other));
  const lengthOf = (uses: readonly Use[]): number => sum(uses, ({ edge }) => shape.length(edge));
  return SIDES.some((side) => {
    const sides = faces.filter((face) => sideOf[face] === side).flatMap((face) => shape.adjacency.around(face))
      .filter((use) =>
        !sideOf[use.twin.face] && Math.abs(dot(shape.along(use, 0.5).tangent, hinge)) < Math.cos(SIDEWAYS)
      );
    return lengthOf(sides.filter(isFused)) > lengthOf(sides) / 2;
  });
}
