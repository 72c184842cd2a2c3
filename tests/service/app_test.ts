import assert from "node:assert/strict";
import { rectangle, sketch } from "../../fixtures/solids.ts";
import { BRACKET, bytesOf, stepOf, textOf } from "../helpers.ts";
import { NOT_SHEETS } from "../parts.ts";
import { form, problem, serving, UNRULY } from "./serving.ts";

Deno.test("every way of sending a file and its options gives the same report", async () => {
  await using server = await serving();
  const upload = await server.post("files", BRACKET);
  const { id: fileId } = await upload.json();
  const fileBase64 = BRACKET.toBase64();
  assert.equal(upload.status, 201);
  const answers = [
    ...[undefined, "application/x-www-form-urlencoded", "application/json", "multipart/form-data"].map((type) =>
      server.post("defeature?maxSize=8&keep=slot&keep=notch", BRACKET, type)
    ),
    server.post(
      "defeature",
      form({ file: new File([BRACKET], "b.stp"), maxSize: "8", keep: "slot, notch", threshold: "" }),
    ),
    server.post(
      "defeature",
      JSON.stringify({ fileBase64, maxSize: 8, keep: ["slot", "notch"], body: null }),
      "application/json",
    ),
    server.post(
      "defeature?maxSize=8",
      JSON.stringify({ fileId, keep: "slot,notch" }),
      "application/x-www-form-urlencoded",
    ),
    server.post(
      "defeature",
      new URLSearchParams({ fileBase64: `data:model/step;base64,${fileBase64}`, maxSize: "8", keep: "slot,notch" }),
    ),
    server.post(`defeature?fileId=${fileId}&maxSize=8&keep=slot,notch`),
  ];
  const reports = await Promise.all(
    answers.map(async (answer) => ({ ...await (await answer).json(), files: undefined })),
  );
  assert.equal(reports[0].kept.find(({ type }) => type === "notch").phase, "request");
  for (const report of reports) assert.deepEqual(report, reports[0]);
});

Deno.test("results are stored, linked, fed to the next stage and deleted", async () => {
  await using server = await serving({ MIDFOLD_PUBLIC_URL: "https://midfold.example/" });
  const { files: [solid] } = await (await server.post("defeature", BRACKET)).json();
  const { files: [surface, picture] } = await (await server.post(`midsurface?fileId=${solid.id}&outputs=step,glb`))
    .json();
  assert.equal(
    (await (await server.post("validate", JSON.stringify({ solidId: solid.id, midsurfaceId: surface.id }))).json())
      .valid,
    true,
  );

  assert.ok(picture.url.startsWith("https://midfold.example/v1/files/") && Date.parse(picture.expiresAt) > Date.now());
  const download = await server.request(picture.url);
  assert.deepEqual([download.headers.get("Content-Type"), (await download.bytes()).length], [
    "model/gltf-binary",
    picture.bytes,
  ]);
  await problem(server.request(`${picture.url}x`), 404, "notFound");
  assert.equal((await server.request(`/v1/files/${surface.id}`, { method: "DELETE" })).status, 204);
  await problem(server.request(surface.url), 404, "notFound");
  await problem(server.post(`midsurface?fileId=${surface.id}`), 404, "notFound", /upload it again/);
});

Deno.test("format answers with the file, under a name that cannot break the header", async () => {
  await using server = await serving();
  const response = await server.post(
    "pipeline?format=step",
    JSON.stringify({ fileBase64: BRACKET.toBase64(), fileName: 'a"\r\nSet-Cookie: é.step' }),
  );
  assert.match(textOf(await response.bytes()), /^ISO-10303-21;/);
  assert.match(
    response.headers.get("Content-Disposition"),
    /^attachment; filename="[\w .-]+"; filename\*=UTF-8''[\w%.-]+$/,
  );
  assert.deepEqual([response.headers.get("Midfold-Valid"), response.headers.get("Midfold-Warnings")], ["true", "0"]);
});

Deno.test("bad input gets its 4xx with the cause, and the next request works", async () => {
  await using server = await serving();
  const cases = [
    [new Uint8Array(), 400, "emptyFile", /empty/],
    [form({ file: new File([], "a.step") }), 400, "emptyFile", /empty/],
    [BRACKET.slice(0, 5000), 400, "malformedFile", /cut short/],
    [Uint8Array.from({ length: 4000 }, (_, i) => i * 197 % 251), 415, "unknownFormat", /STEP, IGES or BREP/],
    [bytesOf("V5_CFV2\0\0\0"), 415, "nativeFormat", /CATIA.*Export it as STEP/],
    [stepOf(sketch(rectangle(0, 0, 9, 9))), 422, "noSolid", /no solid/],
    ['{"fileBase64": ', 400, "badRequest", /JSON/],
    ['{"fileBase64": "%%%"}', 400, "badOption", /base64/],
    ['{"fileBase64": "AAAA", "fileId": "x"}', 400, "badRequest", /more than once/],
    ['{"__proto__": 1}', 400, "badOption", /no option "__proto__"/],
    ["{}", 400, "missingFile", /no file/],
    [form({ file: "part.step" }), 400, "missingFile", /-F file=@/],
    [form({ upload: new File([BRACKET], "a.step") }), 400, "missingFile", /field "upload"/],
  ];
  for (const stage of ["defeature", "midsurface", "pipeline"]) {
    for (const [body, ...expected] of cases) await problem(server.post(stage, body), ...expected);
    await problem(server.post(`${stage}?fromat=step`, BRACKET), 400, "badOption", /Did you mean "format"/);
    assert.equal((await server.post(stage, BRACKET)).status, 200);
  }
  for (const stage of ["midsurface", "pipeline"]) {
    await problem(server.post(stage, stepOf(await NOT_SHEETS.block[1]())), 422, "notThin", /30 mm/);
  }
  await problem(server.post("midsurface?offset=0", '{"offset": 1}'), 400, "badOption", /Give it once/);
  await problem(
    server.post("validate", form({ solid: new File([BRACKET], "a.step") })),
    400,
    "missingFile",
    /no midsurface/,
  );
  await problem(server.request("/v1/midsurface"), 405, "methodNotAllowed", /POST/);
  await problem(server.request("/v1/nothing"), 404, "notFound", /POST \/v1\/pipeline/);
});

Deno.test("limits refuse a large file, an endless upload and too many faces", async () => {
  await using server = await serving({ MIDFOLD_MAX_FILE_MB: "0.1", MIDFOLD_MAX_FACES: "10" });
  await problem(server.post("midsurface", new Uint8Array(100_001)), 413, "tooLarge", /0.1 MB/);
  await problem(
    server.post("midsurface", new ReadableStream({ pull: (stream) => stream.enqueue(new Uint8Array(10_000)) })),
    413,
    "tooLarge",
  );
  await problem(server.post("midsurface", BRACKET), 413, "tooLarge", /limit is 10/);
});

Deno.test("while a kernel hangs the health check answers, and afterwards so does the stage", async () => {
  await using server = await serving({ MIDFOLD_TIMEOUT: "3", MIDFOLD_QUEUE: "0" }, UNRULY);
  let ended = false;
  const hung = problem(server.post("midsurface?body=hang", BRACKET), 422, "deadline").then(() => ended = true);
  await new Promise((resolve) => setTimeout(resolve, 200));
  const [health, turnedAway] = [await server.request("/healthz"), await server.post("midsurface", BRACKET)];
  assert.deepEqual([health.status, turnedAway.status, turnedAway.headers.has("Retry-After"), ended], [
    200,
    429,
    true,
    false,
  ]);
  await hung;
  assert.equal((await server.post("midsurface", BRACKET)).status, 200);
});
