import { combine, extract, moveBrep } from "../brep/bodies.ts";
import { type Brep, opposite } from "../brep/brep.ts";
import { prismOver } from "../brep/prism.ts";
import { Shape } from "../brep/shape.ts";
import { range } from "../collections.ts";
import { type Sheet, withChildren } from "../sheet/sheet.ts";
import type { Flat } from "./flat.ts";

/** The blank as a solid from z = 0 up, with the forms that are kept standing on it as they are. */
export function flatSolid(sheet: Sheet | undefined, flat: Flat, name: string): Brep {
  const { features = [] } = sheet ?? {};
  const facesWithin = withChildren(features);
  const byId = new Map(features.map((feature) => [feature.id, feature]));
  const forms = flat.marks.flatMap(({ feature, kept }) =>
    kept ? [{ faces: facesWithin(byId.get(feature)!), kept }] : []
  );
  const formed = new Set(forms.flatMap(({ faces }) => faces));
  const holes = flat.inner.filter(({ faces }) => !faces.some((face) => formed.has(face)));
  const blank = prismOver([flat.outer, ...holes].map(({ path }) => path), flat.thickness, name);
  if (!forms.length) return blank;

  const loose = combine([
    blank,
    ...forms.map(({ faces, kept }) => moveBrep(kept, extract(sheet!.shape.brep, [{ name, kind: "surface", faces }]))),
  ]);
  const mouths = new Shape(loose).adjacency.boundary(range(loose.faces.length).slice(blank.faces.length));
  const skins = Map.groupBy(mouths, ([{ start }]) => Number(loose.vertices[start][2] > flat.thickness / 2));
  const faces = loose.faces.map((face, i) =>
    i > 1
      ? face
      : { ...face, loops: [...face.loops, ...(skins.get(i) ?? []).map((loop) => loop.map(opposite).reverse())] }
  );
  return { ...loose, faces, bodies: [{ name, kind: "solid", faces: range(faces.length) }] };
}
