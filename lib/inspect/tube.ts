/**
 * Stock that is sawn or laser-cut to length: tubes, angles, channels and bars. A section is guessed from the faces that run
 * along an axis, and is accepted only if nearly all of those lie on it. Every other face belongs to a cut.
 */
import type { Sample, Shape } from "../brep/shape.ts";
import { commonest, maxBy, range, span, sum, unique } from "../collections.ts";
import { sameSurface } from "../geometry/surface.ts";
import { JOINT, SMOOTH, THICKNESS_SHARE } from "../geometry/tolerance.ts";
import {
  angleBetween,
  cross,
  degrees,
  directionIn,
  dot,
  type Frame,
  frameAt,
  negate,
  norm,
  pointIn,
  toLocal,
  TURN,
  unwrap,
  type Vec3,
  ZERO,
} from "../geometry/vec.ts";

export const TUBE_SHAPES = [
  "round",
  "square",
  "rectangular",
  "angle",
  "channel",
  "flat",
  "roundBar",
  "squareBar",
] as const;

export interface TubeEntry {
  readonly shape: typeof TUBE_SHAPES[number];
  /** The outside diameter, or the two outside sizes: the larger first, and of a channel its web. */
  readonly section: readonly number[];
  /** Null for a bar. */
  readonly wall: number | null;
  /** To saw it to, over its longest points. */
  readonly length: number;
  /** In degrees from square. An end that is not one plane has null. */
  readonly endAngles: readonly (number | null)[];
  /** Both ends and every opening. */
  readonly cuts: number;
  /** Along a tube's outside, and along the middle of any other section. */
  readonly cutLength: number;
}

/** A tube, with what a template needs. */
export interface TubeFound {
  readonly tube: TubeEntry;
  /** From the middle of its section's box, along its axis. */
  readonly frame: Frame;
  readonly half: readonly [number, number];
  /** The radius of its outside corners. */
  readonly corner: number;
  readonly outside: readonly number[];
}

interface Guess extends Pick<TubeEntry, "shape" | "section" | "wall">, Pick<TubeFound, "frame" | "half" | "corner"> {
  /** Where a sample of a face along the axis lies, if that is on the section. */
  sideOf(sample: Sample): "outside" | "inside" | undefined;
}

/** The least length in sizes of the section: of a tube, and of anything else. */
const SLENDER = { tube: 0.5, other: 3 };
/** The share of the area along the axis that must lie on the section. */
const ON_SECTION = 0.9;
/** The least share of the stock that is left after cutting. */
const LEAST_LEFT = 0.45;
/** A side of the section's box has a wall if faces cover this share of it. */
const COVERED = 0.4;
/** A flat bar is at most this wide, in millimetres and in thicknesses. Wider ones are cut from sheet. */
const WIDEST_FLAT = { length: 200, thicknesses: 20 };
/** A rolled angle or channel has legs of at most this many walls. */
const LONGEST_LEG = 16;
/** A tube is at most this many walls across. */
const WIDEST_TUBE = 100;
/** In walls: how far a root fillet or a tapered flange strays from the plain section. */
const FILLET = 1;
const SAMPLES = { all: 400, least: 3 };

export const isHollow = ({ shape }: Pick<TubeEntry, "shape">): boolean =>
  shape === "round" || shape === "square" || shape === "rectangular";

export function tubeOf(shape: Shape): TubeFound | undefined {
  const samples = shape.spread(SAMPLES.all, SAMPLES.least);
  for (const axis of axesOf(shape)) {
    const across = new Set(
      samples.filter(({ normal }) => Math.abs(dot(normal, axis)) > SMOOTH).map(({ face }) => face),
    );
    const lengthwise = samples.filter(({ face }) => !across.has(face));
    if (sum(lengthwise, ({ area }) => area) < shape.area() / 2) continue;
    const guess = roundGuess(shape, lengthwise) ?? boxGuess(shape, axis, lengthwise);
    const found = guess && hasClearBore(guess, samples) ? measured(shape, guess, lengthwise) : undefined;
    if (found) return found;
  }
  return undefined;
}

/** The directions with the most length of straight edge. A short tube's is not the first. */
function axesOf({ brep, length }: Shape): Vec3[] {
  const totals: { axis: Vec3; length: number }[] = [];
  brep.edges.forEach(({ curve }, edge) => {
    if (curve.kind !== "line") return;
    const known = totals.find(({ axis }) => norm(cross(axis, curve.direction)) < SMOOTH / 10);
    if (known) known.length += length(edge);
    else if (totals.length < 50) totals.push({ axis: curve.direction, length: length(edge) });
  });
  return totals.sort((a, b) => b.length - a.length).slice(0, 3).map(({ axis }) => axis);
}

function roundGuess(shape: Shape, lengthwise: readonly Sample[]): Guess | undefined {
  const faces = unique(lengthwise.map(({ face }) => face));
  const outer = shape.brep
    .faces[
      maxBy(
        faces.filter((face) => !shape.brep.faces[face].reversed || shape.brep.faces[face].surface.kind !== "cylinder"),
        (face) => shape.area(face),
      ) ?? faces[0]
    ].surface;
  if (outer.kind !== "cylinder") return undefined;
  const { frame, radius } = outer;
  const radiusOf = ({ point }: Sample): number => Math.hypot(...toLocal(frame, point).slice(0, 2));
  const bore = commonest(
    lengthwise.filter((each) => radiusOf(each) < radius - JOINT).map((each) => ({
      value: radiusOf(each),
      weight: each.area,
    })),
    1e-4,
  );
  const sideOf = (sample: Sample) =>
    Math.abs(radiusOf(sample) - radius) < JOINT
      ? "outside" as const
      : bore && Math.abs(radiusOf(sample) - bore) < JOINT
      ? "inside" as const
      : undefined;
  const isBored = sum(lengthwise, (each) => sideOf(each) === "inside" ? each.area : 0) >
    COVERED * sum(lengthwise, (each) => sideOf(each) === "outside" ? each.area : 0) * (bore ?? 0) / radius;
  const wall = bore && isBored ? radius - bore : null;
  return {
    shape: wall ? "round" : "roundBar",
    section: [2 * radius],
    wall,
    frame,
    half: [radius, radius],
    corner: radius,
    sideOf,
  };
}

function boxGuess(shape: Shape, axis: Vec3, lengthwise: readonly Sample[]): Guess | undefined {
  const flat = maxBy(
    lengthwise.filter(({ face }) => shape.brep.faces[face].surface.kind === "plane"),
    ({ face }) => shape.area(face),
  );
  if (!flat) return undefined;
  const turned = frameAt(ZERO, axis, flat.normal);
  const points = shape.faces.flatMap((face) => shape.extremes(face)).map((point) => toLocal(turned, point));
  const [xs, ys, zs] = range(3).map((k) => span(points, (point) => point[k]));
  const frame = { ...turned, origin: pointIn(turned, (xs[0] + xs[1]) / 2, (ys[0] + ys[1]) / 2, 0) };
  const half = [(xs[1] - xs[0]) / 2, (ys[1] - ys[0]) / 2] as const;
  const sides = range(4).map((i) => {
    const out = directionIn(frame, [1, 0, -1, 0][i], [0, 1, 0, -1][i], 0);
    const depthOf = ({ point }: Sample): number => half[i % 2] - dot(directionIn(frame, ...toLocal(frame, point)), out);
    const own = lengthwise.filter((each) => depthOf(each) < JOINT && dot(each.normal, out) > 1 - SMOOTH ** 2);
    const depths = own.flatMap(({ point }) =>
      shape.tree.cast(point, negate(out), Infinity, (hit) => hit.distance > JOINT)?.distance ?? []
    ).sort((a, b) => a - b);
    const ends = span(
      unique(own.map(({ face }) => face)).flatMap((face) => shape.extremes(face)),
      (point) => toLocal(frame, point)[2],
    );
    const isCovered = sum(own, ({ area }) => area) > COVERED * 2 * half[1 - i % 2] * (ends[1] - ends[0]) &&
      own.length > 0;
    const depth = depths[depths.length >> 1];
    return { out, depthOf, isCovered, depth, across: 2 * half[1 - i % 2], isWall: isCovered && depth < half[i % 2] };
  });
  const walls = sides.filter(({ isWall }) => isWall);
  const [large, small] = half.map((each) => 2 * each).sort((a, b) => b - a);
  const isSquare = large - small < JOINT;
  const corner = Math.max(
    0,
    ...unique(lengthwise.map(({ face }) => face)).flatMap((face) => {
      const { surface, reversed } = shape.brep.faces[face];
      const isAtCorner = surface.kind === "cylinder" && !reversed &&
        range(2).every((k) =>
          Math.abs(half[k] - Math.abs(toLocal(frame, surface.frame.origin)[k]) - surface.radius) < JOINT
        );
      return isAtCorner ? [surface.radius] : [];
    }),
  );
  const wall = walls.length ? span(walls, ({ depth }) => depth)[0] : null;
  const sideOf = (sample: Sample) => {
    const [x, y] = toLocal(frame, sample.point).map((each, k) => Math.abs(each) - (half[k] ?? 0) + corner);
    const offBox = Math.abs(corner - (x > 0 && y > 0 ? Math.hypot(x, y) : Math.max(x, y)));
    if (offBox < JOINT) return "outside" as const;
    const isInWall = walls.some(({ depthOf, depth, out }) =>
      depthOf(sample) < depth * (1 + FILLET) + corner && (dot(sample.normal, out) < -SMOOTH)
    );
    return isInWall ? "inside" as const : undefined;
  };
  const common = { wall, frame, half, corner, sideOf, section: [large, small] };
  if (!wall) {
    const isBar = sides.every(({ isCovered }) => isCovered) &&
      large <= Math.min(WIDEST_FLAT.length, WIDEST_FLAT.thicknesses * small);
    return isBar && zs[1] > zs[0] ? { ...common, shape: isSquare ? "squareBar" : "flat" } : undefined;
  }
  if (walls.length === 4) {
    return walls.every(({ depth }) => depth < wall * (1 + THICKNESS_SHARE))
      ? { ...common, shape: isSquare ? "square" : "rectangular" }
      : undefined;
  }
  // A bent sheet has a round heel, and a rolled section a sharp one.
  if (corner >= wall * (1 - THICKNESS_SHARE)) return undefined;
  const web = walls.find((_, i) =>
    walls.every((other, k) => k === i || Math.abs(dot(other.out, walls[i].out)) < SMOOTH)
  );
  if (!web || walls.length < 2) return undefined;
  const section = walls.length === 3 ? [web.across, large + small - web.across] : common.section;
  return section[walls.length - 2] <= LONGEST_LEG * wall
    ? { ...common, section, shape: walls.length === 3 ? "channel" : "angle" }
    : undefined;
}

/** Nothing can be sawn from a tube that reaches into its bore, as a cup's bottom does. */
function hasClearBore(guess: Guess, samples: readonly Sample[]): boolean {
  const { frame, half, wall, shape } = guess;
  return !isHollow(guess) || samples.every(({ point }) => {
    const [x, y] = toLocal(frame, point).map(Math.abs);
    const depth = shape === "round" ? half[0] - Math.hypot(x, y) : Math.min(half[0] - x, half[1] - y) - guess.corner;
    return depth <= wall! * (1 + FILLET);
  });
}

function measured(shape: Shape, guess: Guess, lengthwise: readonly Sample[]): TubeFound | undefined {
  const { frame, half, corner, wall, section, sideOf } = guess;
  const { adjacency } = shape;
  const heightsOf = (faces: readonly number[]): [number, number] =>
    span(faces.flatMap((face) => shape.mesh(face).points), (point) => toLocal(frame, point)[2]);
  const [low, high] = heightsOf(shape.faces);
  const length = high - low;
  const byFace = [...Map.groupBy(lengthwise, ({ face }) => face)];
  const facesOn = (side: string): number[] =>
    byFace.filter(([, own]) => own.every((each) => sideOf(each) === side)).map(([face]) => face);
  const outside = facesOn("outside");
  const stock = new Set([...outside, ...facesOn("inside")]);
  const closed = isHollow(guess);
  const perimeter = closed && section.length === 1 ? Math.PI * section[0] : 4 * (half[0] + half[1]);
  const reach = span(
    shape.faces.flatMap((face) => shape.mesh(face).points),
    (point) => Math.hypot(...toLocal(frame, point).slice(0, 2)),
  )[1];
  const isStock = length >= (closed ? SLENDER.tube : SLENDER.other) * section[0] - JOINT &&
    reach <= (section.length === 1 ? half[0] : Math.hypot(...half)) + JOINT &&
    shape.area(stock) >= ON_SECTION * shape.area(byFace.map(([face]) => face)) &&
    (!closed ||
      section[0] <= WIDEST_TUBE * wall! && shape.area(outside) >= LEAST_LEFT * perimeter * length &&
        goesRound(shape, frame, outside));
  if (!isStock) return undefined;

  const cuts = adjacency.pieces(shape.faces.filter((face) => !stock.has(face)));
  const endAngles = [low, high].map((end) => {
    const faces = cuts.filter((each) => heightsOf(each).some((height) => Math.abs(height - end) < JOINT)).flat();
    const surfaces = faces.map((face) => shape.brep.faces[face].surface);
    const [first] = surfaces;
    if (first?.kind !== "plane" || !surfaces.every((surface) => sameSurface(surface, first))) return null;
    return 90 - Math.abs(90 - degrees(angleBetween(first.frame.z, frame.z)));
  });
  const measuredOn = closed ? new Set(outside) : stock;
  const edges = cuts.flat().flatMap((face) => adjacency.around(face)).filter(({ twin }) => measuredOn.has(twin.face));
  const cutLength = sum(edges, ({ edge }) => shape.length(edge)) / (closed ? 1 : 2);
  return {
    tube: { shape: guess.shape, section, wall, length, endAngles, cuts: cuts.length, cutLength },
    frame,
    half,
    corner,
    outside,
  };
}

/** Whether the outside is one closed band, as a rolled sheet with a seam is not: two of its loops wind round the axis. */
function goesRound(shape: Shape, frame: Frame, outside: readonly number[]): boolean {
  return shape.adjacency.boundary(outside).filter((loop) => {
    const bearings = loop.flatMap((use) => range(8).map((i) => toLocal(frame, shape.along(use, i / 8).point))).map((
      [x, y],
    ) => Math.atan2(y, x));
    return Math.abs(sum(bearings.keys(), (i) => unwrap(bearings[i] - bearings.at(i - 1)!, 0, TURN))) > Math.PI;
  }).length === 2;
}
