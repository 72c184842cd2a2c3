import assert from "node:assert/strict";
import { Ajv } from "ajv";
import { unzipSync } from "fflate";
import { build, defeature, midsurface, pipeline, unfold, validate } from "../../lib/mod.ts";
import { bytesOf, close, refused, textOf } from "../helpers.ts";
import { form, problem, serving } from "../service/serving.ts";
import { arc, flange, hole, K, sample, T, treeOf } from "./trees.ts";

const fileOf = (tree) => bytesOf(JSON.stringify(tree));
const BRACKET = treeOf([flange({ height: "rise" }), hole()], { rise: 30 });

/** The part's area is about 17,800, so a threshold of 5 is about 890. */
const PUNCHED = treeOf([
  flange({ height: 30 }),
  hole({ id: "small", center: [10, 50] }),
  hole({ id: "vent", center: [10, 8], diameter: 8 }),
  { id: "vents", type: "pattern", of: ["vent"], count: 9, step: [10, 0] },
  hole({ id: "window", center: [50, 36], diameter: 30 }),
  hole({ id: "nick", center: [138, 40], diameter: 80 }),
]);

Deno.test("defeature removes by the tool, then by what shows, and lists the cuts that are left", async () => {
  const { report, files: [json] } = await defeature(fileOf(PUNCHED), { threshold: 5, outputs: ["json"] });
  assert.deepEqual(report.phases.map(({ phase, features }) => [phase, features]), [
    ["taxonomy", ["small"]],
    ["remnant", ["nick"]],
    ["dormant", ["vent", "vents", "window"]],
  ]);
  const simple = JSON.parse(textOf(json.bytes));
  assert.deepEqual(simple, {
    ...PUNCHED,
    features: PUNCHED.features.filter(({ id }) => id !== "small" && id !== "nick"),
  });
  const { report: { volume, bodies: [{ faces }] } } = await build(simple);
  close(volume, T * (100 * (85 + arc(90, 0.5)) - Math.PI * (9 * 16 + 225)));
  assert.equal(faces.length, report.facesAfter);
});

Deno.test("defeature takes a tree's own ids in keep and remove, and never removes a wall", async () => {
  const { report } = await defeature(fileOf(PUNCHED), { threshold: 5, keep: ["small"], remove: ["vents", "f1"] });
  assert.deepEqual(report.removed.map(({ id }) => id), ["vent", "vents", "nick"]);
  assert.match(report.warnings.join(), /could not be removed.*f1/);
});

Deno.test("a cut that keeps two walls apart stays", async () => {
  const tree = treeOf([
    flange({ height: 30 }),
    hole({ id: "eye", on: "f1", center: [50, 15], diameter: 9 }),
    flange({
      id: "pin",
      edge: 2,
      width: 4,
      profile: "user",
      segments: [{ angle: 90, length: 12 }, { angle: 90, length: 70 }],
    }),
  ]);
  const { report: { kept, removed } } = await defeature(fileOf(tree));
  assert.deepEqual(removed, []);
  assert.match(kept.find(({ id }) => id === "eye").reason, /cannot be removed.*pass through/);
});

Deno.test("a tree's surface lies at any offset, with its holes cut back in", async () => {
  for (const [offset, k] of [["mid", 0.5], [0, 1], [1, 0], ["neutral", K]]) {
    const { report: { bodies: [{ area }] } } = await midsurface(fileOf(BRACKET), { offset });
    close(area, 100 * (85 + arc(90, k)) - 9 * Math.PI);
  }
  const [solid, surface] = await Promise.all(
    ["solid", "midsurface"].map(async (shape) => (await build(BRACKET, { shape })).files[0]),
  );
  assert.ok((await validate(solid, surface)).report.valid);
});

Deno.test("unfold and the pipeline take a tree, and unfold follows its rules", async () => {
  const tree = fileOf(
    treeOf([flange({ height: 30, kFactor: 0.2 }), flange({ id: "f2", edge: 2, height: 30 })], { preset: "creo" }),
  );
  close((await unfold(tree)).report.bodies[0].size, [110 + arc(90, 0.2) + arc(90, 1 / Math.PI), 100]);
  assert.ok((await pipeline(tree)).report.valid);
});

Deno.test("the sample trees build with no warning of a failed check", async () => {
  for (const [name, size] of [["bracket", [100, 60, 40]], ["tray", [160, 110, 35]], ["enclosure", [280, 184, 83]]]) {
    const { report: { bodies: [body] } } = await build(sample(name));
    close(body.size, size, 1e-5);
    assert.deepEqual(body.warnings, []);
    assert.ok(name !== "enclosure" || body.faces.length > 200);
  }
});

const heightsOf = async (parameters) =>
  (await build(BRACKET, { parameters })).report.bodies.map(({ size }) => size?.[2]);

Deno.test("rows of parameters give a zip, in which a bad row is left out and named", async () => {
  const parameters = "Name,RISE,SMT_THICKNESS,SMT_DFLT_RADIUS_SIDE\nlow,20,,\n=high,10 * T,3,Outside\nbad,1,,\n";
  const { report, files: [zip] } = await build(BRACKET, { parameters, format: "svg" });
  const members = unzipSync(zip.bytes);
  assert.deepEqual(Object.keys(members), ["low.svg", "_high.svg", "variants.csv"]);
  assert.deepEqual([report.valid, report.bodies.map(({ size }) => size?.[2])], [false, [20, 30, undefined]]);
  assert.match(textOf(members["variants.csv"]), /\n"'=high",_high.svg,3,.*\r?\nbad,,.*Left out\. f1\.height/);
  assert.deepEqual(await heightsOf([{ rise: 20 }, { rise: 25 }]), [20, 25]);
});

Deno.test("a number in a row is read only where its mark is plain", async () => {
  for (
    const [text, heights] of [
      ["name;rise\na;20,5\nb;21,125\n", [20.5, 21.125]],
      ["name,rise\na,21.125\nb,1 in\n", [21.125, 25.4]],
      ["name;rise\na;20.5\nb;21.125\n", [20.5, 21.125]],
    ]
  ) close(await heightsOf(text), heights);
  for (const text of ['name,rise\na,"21,125"\n', "name;rise\na;21.125\n", "name\trise\na\t20,5\nb\t21.125\n"]) {
    await refused(() => heightsOf(text), "badOption", /decimal or thousands/);
  }
  await refused(() => heightsOf("rize\n20\n"), "badOption", /Did you mean "rise"/);
  await refused(() => heightsOf("rise,Rise\n20,30\n"), "badOption", /two columns/);
});

Deno.test("over HTTP a tree is the body or a file, and may name a stored table", async () => {
  await using server = await serving();
  const json = async (answer) => (await answer).json();
  const text = JSON.stringify(BRACKET);
  const file = new File([text], "part.json");
  assert.deepEqual((await json(server.post('build?parameters={"rise":44}', text, "application/json"))).size, [
    100,
    65,
    44,
  ]);
  const zip = await server.post(
    "build?format=step",
    form({ file, parameters: new File(["rise\n20\n30\n"], "rows.csv") }),
  );
  assert.deepEqual(Object.keys(unzipSync(await zip.bytes())), ["part-1.step", "part-2.step", "variants.csv"]);
  await problem(server.post("build", form({ file, parameters: new File([], "rows.csv") })), 400, "badOption", /empty/);
  await problem(server.post("build", JSON.stringify(treeOf([flange({ height: 1 })]))), 422, "badTree", /^f1\.height/);
  await problem(server.post("inspect", text), 415, "unknownFormat", /Give it to build/);

  const tabled = JSON.stringify(treeOf([flange({ height: 30, bendTable: "shop" })]));
  await problem(server.post("build", tabled), 404, "notFound", /shop/);
  await server.request("/v1/bend-tables/shop", {
    method: "PUT",
    body: "thickness,radius,angle,allowance\n2,3,90,6.5\n",
  });
  assert.deepEqual((await json(server.post("build", tabled))).flatSize, [100, 91.5]);
  assert.deepEqual((await json(server.post("unfold", tabled))).bodies[0].size, [100, 91.5]);
});

Deno.test("the JSON Schema takes the samples, and no misspelt field", async () => {
  await using server = await serving();
  const isValid = new Ajv({ strict: false }).compile(await (await server.request("/feature-tree.schema.json")).json());
  for (const name of ["bracket", "tray", "enclosure"]) assert.ok(isValid(sample(name)), name);
  for (const fields of [{ heigth: 30 }, { profile: "q" }, { edge: -1 }]) assert.ok(!isValid(treeOf([flange(fields)])));
});
