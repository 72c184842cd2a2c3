/** The solids of a file of triangles, closed first if it is cracked. */
import { type FacetedSolid, isInside } from "../brep/faceted.ts";
import { maxBy, range, sum } from "../collections.ts";
import type { Patches } from "../formats/meshes/patches.ts";
import { cornersOf, countOf, normalOf, triangleOf } from "../geometry/triangle_mesh.ts";
import { TriangleTree } from "../geometry/triangle_tree.ts";
import { angleBetween, radians } from "../geometry/vec.ts";
import { Refusal } from "../refusal.ts";
import { groupTriangles, matchSides } from "./edges.ts";
import { repair } from "./repair.ts";
import { volumeOf } from "./shells.ts";

/** Triangles that meet at less than this are of one face. */
const FACE_ANGLE = radians(20);

export function solidsOfMesh(
  patches: Patches,
  maxCells: number,
  progress: (step: string) => void,
): { solids: FacetedSolid[]; warnings: string[] } {
  const { mesh, verdict, method, before, tolerance } = repair(patches, { maxCells }, progress);
  if (verdict.errors.length) {
    throw new Refusal(
      "openMesh",
      `The mesh could not be closed: ${verdict.errors.join("; ")}. Send it to repair, with a tolerance and maxGap.`,
    );
  }
  const mates = matchSides(mesh);
  const normals = range(countOf(mesh)).map((triangle) => normalOf(cornersOf(mesh, triangle)));
  const faces = groupTriangles(
    mates,
    (side) => angleBetween(normals[triangleOf(side)], normals[triangleOf(mates[side])]) < FACE_ANGLE,
  ).of;
  const shellOf = groupTriangles(mates, () => true).of;
  const shells = [...Map.groupBy(normals.keys(), (triangle) => shellOf[triangle]).values()].map((triangles) => ({
    facets: triangles.map((triangle) => ({ corners: cornersOf(mesh, triangle), owner: faces[triangle] })),
    volume: volumeOf(mesh, triangles),
  }));
  const outers = shells.filter(({ volume }) => volume > 0).map((shell) => ({
    ...shell,
    tree: new TriangleTree(shell.facets),
  }));
  const hostOf = ({ facets }: typeof shells[number]): unknown =>
    maxBy(outers.filter(({ tree }) => isInside(tree, facets[0].corners[0])), ({ volume }) => -volume);
  const cavities = Map.groupBy(shells.filter(({ volume }) => volume < 0), hostOf);
  const solids = outers.map((outer): FacetedSolid => {
    const all = [outer, ...cavities.get(outer) ?? []];
    const facets = all.flatMap((shell) => shell.facets);
    return {
      facets,
      tree: all.length > 1 ? new TriangleTree(facets) : outer.tree,
      volume: sum(all, ({ volume }) => volume),
    };
  });
  const wasCracked = method === "rebuild" || before.openEdges > 0;
  return {
    solids,
    warnings: wasCracked ? [`The mesh was not a closed solid, and was repaired to within ${tolerance} mm.`] : [],
  };
}
