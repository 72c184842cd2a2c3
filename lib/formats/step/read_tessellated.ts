/** AP242 files whose solids are triangles and have no exact faces. */
import { memo, range, sum } from "../../collections.ts";
import { movePoint } from "../../geometry/transform.ts";
import { scale, type Vec3 } from "../../geometry/vec.ts";
import { Refusal } from "../../refusal.ts";
import { type Patches, patchesOf, requireTriangles } from "../meshes/patches.ts";
import { type Placed, placeItems } from "./assembly.ts";
import { ExchangeFile, type Instance } from "./exchange_file.ts";
import { instanceAt, listIn, numberIn, unknown } from "./expect.ts";
import { NotUnderstood, type Value } from "./parameters.ts";
import { checkSize } from "./survey.ts";

const BODIES = ["TESSELLATED_SOLID", "TESSELLATED_SHELL"];

export const isTessellated = (text: string): boolean =>
  !/ADVANCED_FACE|FACE_SURFACE|POLY_LOOP/.test(text) && /TESSELLATED_(SOLID|SHELL)\b/.test(text);

/** The triangles of every placed body. Each face is a group. */
export function readTessellated(text: string, most: number): Patches {
  const file = new ExchangeFile(text);
  checkSize(file, most);
  const points: number[] = [];
  const groups: number[] = [];
  let steps = 0;
  let faces = 0;
  const addBody = ({ item, geometry, place }: Placed): void => {
    for (
      const face of listIn(file.values(item)[1]).map((each) => instanceAt(file, each)).filter(({ type }) =>
        /TRIANGULATED_FACE$/.test(type)
      )
    ) {
      const corners = cornersOfFace(
        file,
        face,
        coordinatesOf,
        (count) => requireTriangles(groups.length + count, most),
      );
      for (const corner of corners) points.push(...movePoint(place, scale(corner, geometry.units.length)));
      for (let i = 0; i < corners.length; i += 3) groups.push(faces);
      faces++;
    }
  };
  const coordinatesOf = memo((list: Instance) =>
    listIn(file.values(list)[2]).map(listIn).map(([x, y, z]): Vec3 => [numberIn(x), numberIn(y), numberIn(z)])
  );
  try {
    placeItems(file, addBody, () => requireTriangles(++steps, most), BODIES);
  } catch (error) {
    if (!(error instanceof NotUnderstood)) throw error;
    throw new Refusal(
      "unknownFormat",
      `The STEP file holds only triangles, and ${error.message} of it cannot be read. Export it as STL.`,
    );
  }
  return patchesOf(points, range(points.length / 3), groups);
}

/** Three for each triangle. A face lists plain triangles, or strips and fans, by way of an index into its coordinates. */
function cornersOfFace(
  file: ExchangeFile,
  face: Instance,
  coordinatesOf: (list: Instance) => readonly Vec3[],
  requireRoom: (triangles: number) => void,
): Vec3[] {
  const [, list, , , , index, first, fans = []] = file.values(face);
  const coordinates = coordinatesOf(instanceAt(file, list));
  const lookup = listIn(index).map(numberIn);
  const rowsIn = (value: Value | undefined): number[][] => listIn(value).map((row) => listIn(row).map(numberIn));
  requireRoom(sum([...listIn(first), ...listIn(fans)], (row) => Math.max(0, listIn(row).length - 2)));
  const triangles = [
    // A plain triangle is a strip of one.
    ...rowsIn(first).flatMap((strip) =>
      strip.slice(2).map((c, i) => i % 2 ? [strip[i + 1], strip[i], c] : [strip[i], strip[i + 1], c])
    ),
    ...rowsIn(fans).flatMap((fan) => fan.slice(2).map((c, i) => [fan[0], fan[i + 1], c])),
  ];
  return triangles.flat().map((corner) =>
    coordinates[(lookup.length ? lookup[corner - 1] : corner) - 1] ?? unknown("a corner")
  );
}
