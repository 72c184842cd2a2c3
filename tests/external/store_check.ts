import assert from "node:assert/strict";
import { openStore } from "../../lib/service/store/store.ts";
import { eventually, problem, serving } from "../service/serving.ts";
import { storeSuite } from "../service/store_suite.ts";
import { freshDatabase } from "./postgres.ts";

storeSuite("PostgreSQL", freshDatabase, (version) => `UPDATE midfold_format SET version = ${version}`);

Deno.test("while the database is away requests get 503, and afterwards their answers", async () => {
  await using database = await freshDatabase();
  await using server = await serving({ DATABASE_URL: database.settings.databaseUrl });
  await database.allowConnections(false);
  await database.dropConnections();
  await eventually(async () => !(await server.request("/v1/bend-tables")).ok);
  await problem(server.request("/v1/bend-tables"), 503, "busy", /database/);
  await database.allowConnections(true);
  await eventually(async () => (await server.request("/v1/bend-tables")).ok);
});

Deno.test("a DATABASE_URL that cannot be used is named, without its password", async () => {
  for (const databaseUrl of ["mysql://a:hush@b", "postgres:///no_such_database?password=hush"]) {
    await assert.rejects(openStore({ databaseUrl }), /^(?!.*hush).*DATABASE_URL/);
  }
});
