import type { TriangleMesh } from "../../geometry/triangle_mesh.ts";
import { Refusal } from "../../refusal.ts";

/** Triangles in millimetres, each with the number of the file's solid, group, primitive or face that it is in. */
export interface Patches extends TriangleMesh {
  readonly groups: Int32Array;
}

export function patchesOf(points: ArrayLike<number>, triangles: ArrayLike<number>, groups: ArrayLike<number>): Patches {
  return { points: new Float64Array(points), triangles: new Int32Array(triangles), groups: new Int32Array(groups) };
}

export function requireTriangles(count: number, most: number): void {
  if (count <= most) return;
  throw new Refusal(
    "tooLarge",
    `The mesh has over ${most} triangles. Export it more coarsely, or raise MIDFOLD_MAX_ELEMENTS.`,
  );
}

/** Whether a number can be a coordinate. The limit keeps products of them within single precision. */
export const isCoordinate = (x: number): boolean => Math.abs(x) <= 1e12;

export function damagedMesh(format: string, fault: string): Refusal {
  return new Refusal("malformedFile", `The ${format} file is damaged: ${fault}. Export it again.`);
}

/** Calls `visit` with the words of each line that has any, and its number. */
export function eachLine(text: string, visit: (words: string[], line: number) => void): void {
  let line = 1;
  for (const [, content] of text.matchAll(/([^\r\n]*)(?:\r\n?|\n|$)/g)) {
    const trimmed = content.trim();
    if (trimmed) visit(trimmed.split(/\s+/), line);
    line++;
  }
}

/** The three numbers after a line's first word. */
export function coordinatesIn(words: readonly string[], line: number, format: string): number[] {
  const point = [Number(words[1]), Number(words[2]), Number(words[3])];
  if (point.every(isCoordinate)) return point;
  const found = JSON.stringify(words.slice(1, 4).join(" ").slice(0, 60));
  throw damagedMesh(format, `line ${line} needs three finite coordinates with decimal points, and has ${found}`);
}
