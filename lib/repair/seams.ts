/** The lines along which a mesh needs repair. */
import type { Bvh } from "../geometry/bvh.ts";
import { type Corners, cornersOf, nextSide, normalOf, pointAt, triangleOf } from "../geometry/triangle_mesh.ts";
import { along, cross, dot, lerp, sub, unit, type Vec3 } from "../geometry/vec.ts";
import { intersect } from "./intersections.ts";
import type { Sheets } from "./sheets.ts";

export type MeshSeam = readonly [Vec3, Vec3];

/** The cosine past which two triangles make a crease. */
const CREASE = 0.95;
/** The cosine past which two close in so slowly that they are in contact well before they cross. */
const GRAZING = 0.999;

/** The rims of the sheets, and the points where they are pinched. */
export function rimsOf({ points, triangles, across, pinches }: Sheets): MeshSeam[] {
  const seams = pinches.map((point): MeshSeam => [pointAt(points, point), pointAt(points, point)]);
  across.forEach((mate, side) =>
    mate < 0 && seams.push([pointAt(points, triangles[side]), pointAt(points, triangles[nextSide(side)])])
  );
  return seams;
}

/** The part of a segment that lies within `margin` of a triangle's plane and of each of its sides. */
function partOn([from, to]: MeshSeam, corners: Corners, normal: Vec3, margin: number): MeshSeam | undefined {
  let first = 0;
  let last = 1;
  for (let k = 0; k < 5 && first <= last; k++) {
    const corner = corners[k % 3];
    const outward = k < 2 ? normal : unit(cross(sub(corners[(k + 1) % 3], corner), normal));
    const sign = k ? 1 : -1;
    const a = sign * dot(sub(from, corner), outward) - margin;
    const b = sign * dot(sub(to, corner), outward) - margin;
    if (a > 0 && b > 0) return undefined;
    if (a > 0) first = Math.max(first, a / (a - b));
    if (b > 0) last = Math.min(last, a / (a - b));
  }
  return first <= last ? [lerp(from, to, first), lerp(from, to, last)] : undefined;
}

/** Where a plane cuts a triangle. */
function sectionOf(corners: Corners, origin: Vec3, normal: Vec3): MeshSeam | undefined {
  const heights = corners.map((corner) => dot(sub(corner, origin), normal));
  const ends: Vec3[] = [];
  heights.forEach((a, k) => {
    const b = heights[(k + 1) % 3];
    if (a < 0 !== b < 0) ends.push(lerp(corners[k], corners[(k + 1) % 3], a / (a - b)));
  });
  return ends.length ? [ends[0], ends[1]] : undefined;
}

/**
 * Where sheets pass through each other, and where a crease or a gentle slope of one comes within `contact` of another. Sheets that lie on
 * each other are thereby sealed round the edge of what they share, so a double wall costs its outline and not its area.
 * `tree` may hold the triangles' boxes from before they were moved by much less than `contact`.
 */
export function meetingsOf(sheets: Sheets, tree: Bvh, contact: number, found: (seam: MeshSeam) => void): void {
  const { sheetOf, across } = sheets;
  const creases = new Uint8Array(sheetOf.length);
  const normals = Array.from(sheetOf, (_, t) => normalOf(cornersOf(sheets, t)));
  across.forEach((mate, side) => {
    if (mate < side || dot(normals[triangleOf(side)], normals[triangleOf(mate)]) > CREASE) return;
    creases[triangleOf(side)] |= 1 << side % 3;
  });
  const note = (seam: MeshSeam | undefined, t: number, margin: number): void => {
    const part = seam && partOn(seam, cornersOf(sheets, t), normals[t], margin);
    if (part) found(part);
  };
  const touch = (s: number, t: number): void => {
    const corners = creases[s] ? cornersOf(sheets, s) : [];
    corners.forEach((corner, k) => creases[s] & 1 << k && note([corner, corners[(k + 1) % 3]], t, contact));
  };
  tree.pairs(contact, (s, t) => {
    const meet = intersect(sheets, s, t);
    if (meet) note(sectionOf(cornersOf(sheets, s), cornersOf(sheets, t)[0], normals[t]), t, contact);
    if (!meet && sheetOf[s] === sheetOf[t]) return;
    if (Math.abs(dot(normals[s], normals[t])) > GRAZING) {
      const [corner] = cornersOf(sheets, t);
      for (const height of [contact, -contact]) {
        note(sectionOf(cornersOf(sheets, s), along(corner, normals[t], height), normals[t]), t, 1.1 * contact);
      }
    }
    touch(s, t);
    touch(t, s);
  });
}
