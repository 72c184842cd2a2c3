import assert from "node:assert/strict";
import SwaggerParser from "@apidevtools/swagger-parser";
import { OpenAPIClientAxios } from "openapi-client-axios";
import { MODELS } from "../../lib/service/describe/models.ts";
import { parametersOf } from "../../lib/service/describe/operation.ts";
import { STAGES } from "../../lib/stages/all.ts";
import { CALCULATORS } from "../../lib/stages/calculators/calculators.ts";
import { BRACKET, inProject } from "../helpers.ts";
import { listening, problem, serving } from "./serving.ts";

Deno.test("both descriptions are valid, need no key, and have every route and a text for every option", async () => {
  await using server = await serving({ MIDFOLD_API_KEYS: "a:b", MIDFOLD_PUBLIC_URL: "https://shop.test/midfold" });
  const routes = server.app.routes.filter(({ path }) => path.startsWith("/v1/"))
    .map(({ method, path }) => `${method.toLowerCase()} ${path.replace(/:(\w+)/, "{$1}")}`).sort();
  for (const name of ["openapi", "swagger"]) {
    const text = await (await server.request(`/${name}.json`)).text();
    const { paths, servers, host, basePath } = await SwaggerParser.validate(JSON.parse(text), {
      resolve: { external: false },
    });
    const operations = Object.entries(paths).flatMap(([path, methods]) =>
      Object.entries(methods).map(([method, each]) => ({ route: `${method} ${path}`, ...each }))
    );
    assert.deepEqual(operations.map(({ route }) => route).sort(), routes);
    assert.deepEqual(
      operations.flatMap(({ parameters }) => parameters).filter((each) => each.in !== "body" && !each.description),
      [],
    );
    assert.equal(servers?.[0].url ?? `https://${host}${basePath}`, "https://shop.test/midfold");
    assert.ok(text.length < 1e6, "Power Automate imports up to 1 MB");
  }
});

Deno.test("each example is a value that its option takes", () => {
  for (const { options } of [...STAGES.values(), ...CALCULATORS.values()]) {
    for (const { name, example } of parametersOf(options).filter(({ example }) => example !== undefined)) {
      assert.ok(options.shape[name].safeParse(String(example)).success, name);
    }
  }
});

Deno.test("a client made from the description passes files by id, and gets the answers that it describes", async () => {
  await using server = await serving();
  await using port = listening(server.app.fetch);
  const definition = await (await fetch(`${port.origin}/openapi.json`)).json();
  const client = await new OpenAPIClientAxios({ definition, axiosConfigDefaults: { proxy: false } }).init();
  const call = async (id, model, parameters, body?) => MODELS[model].parse((await client[id](parameters, body)).data);
  const { id: fileId } = await call("uploadFile", "File", null, { fileBase64: BRACKET.toBase64() });
  const { files: [solid], removed } = await call("defeature", "Defeature", {
    maxSize: 8,
    keep: ["notch", "countersink"],
  }, { fileId });
  assert.deepEqual(
    [...new Set(removed.map(({ type }) => type))].filter((type) => /hole|notch|countersink/.test(type)),
    ["hole"],
  );
  const { files: [surface] } = await call("midsurface", "Midsurface", null, { fileId: solid.id });
  assert.equal((await call("validate", "Validate", null, { solidId: solid.id, midsurfaceId: surface.id })).valid, true);

  for (const model of ["Pipeline", "Inspect", "Unfold", "Topology"]) {
    await call(model.toLowerCase(), model, null, { fileId });
  }
  await call("midcurve", "Midcurve", null, { outer: [[0, 0], [40, 0], [40, 2], [0, 2]] });
  await call("getJob", "Report", { id: (await call("unfold", "Job", { async: true }, { fileId })).id, wait: 200 });
  await call("bendAllowance", "BendAllowance", { thickness: 2, radius: 3, angle: 180 });
  await call("bendAllowances", "BendAllowances", { radius: 3 }, { rows: [{ thickness: 2 }, {}] });
  await call("flatLength", "FlatLength", { legs: [30, 50], thickness: 2, radius: [3] });
  await call("listTables", "Tables");
});

Deno.test("pages serve their own assets and nothing else", async () => {
  await using server = await serving();
  for (const page of ["/", "/tables", "/docs"]) {
    const links = [...(await (await server.request(page)).text()).matchAll(/(?:src|href)="([^"]+)"/g)];
    assert.ok(links.length > 4);
    for (const [, link] of links) {
      assert.equal((await server.request(new URL(link, "http://localhost/").href)).status, 200, link);
    }
  }
  for (const path of ["..%2Fdeno.json", "three/package.json", "index.html"]) {
    await problem(server.request(`/assets/${path}`), 404, "notFound");
  }
});

Deno.test("the rows for an editor are the file's own only where they hold all of the table", async () => {
  await using server = await serving();
  for (const { name: file } of Deno.readDirSync(inProject("bendtables"))) {
    const { rows, original } =
      await (await server.request(`/v1/bend-tables/${file.replace(/\.\w+$/, "")}?format=cells`)).json();
    assert.deepEqual([original, rows.length > 1], [!file.endsWith(".bnd"), true], file);
  }
});
