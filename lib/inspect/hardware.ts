/**
 * Bought fasteners, by their shape alone, since names are in any language or none. Each is small, and round or hexagonal
 * about one axis. What lies on that axis, and how long the body is, tell the kinds apart.
 */
import { eulerCounts } from "../brep/euler.ts";
import type { Shape } from "../brep/shape.ts";
import { maxBy, span, sum } from "../collections.ts";
import { JOINT, SMOOTH } from "../geometry/tolerance.ts";
import { along, cross, dot, type Frame, frameAt, norm, reject, sub, toLocal, unit } from "../geometry/vec.ts";

export type HardwareKind = "nut" | "screw" | "standoff" | "stud" | "washer";

export interface Hardware {
  readonly kind: HardwareKind;
  /** About its axis, from one end. */
  readonly frame: Frame;
  readonly length: number;
  readonly diameter: number;
}

/** In millimetres and diameters: an M30's washer, a plain pin, and a long screw. */
const LARGEST = { diameter: 60, pin: 20, length: 20 };
/** The sine of the angle by which a hexagon's flat turns from the radius at its corner, and a little. */
const HEXAGON = 0.52;
/** The share of the surface that may be neither round nor hexagonal, as a drive's recess and a knurl are. */
const IRREGULAR_SHARE = 0.2;
/** A bore over the outside diameter. A ring outside this range is a disc with a hole, or a piece of tube. */
const BORE = { least: 0.18, most: 0.85 };
/** A sleeve over this many millimetres across that fills less than this share of its outline is a tube. */
const TUBE = { diameter: 12, fill: 0.5 };
/** Length over diameter. */
const LONGEST = { washer: 0.3, nut: 1.25 };
/** How many points of the surface are looked at, and the most faces that a fastener with modelled threads has. */
const SAMPLES = 200;
const MOST_FACES = 600;

export function hardwareOf(shape: Shape): Hardware | undefined {
  const axis = shape.faces.length <= MOST_FACES ? mainAxisOf(shape) : undefined;
  if (!axis) return undefined;
  const points = shape.faces.flatMap((face) => shape.mesh(face).points).map((point) => toLocal(axis, point));
  const [low, high] = span(points, ([, , z]) => z);
  const [inner, outer] = span(points, ([x, y]) => Math.hypot(x, y));
  const length = high - low;
  const diameter = 2 * outer;
  if (diameter > LARGEST.diameter || length > LARGEST.length * diameter) return undefined;

  const samples = shape.spread(SAMPLES, 2).map(({ point, normal, area }) => {
    const radius = reject(sub(point, axis.origin), axis.z);
    return { area, turn: Math.abs(dot(normal, cross(axis.z, unit(radius)))) };
  });
  const areaWhere = (test: (turn: number) => boolean): number =>
    sum(samples, ({ area, turn }) => test(turn) ? area : 0);
  // A bracket with one bend is round about that bend's axis, but lies to one side of it.
  const isCentred = [0, 1].every((k) => span(points, (point) => point[k]).every((end) => Math.abs(end) > 0.8 * outer));
  if (!isCentred || areaWhere((turn) => turn > HEXAGON) > IRREGULAR_SHARE * shape.area()) return undefined;

  const frame = { ...axis, origin: along(axis.origin, axis.z, low) };
  const isRound = areaWhere((turn) => turn > 5 * SMOOTH) < IRREGULAR_SHARE * shape.area() / 2;
  const solidOnAxis = shape.tree.castAll(
    along(along(frame.origin, frame.x, outer / 50), frame.z, -1),
    frame.z,
    length + 2,
  );
  const filled = solidOnAxis.length ? solidOnAxis.at(-1)!.distance - solidOnAxis[0].distance : 0;
  const kind = kindOf({
    slenderness: length / diameter,
    bore: filled ? 0 : inner / outer,
    filled: filled / length,
    isRound,
    diameter,
  });
  const fill = shape.volume() / (Math.PI * outer ** 2 * length);
  if (!filled && kind !== "washer" && diameter > TUBE.diameter && fill < TUBE.fill) return undefined;
  return kind && (filled || !hasOtherHoles(shape)) ? { kind, frame, length, diameter } : undefined;
}

/** `bore` is a share of the diameter, and `filled` the share of the axis that is in metal. */
function kindOf(
  { slenderness, bore, filled, isRound, diameter }: Record<"slenderness" | "bore" | "filled" | "diameter", number> & {
    isRound: boolean;
  },
): HardwareKind | undefined {
  if (bore) {
    if (bore < BORE.least || bore > BORE.most) return undefined;
    return slenderness <= LONGEST.washer && isRound ? "washer" : slenderness <= LONGEST.nut ? "nut" : "standoff";
  }
  if (slenderness < 2 * LONGEST.washer || isRound && diameter > LARGEST.pin) return undefined;
  // A drive's recess is shallow, and a thread's is deep.
  if (filled < 0.6) return "standoff";
  return isRound && filled > 0.98 ? "stud" : "screw";
}

/** A flange with a circle of bolt holes is cut, not bought. */
function hasOtherHoles(shape: Shape): boolean {
  return eulerCounts(shape.adjacency, shape.faces).characteristic < 0;
}

/** The axis that the most area of cylinders and cones shares. */
function mainAxisOf(shape: Shape): Frame | undefined {
  const turned = shape.faces.flatMap((face) => {
    const { surface } = shape.brep.faces[face];
    return surface.kind === "cylinder" || surface.kind === "cone"
      ? [{ frame: surface.frame, area: shape.area(face) }]
      : [];
  });
  const isCoaxial = (a: Frame, b: Frame): boolean =>
    norm(cross(a.z, b.z)) < SMOOTH && norm(reject(sub(a.origin, b.origin), a.z)) < JOINT;
  const main = maxBy(turned, ({ frame }) => sum(turned, (other) => isCoaxial(frame, other.frame) ? other.area : 0));
  return main && frameAt(main.frame.origin, main.frame.z);
}
