/** The checks of a mesh that is made directly. They know the solid only by its facets. */
import { adjacencyOf, type ShellModel } from "../../mesh/model.ts";
import { qualityOf } from "../../mesh/quality.ts";
import { type Mass, MASS_SLACK, massOfMesh } from "../../validate/mass.ts";
import type { ShellSurvey } from "../../validate/survey.ts";
import type { Failure } from "../midsurface.ts";
import { checkBalance } from "../weigh.ts";

/** The most of the open walls, or of the mesh, that may have each fault, and how to say it. */
const MOST: Readonly<Record<keyof ShellSurvey, readonly [share: number, check: string, words: string]>> = {
  missing: [0.03, "missingPatch", "of the walls have no shell"],
  doubled: [0.025, "overlap", "of the walls have two"],
  offCentre: [0.07, "offCentre", "of the walls have their shell off the middle"],
  wrongThickness: [0.07, "wrongThickness", "of the walls have a shell of another thickness"],
  outside: [0.025, "overshoot", "of the mesh is outside the material"],
};
const MOST_SLIVERS = 0.018;

const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;

export function checkSurvey(survey: ShellSurvey): Failure[] {
  return Object.entries(MOST).flatMap(([fault, [most, check, words]]) => {
    const share = survey[fault as keyof ShellSurvey];
    return share > most ? [{ check, message: `${percent(share)} ${words}`, faces: [] }] : [];
  });
}

export function checkMesh(model: ShellModel, solid: Mass, size: number): Failure[] {
  const shell = massOfMesh(model);
  const { slivers, elements } = qualityOf(model);
  const pieces = adjacencyOf(model).pieces(model.elements.keys()).length;
  const ratio = shell.volume / solid.volume;
  const faults: [check: string, isFaulty: boolean, message: string][] = [
    ["pieces", pieces !== 1, `the mesh is in ${pieces} pieces`],
    ["mass", Math.abs(ratio - 1) > MASS_SLACK - MASS_MARGIN, `it has ${percent(ratio)} of the part's mass`],
    ["mesh", slivers > MOST_SLIVERS * elements, `${percent(slivers / elements)} of its elements are slivers`],
  ];
  return [
    ...faults.filter(([, isFaulty]) => isFaulty).map(([check, , message]) => ({ check, message, faces: [] })),
    ...checkBalance(shell, solid, size, 0),
  ];
}

/** Programs integrate a warped element's mass in different ways, which may differ by this share. */
const MASS_MARGIN = 0.005;
