/** The exact maps of walls, cylinders and cones. */
import { sweepOf } from "../brep/sweep_angle.ts";
import { sum } from "../collections.ts";
import { polar } from "../geometry/paths/path.ts";
import { offsetSurface } from "../geometry/offset.ts";
import { apexOf, type Cone, type Cylinder, invert, project } from "../geometry/surface.ts";
import { POINT } from "../geometry/tolerance.ts";
import { along, directionIn, type Frame, frameAt, scale, toLocal, TURN, unwrap, type Vec3 } from "../geometry/vec.ts";
import { anyFace, type Bend, facesOf, otherSide, type Sheet, type Wall } from "../sheet/sheet.ts";
import { closedOnItself, notDevelopable, type Piece } from "./piece.ts";

export function wallPiece({ shape, thickness }: Sheet, { id, faces, normal }: Wall): Piece {
  const corner = shape.brep.vertices[shape.adjacency.around(anyFace({ faces }))[0].start];
  const frame = frameAt(along(corner, normal, (faces.top.length ? -thickness : thickness) / 2), normal);
  return {
    id,
    faces,
    at(point) {
      const [x, y] = toLocal(frame, point);
      return [x, y];
    },
    up: () => normal,
    height: (point) => toLocal(frame, point)[2],
  };
}

/** A bend about the frame's z, from its x on. Past its two sides it runs straight on, as its walls do. */
export function rolledPiece(bend: Bend, frame: Frame, thickness: number, allowance: number): Piece {
  const { id, faces, angle, radius = 0 } = bend;
  const sense = bend.inside === "bottom" ? 1 : -1;
  const place = (point: Vec3): { turned: number; within: number; out: number; past: number; z: number } => {
    const [x, y, z] = toLocal(frame, point);
    const turned = unwrap(Math.atan2(y, x), angle / 2, TURN);
    const within = Math.min(angle, Math.max(0, turned));
    const c = Math.cos(within);
    const s = Math.sin(within);
    return { turned, within, out: x * c + y * s, past: y * c - x * s, z };
  };
  return {
    id,
    faces,
    at(point) {
      const { within, past, z } = place(point);
      return [sense * (allowance * within / angle + past), z];
    },
    up(point) {
      const { within } = place(point);
      return directionIn(frame, sense * Math.cos(within), sense * Math.sin(within), 0);
    },
    height: (point) => sense * (place(point).out - radius - thickness / 2),
    across: (point) => place(point).turned / angle,
  };
}

/** The outside of a cylindrical or conical bend, with its frame's x at the bend's start. */
function outsideOf<S extends Cylinder | Cone>({ shape }: Sheet, bend: Bend): S {
  const faces = bend.faces[otherSide(bend.inside)];
  const surface = shape.brep.faces[faces[0]].surface as S;
  if (bend.angle > TURN - POINT) {
    const winds = shape.adjacency.boundary(faces).some((loop) => {
      const turns = loop.flatMap(({ edge, reversed }) => {
        const { points } = shape.polyline(edge);
        return (reversed ? points.toReversed() : points).map((point) => invert(surface, point)[0]);
      });
      return Math.abs(sum(turns.keys(), (i) => unwrap(turns[i] - turns.at(i - 1)!, 0, TURN))) > Math.PI;
    });
    throw winds ? closedOnItself(bend) : notDevelopable(
      `${bend.id} goes more than once round its axis`,
      "Make its seam straight, along the axis.",
      facesOf(bend),
    );
  }
  const { start } = sweepOf(shape, faces);
  const { frame } = surface;
  return { ...surface, frame: frameAt(frame.origin, frame.z, directionIn(frame, Math.cos(start), Math.sin(start), 0)) };
}

export function cylinderPiece(sheet: Sheet, bend: Bend, allowance: number): Piece {
  return rolledPiece(bend, outsideOf(sheet, bend).frame, sheet.thickness, allowance);
}

/** The neutral cone, rolled out about its apex. */
export function conePiece(sheet: Sheet, bend: Bend, kFactor: number): Piece {
  const { thickness } = sheet;
  const { id, faces, angle } = bend;
  const sense = bend.inside === "bottom" ? 1 : -1;
  const outside = outsideOf<Cone>(sheet, bend);
  const neutral = offsetSurface(outside, (kFactor - 1) * thickness) as Cone;
  const apex = invert(neutral, apexOf(neutral))[1];
  const uvOf = (point: Vec3) => invert(neutral, point, [angle / 2, 0]);
  return {
    id,
    faces,
    at(point) {
      const [u, v] = uvOf(point);
      return polar([0, 0], v - apex, -sense * u * Math.sin(neutral.angle));
    },
    up: (point) => scale(project(outside, point).normal, sense),
    height: (point) => sense * (project(outside, point).height + thickness / 2),
    across: (point) => uvOf(point)[0] / angle,
  };
}
