import assert from "node:assert/strict";
import { named } from "../../fixtures/solids.ts";
import { recodeNames } from "../../lib/formats/name_encoding.ts";
import { inspect } from "../../lib/mod.ts";
import { refused, stepOf, textOf } from "../helpers.ts";
import { plate } from "../parts.ts";

const bytesIn = (hex) => Uint8Array.from(hex.match(/../g), (pair) => parseInt(pair, 16));
const misread = (hex) => new TextDecoder("windows-1252").decode(bytesIn(hex));

const TYPED = {
  "windows-1251": ["caf0fbf8eae0", "Крышка"],
  gbk: ["d6a7bcdcb0e5", "支架板"],
  big5: ["a954a977a4f9", "固定片"],
  shift_jis: ["83758389835083628367", "ブラケット"],
  "utf-8": ["476568c3a4757365", "Gehäuse"],
};

for (const [encoding, [hex, name]] of Object.entries(TYPED)) {
  Deno.test(`a name in ${encoding} is guessed`, () => {
    assert.deepEqual(recodeNames([misread(hex), "Base 2"]), [name, "Base 2"]);
  });
}

Deno.test("Western names, and names that were read rightly, stay as they are", () => {
  const names = ["Gehäuse", "PLECH ZÁDA", "Größe", "90º Ø20", "Pièce été", "Крышка", "アルミ 1.8°"];
  assert.deepEqual(recodeNames(names), names);
});

Deno.test("a name that two code pages fit stays, until another name or the option settles it", () => {
  const either = misread("b0e5bcfe");
  assert.deepEqual(recodeNames([either]), [either]);
  assert.deepEqual(recodeNames([either], "gbk"), ["板件"]);
  assert.equal(recodeNames([either, misread(TYPED.gbk[0])])[0], "板件");
});

Deno.test("names that point to different code pages all stay", () => {
  const names = [misread(TYPED.gbk[0]), misread(TYPED.shift_jis[0])];
  assert.deepEqual(recodeNames(names), names);
});

Deno.test("bytes that an exporter took for Roman-8, and a DOS configuration name, are recovered", () => {
  assert.deepEqual(recodeNames(["ˋTˋwÊª1"]), ["固定片1"]);
  assert.deepEqual(recodeNames([misread("c3e0e9eae05f8fae20e3acaeabe7a0ada8ee")]), ["Гайка_По умолчанию"]);
});

Deno.test("a body has its name as typed, and is picked by either reading of it", async () => {
  const [hex, name] = TYPED["windows-1251"];
  const text = textOf(stepOf(named(await plate(), "NAME")));
  const file = Uint8Array.from(
    text.replaceAll("'NAME'", `'${String.fromCharCode(...bytesIn(hex))}'`),
    (c) => c.charCodeAt(0),
  );
  for (const body of [undefined, name, misread(hex)]) {
    assert.equal((await inspect(file, { body })).report.bodies[0].name, name);
  }
  assert.equal((await inspect(file, { nameEncoding: "windows-1252" })).report.bodies[0].name, misread(hex));
  await refused(() => inspect(file, { nameEncoding: "klingon" }), "badOption", /windows-1251/);
});
