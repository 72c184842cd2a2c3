/** Makes solids of loose faces. They are sewn, across a small gap if need be, and a few flat openings are filled. */
import { type Body, type Brep, type Face, flipped, opposite } from "../brep/brep.ts";
import { chain } from "../brep/chain.ts";
import { Shape } from "../brep/shape.ts";
import { tightened } from "../brep/tighten.ts";
import { maxBy, sum, unique } from "../collections.ts";
import { encloses } from "../geometry/polygon.ts";
import { SEWING } from "../geometry/tolerance.ts";
import { along, cross, dot, frameAt, norm, sub, toLocal, type Vec2, type Vec3, ZERO } from "../geometry/vec.ts";
import { Refusal } from "../refusal.ts";
import { sew } from "./modelling.ts";

/** In millimetres: the widest gap that is sewn when the usual tolerance leaves edges open. */
export const WIDE_SEWING = 0.1;
/** A shell is nearly closed if at most this share of its edges is open, and the fills add at most this share to its area. */
const NEARLY_CLOSED = { edges: 1 / 3, area: 0.2 };

/** The warnings say what was done beyond plain sewing. Refuses faces of which no solid can be made. */
export async function solidsOfFaces(loose: Brep): Promise<{ brep: Brep; warnings: string[] }> {
  const openIn = (brep: Brep): number => {
    const shape = new Shape(brep);
    return shape.adjacency.openEdges(shape.faces).length;
  };
  const plain = await sew(loose);
  const open = openIn(plain);
  const wide = open ? await sew(loose, WIDE_SEWING) : plain;
  const isWider = open > 0 && openIn(wide) < open && wide.faces.length === plain.faces.length;
  const sewn = isWider ? tightened(wide, 2 * WIDE_SEWING) : plain;
  const fills = fillsOf(new Shape(sewn));
  const brep = closeShells({ ...sewn, faces: [...sewn.faces, ...fills] });
  const warnings = [
    isWider && `Gaps of up to ${WIDE_SEWING} mm between its faces were closed, so its sizes may be off by that much.`,
    fills.length > 0 &&
    `${fills.length} missing flat ${
      fills.length > 1 ? "faces were" : "face was"
    } filled in. Check that the part is whole.`,
  ];
  return { brep, warnings: warnings.flatMap((warning) => warning || []) };
}

function fillsOf(shape: Shape): Face[] {
  const { adjacency, brep } = shape;
  return adjacency.pieces(shape.faces).flatMap((shell) => {
    const open = adjacency.openEdges(shell);
    const edges = unique(shell.flatMap((face) => adjacency.around(face)).map(({ edge }) => edge));
    if (!open.length || open.length > NEARLY_CLOSED.edges * edges.length) return [];
    const rings = (chain(brep.edges, open.map((edge) => opposite(adjacency.uses[edge][0]))) ?? []).map((loop) => {
      const points = loop.flatMap(({ edge, reversed }) =>
        (reversed ? shape.polyline(edge).points.toReversed() : shape.polyline(edge).points).slice(1)
      );
      const normal = points.reduce(
        (total: Vec3, point, i) => along(total, cross(sub(points.at(i - 1)!, points[0]), sub(point, points[0])), 0.5),
        ZERO,
      );
      return { loop, points, normal, area: norm(normal), frame: frameAt(points[0], normal) };
    });
    type Opening = typeof rings[number];
    const liesIn = ({ frame }: Opening, { points }: Opening): boolean =>
      points.every((point) => Math.abs(toLocal(frame, point)[2]) < SEWING);
    const holds = (outer: Opening, inner: Opening): boolean => {
      const flat = (point: Vec3): Vec2 => [toLocal(outer.frame, point)[0], toLocal(outer.frame, point)[1]];
      return dot(outer.normal, inner.normal) < 0 && liesIn(outer, inner) &&
        encloses([outer.points.map(flat)], flat(inner.points[0]));
    };
    const byOuter = Map.groupBy(
      rings,
      (ring) => maxBy(rings.filter((other) => holds(other, ring)), ({ area }) => -area) ?? ring,
    );
    const area = sum(byOuter, ([outer, own]) => 2 * outer.area - sum(own, (ring) => ring.area));
    if (!rings.every((ring) => ring.area && liesIn(ring, ring)) || area > NEARLY_CLOSED.area * shape.area(shell)) {
      return [];
    }
    return [...byOuter].map(([{ frame }, own]): Face => ({
      surface: { kind: "plane", frame },
      reversed: false,
      loops: own.map(({ loop }) => loop),
    }));
  });
}

/** Makes a solid of each closed shell. */
function closeShells(brep: Brep): Brep {
  const shape = new Shape(brep);
  const { adjacency } = shape;
  const faces = [...brep.faces];
  const bodies: Body[] = [];
  const loose: number[] = [];
  for (const shell of adjacency.pieces(shape.faces)) {
    if (adjacency.openEdges(shell).length) {
      loose.push(...shell);
      continue;
    }
    if (shape.volume(shell) < 0) { for (const face of shell) faces[face] = flipped(faces[face]); }
    bodies.push({ name: "", kind: "solid", faces: shell.sort((a, b) => a - b) });
  }
  if (!bodies.length) {
    const open = adjacency.openEdges(loose);
    const ends = open.slice(0, 100).map((edge) => brep.edges[edge]);
    throw new Refusal(
      "noSolid",
      `The file holds no solid, only faces that leave ${open.length} edges open when sewn. Export the part as a solid body, or send it to repair for a closed mesh.`,
      { openEdges: ends.map(({ start, end }) => ({ from: brep.vertices[start], to: brep.vertices[end] })) },
    );
  }
  return { ...brep, faces, bodies: loose.length ? [...bodies, { name: "", kind: "surface", faces: loose }] : bodies };
}
