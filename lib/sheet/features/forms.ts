import type { Use } from "../../brep/adjacency.ts";
import { Editor } from "../../brep/editor.ts";
import { fill } from "../../brep/fill.ts";
import { components, maxBy, memo, span, unique } from "../../collections.ts";
import { PARALLEL } from "../../geometry/tolerance.ts";
import { cross, dot, norm, sub } from "../../geometry/vec.ts";
import { facesOf, type Panel, SIDES, type Skins } from "../sheet.ts";
import { FILL, type Find } from "./find.ts";
import { footprintOf } from "./footprint.ts";

/** A deeper shape than this many thicknesses is drawn, and is the part itself. */
const DEEPEST = 8;
/** A bead is at least this many times as long as it is wide. */
const RIB_ASPECT = 3;

/** Dimples, embosses, louvers, bridges, collars and beads: sheet that is pressed out of the middle of a wall. */
export function findForms(skins: Skins): Find[] {
  const { shape, sideOf, regions } = skins, { adjacency, brep } = shape, forms: Find[] = [], taken = new Set<number>();
  const panelOf = new Map(skins.panels.flatMap((panel) => facesOf(panel).map((face) => [face, panel] as const)));
  const withPartners = (face: number): number[] => panelOf.has(face) ? facesOf(panelOf.get(face)!) : [face];
  const walls = skins.panels.filter(({ faces }) => brep.faces[faces.top[0]].surface.kind === "plane");
  for (const wall of walls.sort((a, b) => shape.area(facesOf(b)) - shape.area(facesOf(a)))) {
    if (taken.has(wall.faces.top[0])) continue;
    const own = new Set(facesOf(wall)), rim = new Set<number>(), inner: Use[][] = [];
    for (const region of new Set([...own].map((face) => regions.of[face]))) {
      const loops = adjacency.boundary(regions.faces[region]);
      const outer = loops.length > 1 ? maxBy(loops, (loop) => reachOf(skins, loop)) : loops[0];
      for (const use of outer ?? []) rim.add(use.twin.face);
      inner.push(...loops.filter((loop) => loop !== outer));
    }
    for (const loop of inner) {
      if (!loop.some((use) => sideOf[use.twin.face] && !taken.has(use.twin.face))) continue;
      const faces = new Set(loop.map((use) => use.twin.face));
      for (const face of faces) {
        if (rim.has(face)) break;
        for (const other of [...adjacency.neighbours(face), ...withPartners(face)]) {
          if (!own.has(other)) faces.add(other);
        }
      }
      if (!faces.isDisjointFrom(rim) || !isForm(skins, wall, loop, [...faces])) continue;
      forms.push({ type: isRib(skins, wall, [...faces]) ? "rib" : "form", faces: [...faces], removal: FILL });
      for (const face of faces) taken.add(face);
    }
  }

  // A dart that stiffens a bend lies in no single wall. But it reaches no rim, as every true bend does.
  const editor = memo<void, Editor>(() => new Editor(brep)), onSkins = SIDES.flatMap((side) => skins.skins[side]);
  const isInland = memo((region: number) =>
    regions.faces[region].every((face) => adjacency.neighbours(face).every((other) => sideOf[other]))
  );
  const inland = onSkins.filter((face) =>
    !taken.has(face) && withPartners(face).every((each) => isInland(regions.of[each]))
  );
  for (const faces of components(inland, (face) => [...adjacency.neighbours(face), ...withPartners(face)])) {
    const around = unique(faces.flatMap((face) => adjacency.neighbours(face))).filter((face) => !faces.includes(face));
    const crossesJoint = unique(around.map((face) => regions.of[face])).length > 2;
    if (
      faces.length <= 2 || !crossesJoint || shape.area(faces) >= shape.area(around) || "reason" in fill(editor(), faces)
    ) continue;
    forms.push({ type: "form", faces, removal: FILL });
    for (const face of faces) taken.add(face);
  }

  // What is curved both ways and lies in no single wall, such as a dimple in a bend. If the sheet cannot
  // close over it, as over a drawn corner, it is the part itself.
  const domed = onSkins
    .filter((face) => !taken.has(face) && ["sphere", "torus"].includes(brep.faces[face].surface.kind));
  for (const piece of adjacency.pieces(domed)) {
    const faces = [...new Set(piece.flatMap(withPartners))].filter((face) => !taken.has(face));
    if (faces.length) {
      forms.push({
        type: "form",
        faces,
        removal: FILL,
        rank: "reason" in fill(editor(), faces) ? "primary" : "secondary",
      });
    }
    for (const face of faces) taken.add(face);
  }
  return forms;
}

/** The diagonal of the box round a loop. */
export function reachOf({ shape }: Skins, loop: readonly Use[]): number {
  const points = loop.flatMap(({ edge }) => shape.polyline(edge).points);
  return Math.hypot(...[0, 1, 2].map((k) => span(points, (point) => point[k])).map(([low, high]) => high - low));
}

/** A flange bent out of a window also hangs in the middle of a wall, but by one plain bend. */
function isForm(
  { shape, sideOf, thickness }: Skins,
  wall: Panel,
  loop: readonly Use[],
  faces: readonly number[],
): boolean {
  const attached = loop.map((use) => sideOf[use.twin.face] !== undefined);
  const roots = attached.filter((now, i) => now && !attached.at(i - 1)).length;
  const stretched = faces.some((face) =>
    sideOf[face] && !["plane", "cylinder"].includes(shape.brep.faces[face].surface.kind)
  );
  const straightRoot = loop.every((use, i) =>
    !attached[i] ||
    norm(cross(shape.along(use, 0.3).tangent, shape.along(loop[attached.indexOf(true)], 0.6).tangent)) < PARALLEL
  );
  const origin = shape.along(loop[0], 0).point, normal = shape.normal(loop[0].face, origin);
  const height =
    span(faces.flatMap((face) => shape.mesh(face).points), (point) => Math.abs(dot(sub(point, origin), normal)))[1];
  const bridge = roots > 1 &&
    shape.adjacency.pieces(faces.filter((face) => sideOf[face] === sideOf[loop[0].face])).length < roots;
  return (bridge || stretched || !straightRoot && roots <= 1) && height <= (DEEPEST + 1) * thickness &&
    shape.area(faces) < shape.area(facesOf(wall));
}

function isRib(skins: Skins, wall: Panel, faces: readonly number[]): boolean {
  const { shape, sideOf } = skins, { extent, width } = footprintOf(skins, faces);
  const normal = shape.normal(wall.faces.top[0], shape.brep.vertices[0]);
  const isPlateau = (face: number): boolean => {
    const { surface } = shape.brep.faces[face];
    return surface.kind === "plane" && norm(cross(surface.frame.z, normal)) < PARALLEL;
  };
  return extent >= RIB_ASPECT * width && faces.every((face) => sideOf[face] && !isPlateau(face));
}
