import assert from "node:assert/strict";
import { gzipSync, zipSync } from "fflate";
import { unpack } from "../../lib/formats/unpack.ts";
import { inspect } from "../../lib/mod.ts";
import { unpacked } from "../../lib/stages/run_stage.ts";
import { BRACKET, bytesOf, refused } from "../helpers.ts";

const open = (bytes, name?) => unpack({ bytes, name }, () => {});
const NOTE = bytesOf("see drawing");

Deno.test("a model comes out of any usual archive, with its name", async () => {
  const halves = [BRACKET.subarray(0, 999), BRACKET.subarray(999)].map((half) => gzipSync(half));
  const cases = [
    [BRACKET, "a.step", "a.step"],
    [gzipSync(BRACKET), "a.step.gz", "a.step"],
    [gzipSync(BRACKET), "a.stpZ", "a.stp"],
    [await new Blob(halves).bytes(), undefined, undefined],
    [zipSync({ a: BRACKET }, { level: 0 }), "b.zip", "a"],
    [zipSync({ "job/é.STP": BRACKET, "__MACOSX/job/._é.STP": NOTE, "a.dxf": NOTE, "a.pdf": NOTE }), "", "job/é.STP"],
    [gzipSync(zipSync({ "a.step": BRACKET })), "b.zip", "a.step"],
  ];
  for (const [bytes, given, name] of cases) assert.deepEqual(await open(bytes, given), { bytes: BRACKET, name });
  const { report, files } = await inspect(zipSync({ "job/lid.step": BRACKET }), { outputs: ["csv"] });
  assert.deepEqual([report, files[0].name], [(await inspect(BRACKET)).report, "lid-inspect.csv"]);
});

Deno.test("an archive that is damaged or leaves a choice is refused", async () => {
  const changed = (bytes) => bytes.with(3000, bytes[3000] ^ 1);
  const locked = zipSync({ "a.step": BRACKET });
  locked[6] = locked[locked.length - 22 - 52 + 8] = 1;
  const cases = [
    [changed(gzipSync(BRACKET, { level: 0 })), "malformedFile", /damaged/],
    [changed(zipSync({ "a.step": BRACKET }, { level: 0 })), "malformedFile", /damaged/],
    [gzipSync(BRACKET).slice(0, -20), "malformedFile", /cut short/],
    [zipSync({ "a.step": BRACKET }).slice(0, -30), "malformedFile", /cut short/],
    [locked, "malformedFile", /password/],
    [zipSync({}), "emptyFile", /no file/],
    [zipSync({ "a.step": BRACKET, "b.igs": NOTE }), "badRequest", /"a.step".*"b.igs"/],
    [zipSync({ "a.pdf": NOTE, "b.txt": NOTE }), "unknownFormat", /only "a.pdf"/],
    [zipSync({ "Document.xml": NOTE, "PartShape.brp": NOTE }), "nativeFormat", /FreeCAD/],
    [gzipSync(gzipSync(gzipSync(BRACKET))), "unknownFormat", /within archives/],
  ];
  for (const [bytes, code, pattern] of cases) await refused(() => open(bytes), code, pattern);
});

Deno.test("unpacking stops at the limit", async () => {
  const large = new Uint8Array(30e6);
  const limit = { maxFileBytes: 1e6 };
  for (const bytes of [gzipSync(large), zipSync({ "a.step": large })]) {
    await refused(() => unpacked({ bytes }, limit), "tooLarge", /1 MB/);
  }
  let seen = 0;
  await assert.rejects(unpack({ bytes: gzipSync(large) }, (count) => assert.ok((seen = count) < 1e6)));
  assert.ok(seen < 2e6);
});
