import type { Use } from "../../brep/adjacency.ts";
import { Editor } from "../../brep/editor.ts";
import { fill } from "../../brep/fill.ts";
import { flood, maxBy, span, unique } from "../../collections.ts";
import { project } from "../../geometry/surface.ts";
import { MEETING_SHARE, THICKNESS_SHARE } from "../../geometry/tolerance.ts";
import { type Feature, otherSide, type Sheet, type Side, SIDES, type Skins } from "../sheet.ts";
import { FILL, type Find } from "./find.ts";
import { reachOf } from "./forms.ts";
import { holeType, isRound } from "./hole_types.ts";
import { findRimBlends } from "./rim_blends.ts";

/**
 * Sorts the connected groups of cut faces. One that can be filled is a hole, boss, pocket or the like. The others are
 * `rims`: the outer one, and windows out of which a flange is bent.
 */
export function findOpenings(skins: Skins): { openings: Find[]; rims: number[][]; windows: number[][] } {
  const { shape, sideOf } = skins;
  const { adjacency } = shape;
  const editor = new Editor(shape.brep);
  const outer = new Set(
    maxBy(adjacency.boundary(skins.skins.bottom), (loop) => reachOf(skins, loop))?.map((use) => use.twin.face),
  );
  const openings: Find[] = [];
  const rims: number[][] = [];
  const windows: number[][] = [];
  for (const faces of adjacency.pieces(skins.cutFaces)) {
    const loops = adjacency.boundary(faces);
    const mixed = loops.some((loop) => loop.some((use) => sideOf[use.twin.face] !== sideOf[loop[0].twin.face]));
    const inOneFace = loops.every((loop) =>
      loop.every((use) =>
        use.twin.face === loop[0].twin.face && shape.brep.faces[use.twin.face].surface.kind === "plane"
      )
    );
    if (mixed || faces.some((face) => outer.has(face))) rims.push(faces);
    else if (!inOneFace && sidesTouched(skins, faces).length > 1 && "reason" in fill(editor, faces)) {
      // The far end of a tube is a rim, but no window.
      const onOuterLoop = ({ twin }: Use): boolean =>
        adjacency.loops[twin.face][shape.outline(twin.face).outer].includes(twin);
      (loops.flat().every(onOuterLoop) ? rims : windows).push(faces);
    } else openings.push(opening(skins, faces));
  }
  return { openings, rims: [...rims, ...windows], windows };
}

/** The sheet's bosses, pockets and engravings of these types. Most sheets plainly have none, and need no features found. */
export function reliefOf(sheet: Sheet, ...types: readonly ("boss" | "pocket" | "engraving")[]): Feature[] {
  const { adjacency } = sheet.shape;
  const mayHave = sheet.cutFaces.some((face) => adjacency.loops[face].length > 1) ||
    adjacency.pieces(sheet.cutFaces).some((faces) => sidesTouched(sheet, faces).length < 2);
  return mayHave ? sheet.features.filter(({ type }) => types.some((each) => each === type)) : [];
}

function sidesTouched({ shape, sideOf }: Skins, faces: readonly number[]): Side[] {
  return SIDES.filter((side) =>
    faces.some((face) => shape.adjacency.neighbours(face).some((other) => sideOf[other] === side))
  );
}

function opening(skins: Skins, faces: readonly number[]): Find {
  const { shape, sideOf } = skins;
  const { adjacency } = shape;
  const mouth = maxBy(adjacency.boundary(faces), (loop) => reachOf(skins, loop))!;
  const side = sideOf[mouth[0].twin.face]!;
  const hosts = unique(mouth.map((use) => use.twin.face));
  if (sidesTouched(skins, faces).length === 1) return marking(skins, faces, hosts);

  // From the wider mouth, a boss or pocket reaches as far as its top or floor. Holes start from inner loops of that.
  const inside = new Set(faces);
  const near = flood(
    mouth.map((use) => use.face),
    (face) =>
      adjacency.loops[face][adjacency.loops[face].length > 1 ? shape.outline(face).outer : 0].map((use) =>
        use.twin.face
      ).filter((other) => inside.has(other)),
  );
  const holes = adjacency.pieces(inside.difference(new Set(near))).filter((piece) =>
    sidesTouched(skins, piece).includes(otherSide(side))
  );
  if (holes.length && !sidesTouched(skins, near).includes(otherSide(side))) {
    const host = marking(skins, [...inside.difference(new Set(holes.flat()))], hosts);
    if (host.type === "boss" || !isRound(skins, faces)) {
      return {
        ...host,
        faces,
        children: holes.map((hole) => ({ type: holeType(skins, hole), faces: hole, removal: FILL })),
      };
    }
  }
  const type = holeType(skins, faces);
  return { type, faces, removal: FILL, children: type === "countersink" ? [] : findRimBlends(skins, faces) };
}

/** A boss, pocket or engraving, by how far it reaches above and below the skin faces round it. */
function marking({ shape, thickness }: Skins, faces: readonly number[], hosts: readonly number[]): Find {
  const heights = faces.flatMap((face) => shape.mesh(face).points).map((point) =>
    maxBy(
      hosts.map((host) => {
        const { surface, reversed } = shape.brep.faces[host];
        return project(surface, point).height * (reversed ? -1 : 1);
      }),
      (height) => -Math.abs(height),
    )!
  );
  const [lowest, highest] = span(heights, (height) => height);
  if (highest > Math.max(THICKNESS_SHARE * thickness, -lowest / 10)) return { type: "boss", faces, removal: FILL };
  const shallow = -lowest <= (0.5 + MEETING_SHARE) * thickness;
  return shallow
    ? { type: "engraving", rank: "tertiary", faces, removal: FILL }
    : { type: "pocket", faces, removal: FILL };
}
