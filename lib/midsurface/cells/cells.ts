/** The midsurface of a solid whose walls branch, lap or differ in thickness, by Kulkarni's cells. */
import { flawOf } from "../../brep/flaws.ts";
import { Shape } from "../../brep/shape.ts";
import { span, sum, unique } from "../../collections.ts";
import { DRAFT, FACET_SHARE } from "../../geometry/tolerance.ts";
import { along, distance, dot, lerp, sub } from "../../geometry/vec.ts";
import { findRegions } from "../../sheet/regions.ts";
import { type Probe, probeFaces } from "../../sheet/thickness.ts";
import type { Failure } from "../check.ts";
import { assemble, type Patch } from "./assemble.ts";
import { arrange } from "./fragments.ts";
import { resolveJunctions } from "./resolve.ts";
import { findPartings, findSheets, type Sheet } from "./sheets.ts";
import { centresOf, findWalls, type Steering, typicalThickness, type Wall } from "./walls.ts";
import type { Midsurface } from "../midsurface.ts";

export interface Cells extends Midsurface {
  /** The commonest. */
  readonly thickness: number;
  /** The solid's faces round each region that has no patch. */
  readonly thick: readonly (readonly number[])[];
  /** The walls that the user's range of thickness leaves out. */
  readonly left: readonly Wall[];
  /** Whether so much has no patch that the surface need not have the solid's topology. */
  readonly partial: boolean;
}

const DENSITY = 4;
/** The share of its thickness by which a patch may miss a wall's middle, and the share of a wall at which it may. */
const OFF_CENTRE = 0.1;
const ASTRAY = 0.1;
/** The share of the thin walls' area that may have no patch. */
const UNCOVERED = 0.02;
/** The share of the volume in thick regions from which a part is a block with walls on it. */
const BLOCK_SHARE = 0.3;

/** Gives undefined if the solid has no thin wall. `begin` is called once it is known to have one, and may refuse. */
export function makeCells(
  solid: Shape,
  steering: Steering,
  begin: () => void = () => {},
): Cells | undefined {
  const regions = findRegions(solid);
  const probes = probeFaces(solid, DENSITY);
  const { walls, left } = findWalls(solid, regions, probes, steering);
  if (!walls.length) return undefined;
  begin();
  const thickness = typicalThickness(solid, walls);
  const fine = solid.within(FACET_SHARE * span(walls, (wall) => wall.thickness)[0]);
  const build = (sheets: readonly Sheet[]): { shape: Shape; patches: Patch[] } => {
    const arrangement = arrange(fine, sheets, thickness);
    const { brep, patches } = assemble(
      arrangement,
      resolveJunctions(fine, arrangement, walls, thickness),
      solid.brep.bodies[0].name,
    );
    return { shape: new Shape(brep, FACET_SHARE * thickness), patches };
  };
  const isSound = (shape: Shape): boolean => shape.faces.every((face) => !flawOf(shape, face, FACET_SHARE * thickness));
  const sheets = findSheets(fine, regions, walls);
  const whole = build(sheets);
  const partings = isSound(whole.shape) ? findPartings(whole.shape, thickness) : [];
  const { shape, patches } = partings.length ? build([...sheets, ...partings]) : whole;
  const failures: Failure[] = [];
  const facesOf = (list: readonly Wall[]): number[] => unique(list.flatMap(({ skins }) => skins.flat()));

  for (const face of shape.faces) {
    const flaw = flawOf(shape, face, FACET_SHARE * thickness);
    if (flaw) {
      failures.push({
        check: "faces",
        message: `patch ${face} is not sound: ${flaw}`,
        faces: facesOf(patches[face].walls),
      });
    }
  }
  const astray = walls.filter((wall) => {
    const missed = centresOf(wall).filter((centre, i) =>
      !shape.tree.reaches(centre, OFF_CENTRE * distance(...wall.chords[i]) + shape.sag)
    );
    return missed.length > Math.max(2, ASTRAY * wall.chords.length);
  });
  if (astray.length) {
    failures.push({ check: "missingPatch", message: "a wall has no patch along its middle", faces: facesOf(astray) });
  }

  // Material is served by a patch that lies within the patch's own thickness of it.
  const inWall = new Set(facesOf(walls));
  const excused = new Set(facesOf(left));
  const gauges = unique(patches.map((patch) => patch.thickness));
  const isServed = ({ point, normal, exit }: Probe): boolean => {
    const within = along(point, normal, -Math.min(exit?.depth ?? 0, thickness) / 2);
    return gauges.some((gauge) => shape.tree.reaches(within, gauge, (face) => patches[face].thickness >= gauge));
  };
  const bare = probes.filter((probe) => !isServed(probe));
  const thin = ({ exit, face }: Probe): boolean =>
    exit !== undefined && exit.tilt < DRAFT && exit.depth < 2.5 * thickness && !excused.has(face);
  if (sum(bare.filter(thin), ({ area }) => area) > UNCOVERED * sum(probes.filter(thin), ({ area }) => area)) {
    failures.push({
      check: "missingPatch",
      message: "thin walls are left with no patch",
      faces: unique(bare.filter(thin).map(({ face }) => face)),
    });
  }
  const bareArea = Map.groupBy(bare, ({ face }) => face);
  const thickFaces = [...bareArea].filter(([face, own]) =>
    !inWall.has(face) || sum(own, ({ area }) => area) > 9 * thickness ** 2
  ).map(([face]) => face);
  const thick = solid.adjacency.pieces(thickFaces).map((faces) => faces.sort((a, b) => a - b));
  const share = 1 - sum(shape.faces, (face) => shape.area(face) * patches[face].thickness) / solid.volume();
  const sourced = patches.map(({ walls, thickness, step }, face) => {
    const isAbove = ({ chords: [[from, to]] }: Wall): boolean =>
      dot(sub(from, to), shape.normal(face, lerp(from, to, 0.5))) > 0;
    const [bottom, top] = [0, 1].map((k) => unique(walls.flatMap((wall) => wall.skins[isAbove(wall) ? 1 - k : k])));
    return { faces: { bottom, top }, thickness, step: step || undefined };
  });
  return {
    shape,
    patches: sourced,
    thickness,
    thick,
    left,
    partial: left.length > 0 || thick.length > 0 && share > BLOCK_SHARE,
    failures,
  };
}
