import { type Brep, endOf } from "../../brep/brep.ts";
import type { OutlineSide } from "../../brep/outline.ts";
import { Shape } from "../../brep/shape.ts";
import { cyclic, span } from "../../collections.ts";
import { curveAt, subdivided } from "../../geometry/curve.ts";
import { approximate, interpolate, type Spline, splineAt } from "../../geometry/spline.ts";
import { distanceToSurface, invert, type Surface, surfaceAt } from "../../geometry/surface.ts";
import { FIT, POINT } from "../../geometry/tolerance.ts";
import { distance, norm, type Vec2 } from "../../geometry/vec.ts";
import { curveText, flatCurveText, surfaceText } from "./write_geometry.ts";
import { gap } from "../../geometry/paths/path.ts";

/** A shape record, with its children as senses and places in the list of records. One with no sense lies within its face. */
interface Entry {
  readonly text: string;
  readonly children: readonly (readonly [reversed: boolean | undefined, index: number])[];
}

/** Tolerances are measured at samples, so they are written with room for what lies between those. */
const MARGIN = 2;

/**
 * Writes OpenCascade's BREP text, version 1, which every release of it reads. An edge is shared among all its faces.
 * The format needs curves in (u, v) and tolerances, which a Brep lacks: they are fitted and measured here.
 */
export function writeBrep(brep: Brep): string {
  const shape = new Shape(brep);
  const flatCurves: string[] = [];
  const entries: Entry[] = [];
  const add = (text: string, flags: string, children: Entry["children"]): number =>
    entries.push({ text: `${text}\n\n${flags}`, children }) - 1;
  const addFlat = (spline: Spline): number => flatCurves.push(flatCurveText(spline));

  /** Unlike a seam, a slit is run both ways along one curve in (u, v). */
  const isSlit = (face: number, edge: number): boolean => {
    if (shape.adjacency.uses[edge].filter((use) => use.face === face).length < 2) return false;
    const [a, b] = shape.outline(face).loops.flat().filter(({ coedge }) => coedge.edge === edge);
    return a.uvs.every((uv, i) => gap(uv, b.uvs.at(-1 - i)!) < FIT);
  };
  const edgeGaps = brep.edges.map(() => POINT);
  const vertexGaps = brep.vertices.map(() => POINT);
  const onFaces = brep.edges.map(() => new Map<number, number[]>());
  for (const face of shape.faces) {
    const { surface, reversed } = brep.faces[face];
    for (
      const side of shape.outline(face).loops.flat().filter(({ coedge }) =>
        !coedge.reversed || !isSlit(face, coedge.edge)
      )
    ) {
      const { edge } = side.coedge;
      const { curve, from, to } = brep.edges[edge];
      const trace = surface.kind === "plane" ? undefined : traceOf(brep, surface, side);
      const missAt = (t: number): number => {
        const { point } = curveAt(curve, t);
        const uv = trace && splineAt(trace, t);
        return uv ? distance(surfaceAt(surface, [uv[0], uv[1]]).point, point) : distanceToSurface(surface, point);
      };
      edgeGaps[edge] = Math.max(
        edgeGaps[edge],
        MARGIN * span(subdivided([from, to], curve.kind === "line" && !trace ? 1 : 44), missAt)[1],
      );
      if (!trace) continue;
      // Of a seam's two curves, the first is that of the use which runs with the edge on the unreversed face.
      const known = onFaces[edge].get(face) ?? [];
      onFaces[edge].set(
        face,
        side.coedge.reversed === reversed ? [addFlat(trace), ...known] : [...known, addFlat(trace)],
      );
    }
  }
  brep.edges.forEach(({ curve, from, to, start, end }, edge) => {
    for (const [vertex, t] of [[start, from], [end, to]]) {
      vertexGaps[vertex] = Math.max(
        vertexGaps[vertex],
        edgeGaps[edge] + MARGIN * distance(curveAt(curve, t).point, brep.vertices[vertex]),
      );
    }
  });

  brep.vertices.forEach((point, i) => add(`Ve\n${vertexGaps[i]}\n${point.join(" ")}\n0 0`, "0101101", []));
  const addEdge = (gap: number, degenerate: boolean, lines: string[], start: number, end: number): number =>
    add(`Ed\n ${gap} 1 1 ${+degenerate}\n${lines.join("\n")}\n0`, "0101000", [[false, start], [true, end]]);
  const edgeEntries = brep.edges.map(({ from, to, start, end }, i) => {
    const traces = [...onFaces[i]].map(([face, [first, second]]) =>
      `${second ? `3 ${first} ${second} CN` : `2 ${first}`} ${face + 1} 0 ${from} ${to}`
    );
    return addEdge(edgeGaps[i], false, [`1 ${i + 1} 0 ${from} ${to}`, ...traces], start, end);
  });

  const addFace = (face: number): readonly [boolean, number] => {
    const { reversed } = brep.faces[face];
    const { loops, outer } = shape.outline(face);
    const wires = [loops[outer], ...loops.toSpliced(outer, 1)].map((loop) => {
      const uses = loop.flatMap((side, i): Entry["children"] => {
        if (isSlit(face, side.coedge.edge)) {
          return side.coedge.reversed ? [] : [[undefined, edgeEntries[side.coedge.edge]]];
        }
        const own = [side.coedge.reversed !== reversed, edgeEntries[side.coedge.edge]] as const;
        const from = side.uvs[side.uvs.length - 1];
        const to = cyclic(loop, i + 1).uvs[0];
        const pole = endOf(brep, side.coedge);
        const length = Math.hypot(to[0] - from[0], to[1] - from[1]);
        if (!side.endsAtPole || length < POINT) return [own];
        const trace = `2 ${addFlat(interpolate([0, length], [from, to]))} ${face + 1} 0 0 ${length}`;
        return [own, [reversed, addEdge(vertexGaps[pole], true, [trace], pole, pole)] as const];
      });
      return [false, add("Wi", "0101100", reversed ? uses.reverse() : uses)] as const;
    });
    return [reversed, add(`Fa\n0 ${POINT} ${face + 1} 0`, "0101000", wires)];
  };
  const tops = brep.bodies.flatMap(({ kind, faces }) => {
    const pieces = shape.adjacency.pieces(faces);
    const shells = pieces.map((piece) =>
      [false, add("Sh", kind === "solid" ? "0101100" : "0101000", piece.sort((a, b) => a - b).map(addFace))] as const
    );
    return kind === "solid" ? [[false, add("So", "0100000", shells)] as const] : shells;
  });
  if (tops.length !== 1) add("Co", "1100000", tops);

  const section = (heading: string, lines: readonly string[]): string =>
    [`${heading} ${lines.length}`, ...lines].join("\n");
  const entryText = ({ text, children }: Entry): string =>
    `${text}\n${
      children.map(([reversed, index]) =>
        `${reversed === undefined ? "i" : reversed ? "-" : "+"}${entries.length - index} 0 `
      ).join("")
    }*`;
  return [
    "DBRep_DrawableShape\n\nCASCADE Topology V1, (c) Matra-Datavision\nLocations 0",
    section("Curve2ds", flatCurves),
    section("Curves", brep.edges.map(({ curve }) => curveText(curve))),
    "Polygon3D 0\nPolygonOnTriangulations 0",
    section("Surfaces", brep.faces.map(({ surface }) => surfaceText(surface))),
    "Triangulations 0\n",
    section("TShapes", entries.map(entryText)),
    "\n+1 0\n",
  ].join("\n");
}

/** The side's curve in (u, v), with its edge's parameter. */
function traceOf(brep: Brep, surface: Surface, { coedge, params, uvs }: OutlineSide): Spline {
  const { curve, from, to } = brep.edges[coedge.edge];
  const last = params.length - 1;
  const at = (t: number): Vec2 => {
    const i = Math.min(
      last - 1,
      Math.max(0, params.findLastIndex((known) => coedge.reversed ? known >= t : known <= t)),
    );
    const share = (t - params[i]) / (params[i + 1] - params[i]);
    const [a, b] = [uvs[i], uvs[i + 1]];
    const near: Vec2 = [a[0] + (b[0] - a[0]) * share, a[1] + (b[1] - a[1]) * share];
    const uv = invert(surface, curveAt(curve, t).point, near);
    const { du, dv } = surfaceAt(surface, uv);
    // At a pole, projection gives any angle. The outline knows which one is meant.
    return Math.min(norm(du), norm(dv)) < 100 * FIT && (t === from || t === to) ? near : uv;
  };
  const { du, dv } = surfaceAt(surface, uvs[last >> 1]);
  const tolerance = FIT / Math.max(norm(du), norm(dv));
  const trace = approximate(at, from, to, tolerance);
  if (trace.poles.length > 2) return trace;
  // OpenCascade's mesher skips a cone whose seam is off a line of constant u by a rounding error.
  const [start, end] = trace.poles;
  return { ...trace, poles: [start, end.map((x, k) => Math.abs(x - start[k]) < tolerance / 10 ? start[k] : x)] };
}
