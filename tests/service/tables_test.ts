import assert from "node:assert/strict";
import { BRACKET, close } from "../helpers.ts";
import { form, problem, serving } from "./serving.ts";

const gridOf = (allowance) => `Thickness \\ Radius,3\n2,${allowance}`;
const put = (server, name, body) => server.request(`/v1/bend-tables/${name}`, { method: "PUT", body });

Deno.test("tables are versioned, a failed upload changes nothing, and reports name the version", async () => {
  await using server = await serving();
  const json = async (path) => (await server.request(`/v1/${path}`)).json();
  const ask = (table) => json(`bend-allowance?thickness=2&radius=3&table=${table}`);
  assert.deepEqual([
    (await put(server, "shop", gridOf(6))).status,
    (await put(server, "shop", form({ file: new File([gridOf(6.1)], "a.csv") }))).status,
  ], [201, 200]);
  await problem(put(server, "shop", gridOf("oops")), 422, "badTable", /^B2/);
  assert.deepEqual([await ask("shop"), await ask("shop@1")].map(({ allowance, table }) => [allowance, table.version]), [
    [6.1, 2],
    [6, 1],
  ]);
  const [bend] =
    (await (await server.post("pipeline?table=shop@1&offset=neutral", BRACKET)).json()).midsurface.bodies[0].bends;
  assert.deepEqual([bend.allowance, bend.table.version], [6, 1]);

  assert.deepEqual(
    (await json("bend-tables")).tables.filter(({ shipped }) => !shipped).map(({ name, version }) => [name, version]),
    [["shop", 2]],
  );
  assert.equal(await (await server.request("/v1/bend-tables/shop@1?format=original")).text(), gridOf(6));
  for (const format of ["json", "csv", "xlsx", "creo", "inventor", "svg"]) {
    assert.equal((await server.request(`/v1/bend-tables/shop?format=${format}`)).status, 200);
  }
  await problem(server.request("/v1/bend-tables/shop@3"), 404, "notFound", /latest is 2/);
  await problem(server.post("midsurface?table=shpo", BRACKET), 404, "notFound", /Did you mean "shop"/);
  await problem(put(server, "din-6935", gridOf(6)), 400, "badRequest", /ships/);
  await problem(put(server, "a@b", gridOf(6)), 400, "badRequest", /name/);
  assert.equal((await server.request("/v1/bend-tables/shop", { method: "DELETE" })).status, 204);
  await problem(server.request("/v1/bend-tables/shop"), 404, "notFound");
});

Deno.test("one allowance as JSON, CSV or a bare number, in any unit", async () => {
  await using server = await serving();
  const get = (query) => server.request(`/v1/bend-allowance?${query}`);
  const bend = "thickness=2&radius=3";
  const { allowance, deduction, setback, yFactor, neutralRadius } = await (await get(bend)).json();
  close([allowance, deduction, setback, yFactor, neutralRadius], [6.09469, 3.90531, 5, 0.22 * Math.PI, 3.88]);
  assert.equal(await (await get(`${bend}&deduction=4&field=allowance`)).text(), "6");
  assert.match(await (await get(`${bend}&format=csv`)).text(), /^thickness,radius,.*\r\n2,3,90,mm,6.09469,/);
  close(
    +await (await get("thickness=0.1&radius=0.2&unit=inch&table=standard-1&field=allowance")).text(),
    Math.PI / 10 + 0.055,
  );
  await problem(get("thickness=2"), 400, "badOption", /radius is needed/);
  await problem(get(`${bend}&formula=exit(1)`), 400, "badOption", /Unknown function exit/);
  await problem(get(`${bend}&formula=-9`), 422, "badAllowance");
});

Deno.test("many rows, of which a bad one does not lose the others", async () => {
  await using server = await serving();
  const rows = [{ id: "a", radius: 3 }, { radius: 3, kFactor: 0 }, { radius: -1 }];
  const answer = await (await server.post("bend-allowance?kFactor=0.5", JSON.stringify({ thickness: 2, rows }))).json();
  assert.deepEqual(answer.rows.map((row) => [row.id, row.neutralRadius, row.error?.option]), [["a", 4, undefined], [
    undefined,
    3,
    undefined,
  ], [undefined, undefined, "radius"]]);
  const csv = await (await server.post(
    "bend-allowance?field=neutralRadius",
    "ID;Thickness (mm);Inside radius;K-factor\n=1+1;1,5;2;0,4\n",
  )).text();
  assert.match(csv, /\r\n"'=1\+1",2.6,/);
});

Deno.test("a strip's flat length and bend lines", async () => {
  await using server = await serving();
  const get = (query) => server.request(`/v1/flat-length?thickness=2&radius=3&kFactor=0.5&${query}`);
  const { length, bends } = await (await get("legs=30,50,30&angles=90,-90")).json();
  close([length, ...bends.map(({ line }) => line)], [90 + 4 * Math.PI, 25 + Math.PI, 65 + 3 * Math.PI]);
  await problem(get("legs=30,9,30"), 422, "shortLeg", /Leg 2/);
  await problem(get("legs=30,50&angles=90,90"), 400, "badOption", /1 bends/);
});
