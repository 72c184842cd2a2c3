/** Embosses and half-shears at a wall's rim whose faces are no skin, because they were not drawn a thickness apart. */
import { flood, memo, unique } from "../../collections.ts";
import { THICKNESS_SHARE } from "../../geometry/tolerance.ts";
import { dot, negate, scale } from "../../geometry/vec.ts";
import { SIDES, type Skins } from "../sheet.ts";
import { heightsOver, type Host } from "./attachments.ts";
import { FILL, type Find } from "./find.ts";

/** The sine of the angle under which a face is square to the wall. */
const SQUARE = 0.05;
/** In thicknesses: the most metal that there may be between the hollow of a form and its bump. */
const THICKEST = 2;
const SAMPLES = 3;

/**
 * Such a form is a hollow in one skin, under a bump on the other. The hollow starts within the wall's thickness, which
 * tells it from the underside of something that stands on the wall and overhangs it.
 */
export function findDisplaced(skins: Skins, host: Host): Find[] {
  const { shape, sideOf, thickness } = skins;
  const { adjacency } = shape;
  const cutsBeside = (face: number): number[] => adjacency.neighbours(face).filter((other) => !sideOf[other]);
  // The rim of such a form runs out over the wall on both skins, so it has a valley on one of them.
  const footings = [...host.faces].flatMap((face) => adjacency.around(face))
    .filter((use) => !sideOf[use.twin.face] && shape.crease(use).kind !== "convex");
  if (!footings.length) return [];

  const samplesOf = memo((face: number) => shape.samples(face, SAMPLES));
  const skin = thickness * (0.5 - THICKNESS_SHARE);
  const isRim = (face: number): boolean =>
    SIDES.every((side) => adjacency.neighbours(face).some((other) => host.faces.has(other) && sideOf[other] === side));
  return SIDES.flatMap((side) => {
    const sense = side === "top" ? 1 : -1;
    const outward = scale(host.normal, sense);
    const looks = (way: number) => (face: number): boolean =>
      samplesOf(face).some(({ normal }) => way * dot(normal, outward) > SQUARE);
    const dips = (face: number): boolean =>
      heightsOver(skins, host, [face]).some((height) => sense * height > -skin) &&
      heightsOver(skins, host, [face]).some((height) => sense * height < skin);
    const beside = unique(host.panel.faces[side].flatMap(cutsBeside));
    const starts = unique([...beside, ...beside.flatMap(cutsBeside)]).filter(looks(1)).filter(dips);
    const hollows = adjacency.pieces(flood(starts, (face) => cutsBeside(face).filter(looks(1))));
    return hollows.flatMap((hollow): Find[] => {
      const over = hollow.flatMap(samplesOf).map(({ point }) =>
        shape.tree.cast(point, negate(outward), THICKEST * thickness, ({ normal }) => dot(normal, outward) < 0)
      );
      const proud = over.flatMap((hit) =>
        hit && !sideOf[hit.owner] && sense * host.height(hit.point) < skin - thickness ? [hit.owner] : []
      );
      if (proud.length <= over.length / 2) return [];
      const faces = [...hollow, ...flood(proud, (face) => cutsBeside(face).filter(looks(-1)))];
      const sides = unique(faces.flatMap(cutsBeside)).filter((face) => !faces.includes(face));
      const touchesOnlyHost = faces.every((face) =>
        adjacency.neighbours(face).every((other) => !sideOf[other] || host.faces.has(other))
      );
      if (!touchesOnlyHost || !sides.some((face) => isRim(face) && adjacency.loops[face].length === 1)) return [];
      const flanks = sides.filter((face) =>
        !isRim(face) && adjacency.neighbours(face).every((other) => !sideOf[other] || host.faces.has(other))
      );
      return [{ type: "form", faces: unique([...faces, ...flanks]), removal: FILL }];
    });
  });
}
