import { unique } from "../collections.ts";
import { SEWING } from "../geometry/tolerance.ts";
import { IDENTITY, mirrors, type Transform } from "../geometry/transform.ts";
import { boxOf, distance } from "../geometry/vec.ts";
import { Refusal } from "../refusal.ts";
import { moveBrep } from "./bodies.ts";
import { type Brep, flipped } from "./brep.ts";
import { areOriented } from "./clearance.ts";
import { gapOf, misfitOf } from "./flaws.ts";
import { Shape } from "./shape.ts";

/** In millimetres, and as a share of a body's size: a wider gap than both is damage, and no exporter's tolerance. */
const WIDEST_GAP = { length: 0.2, share: 1e-3 };

/** In millimetres. A helix is exported as a spline that may miss its faces by this, and the kernel would keep it as it is. */
const LOOSEST_SPLINE = 0.05;

/** Those whose faces `isSound` has passed. */
const sound = new WeakSet<Shape>();

/** The shape, turned right side out if need be, provided that its faces close round a volume. */
export function requireSolid(shape: Shape): Shape {
  const refusal = (cause: string, faces: readonly number[]): Refusal =>
    new Refusal(
      "invalidSolid",
      `The body is not a valid solid: ${cause}. Heal it in your CAD program and export it again.`,
      { faces },
    );
  if (!shape.faces.length) throw refusal("its faces could not be read as one", []);
  const open = shape.adjacency.openEdges(shape.faces);
  if (open.length) {
    const faces = unique(open.flatMap((edge) => shape.adjacency.uses[edge].map(({ face }) => face)));
    throw refusal(`${open.length} edges do not have one face on each side`, faces);
  }
  const unbounded = shape.faces.filter((face) => !shape.outline(face).closed);
  if (unbounded.length) throw refusal("some faces have an outline that does not close on their surface", unbounded);
  if (!sound.has(shape)) {
    const size = distance(...boxOf(shape.brep.vertices));
    const slack = Math.max(WIDEST_GAP.length, WIDEST_GAP.share * size);
    const torn = shape.faces.filter((face) => gapOf(shape, face, slack));
    if (torn.length) {
      throw refusal(`some faces have edges that miss them or each other by over ${slack.toFixed(1)} mm`, torn);
    }
  }
  const volume = shape.volume();
  if (!volume) throw refusal("it has no volume", []);
  return volume > 0 ? shape : new Shape({ ...shape.brep, faces: shape.brep.faces.map(flipped) }, shape.sag);
}

const coarseShapes = new WeakMap<Brep, Shape>();

/** One shape for all who look at a Brep first, so that what its reader measured is not measured again. */
export function coarseShapeOf(brep: Brep): Shape {
  if (coarseShapes.has(brep)) return coarseShapes.get(brep)!;
  const original = originals.get(brep) && coarseShapeOf(originals.get(brep)!);
  const shape = new Shape(brep, Infinity, undefined, original);
  if (original && sound.has(original)) sound.add(shape);
  coarseShapes.set(brep, shape);
  return shape;
}

const originals = new WeakMap<Brep, Brep>();

/** A body in another place or under another name. It keeps what was measured and checked. */
export function copyOf(brep: Brep, place: Transform, name: string = brep.bodies[0].name): Brep {
  if (place === IDENTITY && name === brep.bodies[0].name) return brep;
  const copy = { ...place === IDENTITY ? brep : moveBrep(place, brep), bodies: [{ ...brep.bodies[0], name }] };
  if (!mirrors(place)) originals.set(copy, brep);
  return copy;
}

/** Whether a Brep of one body needs no healing: its faces are sound and agree, and a solid's close round its volume. */
export function isSound(brep: Brep): boolean {
  const shape = coarseShapeOf(brep);
  const { adjacency } = shape;
  const isSolid = brep.bodies[0].kind === "solid";
  const isJoined = isSolid ? !adjacency.openEdges(shape.faces).length : areOriented(shape, shape.faces);
  if (!isJoined || !shape.faces.length || shape.faces.some((face) => misfitOf(shape, face, SEWING, LOOSEST_SPLINE))) {
    return false;
  }
  sound.add(shape);
  if (!isSolid) return true;
  const [outer, ...cavities] = adjacency.pieces(shape.faces).map((shell) => shape.volume(shell));
  return outer > 0 && cavities.every((volume) => volume < 0);
}
