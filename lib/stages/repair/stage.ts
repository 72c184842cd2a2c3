import { z } from "zod";
import { range } from "../../collections.ts";
import { detectFormat } from "../../formats/detect.ts";
import { writeObj } from "../../formats/meshes/obj.ts";
import type { Patches } from "../../formats/meshes/patches.ts";
import { readMesh } from "../../formats/meshes/read_mesh.ts";
import { writeStl } from "../../formats/meshes/stl.ts";
import { type Colour, type GlbLayer, STEEL, writeGlb } from "../../formats/meshes/write_glb.ts";
import { countOf, nextSide, pointAt, subMesh } from "../../geometry/triangle_mesh.ts";
import { weld } from "../../repair/weld.ts";
import { type CadFile, readCad } from "../../kernel/read_cad.ts";
import { Refusal } from "../../refusal.ts";
import type { Defects } from "../../repair/defects.ts";
import { matchSides } from "../../repair/edges.ts";
import { facetsToRepair } from "../../repair/facets.ts";
import { repair, type Repaired } from "../../repair/repair.ts";
import { volumeOf } from "../../repair/shells.ts";
import { counted } from "../bodies.ts";
import { bestEffortOption, fileOptions, highlightOption, lengthOption } from "../options.ts";
import type { Context, Report, Stage } from "../stage.ts";

interface State extends Defects {
  readonly triangles: number;
  readonly flippedPatches: number;
}

export interface RepairReport extends Report {
  readonly valid: boolean;
  readonly errors: readonly string[];
  /** `weld` if joining points and turning patches over was enough. */
  readonly method: Repaired["method"];
  readonly tolerance: number;
  readonly maxGap: number;
  readonly patches: number;
  readonly before: State;
  readonly after: State;
  readonly maxDeviation: number;
  readonly keptAreaPercent: number;
  readonly shells: number;
  readonly cavities: number;
  readonly volume: number;
}

const REBUILT: Colour = [0.95, 0.5, 0.1, 1];
const OPEN: Colour = [0.8, 0.02, 0.05, 1];

/** The mesh as it came, and the edges along which it was open. */
function inputLayers(patches: Patches): GlbLayer[] {
  const mesh = weld(patches);
  const open = [...matchSides(mesh).filter((mate, side) => mate === side)];
  const lines = open.flatMap((side) => [side, nextSide(side)].map((end) => pointAt(mesh.points, mesh.triangles[end])));
  return [{ name: "input", colour: STEEL, mesh }, { name: "open edges", colour: OPEN, lines }];
}

/** A mesh as it is, or the facets of exact faces. */
async function patchesIn(
  file: CadFile,
  tolerance: number | undefined,
  { limits, noteReader }: Context,
): Promise<Patches> {
  const mesh = await readMesh(file.bytes, file.name ?? "", limits.maxElements);
  if (mesh) return mesh;
  detectFormat(file.bytes, file.name, "an STL, OBJ, glTF, STEP, IGES or BREP file");
  const brep = await readCad(file, limits.maxFaces);
  noteReader(brep.reader);
  return facetsToRepair(brep, tolerance, limits.maxElements);
}

function warningsOf({ warnings, mesh, verdict, tolerance, maxGap, scale: { wall } }: Repaired): string[] {
  return [
    ...maxGap >= wall
      ? [
        `A maxGap of ${maxGap} mm can fuse the two skins of a wall or slot, as some are ${
          Number(wall.toPrecision(3))
        } mm apart. Give a smaller one.`,
      ]
      : [],
    ...verdict.deviation > tolerance && !verdict.errors.length
      ? [`Where a gap is bridged, the result is up to ${Number(verdict.deviation.toPrecision(2))} mm from the input.`]
      : [],
    ...warnings,
    ...mesh.innerShells ? [`Dropped ${counted(mesh.innerShells, "shell")} that lay within the material.`] : [],
  ];
}

const formats = ["stl", "obj", "glb"] as const;
const options = z.object({
  tolerance: lengthOption("a length above 0", (length) => length > 0 && length <= 1e6).optional()
    .describe(
      "How far the result may be from the input, in mm. The default is a thousandth of the model's size, or a tenth of its wall.",
    ),
  maxGap: lengthOption("a length of 0 or more", (length) => length >= 0 && length <= 1e6).optional()
    .describe("The widest gap to bridge, in mm. The default is a hundredth of the model's size, or half its wall."),
  bestEffort: bestEffortOption,
  highlight: highlightOption("the mesh as it came too, with its open edges"),
  ...fileOptions(formats),
});

export const repairStage: Stage<"file", typeof options, RepairReport, typeof formats[number]> = {
  name: "repair",
  title: "Close a cracked mesh",
  description:
    "Makes a closed manifold of a cracked STL, OBJ or glTF mesh, or of faces that do not sew, and keeps its good triangles.",
  inputs: ["file"],
  formats,
  options,
  async run({ file }, given, context) {
    const { limits, progress } = context;
    progress("reading the file");
    const patches = await patchesIn(file, given.tolerance, context);
    const repaired = repair(patches, { ...given, maxCells: limits.maxCells }, progress);
    const { mesh, verdict: { errors, defects, deviation, kept, rebuilt, keptArea }, method, tolerance, maxGap } =
      repaired;
    if (errors.length && !given.bestEffort) {
      throw new Refusal(
        "failedCheck",
        `The repaired mesh failed its checks: ${
          errors.join("; ")
        }. Try another tolerance or maxGap. bestEffort=true returns it all the same.`,
        { errors },
      );
    }
    return {
      report: {
        valid: !errors.length,
        errors,
        method,
        tolerance,
        maxGap,
        patches: repaired.patches,
        before: { triangles: countOf(patches), ...repaired.before, flippedPatches: repaired.flippedPatches },
        // Every shell has been turned to face the air, so a patch can be flipped only across such an edge.
        after: { triangles: countOf(mesh), ...defects, flippedPatches: Math.sign(defects.misorientedEdges) },
        maxDeviation: deviation,
        keptAreaPercent: 100 * keptArea / repaired.scale.area,
        shells: mesh.shells,
        cavities: mesh.cavities,
        volume: volumeOf(mesh, range(countOf(mesh))),
        warnings: warningsOf(repaired),
      },
      writers: {
        stl: () => writeStl(mesh),
        obj: () => writeObj(mesh),
        glb: () =>
          writeGlb([
            { name: "kept", colour: STEEL, mesh: subMesh(mesh, kept) },
            { name: "rebuilt", colour: REBUILT, mesh: subMesh(mesh, rebuilt) },
            ...given.highlight ? inputLayers(patches) : [],
          ]),
      },
    };
  },
  summarise: ({ valid, method, before, after, keptAreaPercent, maxDeviation, tolerance }) => [
    `Repair: ${
      method === "weld" ? "welding and reorienting were enough" : `rebuilt round the defects at ${tolerance} mm`
    }${valid ? "" : "; NOT VALID"}`,
    ...([["open edges", "openEdges"], ["non-manifold edges", "nonManifoldEdges"], ["intersections", "intersections"], [
      "flipped patches",
      "flippedPatches",
    ]] as const)
      .map(([words, key]) => `  ${words}: ${before[key]} to ${after[key]}`),
    `  ${keptAreaPercent.toFixed(1)}% of the area kept; at most ${
      Number(maxDeviation.toPrecision(2))
    } mm from the input`,
  ],
};
