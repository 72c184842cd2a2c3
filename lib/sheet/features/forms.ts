/**
 * Forms are the places where a tool stretches or shears the sheet, so that no bend allowance gives their blank: it is
 * their plan. Each wall in turn, the largest first, is asked what hangs from it. What is hinged on a straight line and
 * free on its sides is a flange, however small. Anything else is a form if it is shallow, and either small or nearly flat.
 * Forms within a wall are found first, then those that reach a rim, and last those that lie in no single wall.
 */
import type { Use } from "../../brep/adjacency.ts";
import { Editor } from "../../brep/editor.ts";
import { fill } from "../../brep/fill.ts";
import { components, maxBy, memo, sum, unique } from "../../collections.ts";
import { PARALLEL, SMOOTH } from "../../geometry/tolerance.ts";
import { boxOf, cross, distance, dot, norm } from "../../geometry/vec.ts";
import { SIDES, type Skins } from "../sheet.ts";
import { type Attachment, attachmentsOf, type Host, hostsOf, isHinged, isLance, partnersIn } from "./attachments.ts";
import { findDisplaced } from "./displaced.ts";
import { findExtrusions } from "./extrusions.ts";
import { FILL, type Find } from "./find.ts";
import { footprintOf } from "./footprint.ts";

/** A deeper shape than this many thicknesses is drawn, and is the part itself. */
const DEEPEST = 8;
/** The share by which a large form may stretch its wall. One that needs more metal draws it in, and changes the outline. */
const MOST_STRETCH = 0.06;
/** The sine of the angle by which the rim of a form may lean. Where it leans more, the form is a flange on a curve. */
const RIM_LEAN = 0.2;
/** A bead is at least this many times as long as it is wide. */
const RIB_ASPECT = 3;
/** How many points on a face tell which way it looks. */
const SAMPLES = 6;

/** The state of the search. */
interface Search {
  readonly skins: Skins;
  readonly hosts: readonly Host[];
  /** The faces of the forms found so far. */
  readonly taken: Set<number>;
  withPartners(face: number): readonly number[];
  attachments(host: Host): readonly Attachment[];
  canFill(faces: readonly number[]): boolean;
}

/** Dimples, embosses, louvers, bridges, lances, collars and beads. A form of `primary` rank is drawn, and has no blank. */
export function findForms(skins: Skins): Find[] {
  const withPartners = partnersIn(skins);
  const editor = memo<void, Editor>(() => new Editor(skins.shape.brep));
  const search: Search = {
    skins,
    hosts: hostsOf(skins),
    taken: new Set(),
    withPartners,
    attachments: memo((host) => attachmentsOf(skins, host, withPartners, (DEEPEST + 1) * skins.thickness)),
    canFill: (faces) => !("reason" in fill(editor(), faces)),
  };
  const forms: Find[] = [];
  const isFree = (faces: Iterable<number>): boolean => Iterator.from(faces).every((face) => !search.taken.has(face));
  const take = (found: readonly Find[]): void => {
    for (const form of found.filter(({ faces }) => isFree(faces))) {
      forms.push(form);
      for (const face of form.faces) search.taken.add(face);
    }
  };
  for (const find of [formsWithin, formsAtRim]) {
    for (const host of search.hosts) if (isFree(host.faces)) take(find(search, host));
  }
  for (const host of search.hosts) if (isFree(host.faces)) take(findDisplaced(skins, host));
  take(findExtrusions(skins, search.hosts, skins.shape.adjacency.pieces(skins.cutFaces), editor));
  take(darts(search));
  take(domes(search));
  return forms;
}

/** The diagonal of the box round a loop. */
export function reachOf({ shape }: Skins, loop: readonly Use[]): number {
  return distance(...boxOf(loop.flatMap(({ edge }) => shape.polyline(edge).points)));
}

/** Forms that fill an inner loop of the wall. Each has the cut faces there too, such as a louver's slit. */
function formsWithin(search: Search, host: Host): Find[] {
  const { skins } = search;
  const { shape, regions } = skins;
  const attachments = search.attachments(host);
  const isPressed = (attachment?: Attachment): boolean =>
    attachment !== undefined && (!isHinged(skins, attachment) || isLance(skins, host, attachment));
  const pressed = attachments.filter(isPressed);
  if (!pressed.length) return [];
  const outerLoops = unique([...host.faces].map((face) => regions.of[face])).flatMap((region) =>
    maxBy(shape.adjacency.boundary(regions.faces[region]), (loop) => reachOf(skins, loop)) ?? []
  );
  const rim = new Set(outerLoops.map(({ twin }) => twin.face));
  const attachmentOf = new Map(attachments.flatMap((each) => each.faces.map((face) => [face, each] as const)));
  const seen = new Set<number>();
  return pressed.flatMap((attachment) => {
    if (seen.has(attachment.faces[0])) return [];
    const enclosed = new Set(attachment.faces);
    for (const face of enclosed) {
      if (rim.has(face)) return [];
      for (const other of shape.adjacency.neighbours(face)) if (!host.faces.has(other)) enclosed.add(other);
    }
    const faces = [...enclosed];
    for (const face of faces) seen.add(face);
    const held = unique(faces.filter((face) => skins.sideOf[face]).map((face) => attachmentOf.get(face)));
    const fits = shape.area(faces) < host.area || stretchOf(skins, host, faces) <= MOST_STRETCH;
    return fits && held.every(isPressed) ? [formOf(search, host, faces)] : [];
  });
}

/** Forms that run out at the sheet's rim, or at the edge of a window which they share with a flange. */
function formsAtRim(search: Search, host: Host): Find[] {
  const { skins } = search;
  const { shape, sideOf } = skins;
  const leansOf = (face: number): number[] =>
    shape.samples(face, SAMPLES).map(({ normal }) => dot(normal, host.normal));
  const overhangs = (face: number): boolean =>
    leansOf(face).some((lean) => (sideOf[face] === "top" ? lean : -lean) < -SMOOTH);
  const hasSquareRim = ({ faces }: Attachment): boolean => {
    const edges = shape.adjacency.boundary(faces).flat().filter(({ twin }) => !sideOf[twin.face]);
    const leaning = edges.filter((use) =>
      Math.abs(dot(shape.normal(use.twin.face, shape.along(use, 0.5).point), host.normal)) > RIM_LEAN
    );
    return sum(leaning, ({ edge }) => shape.length(edge)) <= sum(edges, ({ edge }) => shape.length(edge)) / 4;
  };
  // The facets of a cross break are nearly flat too, but none is the form of another.
  const isLesser = ({ faces }: Attachment): boolean =>
    shape.area(faces) < host.area || isPlateau(skins, host, maxBy(faces, (face) => shape.area(face))!);
  return search.attachments(host).filter((attachment) => {
    const { faces } = attachment;
    if (!isLesser(attachment)) return false;
    if (isHinged(skins, attachment)) return isLance(skins, host, attachment) && !faces.some(overhangs);
    return hasSquareRim(attachment) && !faces.some(overhangs) && stretchOf(skins, host, faces) <= MOST_STRETCH;
  }).map(({ faces }) => formOf(search, host, [...faces, ...cutsWithin(skins, faces)]));
}

/** The cut faces of holes and marks that touch no skin but these faces. */
function cutsWithin({ shape: { adjacency }, sideOf, cutFaces }: Skins, faces: readonly number[]): number[] {
  const own = new Set(faces);
  return adjacency.pieces(cutFaces).filter((piece) =>
    piece.every((face) => adjacency.neighbours(face).every((other) => !sideOf[other] || own.has(other)))
  ).flat();
}

/** The skin that a form has beyond its plan, as a share of its wall's. */
function stretchOf({ shape, sideOf }: Skins, host: Host, faces: readonly number[]): number {
  const onSkins = faces.filter((face) => sideOf[face]);
  const plan = sum(onSkins, (face) => {
    const leans = shape.samples(face, SAMPLES).map(({ normal }) => Math.abs(dot(normal, host.normal)));
    return shape.area(face) * sum(leans, (lean) => lean) / SAMPLES;
  });
  return (shape.area(onSkins) - plan) / (host.area + plan);
}

function formOf(search: Search, host: Host, faces: readonly number[]): Find {
  const { skins } = search;
  const own = new Set(faces);
  // A flange on a form needs metal that the form's plan does not give.
  const carriesFlange = search.hosts.filter((wall) => wall.faces.isSubsetOf(own)).some((wall) =>
    search.attachments(wall).some((attachment) =>
      attachment.faces.every((face) => own.has(face)) && isHinged(skins, attachment) &&
      !isLance(skins, wall, attachment) && isFreeTab(skins, attachment)
    )
  );
  const type = !carriesFlange && isRib(skins, host, faces) ? "rib" : "form";
  return { type, faces, removal: FILL, rank: carriesFlange ? "primary" : "secondary" };
}

/** Whether it ends in a cut, and does not lead back to the wall as the leg of a bridge does. */
function isFreeTab({ shape, sideOf }: Skins, { faces, root }: Attachment): boolean {
  const parent = new Set(root.map(({ face }) => face));
  return shape.adjacency.boundary(faces).flat().every(({ twin }) => !sideOf[twin.face] || parent.has(twin.face));
}

function isPlateau({ shape }: Skins, host: Host, face: number): boolean {
  const { surface } = shape.brep.faces[face];
  return surface.kind === "plane" && norm(cross(surface.frame.z, host.normal)) < PARALLEL;
}

function isRib(skins: Skins, host: Host, faces: readonly number[]): boolean {
  const { extent, width } = footprintOf(skins, faces);
  return extent >= RIB_ASPECT * width && faces.every((face) => skins.sideOf[face] && !isPlateau(skins, host, face));
}

/** A dart that stiffens a bend lies in no single wall. But it reaches no rim, as every true bend does. */
function darts({ skins, taken, withPartners, canFill }: Search): Find[] {
  const { shape, sideOf, regions } = skins;
  const { adjacency } = shape;
  const isInland = memo((region: number) =>
    regions.faces[region].every((face) => adjacency.neighbours(face).every((other) => sideOf[other]))
  );
  const inland = SIDES.flatMap((side) => skins.skins[side])
    .filter((face) => !taken.has(face) && withPartners(face).every((each) => isInland(regions.of[each])));
  return components(inland, (face) => [...adjacency.neighbours(face), ...withPartners(face)]).filter((faces) => {
    const around = unique(faces.flatMap((face) => adjacency.neighbours(face))).filter((face) => !faces.includes(face));
    const crossesJoint = unique(around.map((face) => regions.of[face])).length > 2;
    return faces.length > 2 && crossesJoint && shape.area(faces) < shape.area(around) && canFill(faces);
  }).map((faces) => ({ type: "form", faces, removal: FILL }));
}

/**
 * What is curved both ways and lies in no single wall, such as a dimple in a bend. If the sheet cannot close over it, as
 * over a drawn corner, it is the part itself.
 */
function domes({ skins, taken, withPartners, canFill }: Search): Find[] {
  const { shape } = skins;
  const domed = SIDES.flatMap((side) => skins.skins[side])
    .filter((face) => !taken.has(face) && ["sphere", "torus"].includes(shape.brep.faces[face].surface.kind));
  const claimed = new Set(taken);
  return shape.adjacency.pieces(domed).flatMap((piece): Find[] => {
    const faces = unique(piece.flatMap(withPartners)).filter((face) => !claimed.has(face));
    for (const face of faces) claimed.add(face);
    return faces.length ? [{ type: "form", faces, removal: FILL, rank: canFill(faces) ? "secondary" : "primary" }] : [];
  });
}
