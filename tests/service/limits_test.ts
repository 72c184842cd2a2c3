import assert from "node:assert/strict";
import { boundedJson } from "../../lib/formats/json.ts";
import { refused } from "../helpers.ts";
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
