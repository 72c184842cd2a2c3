import assert from "node:assert/strict";
import { boundedJson } from "../../lib/formats/json.ts";
import { readSettings } from "../../lib/service/settings.ts";
import { BRACKET, close, refused } from "../helpers.ts";
import { problem, serving } from "./serving.ts";

Deno.test("JSON is counted before it is parsed, and marks within strings do not count", async () => {
  await refused(() => boundedJson(`[${"0,".repeat(1e6)}0]`), "tooLarge", /over 1000000 values/);
  await refused(() => boundedJson(`${"[".repeat(201)}${"]".repeat(201)}`), "tooLarge", /nested over 200/);
  const texts = ["\\", '"', "[".repeat(300), '\\"'];
  assert.deepEqual(boundedJson(JSON.stringify(texts)), texts);
});

Deno.test("bodies that are small to send and vast to parse are refused", async () => {
  await using server = await serving({ MIDFOLD_MAX_FILE_MB: "4" });
  const part = '--b\r\nContent-Disposition: form-data; name="a"\r\n\r\n1\r\n';
  for (
    const [path, body, type] of [
      ["build", `{"features":[${"{},".repeat(6e5)}{}]}`],
      ["midsurface", `{"keep":${"[".repeat(1e5)}${"]".repeat(1e5)}}`],
      ["bend-allowance", `{"rows":${"[".repeat(1e5)}${"]".repeat(1e5)}}`, "application/json"],
      ["midsurface", "a=1&".repeat(20_000), "application/x-www-form-urlencoded"],
      ["midsurface", `${part.repeat(20_000)}--b--`, "multipart/form-data; boundary=b"],
      ["midsurface", JSON.stringify({ fileBase64: "AAAA".repeat(1.34e6) })],
    ]
  ) await problem(server.post(path, body, type), 413, "tooLarge");
});

Deno.test("limits follow from the memory of a run, unless they are set", () => {
  const limitsAt = (megabytes, more = {}) => readSettings({ MIDFOLD_MEMORY_MB: String(megabytes), ...more }).limits;
  const small = limitsAt(256);
  const large = limitsAt(120 + 2 * 136);
  for (const name of ["maxFileBytes", "maxFaces", "maxElements", "maxCells"]) close(large[name] / small[name], 2, 0.05);
  assert.equal(limitsAt(256, { MIDFOLD_MAX_FACES: "9000" }).maxFaces, 9000);
});

Deno.test("a workspace stores no more than its quota, by any route, and others are not affected", async () => {
  const quota = { MIDFOLD_WORKSPACE_MB: String(1.5 * BRACKET.length / 1e6), MIDFOLD_API_KEYS: "a:key-a b:key-b" };
  await using server = await serving(quota);
  const call = (method, path, body?, key = "key-a") =>
    server.request(`/v1/${path}`, { method, body, headers: { "X-API-Key": key } });
  const { id } = await (await call("POST", "files", BRACKET)).json();
  for (const path of ["files", "unfold?async=1", "defeature?maxSize=0.1"]) {
    await problem(call("POST", path, BRACKET), 413, "quotaFull", /MIDFOLD_WORKSPACE_MB/);
  }
  const table = `Thickness (mm),Radius (mm),K\n${Array.from({ length: 2000 }, (_, i) => `2,${i + 1},0.4`).join("\n")}`;
  await problem(call("PUT", "bend-tables/shop", table), 413, "quotaFull");
  assert.equal((await call("POST", "defeature?format=step", BRACKET)).status, 200);
  assert.equal((await call("POST", "files", BRACKET, "key-b")).status, 201);
  await call("DELETE", `files/${id}`);
  assert.equal((await call("POST", "files", BRACKET)).status, 201);
});
