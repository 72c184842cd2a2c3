import assert from "node:assert/strict";
import { BRACKET, bytesOf, close, inProject } from "../helpers.ts";
import { form, listening, problem, serving, STATELESS } from "./serving.ts";

/** The bracket's stock and radius lie within it. */
const chart = (k) =>
  `Thickness (mm),Radius (mm),K\n${["1,1", "1,5", "3,1", "3,5"].map((row) => `${row},${k}\n`).join("")}`;
const TABLE = chart(0.31);
const BASE64 = bytesOf(TABLE).toBase64();
const tableFile = () => new File([TABLE], "press 2.csv");
const json = async (answer) => (await answer).json();

Deno.test("a table travels with a stage's request as a file, in base64 or by address", async () => {
  await using files = listening(() => new Response(TABLE));
  await using server = await serving({ MIDFOLD_ALLOW_HOSTS: files.host }, STATELESS);
  const file = new File([BRACKET], "a.step");
  const expected = (await json(server.post("unfold?kFactor=0.31", BRACKET))).bodies[0];
  const answers = [
    server.post("unfold", form({ file, tableFile: tableFile() })),
    server.post("unfold", JSON.stringify({ fileBase64: BRACKET.toBase64(), tableBase64: BASE64 })),
    server.post(`unfold?tableUrl=${files.origin}/press.csv`, BRACKET),
  ];
  for (const answer of answers) close((await json(answer)).bodies[0].area, expected.area);
});

Deno.test("every route that takes a rule takes a table with the request", async () => {
  await using server = await serving({}, STATELESS);
  const { paths } = await json(server.request("/openapi.json"));
  for (const [path, methods] of Object.entries(paths)) {
    for (const { parameters } of Object.values(methods)) {
      const names = parameters.map(({ name }) => name);
      assert.equal(names.includes("tableUrl"), names.includes("kFactor"), path);
    }
  }
  const tree = new File([Deno.readFileSync(inProject("fixtures/bracket.json"))], "a.json");
  for (const stage of ["midsurface?offset=neutral", "pipeline?offset=neutral", "inspect", "unfold", "build"]) {
    const file = stage === "build" ? tree : new File([BRACKET], "a.step");
    const response = await server.post(stage, form({ file, tableFile: new File(["no table"], "a.csv") }));
    await problem(response, 422, "badTable");
    assert.equal((await server.post(stage, form({ file, tableFile: tableFile() }))).status, 200, stage);
  }
  const allowance = Math.PI / 2 * (3 + 0.31 * 2);
  const bend = "thickness=2&radius=3&angle=90";
  const one = await json(server.request(`/v1/bend-allowance?${bend}&tableBase64=${encodeURIComponent(BASE64)}`));
  close(one.allowance, allowance);
  const rows = new File(["thickness,radius,angle\n2,3,90"], "rows.csv");
  close(
    (await json(server.post("bend-allowance?format=json", form({ file: rows, tableFile: tableFile() })))).rows[0]
      .allowance,
    allowance,
  );
  const strip = await json(
    server.post("flat-length?thickness=2&radius=3&legs=30,50&angles=90", form({ tableFile: tableFile() })),
  );
  close(strip.length, 25 + 45 + allowance);
});

Deno.test("a table that is sent twice, or beside another rule, is refused", async () => {
  await using server = await serving({}, STATELESS);
  const send = (fields) => server.post("unfold", form({ file: new File([BRACKET], "a.step"), ...fields }));
  await problem(send({ tableFile: tableFile(), tableBase64: BASE64 }), 400, "badRequest", /more than once/);
  await problem(send({ tableFile: tableFile(), kFactor: "0.4" }), 400, "badOption", /one bend rule/);
  await problem(send({ tableUnit: "in" }), 400, "badOption", /tableUnit is for a table that is sent/);
});

Deno.test("a job keeps the table that came with it, which is part of what its idempotency key stands for", async () => {
  await using server = await serving();
  const send = (k) =>
    server.post(`unfold?${new URLSearchParams({ tableBase64: btoa(chart(k)) })}`, BRACKET, undefined, {
      "Idempotency-Key": "7",
    });
  const direct = await json(server.post("unfold?kFactor=0.31", BRACKET));
  close((await json(send(0.31))).bodies[0].area, direct.bodies[0].area);
  await problem(send(0.32), 422, "keyReused");
  assert.deepEqual(await server.service.store.tablesOf("default").names(), []);
});
