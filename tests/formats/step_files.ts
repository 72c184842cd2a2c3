/** STEP files as other programs write them, and the comparison of the two readers. */
import assert from "node:assert/strict";
import { extract } from "../../lib/brep/bodies.ts";
import { eulerCounts } from "../../lib/brep/euler.ts";
import { refit } from "../../lib/brep/refit.ts";
import { Shape } from "../../lib/brep/shape.ts";
import { span } from "../../lib/collections.ts";
import { Entities, flag, list, real, text } from "../../lib/formats/step/entities.ts";
import { ExchangeFile } from "../../lib/formats/step/exchange_file.ts";
import { cross, sub } from "../../lib/geometry/vec.ts";
import { readCad } from "../../lib/kernel/read_cad.ts";
import { readStepByKernel } from "../../lib/kernel/read_step.ts";
import { bytesOf, close } from "../helpers.ts";

export const X = [1, 0, 0];
export const Y = [0, 1, 0];
export const Z = [0, 0, 1];
export const O = [0, 0, 0];

/** What each body measures. `box` is the lowest and the highest corner of its vertices. */
export function measured(brep) {
  return brep.bodies.map((body) => {
    const shape = new Shape(extract(brep, [body]));
    const { name, kind } = body;
    const spans = [0, 1, 2].map((k) => span(shape.brep.vertices, (point) => point[k]));
    return {
      name,
      kind,
      characteristic: eulerCounts(shape.adjacency, shape.faces).characteristic,
      area: shape.area(),
      volume: kind === "solid" ? shape.volume() : 0,
      box: [0, 1].map((end) => spans.map((each) => each[end])),
    };
  });
}

export const byKernel = async (source) => measured(refit(await readStepByKernel(new ExchangeFile(source), Infinity)));

/** The bodies of a file that `reader` must read, and of which the kernel must find the same. */
export async function readBoth(source, reader = "direct", tolerance = 1e-6) {
  const brep = await readCad({ bytes: bytesOf(source) });
  const own = measured(brep);
  const other = await byKernel(source);
  assert.equal(brep.reader, reader);
  const counts = (bodies) => bodies.map(({ name, kind, characteristic }) => [name, kind, characteristic]);
  assert.deepEqual(counts(own), counts(other));
  own.forEach(({ volume, area }, i) => close([volume, area], [other[i].volume, other[i].area], tolerance));
  return own;
}

export class StepFile extends Entities {
  #application = this.add("APPLICATION_CONTEXT", "'automotive design'");
  radian = this.addComplex("NAMED_UNIT(*)", "PLANE_ANGLE_UNIT()", "SI_UNIT($,.RADIAN.)");
  millimetre = this.metric(".MILLI.");
  degree = this.converted("DEGREE", Math.PI / 180, this.radian, "PLANE_ANGLE");
  inch = this.converted("INCH", 25.4, this.millimetre);

  metric(prefix) {
    return this.addComplex("LENGTH_UNIT()", "NAMED_UNIT(*)", `SI_UNIT(${prefix},.METRE.)`);
  }

  converted(name, factor, base, kind = "LENGTH") {
    const measure = this.add(`${kind}_MEASURE_WITH_UNIT`, `${kind}_MEASURE(${real(factor)})`, base);
    const exponents = this.add("DIMENSIONAL_EXPONENTS", real(Number(kind === "LENGTH")), "0.,0.,0.,0.,0.,0.");
    return this.addComplex(
      ...[`CONVERSION_BASED_UNIT('${name}',${measure})`, `${kind}_UNIT()`, `NAMED_UNIT(${exponents})`].sort(),
    );
  }

  /** An entity with no name, whose numbers are reals. */
  item(type, ...values) {
    const written = (value) =>
      Array.isArray(value)
        ? list(value.map(written))
        : typeof value === "number"
        ? real(value)
        : typeof value === "boolean"
        ? flag(value)
        : value;
    return this.add(type, "''", ...values.map(written));
  }

  point = (point) => this.item("CARTESIAN_POINT", point);
  direction = (way) => way ? this.item("DIRECTION", way) : "$";
  vertex = (point) => this.item("VERTEX_POINT", this.point(point));
  axes = (origin = O, z?, x?) => this.item("AXIS2_PLACEMENT_3D", this.point(origin), ...[z, x].map(this.direction));
  loop = (...uses) => this.item("EDGE_LOOP", uses.map((use) => this.item("ORIENTED_EDGE", "*", "*", ...use)));
  face = (surface, sense, ...loops) =>
    this.item("ADVANCED_FACE", loops.map((loop) => this.item("FACE_BOUND", loop, true)), surface, sense);
  shell = (faces) => this.item("CLOSED_SHELL", faces);
  solid = (faces) => this.item("MANIFOLD_SOLID_BREP", this.shell(faces));

  /** A closed edge, counter-clockwise about the z axis, with its vertex at `angle`. */
  ring(radius, z, angle = 0, curve = this.item("CIRCLE", this.axes([0, 0, z]), radius)) {
    const vertex = this.vertex([radius * Math.cos(angle), radius * Math.sin(angle), z]);
    return this.item("EDGE_CURVE", vertex, vertex, curve, true);
  }

  /** A flat face at height `z` within a ring. */
  lid = (ring, z, isUp) => this.face(this.item("PLANE", this.axes([0, 0, z])), isUp, this.loop([ring, isUp]));

  /** The faces of a solid between two rings, whose side has no seam. */
  drum(surface, low, high, height) {
    const side = this.face(surface, true, this.loop([low, true]), this.loop([high, false]));
    return [side, this.lid(low, 0, false), this.lid(high, height, true)];
  }

  /** The faces of a box. */
  block(size, origin = O) {
    const corners = [0, 1, 2, 3, 4, 5, 6, 7].map((i) => size.map((side, k) => origin[k] + (i >> k & 1) * side));
    const vertices = corners.map(this.vertex);
    const edges = {};
    const edge = (a, b) => {
      const way = this.item("VECTOR", this.direction(sub(corners[b], corners[a])), 1);
      return this.item("EDGE_CURVE", vertices[a], vertices[b], this.item("LINE", this.point(corners[a]), way), true);
    };
    const use = (a, b) => [edges[[a, b].sort()] ??= edge(...[a, b].sort()), a < b];
    return [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]].map((ring) => {
      const [a, b, c] = ring.map((i) => corners[i]);
      const plane = this.item("PLANE", this.axes(a, cross(sub(b, a), sub(c, a))));
      return this.face(plane, true, this.loop(...ring.map((from, i) => use(from, ring[(i + 1) % 4]))));
    });
  }

  representation(items, length = this.millimetre, angle = this.radian) {
    const context = this.addComplex(
      "GEOMETRIC_REPRESENTATION_CONTEXT(3)",
      `GLOBAL_UNIT_ASSIGNED_CONTEXT((${length},${angle}))`,
      "REPRESENTATION_CONTEXT('','')",
    );
    return this.item("SHAPE_REPRESENTATION", items, context);
  }

  /** Its representation holds `origin` and the items. */
  product(name, items, ...units) {
    const context = this.add("PRODUCT_CONTEXT", "''", this.#application, "'mechanical'");
    const product = this.add("PRODUCT", text(name), text(name), "''", list([context]));
    const definition = this.item(
      "PRODUCT_DEFINITION",
      "''",
      this.item("PRODUCT_DEFINITION_FORMATION", "''", product),
      this.add("PRODUCT_DEFINITION_CONTEXT", "'part definition'", this.#application, "'design'"),
    );
    const origin = this.axes();
    const representation = this.representation([origin, ...items], ...units);
    const shape = this.item("PRODUCT_DEFINITION_SHAPE", "''", definition);
    this.add("SHAPE_DEFINITION_REPRESENTATION", shape, representation);
    return { definition, shape, representation, origin };
  }

  /** Puts the child's axes `from` on the parent's axes `to`. */
  place(parent, child, to, { from = child.origin, parentFirst = false } = {}) {
    const usage = this.item("NEXT_ASSEMBLY_USAGE_OCCURRENCE", "''", "''", parent.definition, child.definition, "$");
    const inOrder = (pair) => parentFirst ? pair.reverse() : pair;
    const motion = this.item("ITEM_DEFINED_TRANSFORMATION", "''", ...inOrder([from, to]));
    const relation = this.addComplex(
      `REPRESENTATION_RELATIONSHIP('','',${inOrder([child.representation, parent.representation])})`,
      `REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(${motion})`,
      "SHAPE_REPRESENTATION_RELATIONSHIP()",
    );
    this.add("CONTEXT_DEPENDENT_SHAPE_REPRESENTATION", relation, this.item("PRODUCT_DEFINITION_SHAPE", "''", usage));
  }

  copy = (representation, from, to) =>
    this.item("MAPPED_ITEM", this.add("REPRESENTATION_MAP", from, representation), to);
}

/** The text of the file that `build` fills. If that gives a solid, it becomes the product "part". */
export function stepFile(build) {
  const file = new StepFile();
  const solid = build(file);
  if (typeof solid === "string") file.product("part", [solid]);
  return `ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');
FILE_SCHEMA(('AUTOMOTIVE_DESIGN'));\nENDSEC;\nDATA;\n${file}\nENDSEC;\nEND-ISO-10303-21;\n`;
}

/** An AP242 file that has a shape's facets and no exact faces. Each face is strips of one triangle. */
export function tessellatedStepOf(shape) {
  const rows = (items) => `(${items.map((item) => `(${item.join(",")})`).join(",")})`;
  const faces = shape.faces.map((face, i) => {
    const corners = shape.triangles(face).flatMap((facet) => facet.corners);
    const strips = shape.triangles(face).map((_, k) => [1, 2, 3].map((place) => 3 * k + place));
    return `#${100 + 2 * i}=COORDINATES_LIST('',${corners.length},${rows(corners.map((corner) => corner.map(real)))});
#${101 + 2 * i}=COMPLEX_TRIANGULATED_FACE('',#${100 + 2 * i},${corners.length},(),$,(),${rows(strips)},());`;
  });
  return `ISO-10303-21;
HEADER;
FILE_DESCRIPTION((''),'2;1');
FILE_NAME('','',(''),(''),'','','');
FILE_SCHEMA(('AP242_MANAGED_MODEL_BASED_3D_ENGINEERING_MIM_LF'));
ENDSEC;
DATA;
#1=(LENGTH_UNIT()NAMED_UNIT(*)SI_UNIT(.MILLI.,.METRE.));
#2=(NAMED_UNIT(*)PLANE_ANGLE_UNIT()SI_UNIT($,.RADIAN.));
#3=(GEOMETRIC_REPRESENTATION_CONTEXT(3)GLOBAL_UNIT_ASSIGNED_CONTEXT((#1,#2))REPRESENTATION_CONTEXT('',''));
#4=TESSELLATED_SOLID('',(${faces.map((_, i) => `#${101 + 2 * i}`)}),$);
#5=TESSELLATED_SHAPE_REPRESENTATION('',(#4),#3);
#6=APPLICATION_CONTEXT('');
#7=PRODUCT('part','part','',(#8));
#8=PRODUCT_CONTEXT('',#6,'mechanical');
#9=PRODUCT_DEFINITION_FORMATION('','',#7);
#10=PRODUCT_DEFINITION_CONTEXT('',#6,'design');
#11=PRODUCT_DEFINITION('','',#9,#10);
#12=PRODUCT_DEFINITION_SHAPE('','',#11);
#13=SHAPE_DEFINITION_REPRESENTATION(#12,#5);
${faces.join("\n")}
ENDSEC;
END-ISO-10303-21;
`;
}
