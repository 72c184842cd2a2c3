/** The rules on bends and the walls beside them. */
import { setbackOf } from "../../bend/mathematics.ts";
import type { Use } from "../../brep/adjacency.ts";
import { maxBy, span } from "../../collections.ts";
import { JOINT, SMOOTH } from "../../geometry/tolerance.ts";
import { along, centroid, cross, degrees, dot, negate, sub, type Vec3 } from "../../geometry/vec.ts";
import { type Bend, facesOf, type Sheet, type Wall } from "../../sheet/sheet.ts";
import type { LimitOf, Measure } from "./rules.ts";

/** The line on a wall's inside skin where a bend starts. */
interface Root {
  readonly bend: Bend;
  readonly uses: readonly Use[];
  readonly point: Vec3;
  /** Away from the bend. */
  readonly inward: Vec3;
}

/** The share of the thickness by which a relief may stop short of its bend's start. */
const RELIEF_SLACK = 0.02;

function rootsOf({ shape, walls, bends }: Sheet, wall: Wall): Root[] {
  return bends.filter(({ joins }) => joins.includes(wall.id)).flatMap((bend) => {
    const others = [...walls, ...bends].filter(({ id }) => id !== wall.id && bend.joins.includes(id));
    const beyond = bend.faces[bend.inside].length
      ? bend.faces[bend.inside]
      : others.flatMap(({ faces }) => faces[bend.inside]);
    const uses = wall.faces[bend.inside].flatMap((face) => shape.adjacency.around(face))
      .filter(({ edge, twin }) => beyond.includes(twin.face) && shape.brep.edges[edge].curve.kind === "line");
    const longest = maxBy(uses, ({ edge }) => shape.length(edge));
    if (!longest) return [];
    const { point, tangent } = shape.along(longest, 0.5);
    return [{ bend, uses, point, inward: cross(shape.normal(longest.face, point), tangent) }];
  });
}

export function measureBends(sheet: Sheet, limitOf: LimitOf): Measure[] {
  const { shape, thickness, walls, bends } = sheet;
  const measures: Measure[] = [];
  const points = new Map<Bend, Vec3>();
  const setback = ({ radius = 0, angle }: Bend): number => setbackOf({ thickness, radius, angle: degrees(angle) });
  const isHem = ({ angle }: Bend): boolean => angle > Math.PI - SMOOTH;
  const note = (rule: Measure["rule"], features: string[], point: Vec3, value: number): void =>
    void measures.push({ rule, features, point, value, limit: limitOf(rule) });

  for (const wall of walls) {
    const roots = rootsOf(sheet, wall);
    for (const { bend, uses, point, inward } of roots) {
      const ids = [bend.id, wall.id];
      const depthOf = (at: Vec3): number => dot(sub(at, point), inward);
      const rim = shape.adjacency.boundary(wall.faces[bend.inside]).flat().map(({ edge }) =>
        shape.polyline(edge).points
      );
      const far = maxBy(roots.filter((root) => dot(root.inward, inward) < SMOOTH - 1), (root) => depthOf(root.point));
      const straight = span(rim.flat(), depthOf)[1];
      const height = Math.max(straight, far ? depthOf(far.point) + setback(far.bend) : 0) + setback(bend);
      points.set(bend, point);
      if (!isHem(bend)) note("minFlange", ids, point, height);
      else if (bend.joins.length > 1 && !far) note("hem", ids, point, straight);

      // Just inside the bend's strip, the way on from each of its ends must be clear of the wall.
      const level = -RELIEF_SLACK * thickness;
      const crossings = rim.flatMap((line) =>
        line.slice(1).flatMap((to, i) => {
          const a = depthOf(line[i]) - level;
          const b = depthOf(to) - level;
          return a > 0 === b > 0 ? [] : [along(line[i], sub(to, line[i]), a / (a - b))];
        })
      );
      for (const [use, end] of uses.flatMap((use) => [[use, 0], [use, 1]] as const)) {
        const { point: corner, tangent } = shape.along(use, end);
        const onward = end ? tangent : negate(tangent);
        const gaps = crossings.map((at) => dot(sub(at, corner), onward)).filter((away) =>
          away > -JOINT - RELIEF_SLACK * thickness
        );
        if (gaps.length) note("missingRelief", ids, corner, Math.max(0, span(gaps, (away) => away)[0]));
      }
    }
  }
  for (const bend of bends.filter((each) => each.radius !== undefined && !isHem(each))) {
    const point = points.get(bend) ?? centroid(shape.bounds(facesOf(bend).length ? facesOf(bend) : shape.faces));
    note("minRadius", [bend.id], point, bend.radius!);
    if (bend.joins.length === 1) note("minFlange", [bend.id], point, setback(bend));
  }
  return measures;
}
