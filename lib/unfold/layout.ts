/** Lays the walls and bends side by side in one plane, by a walk over their joints. */
import { maxBy, pairsOf, span, sum, unique } from "../collections.ts";
import { bestMotion } from "../geometry/paths/motion.ts";
import { gap } from "../geometry/paths/path.ts";
import { JOINT, KINK } from "../geometry/tolerance.ts";
import { distance, type Vec3 } from "../geometry/vec.ts";
import { orRefusal, Refusal } from "../refusal.ts";
import { type Bend, facesOf, type Feature, type Sheet, SIDES } from "../sheet/sheet.ts";
import { conePiece, cylinderPiece, wallPiece } from "./charts.ts";
import type { Contact } from "./contacts.ts";
import { withCrossBreaks } from "./cross_breaks.ts";
import { cornerPiece } from "./corner.ts";
import type { UnfoldRule } from "./flat.ts";
import { keyOf, notDevelopable, type Piece } from "./piece.ts";
import { ruledPiece } from "./ruled.ts";

/** Points that two pieces share. */
interface Joint {
  readonly ends: readonly [string, string];
  readonly points: Vec3[];
  length: number;
}

/** The share of the thickness by which a twisted bend's rulings may differ between its skin and its neutral layer. */
const TWIST_SLACK = 0.1;
const DRAWN = "It must be pressed or drawn, not bent. Model a relief or a rip there.";

function bendPiece(sheet: Sheet, bend: Bend, rule: UnfoldRule): Piece {
  const { kFactor, allowance: given } = rule.widthOf(bend);
  const allowance = given ?? bend.angle * kFactor * sheet.thickness;
  if (bend.kind === "cone") return conePiece(sheet, bend, kFactor);
  if (bend.kind === "lofted") return ruledPiece(sheet, bend, kFactor, rule);
  if (bend.kind === "cylinder") return cylinderPiece(sheet, bend, allowance);
  const insideOf = (id: string): readonly number[] =>
    [...sheet.walls, ...sheet.bends].find((each) => each.id === id)!.faces[bend.inside];
  return cornerPiece(sheet, bend, allowance, insideOf);
}

function findJoints({ shape, sideOf, bends }: Sheet, pieces: readonly Piece[], contacts: readonly Contact[]): Joint[] {
  const touching = new Set(contacts.map(keyOf));
  const joints = new Map<string, Joint>();
  const add = (ends: Joint["ends"], points: readonly Vec3[], length: number): void => {
    const joint = joints.get(keyOf(ends)) ?? { ends, points: [], length: 0 };
    joint.points.push(...points);
    joint.length += length;
    joints.set(keyOf(ends), joint);
  };
  // Walls touch where a bend has no face on one skin, but it is the bend that joins them.
  const cornered = new Set(
    bends.filter(({ faces }) => !faces.top.length || !faces.bottom.length)
      .flatMap(({ joins }) => pairsOf(joins).map(keyOf)),
  );
  for (const { id, seats = [] } of pieces) {
    for (const seat of seats) {
      add(
        [id, seat.id],
        seat.points,
        sum(seat.points.keys(), (i) => distance(seat.points[i], seat.points[i ^ 1])),
      );
    }
  }
  const owner = new Map(
    pieces.flatMap((piece) => piece.seats ? [] : facesOf(piece).map((face) => [face, piece.id] as const)),
  );
  for (const [use] of shape.adjacency.uses) {
    const a = use && owner.get(use.face);
    const b = use && owner.get(use.twin.face);
    if (!a || !b || a === b || sideOf[use.face] !== sideOf[use.twin.face] || cornered.has(keyOf([a, b]))) continue;
    const { kind, angle } = shape.crease(use);
    const isStraight = shape.brep.edges[use.edge].curve.kind === "line";
    if (kind !== "smooth" && !isStraight && !touching.has(keyOf([a, b]))) {
      throw notDevelopable(`${a} and ${b} meet in a curved corner`, DRAWN, [use.face, use.twin.face]);
    }
    if (kind === "smooth" || (kind === "concave" && angle < KINK)) {
      add(
        [a, b],
        [0, 0.3, 0.6, 1].map((share) => shape.along(use, share).point),
        shape.length(use.edge),
      );
    }
  }
  return [...joints.values()];
}

/** The sheet's walls and bends, each with its map into one flat. Refuses a sheet that has no such flat. */
export function layOut(sheet: Sheet, rule: UnfoldRule, contacts: readonly Contact[]): Piece[] {
  const { shape, sideOf } = sheet;
  const drawn = sheet.features.filter(({ type, rank }) => type === "form" && rank === "primary");
  const isInland = ({ faces }: Feature): boolean =>
    faces.every((face) => shape.adjacency.neighbours(face).every((other) => sideOf[other]));
  if (!(sheet.walls.length + sheet.bends.length)) {
    const faces = SIDES.flatMap((side) => sheet.skins[side]);
    throw notDevelopable(`${drawn[0]?.id ?? "it"} is curved both ways`, DRAWN, faces);
  }
  // A dome that the sheet closes round is only a form, if the rest lies flat in spite of it.
  const pieces = drawn.every(isInland) ? orRefusal(() => joinUp(sheet, rule, contacts)) : undefined;
  if (pieces && !(pieces instanceof Refusal)) return pieces;
  if (!drawn.length) throw pieces;
  const [{ id, faces }] = drawn;
  if (faces.some((face) => sideOf[face] && shape.brep.faces[face].surface.kind === "plane")) {
    throw notDevelopable(
      `a flange is bent out of ${id}, whose metal is stretched`,
      "Model the flange on a flat wall.",
      faces,
    );
  }
  throw notDevelopable(`${id} is curved both ways`, DRAWN, drawn.flatMap(({ faces }) => faces));
}

function joinUp(sheet: Sheet, rule: UnfoldRule, contacts: readonly Contact[]): Piece[] {
  const pieces = withCrossBreaks(sheet, [
    ...sheet.walls.map((wall) => wallPiece(sheet, wall)),
    ...sheet.bends.map((bend) => bendPiece(sheet, bend, rule)),
  ]);
  const loose = new Map(pieces.map((piece) => [piece.id, piece]));
  const joints = findJoints(sheet, pieces, contacts);
  const root = maxBy(pieces, (piece) => sheet.shape.area(facesOf(piece)))!;
  const placed = new Map([[root.id, root]]);
  const parentOf = new Map<string, string>();
  const walked = new Set<Joint>();
  const at = Map.groupBy(joints.flatMap((joint) => joint.ends.map((id) => ({ id, joint }))), ({ id }) => id);

  // The longest joints go first, as they fix a piece best. The joints that are left over are then the best rips.
  for (const front = new Set(at.get(root.id)?.map(({ joint }) => joint)); front.size;) {
    const joint = maxBy(front, ({ length }) => length)!;
    const { ends, points } = joint;
    front.delete(joint);
    const [known, next] = placed.has(ends[0]) ? ends : [ends[1], ends[0]];
    const piece = loose.get(next)!;
    if (placed.has(next)) continue;
    const move = bestMotion(points.map(piece.at), points.map(placed.get(known)!.at));
    placed.set(next, { ...piece, at: (point) => move(piece.at(point)) });
    parentOf.set(next, known);
    walked.add(joint);
    for (const each of at.get(next)!) front.add(each.joint);
  }
  const apart = pieces.filter(({ id }) => !placed.has(id));
  if (apart.length) {
    throw notDevelopable(`no wall or bend joins ${apart[0].id} to the rest`, DRAWN, apart.flatMap(facesOf));
  }

  const missOf = ({ ends, points }: Joint): number => {
    const [a, b] = ends.map((id) => placed.get(id)!);
    const twisted = a.strain !== undefined || b.strain !== undefined;
    return span(points, (point) => gap(a.at(point), b.at(point)))[1] - (twisted ? TWIST_SLACK * sheet.thickness : 0);
  };
  const broken = joints.filter((joint) => !(missOf(joint) <= JOINT));
  const curved = broken.find((joint) => walked.has(joint));
  if (curved) {
    throw notDevelopable(
      `${curved.ends.join(" and ")} meet along a curve`,
      DRAWN,
      curved.ends.flatMap((id) => facesOf(loose.get(id)!)),
    );
  }
  if (broken.length) {
    throw closedProfile(
      sheet,
      broken.map(({ ends }) => ringThrough(ends, parentOf)),
      loose,
      missOf(broken[0]),
    );
  }
  return pieces.map(({ id }) => placed.get(id)!);
}

/** The pieces on the ring that a joint closes, the joint's own two first. */
function ringThrough(ends: Joint["ends"], parentOf: ReadonlyMap<string, string>): string[] {
  const [a, b] = ends.map((id) => {
    const chain = [id];
    for (const each of chain) if (parentOf.has(each)) chain.push(parentOf.get(each)!);
    return chain;
  });
  const fork = a.find((id) => b.includes(id))!;
  return unique([...ends, ...a.slice(0, a.indexOf(fork) + 1), ...b.slice(0, b.indexOf(fork))]);
}

function closedProfile(
  sheet: Sheet,
  rings: readonly string[][],
  pieces: ReadonlyMap<string, Piece>,
  miss: number,
): Refusal {
  const choices = rings.map((ring) => ring.filter((id) => sheet.bends.some((bend) => bend.id === id)));
  const inOrder = (ids: readonly string[]): string[] =>
    sheet.bends.map(({ id }) => id).filter((id) => ids.includes(id));
  const bends = inOrder(rings.length === 1 ? choices[0] : choices.map(([first]) => first));
  const cause = miss < sheet.thickness
    ? `bends between the same walls differ in the flat by ${miss.toFixed(2)} mm. Give them one radius and bend rule`
    : "its profile is closed on itself";
  const remedy = rings.length === 1
    ? `A rip at any one of ${bends.join(", ")}`
    : `A rip at each of ${bends.join(", ")}`;
  return new Refusal("closedProfile", `The part cannot be unfolded: ${cause}. ${remedy} would open it.`, {
    faces: unique(rings.flat()).flatMap((id) => facesOf(pieces.get(id)!)).sort((a, b) => a - b),
    bends,
  });
}
