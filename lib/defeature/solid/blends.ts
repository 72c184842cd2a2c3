/**
 * Finds rounds and chamfers, and chains them, after S. Venkataraman and M. Sohoni. A blend has two long edges, its springs,
 * on the faces that it joins. Its other edges are short, and lead on to the next blend of its chain or to a corner patch.
 */
import type { Use } from "../../brep/adjacency.ts";
import type { Blend } from "../../brep/collapse.ts";
import type { Shape } from "../../brep/shape.ts";
import { components, maxBy, pairsOf, span, sum } from "../../collections.ts";
import { SAME } from "../../geometry/tolerance.ts";
import { angleBetween, distance, dot, negate, radians } from "../../geometry/vec.ts";
import type { GaugedSolid, SolidFind } from "./find.ts";

interface Strip {
  readonly face: number;
  readonly type: "round" | "chamfer";
  readonly springs: readonly [Use, Use];
  readonly width: number;
  /** The angle between the faces that it joins. */
  readonly turn: number;
}

const MOST_EDGES = 6;
/** Faces that turn less or more than this meet too far from the blend, as the skins at a full round never do. */
const TURN = { least: radians(10), most: radians(135) };
/** The least angle between a chamfer and each of its faces. */
const LEAST_CREASE = radians(12);
/** In thicknesses. A wider slope is a wall. */
const MOST_CHAMFER_WIDTH = 2;
/** In its own areas, how large the larger face beside a chamfer is. */
const LEAST_SUPPORT_AREA = 3;
/** A face is a blend only if it is this many times as sharply curved as a face that it joins. */
const SHARPER = 1.3;
/** The cosine within which a wall's far skin follows a blend, which is then a bend of that wall. */
const FOLLOWING = Math.cos(radians(8));
const BEND_SAMPLES = 8;
/** Ribs and bosses may stand on the rest of a bend. */
const LEAST_FOLLOWED = 0.6;
/** The outside of a bend may be this many times as large as its inside. */
const BEND_AREA_RATIO = 12;

export function findBlendChains(solid: GaugedSolid): SolidFind[] {
  const { shape } = solid;
  const candidates = new Map(
    shape.faces.flatMap((face) => stripOf(solid, face) ?? []).map((each) => [each.face, each]),
  );
  const strips = new Map([...candidates].filter(([, strip]) => !yields(strip, candidates) && !isBend(shape, strip)));
  const endsAt = (use: Use): boolean => strips.get(use.face)?.springs.includes(use) === false;
  const corners = new Set(shape.faces.filter((face) => !strips.has(face) && isCornerPatch(shape, face, endsAt)));
  const links = (use: Use): boolean => endsAt(use) || corners.has(use.face);
  const chains = components(
    [...strips.keys(), ...corners],
    (face) => shape.adjacency.around(face).filter((use) => links(use) && links(use.twin)).map(({ twin }) => twin.face),
  );
  return chains.map((faces) => {
    const own = faces.flatMap((face) => strips.get(face) ?? []);
    const blends = faces.map((face): Blend => {
      const springs = strips.get(face)?.springs;
      return { face, supports: springs ? [springs[0].twin.face, springs[1].twin.face] : [] };
    });
    return {
      type: own[0].type,
      faces,
      removal: { by: "collapse", blends },
      measure: {
        area: 0,
        extent: span(own, ({ width }) => width)[1],
        roughVolume: sum(own, (strip) => shape.area(strip.face) * meanDepthOf(strip)),
      },
    };
  });
}

/** From the blend to the sharp edge. A chamfer's section is a triangle, and a round's about two fifths of that. */
const meanDepthOf = ({ type, width, turn }: Strip): number =>
  (type === "round" ? 0.4 : 1) * width * Math.tan(turn / 2) / 4;

const curvatureOf = ({ turn, width }: Strip): number => turn / width;

/** The face as a blend between the two edges across which it turns most sharply. */
function stripOf(solid: GaugedSolid, face: number): Strip | undefined {
  const { shape, regions } = solid;
  const uses = shape.adjacency.around(face);
  if (shape.adjacency.loops[face].length > 1 || uses.length > MOST_EDGES) return undefined;
  const outward = uses.filter(({ twin }) => regions.of[twin.face] !== regions.of[face]);
  const opposite = pairsOf(outward).filter(([a, b]) =>
    a.next !== b && b.next !== a && regions.of[a.twin.face] !== regions.of[b.twin.face]
  );
  return maxBy(opposite.flatMap((springs) => stripBetween(solid, springs) ?? []), curvatureOf);
}

function stripBetween({ shape, thickness }: GaugedSolid, springs: readonly [Use, Use]): Strip | undefined {
  const { face } = springs[0];
  const [first, second] = springs.map((use) => shape.crease(use));
  if (first.kind !== second.kind) return undefined;
  const middles = springs.map((use) => shape.along(use, 0.5).point);
  const [a, b] = springs.map((use, i) => shape.normal(use.twin.face, middles[i]));
  const turn = angleBetween(a, b);
  const width = distance(middles[0], middles[1]);
  if (turn < TURN.least || turn > TURN.most || width < SAME) return undefined;
  if (first.kind === "smooth") return { face, type: "round", springs, width, turn };
  // The springs of a chamfer turn the same way by the whole angle between its faces, and one of those is far larger than it is.
  const isChamfer = Math.min(first.angle, second.angle) > LEAST_CREASE &&
    Math.abs(first.angle + second.angle - turn) < LEAST_CREASE && width <= MOST_CHAMFER_WIDTH * thickness &&
    span(springs, ({ twin }) => shape.area(twin.face))[1] > LEAST_SUPPORT_AREA * shape.area(face);
  return isChamfer ? { face, type: "chamfer", springs, width, turn } : undefined;
}

/** Whether the strip lies side by side with one that is about as sharply curved, or more so, and so is its support. */
function yields(strip: Strip, others: ReadonlyMap<number, Strip>): boolean {
  return strip.springs.some(({ twin }) => {
    const other = others.get(twin.face);
    return other?.springs.includes(twin) && SHARPER * curvatureOf(other) > curvatureOf(strip);
  });
}

/** Where the wall's other skin turns with it, a round or chamfer is the shape of the part. */
function isBend(shape: Shape, { face }: Strip): boolean {
  const followed = shape.samples(face, BEND_SAMPLES).filter(({ point, normal }) => {
    const inward = negate(normal);
    const exit = shape.tree.cast(point, inward, Infinity, (hit) => hit.owner !== face && dot(hit.normal, inward) > 0);
    return exit && dot(shape.normal(exit.owner, exit.point), inward) > FOLLOWING &&
      shape.area(exit.owner) < BEND_AREA_RATIO * shape.area(face);
  });
  return followed.length > LEAST_FOLLOWED * BEND_SAMPLES;
}

/** A face that has only the ends of three or more blends round it. */
function isCornerPatch(shape: Shape, face: number, endsAt: (use: Use) => boolean): boolean {
  const uses = shape.adjacency.around(face).filter(({ twin }) => twin.face !== face);
  return uses.length >= 3 && uses.length <= MOST_EDGES && uses.every(({ twin }) => endsAt(twin));
}
