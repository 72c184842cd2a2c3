import assert from "node:assert/strict";
import { named, sketch } from "../../fixtures/solids.ts";
import { combine, extract, moveBrep } from "../../lib/brep/bodies.ts";
import { Shape } from "../../lib/brep/shape.ts";
import { writeStep } from "../../lib/formats/step/write_step.ts";
import { writeIges } from "../../lib/kernel/iges.ts";
import { readSolids } from "../../lib/kernel/read_cad.ts";
import { ASKEW, bytesOf, close, refused, stepOf } from "../helpers.ts";
import { ANGLE, angle, asSplines, plate } from "../parts.ts";

const read = (text, maxFaces?) => readSolids({ bytes: typeof text === "string" ? bytesOf(text) : text }, maxFaces);
const volumesOf = ({ solids }) => solids.map((solid) => new Shape(solid).volume());
const shrunk = (brep, by) =>
  moveBrep({ origin: [0, 0, 0], x: [1 / by, 0, 0], y: [0, 1 / by, 0], z: [0, 0, 1 / by] }, brep);
const withEntities = (text, entities) => text.replace("ENDSEC;\nEND-ISO", `${entities}\nENDSEC;\nEND-ISO`);
const MILLIMETRE = "(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.))";

Deno.test("STEP in inches, centimetres and metres is read in millimetres", async () => {
  const part = await angle();
  const inches = withEntities(
    writeStep(shrunk(part, 25.4)).replace(
      MILLIMETRE,
      "(CONVERSION_BASED_UNIT('INCH',#9001) LENGTH_UNIT() NAMED_UNIT(#9003))",
    ),
    `#9001=LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE(25.4),#9002);#9002=${MILLIMETRE};#9003=DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);`,
  );
  for (
    const text of [
      inches,
      writeStep(shrunk(part, 10)).replace(".MILLI.", ".CENTI."),
      writeStep(shrunk(part, 1000)).replace(".MILLI.", "$"),
    ]
  ) {
    close(volumesOf(await read(text)), [2 * ANGLE]);
  }
});

Deno.test("STEP as editors save it gives the same solid", async () => {
  const text = writeStep(await angle());
  const utf16 = new Uint8Array(Uint16Array.from(`\ufeff${text}`, (unit) => unit.charCodeAt(0)).buffer);
  for (
    const variant of [
      `\ufeff${text}`,
      text.replaceAll("\n", "\r\n"),
      `\n/* note */\n${text}\n\x1a`,
      text.toLowerCase(),
      text.replaceAll("\n", ""),
      utf16,
    ]
  ) {
    close(volumesOf(await read(variant)), [2 * ANGLE]);
  }
});

Deno.test("an assembly gives a named body for each placement", async () => {
  const text = writeStep(combine([named(await plate(), "Träger 'A'"), named(await angle(), "angle")]));
  const idsOf = (type) => [...text.matchAll(new RegExp(`(#\\d+)=\\(?${type}\\(`, "g"))].map(([, id]) => id);
  const [space] = idsOf("GEOMETRIC_REPRESENTATION_CONTEXT");
  const [origin] = idsOf("AXIS2_PLACEMENT_3D");
  const places = [[0, 0], [0, 100], [1, 200]].map(([part, z], i) => {
    const id = (k) => `#${9100 + 10 * i + k}`;
    return `${id(0)}=CARTESIAN_POINT('',(0.,0.,${z}.));${id(1)}=AXIS2_PLACEMENT_3D('',${id(0)},$,$);
      ${id(2)}=NEXT_ASSEMBLY_USAGE_OCCURRENCE('${i}','','',#9003,${idsOf("PRODUCT_DEFINITION")[part]},$);${
      id(3)
    }=PRODUCT_DEFINITION_SHAPE('','',${id(2)});
      ${id(4)}=ITEM_DEFINED_TRANSFORMATION('','',${origin},${id(1)});
      ${id(5)}=(REPRESENTATION_RELATIONSHIP('','',${idsOf("ADVANCED_BREP_SHAPE_REPRESENTATION")[part]},#9005)
        REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(${id(4)}) SHAPE_REPRESENTATION_RELATIONSHIP());
      ${id(6)}=CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(${id(5)},${id(3)});`;
  });
  const { solids } = await read(
    withEntities(
      text,
      `#9001=PRODUCT('all','all','',(${idsOf("PRODUCT_CONTEXT")}));#9002=PRODUCT_DEFINITION_FORMATION('','',#9001);
    #9003=PRODUCT_DEFINITION('','',#9002,${
        idsOf("PRODUCT_DEFINITION_CONTEXT")
      });#9004=PRODUCT_DEFINITION_SHAPE('','',#9003);
    #9005=SHAPE_REPRESENTATION('',(${origin},#9101,#9111,#9121),${space});#9006=SHAPE_DEFINITION_REPRESENTATION(#9004,#9005);${
        places.join("\n")
      }`,
    ),
  );
  const found = solids.map((solid) => [solid.bodies[0].name, Math.round(new Shape(solid).bounds()[0][2])]);
  assert.deepEqual(found, [["Träger 'A'", 0], ["Träger 'A'", 100], ["angle", 200]]);
});

Deno.test("planes, cylinders, lines and circles that are stored as splines come back as themselves", async () => {
  const { solids: [solid] } = await read(stepOf(asSplines(await angle())));
  close(solid.faces.flatMap(({ surface }) => surface.kind === "plane" ? [] : [surface.radius]).sort(), [3, 5]);
  assert.deepEqual(new Set(solid.edges.map(({ curve }) => curve.kind)), new Set(["line", "circle"]));
  close(new Shape(solid).volume(), 2 * ANGLE);
});

Deno.test("loose faces beside a solid are ignored with a warning, and alone are no solid", async () => {
  const loose = sketch([[0, 90], [9, 90], [9, 99]]);
  const result = await read(stepOf(combine([await plate(), loose])));
  close(volumesOf(result), [8000]);
  assert.match(result.warnings[0], /1 loose face/);
  await refused(() => read(stepOf(loose)), "noSolid", /3 edges open/);
  await refused(() => read(stepOf(extract(loose, []))), "noSolid", /no faces/);
});

Deno.test("a STEP file that is cut short, has lost a line or is too large is refused, and the next is read", async () => {
  const text = writeStep(await angle());
  await refused(() => read(text.slice(0, text.length / 2)), "malformedFile", /cut short/);
  await refused(() => read(text.replace(/#\d+=CIRCLE.*\n/, "")), "malformedFile", /refers to #\d+/);
  await refused(() => read("ISO-10303-21;\n%%% ((( \nEND-ISO-10303-21;"), "malformedFile", /syntax/);
  const splines = writeStep(asSplines(await angle()));
  for (const far of ["1e999", "1e18", "Infinity"]) {
    const moved = splines.replace(/\([^(,]+(?=,[^,]+,[^,]+\)\);\n#\d+=B_SPLINE_SURFACE)/, `(${far}`);
    await refused(() => read(moved), "malformedFile", /far beyond the model/);
  }
  await refused(() => read(text, 9), "tooLarge", /10 faces/);
  close(volumesOf(await read(text)), [2 * ANGLE]);
});

Deno.test("a solid that cannot be read beside others is still a body, so that its loss is reported", async () => {
  const text = writeStep(combine([named(await plate(), "torn"), named(await angle(), "whole")])).replace(
    /(=CLOSED_SHELL\('',\()#\d+,/,
    "$1",
  );
  const { solids } = await read(text);
  assert.deepEqual(solids.map(({ bodies: [{ name }], faces }) => [name, faces.length]), [["whole", 10], ["torn", 0]]);
});

Deno.test("IGES faces are sewn into their solid", async () => {
  const bytes = await writeIges(await angle());
  const result = await read(bytes);
  close(volumesOf(result), [2 * ANGLE], 1e-5);
  assert.match(result.warnings[0], /sewn/);
  await refused(() => read(bytes.slice(0, 2000)), "malformedFile", /cut short/);
});

Deno.test("only the body that needs it goes to the kernel, and all keep their order, names and places", async () => {
  const bodies = [
    named(await plate(), "first"),
    named(moveBrep(ASKEW, await angle()), "odd"),
    named(await angle(), "last"),
  ];
  const plain = writeStep(combine(bodies));
  // The direct reader leaves a face that is written inside out to the kernel.
  let face = 0;
  const flipped = (sense) => sense === "T" ? "F" : "T";
  const text = plain.replace(
    /(?<==ADVANCED_FACE\([^;]*\.)[TF](?=\.)/g,
    (sense) => ++face === 8 ? flipped(sense) : sense,
  );
  const [direct, mixed] = [await read(plain), await read(text)];
  assert.deepEqual([direct.reader, mixed.reader], ["direct", "kernel"]);
  assert.deepEqual(mixed.solids.map(({ bodies }) => bodies[0].name), ["first", "odd", "last"]);
  assert.deepEqual(mixed.solids[2], direct.solids[2]);
  close(volumesOf(mixed), [8000, 2 * ANGLE, 2 * ANGLE]);
  close(new Shape(mixed.solids[1]).bounds(), new Shape(bodies[1]).bounds(), 1e-4);
});

Deno.test("annotations beside a solid do not send it to the kernel", async () => {
  const text = withEntities(
    writeStep(await angle()).replace(/ADVANCED_BREP_SHAPE_REPRESENTATION\('[^']*',\(/, "$&#9001,#9002,"),
    "#9001=ANNOTATION_CURVE_OCCURRENCE('',(),$);#9002=DRAUGHTING_CALLOUT('',(#9001));",
  );
  assert.match(text, /#9001,#9002,/);
  const result = await read(text);
  close(volumesOf(result), [2 * ANGLE]);
  assert.equal(result.reader, "direct");
});
