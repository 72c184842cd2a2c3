/** What the tests of joined models share. */
import assert from "node:assert/strict";
import { combine, moveBrep } from "../../lib/brep/bodies.ts";
import { components } from "../../lib/collections.ts";
import { IDENTITY } from "../../lib/geometry/transform.ts";
import { add, cross } from "../../lib/geometry/vec.ts";
import { freeSidesOf, lengthOfSides } from "../../lib/mesh/rims.ts";
import { midsurface } from "../../lib/mod.ts";
import { readShellMesh } from "../../lib/solvers/solvers.ts";
import { stepOf, textOf } from "../helpers.ts";

export const fileOf = async (solids, motion = IDENTITY) =>
  stepOf(moveBrep(motion, combine(await Promise.all(await solids))));

export async function joined(solids, options = {}, motion = IDENTITY) {
  const { report, files: [{ bytes }] } = await midsurface(await fileOf(solids, motion), { join: true, ...options });
  return { report, deck: textOf(bytes), mesh: await readShellMesh(bytes, "", 1e6) };
}

export const kindsOf = ({ connections }) => connections.map(({ kind }) => kind);

export const freeLengthOf = (mesh) => lengthOfSides(mesh, freeSidesOf(mesh));

/** The pieces that shared nodes alone make of a mesh. */
export function piecesOf({ elements }) {
  const atNode = Map.groupBy(elements.flatMap((each) => each.nodes.map((node) => [node, each])), ([node]) => node);
  return components(elements, ({ nodes }) => nodes.flatMap((node) => atNode.get(node).map(([, each]) => each))).length;
}

/** The rows of numbers under a keyword of an Abaqus deck. */
export function rowsUnder(deck, keyword) {
  const [, text = ""] = deck.split(`\n${keyword}\n`);
  return text.split(/^\*/m)[0].split("\n").filter(Boolean).map((line) => line.split(",").map(Number));
}

export function equationsOf(deck) {
  const numbers = rowsUnder(deck, "*EQUATION").flat();
  const equations = [];
  while (numbers.length) {
    equations.push(Array.from({ length: numbers.shift() }, () => numbers.splice(0, 3)));
  }
  return equations;
}

/** Every equation holds in a rigid motion, and no freedom is solved for twice or used after that. */
export function assertRigidlyFree(deck, spiders = 0) {
  const nodes = rowsUnder(deck, "*NODE, NSET=NALL").map(([, ...point]) => point);
  const turn = [0.3, -0.7, 0.2];
  const motionOf = (node) => node > nodes.length - spiders ? turn : add([1, 2, 3], cross(turn, nodes[node - 1]));
  const solved = new Set();
  for (const terms of equationsOf(deck)) {
    const residual = terms.reduce((total, [node, way, factor]) => total + factor * motionOf(node)[way - 1], 0);
    assert.ok(Math.abs(residual) < 1e-7, `${residual} in ${terms}`);
    assert.ok(terms.every(([node, way]) => !solved.has(`${node} ${way}`)), `${terms} uses what was solved for`);
    solved.add(`${terms[0][0]} ${terms[0][1]}`);
  }
  return solved.size;
}
