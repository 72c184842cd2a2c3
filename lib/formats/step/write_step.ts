import type { Body, Brep } from "../../brep/brep.ts";
import { Shape } from "../../brep/shape.ts";
import { maxBy, memo } from "../../collections.ts";
import { FIT } from "../../geometry/tolerance.ts";
import { frameAt, negate, ZERO } from "../../geometry/vec.ts";
import { Entities, flag, list, real, text } from "./entities.ts";
import { addCurve, addFrame, addPoint, addSurface } from "./write_geometry.ts";

type Shell = readonly number[];

/** A STEP solid is one lump: its outer shell, and then those of its cavities. */
function lumpsOf(shape: Shape, shells: readonly Shell[]): Shell[][] {
  if (shells.length < 2) return shells.map((shell) => [shell]);
  const volumeOf = memo((shell: Shell) => shape.volume(shell));
  const largest = maxBy(shells, volumeOf)!;
  const hulls = shells.filter((shell) => shell === largest || volumeOf(shell) > 0);
  const hullOf = new Map(hulls.flatMap((hull) => hull.map((face) => [face, hull])));
  const hullRound = (cavity: Shell): Shell => {
    if (hulls.length === 1) return largest;
    const [{ point, normal }] = shape.samples(maxBy(cavity, (face) => shape.area(face))!, 1);
    const hit = shape.tree.cast(point, negate(normal), Infinity, ({ owner }) => hullOf.has(owner));
    return hullOf.get(hit?.owner ?? -1) ?? largest;
  };
  const cavitiesIn = Map.groupBy(shells.filter((shell) => !hullOf.has(shell[0])), hullRound);
  return hulls.map((hull) => [hull, ...cavitiesIn.get(hull) ?? []]);
}

/** Writes STEP AP214 in millimetres, with one product for each body. The same Brep always gives the same text. */
export function writeStep(brep: Brep): string {
  const shape = new Shape(brep);
  const out = new Entities();
  const addProduct = addProducts(out);
  const space = addSpace(out);
  const origin = addFrame(out, frameAt(ZERO, [0, 0, 1]));

  const vertexAt = memo((index: number) => out.add("VERTEX_POINT", "''", addPoint(out, brep.vertices[index])));
  const edgeAt = memo((index: number) => {
    const edge = brep.edges[index];
    return out.add("EDGE_CURVE", "''", vertexAt(edge.start), vertexAt(edge.end), addCurve(out, edge), flag(true));
  });
  // The shell of a cavity is written as if it were solid, and then used reversed.
  const addFaces = (faces: readonly number[], insideOut = false): string =>
    list(
      faces.toSorted((a, b) => a - b).map((index) => {
        const { surface, reversed, loops } = brep.faces[index];
        const outer = loops.length > 1 ? shape.outline(index).outer : 0;
        const bounds = loops.map((loop, i) => {
          const uses = loop.map((use) =>
            out.add("ORIENTED_EDGE", "''", "*", "*", edgeAt(use.edge), flag(!use.reversed))
          );
          return out.add(
            i === outer ? "FACE_OUTER_BOUND" : "FACE_BOUND",
            "''",
            out.add("EDGE_LOOP", "''", list(uses)),
            flag(!insideOut),
          );
        });
        return out.add("ADVANCED_FACE", "''", list(bounds), addSurface(out, surface), flag(reversed === insideOut));
      }),
    );
  const addBody = ({ kind, name, faces }: Body): string => {
    const shells = shape.adjacency.pieces(faces);
    if (kind === "surface") {
      const model = out.add(
        "SHELL_BASED_SURFACE_MODEL",
        text(name),
        list(shells.map((shell) => out.add("OPEN_SHELL", "''", addFaces(shell)))),
      );
      return out.add("MANIFOLD_SURFACE_SHAPE_REPRESENTATION", text(name), list([origin, model]), space);
    }
    const solids = lumpsOf(shape, shells).map(([outside, ...cavities]) => {
      const hull = out.add("CLOSED_SHELL", "''", addFaces(outside));
      const voids = cavities.map((shell) =>
        out.add("ORIENTED_CLOSED_SHELL", "''", "*", out.add("CLOSED_SHELL", "''", addFaces(shell, true)), flag(false))
      );
      return voids.length
        ? out.add("BREP_WITH_VOIDS", text(name), hull, list(voids))
        : out.add("MANIFOLD_SOLID_BREP", text(name), hull);
    });
    return out.add("ADVANCED_BREP_SHAPE_REPRESENTATION", text(name), list([origin, ...solids]), space);
  };

  for (const body of brep.bodies) addProduct(body.name, () => addBody(body));
  return framed(out.toString());
}

/** Gives the function that adds a product, with the representation that `addShape` adds. */
export function addProducts(out: Entities): (name: string, addShape: () => string) => void {
  const application = out.add("APPLICATION_CONTEXT", text("core data for automotive mechanical design processes"));
  out.add(
    "APPLICATION_PROTOCOL_DEFINITION",
    text("international standard"),
    text("automotive_design"),
    "2000",
    application,
  );
  const productContext = out.add("PRODUCT_CONTEXT", "''", application, text("mechanical"));
  const definitionContext = out.add("PRODUCT_DEFINITION_CONTEXT", text("part definition"), application, text("design"));
  return (name, addShape) => {
    const product = out.add("PRODUCT", text(name), text(name), "''", list([productContext]));
    out.add("PRODUCT_RELATED_PRODUCT_CATEGORY", text("part"), "$", list([product]));
    const formation = out.add("PRODUCT_DEFINITION_FORMATION", "''", "''", product);
    const definition = out.add("PRODUCT_DEFINITION", text("design"), "''", formation, definitionContext);
    out.add("SHAPE_DEFINITION_REPRESENTATION", out.add("PRODUCT_DEFINITION_SHAPE", "''", "''", definition), addShape());
  };
}

/** A data section as a whole file. */
export function framed(data: string): string {
  return [
    "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('Midfold model'),'2;1');",
    "FILE_NAME('','1970-01-01T00:00:00',(''),(''),'Midfold','Midfold','');",
    "FILE_SCHEMA(('AUTOMOTIVE_DESIGN { 1 0 10303 214 1 1 1 1 }'));\nENDSEC;\nDATA;",
    data,
    "ENDSEC;\nEND-ISO-10303-21;\n",
  ].join("\n");
}

function addSpace(out: Entities): string {
  const millimetre = out.addComplex("LENGTH_UNIT()", "NAMED_UNIT(*)", "SI_UNIT(.MILLI.,.METRE.)");
  const radian = out.addComplex("NAMED_UNIT(*)", "PLANE_ANGLE_UNIT()", "SI_UNIT($,.RADIAN.)");
  const steradian = out.addComplex("NAMED_UNIT(*)", "SI_UNIT($,.STERADIAN.)", "SOLID_ANGLE_UNIT()");
  const accuracy = out.add(
    "UNCERTAINTY_MEASURE_WITH_UNIT",
    `LENGTH_MEASURE(${real(FIT)})`,
    millimetre,
    text("distance_accuracy_value"),
    "''",
  );
  return out.addComplex(
    "GEOMETRIC_REPRESENTATION_CONTEXT(3)",
    `GLOBAL_UNCERTAINTY_ASSIGNED_CONTEXT((${accuracy}))`,
    `GLOBAL_UNIT_ASSIGNED_CONTEXT(${list([millimetre, radian, steradian])})`,
    "REPRESENTATION_CONTEXT('','3D')",
  );
}
