/** Holes that are extruded for a thread. Their walls are thinner than the sheet, so they have no skins to know them by. */
import { volumeAdded } from "../../brep/edit_volume.ts";
import type { Editor } from "../../brep/editor.ts";
import { fill } from "../../brep/fill.ts";
import { maxBy, sum } from "../../collections.ts";
import { THICKNESS_SHARE } from "../../geometry/tolerance.ts";
import { SIDES, type Skins } from "../sheet.ts";
import { heightsOver, type Host } from "./attachments.ts";
import { FILL, type Find } from "./find.ts";

/** In thicknesses: a tube with a sharp mouth that stands higher is hardware. */
const TALLEST = 3;

/** Whether faces are a strip no wider than the sheet is thick, as the end of a collar is. */
export function isNarrow({ shape, thickness }: Skins, faces: readonly number[]): boolean {
  const perimeter = sum(shape.adjacency.boundary(faces).flat(), ({ edge }) => shape.length(edge));
  return 2 * shape.area(faces) <= (1 + THICKNESS_SHARE) * thickness * perimeter;
}

/**
 * A tube on a wall is drawn from it if it is no thicker, and if the far skin rolls into it or its hole had metal enough
 * to make it. Any other is fused hardware. `pieces` are connected groups of cut faces.
 */
export function findExtrusions(
  skins: Skins,
  hosts: readonly Host[],
  pieces: readonly (readonly number[])[],
  editor: () => Editor,
): Find[] {
  const { shape, sideOf, thickness } = skins;
  const hostOf = new Map(hosts.flatMap((host) => [...host.faces].map((face) => [face, host] as const)));
  const isExtrusion = (faces: readonly number[]): boolean => {
    const mouths = faces.length > 2 ? shape.adjacency.boundary(faces) : [];
    const edges = mouths.flat();
    if (mouths.length !== 2 || !edges.some((use) => shape.crease(use).kind !== "convex")) return false;
    const host = hostOf.get(edges[0].twin.face);
    const isThrough = SIDES.every((side) => edges.some(({ twin }) => sideOf[twin.face] === side));
    if (!host || !isThrough || !edges.every(({ twin }) => host.faces.has(twin.face))) return false;

    const [low, high] = heightsOver(skins, host, faces);
    const sense = high > -low ? 1 : -1;
    const height = Math.max(high, -low) - thickness / 2;
    if (high - low - height > (1 + THICKNESS_SHARE) * thickness || height < THICKNESS_SHARE * thickness) return false;
    const lip = maxBy(faces, (face) => Math.min(...heightsOver(skins, host, [face]).map((each) => sense * each)))!;
    if (!isNarrow(skins, [lip])) return false;
    const rollsIn = edges.some((use) =>
      sideOf[use.twin.face] === (sense > 0 ? "bottom" : "top") && shape.crease(use).kind === "smooth"
    );
    if (rollsIn) return true;
    const edit = fill(editor(), faces);
    return height <= TALLEST * thickness && !("reason" in edit) && (volumeAdded(shape, editor(), edit) ?? 0) > 0;
  };
  return pieces.filter(isExtrusion).map((faces) => ({ type: "form", faces, removal: FILL }));
}
