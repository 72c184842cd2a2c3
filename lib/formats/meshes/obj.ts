import { range } from "../../collections.ts";
import { countOf, pointAt, type TriangleMesh } from "../../geometry/triangle_mesh.ts";
import { triangulate } from "../../geometry/triangulate.ts";
import { add, cross, frameAt, sub, toLocal, type Vec2, ZERO } from "../../geometry/vec.ts";
import { quoted } from "../../words.ts";
import { coordinatesIn, damagedMesh, eachLine, type Patches, patchesOf, requireTriangles } from "./patches.ts";

/** The fewest digits that give the same number back in single precision. */
function single(x: number): number {
  for (let digits = 6; digits < 9; digits++) {
    const short = Number(x.toPrecision(digits));
    if (Math.fround(short) === x) return short;
  }
  return Number(x.toPrecision(9));
}

export function writeObj(mesh: TriangleMesh): string {
  return [
    "# Midfold, millimetres",
    ...range(mesh.points.length / 3).map((i) => `v ${pointAt(mesh.points, i).map(single).join(" ")}`),
    ...range(countOf(mesh)).map((t) => `f ${pointAt(mesh.triangles, t).map((i) => i + 1).join(" ")}`),
    "",
  ].join("\n");
}

/** A polygon may be concave, so it is triangulated in its own plane. */
function trianglesOf(points: readonly number[], polygon: readonly number[]): readonly number[] {
  if (polygon.length === 3) return polygon;
  const ring = polygon.map((i) => pointAt(points, i));
  const normal = ring.reduce((total, p, i) => add(total, cross(sub(ring.at(i - 1)!, ring[0]), sub(p, ring[0]))), ZERO);
  const frame = frameAt(ring[0], normal);
  return triangulate([ring.map((point) => toLocal(frame, point)).map(([x, y]): Vec2 => [x, y])]).map((i) => polygon[i]);
}

/** The triangles of the faces that are each on one line, counted far more quickly than they are read. */
function leastTriangles(text: string): number {
  let count = 0;
  for (let at = 0; (at = text.indexOf("\nf ", at)) >= 0; count -= 2) {
    at += 2;
    for (let last = 32, code; (code = text.charCodeAt(at)) >= 32 && code !== 35; at++, last = code) {
      if (last === 32 && code > 32 && code <= 57) count++;
    }
  }
  return count;
}

export function readObj(text: string, most: number): Patches {
  requireTriangles(leastTriangles(text), most);
  const points: number[] = [];
  const corners: number[] = [];
  const faces: number[] = [];
  let group = 0;
  let count = 0;
  eachLine(text.replace(/#[^\r\n]*/g, "").replace(/\\(\r\n?|\n)/g, " "), (words, line) => {
    if (words[0] === "v") points.push(...coordinatesIn(words, line, "OBJ"));
    else if (words[0] === "g" || words[0] === "o") group++;
    else if (words[0] === "surf") {
      throw damagedMesh("OBJ", `line ${line} has a free-form surface, and only polygons are read`);
    } else if (words[0] === "f") {
      if (words.length < 4) throw damagedMesh("OBJ", `the face on line ${line} has fewer than three corners`);
      requireTriangles(count += words.length - 3, most);
      for (const word of words.slice(1)) {
        const index = /^-?\d+(\/|$)/.test(word) ? parseInt(word) : 0;
        if (!index) throw damagedMesh("OBJ", `line ${line} has ${quoted(word)} for a vertex`);
        corners.push(index < 0 ? points.length / 3 + index : index - 1);
      }
      faces.push(words.length - 1, group, line);
    }
  });
  const triangles: number[] = [];
  const groups: number[] = [];
  for (let i = 0, at = 0; i < faces.length; i += 3) {
    const polygon = corners.slice(at, at += faces[i]);
    if (!polygon.every((index) => index >= 0 && 3 * index < points.length)) {
      throw damagedMesh("OBJ", `line ${faces[i + 2]} names a vertex that is not among its ${points.length / 3}`);
    }
    trianglesOf(points, polygon).forEach((index, k) =>
      triangles.push(index) && k % 3 === 0 && groups.push(faces[i + 1])
    );
  }
  return patchesOf(points, triangles, groups);
}
