/**
 * `deno task bench:limits [MB] [WORD]`: how soon a fresh server refuses each thing that is over a limit, and in what memory.
 * The server is told that it has so many megabytes, and each of its processes is held to that.
 */
import { gzipSync, strToU8, unzipSync, zipSync } from "fflate";
import { boltedLap } from "../../fixtures/assemblies.ts";
import { exportTable } from "../../lib/bend/export/export_table.ts";
import { prismOver } from "../../lib/brep/prism.ts";
import { Shape } from "../../lib/brep/shape.ts";
import { range } from "../../lib/collections.ts";
import { writeBrep } from "../../lib/formats/brep/write_brep.ts";
import { polygon } from "../../lib/geometry/paths/path.ts";
import { read, TABLES } from "../bend/tables.ts";
import { tessellatedStepOf } from "../formats/step_files.ts";
import { BRACKET, bytesOf, inProject, scratchFolder, stepOf, textOf } from "../helpers.ts";
import { fileOf } from "../join/joining.ts";
import { perforated } from "./plates.ts";
import { printTable } from "./readings.ts";
import { startServer } from "./server.ts";

const MB = 1e6;
const spaces = (size) => new Uint8Array(size).fill(32);
const endless = () => undefined;
const withData = (lines) => textOf(BRACKET).replace(/ENDSEC;\s*END-ISO/, (end) => `${lines.join("\n")}\n${end}`);
const tree = (change) => JSON.stringify(change(JSON.parse(Deno.readTextFileSync(inProject("fixtures/bracket.json")))));
const formula = (text) => TABLES.grid.replace("=PI/2*(R+K*T)", `=${text}`);

/** An archive that gives each member's size as 1,000 bytes. */
function understated(zip) {
  const view = new DataView(zip.buffer);
  for (let at = 0; at < zip.length - 28; at++) {
    const field = { 0x04034b50: 22, 0x02014b50: 24 }[view.getUint32(at, true)];
    if (field && view.getUint32(at + field, true) > MB) view.setUint32(at + field, 1000, true);
  }
  return zip;
}

async function workbookWith(sheet) {
  const { bytes } = await exportTable((await read(TABLES.grid)).table, "xlsx");
  return zipSync({ ...unzipSync(bytes), "xl/worksheets/sheet1.xml": sheet });
}

/** Assemblies that each hold the next, or the first if they are the last and `closed`. */
const nested = (levels, copies, closed = false) =>
  withData(
    range(levels).flatMap((i) => [
      `#${1e6 + i}=PRODUCT_DEFINITION('','',$,$);`,
      ...range(i < levels - 1 || closed ? copies : 0).map((k) =>
        `#${2e6 + copies * i + k}=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','','',#${1e6 + i},#${1e6 + (i + 1) % levels},$);`
      ),
    ]),
  );

/** Curves that each trim the next, under the first edge. */
const chained = (length, last) =>
  withData(
    range(length).map((i) =>
      `#${1e6 + i}=TRIMMED_CURVE('',#${i < length - 1 ? 1e6 + i + 1 : last},(),(),.T.,.PARAMETER.);`
    ),
  )
    .replace(/(EDGE_CURVE\('',#\d+,#\d+,#)\d+/, `$1${1e6}`);

const SQUARE_METRE = [[0, 0], [1000, 0], [1000, 1000], [0, 1000]];
const deckOf = (count) =>
  `*NODE\n1,0,0,0\n2,1,0,0\n3,0,1,0\n*ELEMENT,TYPE=S3\n${range(count).map((i) => `${i + 1},1,2,3`).join("\n")}`;
const withSolid = (deck) => JSON.stringify({ solidBase64: BRACKET.toBase64(), midsurfaceBase64: btoa(deck) });

const PART = "POST midsurface";
const TABLE = "PUT bend-tables/shop";
const CASES = [
  ["File of 101 MB", PART, () => spaces(101 * MB)],
  ["Endless chunked upload", PART, endless],
  ["Base64 of 101 MB", PART, () => JSON.stringify({ fileBase64: spaces(101 * MB).toBase64() })],
  ["Gzip of 500 MB", PART, () => gzipSync(spaces(500 * MB), { level: 1 })],
  ["Zip of 500 MB", PART, () => zipSync({ "a.step": spaces(500 * MB) }, { level: 1 })],
  ["The same, with false sizes", PART, () => understated(zipSync({ "a.step": spaces(500 * MB) }, { level: 1 }))],
  ["STEP of 50,006 faces", PART, () => stepOf(perforated(25_000))],
  ["BREP of 50,006 faces", PART, () => writeBrep(perforated(25_000))],
  ["Assembly of 10¹⁹ parts", PART, () => nested(20, 10)],
  ["Assembly that holds itself", PART, () => nested(3, 1, true)],
  ["Assembly 50,000 deep", PART, () => nested(50_000, 1)],
  ["References in a circle", PART, () => chained(3, 1e6)],
  ["References 100,000 deep", PART, () => chained(100_000, 1)],
  ["Mesh of over 5 million elements", "POST midsurface?format=inp&elementSize=0.01", () => BRACKET],
  ["Direct mesh of as many", "POST midsurface?method=medial&elementSize=0.01", () => BRACKET],
  [
    "Direct mesh of walls too large",
    "POST midsurface?method=medial",
    () => stepOf(prismOver([polygon(SQUARE_METRE)], 0.5, "foil")),
  ],
  ["Joined mesh of as many", "POST midsurface?join=true&elementSize=0.01", () => fileOf(boltedLap())],
  ["Deck of over 5 million elements", "POST validate", () => withSolid(deckOf(5_000_001))],
  ["Deck of a million elements", "POST validate", () => withSolid(deckOf(1_000_000))],
  [
    "Tessellated STEP of over 5 million triangles",
    "POST midsurface",
    () => tessellatedStepOf(new Shape(perforated(0))).replace("((1,2,3),", `((${"1,2,3,".repeat(1_700_000)}1),`),
  ],
  [
    "OBJ of over 5 million triangles",
    "POST repair",
    () => `v 0 0 0\nv 1 0 0\nv 0 1 0\n${"f 1 2 3\n".repeat(5_000_001)}`,
  ],
  [
    "Tree of 2,001 entries",
    "POST build",
    () => tree((all) => ({ ...all, features: range(2001).map((i) => ({ ...all.features.at(-1), id: `f${i}` })) })),
  ],
  ["Tree of 90 MB", "POST build", () => tree((all) => ({ ...all, features: Array(30 * MB).fill({}) }))],
  ["Table of 6 MB", TABLE, () => spaces(6 * MB)],
  ["Endless chunked table", TABLE, endless],
  ["Table of 2 million cells", TABLE, () => `Thickness,Radius,Bend allowance\n${"1,1,2\n".repeat(700_000)}`],
  ["Workbook that unpacks to 500 MB", TABLE, () => workbookWith(spaces(500 * MB))],
  ["The same workbook, with false sizes", TABLE, async () => understated(await workbookWith(spaces(500 * MB)))],
  [
    "Workbook with a cell at XFD1048576",
    TABLE,
    () =>
      workbookWith(
        strToU8(
          '<worksheet><sheetData><row r="1"><c r="A1"><v>1</v></c></row><row r="1048576"><c r="XFD1048576"><v>1</v></c></row></sheetData></worksheet>',
        ),
      ),
  ],
  ["Formula of 2,001 characters", TABLE, () => formula(`${"1+".repeat(1000)}1`)],
  ["Formula 65 levels deep", TABLE, () => formula(`${"(".repeat(65)}1${")".repeat(65)}`)],
];

const [megabytes = "768", word = ""] = Deno.args;
const rows = [];
for (const [name, route, make] of CASES.filter(([name]) => name.includes(word))) {
  using folder = scratchFolder();
  const made = await make();
  const file = `${folder.path}/body`;
  const [method, path] = route.split(" ");
  if (made) Deno.writeFileSync(file, typeof made === "string" ? bytesOf(made) : made);
  await using server = await startServer(undefined, { MIDFOLD_WORKERS: "1", MIDFOLD_MEMORY_MB: megabytes });
  await (await fetch(`${server.origin}/v1/inspect`, { method: "POST", body: BRACKET })).bytes();
  server.cap(Number(megabytes));
  // A worker that has grown is ended with its answer, so its peak is watched and not read afterwards.
  let peak = 0;
  const look = () => peak = Math.max(peak, ...Object.values(server.memory("VmHWM")));
  const watch = setInterval(look, 20);
  // curl sends a large body far more quickly than fetch does. With no file, it sends zeros in chunks for ever.
  const script = `curl -s -H Expect: -w '\\n%{http_code} %{time_total}' -X "$1" -T "$2" "$3" < /dev/zero`;
  const args = ["-c", script, "sh", method, made ? file : "-", `${server.origin}/v1/${path}`];
  const [answer, figures] = textOf((await new Deno.Command("sh", { args }).output()).stdout).split("\n");
  const [status, seconds] = figures.split(" ");
  clearInterval(watch);
  rows.push([name, `${status} ${JSON.parse(answer).code}`, Number(seconds).toFixed(2), look().toFixed(0)]);
  const next = await fetch(`${server.origin}/v1/inspect`, { method: "POST", body: BRACKET });
  await next.bytes();
  if (!status.startsWith("4") || JSON.parse(answer).code === "kernelFailure" || !next.ok) Deno.exitCode = 1;
}
printTable(["Request", "Answer", "Seconds", "Largest process, MB"], rows);
