import { cyclic, range, sum, unique } from "../../collections.ts";
import { PARALLEL, SAME, SMOOTH } from "../../geometry/tolerance.ts";
import { along, angleBetween, cross, distance, dot, sub, type Vec3 } from "../../geometry/vec.ts";
import type { Removal, Skins } from "../sheet.ts";
import { FILL, type Find } from "./find.ts";
import { cutBeside, rimPath, type RimStretch, turnBetween } from "./rim_path.ts";

/** A notch or relief has no more sides than this. */
const MOST_SIDES = 12;
/** In thicknesses: the widest bend relief, and the longest way round a corner relief. */
const RELIEF = { width: 5, length: 20 };
const DEGREE = Math.PI / 180;

const FUSES: Removal = { by: "nothing", reason: "filling it would fuse the bend with the material beside it" };

/** Reliefs, notches, corner rounds and corner chamfers among the `rim` faces. */
export function findRimFeatures(skins: Skins, rim: ReadonlySet<number>): Find[] {
  return skins.shape.adjacency.boundary(skins.skins.bottom).filter((loop) =>
    loop.some((use) => rim.has(cutBeside(skins, use)))
  )
    .flatMap((loop) => {
      const path = rimPath(skins, loop);
      const at = (i: number): RimStretch => cyclic(path, i);
      // A face that also ends a bend or another wall is no feature's own.
      const uses = Map.groupBy(path.flatMap(({ faces }) => faces), (face) => face);
      const own = (stretches: readonly RimStretch[]): number[] =>
        unique(stretches.flatMap(({ faces }) => faces)).filter((face) => rim.has(face) && uses.get(face)!.length === 1);
      const finds: Find[] = [];
      const taken = new Set<number>();
      const take = (find: Find): void => {
        if (!find.faces.length || find.faces.some((face) => taken.has(face))) return;
        finds.push(find);
        for (const face of find.faces) taken.add(face);
      };

      for (const type of ["cornerRelief", "bendRelief"] as const) {
        for (const i of range(path.length).filter((i) => !at(i).onWall)) {
          for (const way of [1, -1]) {
            take({ type, faces: own(reliefBeside(type, at, i, way, skins.thickness)), removal: FUSES });
          }
        }
      }
      const whole = (stretches: readonly RimStretch[]): boolean =>
        own(stretches).length === sum(stretches, ({ faces }) => faces.length);
      const rounds = range(path.length).flatMap((i) => whole([at(i)]) ? cornerAt("round", at, i) : []);
      const longest = (i: number): number => Math.max(at(i - 1).length, at(i + 1).length);
      const cut = new Set<RimStretch>();
      // The tip between two chamfers looks like one too, so those beside the longest sides go first.
      const chamfers = range(path.length).sort((a, b) => longest(b) - longest(a)).flatMap((i) => {
        const found = whole([at(i)]) && !cut.has(at(i - 1)) && !cut.has(at(i + 1)) ? cornerAt("chamfer", at, i) : [];
        if (found.length) cut.add(at(i));
        return found;
      });
      const corners = [...rounds, ...chamfers];
      const notches = range(path.length).map((i) => notchAfter(at, i, path.length));
      for (const sides of notches.filter(whole).sort((a, b) => b.length - a.length)) {
        const faces = own(sides);
        take({
          type: "notch",
          faces,
          removal: FILL,
          children: corners.filter((corner) => faces.includes(corner.faces[0])),
        });
      }
      corners.forEach(take);
      return finds;
    });
}

type Path = (index: number) => RimStretch;

function kinkBefore(at: Path, i: number): number {
  return turnBetween(at(i - 1).endTangent, at(i).startTangent, at(i).normal);
}

/** Stretch `i` as a round or chamfer between two straight sides of one wall. */
function cornerAt(type: "round" | "chamfer", at: Path, i: number): Find[] {
  const before = at(i - 1);
  const own = at(i);
  const after = at(i + 1);
  const kinks = [kinkBefore(at, i), kinkBefore(at, i + 1)];
  if (own.faces.length > 1 || [before, after].some(({ kind, host }) => kind !== "straight" || host !== own.host)) {
    return [];
  }
  const fits = type === "round"
    ? own.kind === "arc" && kinks.every((kink) => Math.abs(kink) < SMOOTH) && Math.abs(own.sweep) > 5 * DEGREE &&
      Math.abs(own.sweep) < 150 * DEGREE
    : own.kind === "straight" && kinks.every((kink) => kink > 10 * DEGREE) &&
      Math.abs(kinks[0] + kinks[1] - 90 * DEGREE) < 30 * DEGREE &&
      own.length < Math.max(before.length, after.length) / 2;
  if (!fits) return [];
  const side = cross(after.startTangent, own.normal);
  const corner = along(own.start, before.endTangent, dot(sub(own.end, own.start), side) / dot(before.endTangent, side));
  const blends = [{ face: own.faces[0], supports: [before.faces[before.faces.length - 1], after.faces[0]] as const }];
  return [{ type, faces: own.faces, corner, removal: { by: "collapse", blends } }];
}

/** The sides of a bite out of the wall between stretch `i` and a later one on the same line. */
function notchAfter(at: Path, i: number, count: number): RimStretch[] {
  const lip = at(i);
  const inward = cross(lip.normal, lip.endTangent);
  const depth = (point: Vec3): number => dot(sub(point, lip.end), inward);
  const sides: RimStretch[] = [];
  for (let j = i + 1; lip.kind === "straight" && j < i + Math.min(count, MOST_SIDES + 2); j++) {
    const next = at(j);
    if (next.host !== lip.host || next.points.some((point) => depth(point) < -SAME)) break;
    if (
      next.kind === "straight" && depth(next.start) < SAME && angleBetween(next.startTangent, lip.endTangent) < PARALLEL
    ) {
      return dot(sub(next.start, lip.end), lip.endTangent) > 0 ? sides : [];
    }
    sides.push(next);
  }
  return [];
}

/** The sides of the relief that starts at the end of a bend, stretch `i`, and goes `way` along the outline. */
function reliefBeside(
  type: "bendRelief" | "cornerRelief",
  at: Path,
  i: number,
  way: number,
  thickness: number,
): RimStretch[] {
  const root = way > 0 ? at(i).end : at(i).start;
  const sides: RimStretch[] = [];
  for (let j = i + way, turned = 0; sides.length <= MOST_SIDES; j += way) {
    const next = at(j);
    if (sides.length && next.host !== sides[0].host && next.onWall) break;
    turned += kinkBefore(at, way > 0 ? j : j + 1);
    if (!next.onWall) {
      const compact = sum(sides, ({ length }) => length) < RELIEF.length * thickness;
      return type === "cornerRelief" && compact && next.host !== at(i).host && turned < -30 * DEGREE ? sides : [];
    }
    sides.push(next);
    turned += next.sweep;
    if (turned > 100 * DEGREE) break;
    if (type === "bendRelief" && turned < -160 * DEGREE) {
      const heading = way > 0 ? at(i).endTangent : at(i).startTangent;
      const far = way > 0 ? next.end : next.start;
      if (distance(along(root, heading, dot(sub(far, root), heading)), far) > RELIEF.width * thickness) break;
      const back = at(j + way);
      const straightOn = next.kind === "arc" && back.host === next.host &&
        Math.abs(kinkBefore(at, way > 0 ? j + 1 : j)) < SMOOTH;
      return straightOn ? [...sides, back] : sides;
    }
  }
  return [];
}
