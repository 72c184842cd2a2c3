import assert from "node:assert/strict";
import { unzipSync } from "fflate";
import { BRACKET, inProject, scratchFolder, textOf } from "./helpers.ts";
import { launch } from "./service/serving.ts";

/** Runs the command line as `deno task` does, from a folder that holds the bracket. */
function inFolder() {
  const folder = scratchFolder();
  Deno.writeFileSync(`${folder.path}/part.step`, BRACKET);
  const run = async (...args) => {
    const { code, stdout, stderr } = await new Deno.Command(Deno.execPath(), {
      args: ["run", "-A", "lib/cli.ts", ...args],
      cwd: inProject(""),
      env: { INIT_CWD: folder.path },
    }).output();
    return { code, out: textOf(stdout), err: textOf(stderr) };
  };
  return {
    ...folder,
    run,
    list: (path = "") => [...Deno.readDirSync(`${folder.path}/${path}`)].map(({ name }) => name).sort(),
  };
}

Deno.test("a stage prints its summary, and writes only where it is told to", async () => {
  using here = inFolder();
  const { code, out } = await here.run("pipeline", "part.step", "--threshold", "5");
  assert.deepEqual([code, here.list()], [0, ["part.step"]]);
  assert.match(out, /faces to 11 .*\nMidsurface: 3 patches.*\nValid/);

  const report = JSON.parse(
    (await here.run(
      "pipeline",
      "--best-effort",
      "part.step",
      "--max-size=4",
      "--outputs",
      "step,stl",
      "-o",
      "out/",
      "--json",
    )).out,
  );
  assert.deepEqual([report.validation.topological.surface.genus, here.list("out")], [3, [
    "part-pipeline.step",
    "part-pipeline.stl",
  ]]);
});

Deno.test("the exit status tells valid from invalid, refused and mistyped", async () => {
  using here = inFolder();
  await here.run("midsurface", "part.step", "-o", "mid.brep");
  assert.equal((await here.run("validate", "part.step", "mid.brep")).code, 0);
  const cases = [
    [["validate", "part.step", "mid.brep", "--offset", "0.2"], 1, /NOT VALID[^]*offCentre at/],
    [["midsurface", "mid.brep"], 1, /no solid/],
    [["midsurface", "absent.step"], 2, /no file "absent.step"/],
    [["defeature", "part.step", "-o", "part.step"], 2, /overwrite an input/],
    [["midsurfce", "part.step"], 2, /Did you mean "midsurface"/],
    [["midsurface", "part.step", "--ofset", "1"], 2, /Did you mean "offset"/],
    [["midsurface", "part.step", "-o", "mid.txt"], 2, /ending/],
    [["defeature", "--help"], 0, /--maxSize/],
    [
      ["unfold", "part.step", "--kFactor", "0.5", "-o", "flat.dxf"],
      0,
      /116.28 × 50 mm.*\nWarning: .*countersink1.\nWrote flat.dxf/,
    ],
    [["inspect", "part.step", "--checks", '{"minRadius":4}'], 0, /^sheet, 2 mm thick.*\n +minRadius: bend1/],
  ];
  for (const [args, status, pattern] of cases) {
    const { code, out, err } = await here.run(...args);
    assert.equal(code, status, args.join(" "));
    assert.match(out + err, pattern);
  }
  assert.deepEqual(Deno.readFileSync(`${here.path}/part.step`), BRACKET);
});

Deno.test("bend calculations take a table by its path or its name", async () => {
  using here = inFolder();
  Deno.writeTextFileSync(`${here.path}/shop.csv`, "Thickness \\ Radius,3\n2,6");
  Deno.writeTextFileSync(`${here.path}/rows.csv`, "thickness;radius;angle\n2,0;3;45\n");
  assert.equal(
    (await here.run(
      "bend-allowance",
      "--thickness",
      "2",
      "--radius",
      "3",
      "--table",
      "shop.csv",
      "--field",
      "allowance",
    )).out,
    "6\n",
  );
  assert.match(
    (await here.run("bend-allowance", "rows.csv", "--table", "shop.csv", "--field", "allowance")).out,
    /^1,3,shop.csv/m,
  );
  assert.match(
    (await here.run("flat-length", "--legs", "30,50", "--thickness", "2", "--radius", "3", "--table", "shop.csv")).out,
    /length +76\n/,
  );
  const { bodies } = JSON.parse(
    (await here.run("midsurface", "part.step", "--table", "standard-2", "--offset", "neutral", "--json")).out,
  );
  assert.equal(bodies[0].bends[0].table.name, "standard-2");
});

Deno.test("build takes its rows of parameters from a file", async () => {
  using here = inFolder();
  Deno.writeTextFileSync(`${here.path}/sizes.csv`, "name,length\nshort,80\nlong,200\n");
  Deno.copyFileSync(inProject("fixtures/bracket.json"), `${here.path}/tree.json`);
  const { code, out } = await here.run(
    "build",
    "tree.json",
    "--parameters",
    "sizes.csv",
    "--format",
    "dxf",
    "-o",
    "all.zip",
  );
  assert.equal(code, 0);
  assert.match(out, /short.*80 × 60 × 40 mm.*\n.*long.*200 × 60 × 40 mm/);
  assert.deepEqual(Object.keys(unzipSync(Deno.readFileSync(`${here.path}/all.zip`))), [
    "short.dxf",
    "long.dxf",
    "variants.csv",
  ]);
});

Deno.test("the command has a version, offers serve, and suggests only what is near", async () => {
  using here = inFolder();
  const { version } = JSON.parse(Deno.readTextFileSync(inProject("package.json")));
  assert.equal((await here.run("--version")).out, `midfold ${version}\n`);
  assert.match((await here.run("--help")).out, /^ {2}serve /m);
  assert.match((await here.run("serv")).err, /Did you mean "serve"/);
  assert.doesNotMatch((await here.run("frobnicate")).err, /Did you mean/);
  assert.match((await here.run("serve", "--port", "many")).err, /PORT must be|--port/);
});

Deno.test("serve listens on its port, and keeps its store in its folder", async () => {
  using here = inFolder();
  await using server = await launch(["lib/cli.ts", "serve", "--port", "0", "--data", "kept"], {
    INIT_CWD: here.path,
    PORT: "many",
  });
  assert.equal(
    (await fetch(`${server.origin}/v1/files`, { method: "POST", body: BRACKET }).then((response) => response.json()))
      .bytes,
    BRACKET.length,
  );
  assert.ok(here.list("kept").includes("midfold.sqlite"));
});
