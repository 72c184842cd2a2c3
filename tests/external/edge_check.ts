import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { unzipSync, zipSync } from "fflate";
import { defeature, midsurface } from "../../lib/mod.ts";
import { BRACKET, close, FOR_KERNEL, inProject, scratchFolder, textOf } from "../helpers.ts";
import { form, launch, listening, problem } from "../service/serving.ts";
import { buildBundles, denoOf, denoServe, HOST_RELEASES, NO_RIGHTS, serveBundle } from "./edge.ts";
import { freshDatabase } from "./postgres.ts";

const bundles = buildBundles(denoOf("2.5.0"));
addEventListener("unload", () => bundles[Symbol.dispose]());

const json = async (answer) => (await answer).json();
const bytes = async (answer) => (await answer).bytes();
const part = new File([BRACKET], "bracket.step");
const tableFile = new File(["Thickness (mm),Radius (mm),K\n2,3,0.31\n"], "shop.csv");
const ALLOWANCE = Math.PI / 2 * (3 + 0.31 * 2);
const BEND = "bend-allowance?thickness=2&radius=3&angle=90";

Deno.test("there is a bundle for each function and for main, under 20 MB", () => {
  const names = [...Deno.readDirSync(inProject("functions"))].map(({ name }) => name.replace(/\.ts$/, ""));
  for (const name of names) assert.ok(Deno.statSync(`${bundles.path}/${name}.js`).size < 20e6, name);
});

for (const release of HOST_RELEASES) {
  const program = denoOf(release);
  const withBundle = (name, title, work, flags?, env?) =>
    Deno.test(`Deno ${release}, ${name}.js: ${title}`, async () => {
      await using server = await serveBundle(program, bundles, name, flags, env);
      await work(server);
    });

  withBundle("defeature", "it removes what the library does", async ({ post }) => {
    const { files, ...report } = await json(post("defeature?maxSize=8", BRACKET));
    assert.deepEqual(report, JSON.parse(JSON.stringify((await defeature(BRACKET, { maxSize: 8 })).report)));
    assert.match(atob(files[0].base64), /MANIFOLD_SOLID_BREP/);
  });

  withBundle("midsurface", "every format is written, and the kernel is refused", async ({ post }) => {
    const zipped = zipSync({ "bracket.step": BRACKET });
    const { valid, bodies, files } = await json(post("midsurface?outputs=step,brep,glb,stl,inp,bdf,msh,vtu", zipped));
    assert.equal(valid, true);
    assert.equal(files.length, 8);
    close(bodies[0].area, (await midsurface(BRACKET)).report.bodies[0].area);
    assert.match(textOf(await bytes(post("midsurface?format=inp", BRACKET))), /\*SHELL SECTION.*\n2\b/i);
    await problem(post("midsurface", FOR_KERNEL), 422, "needsKernel", /Deno Deploy/);
    await problem(post("midsurface?async=1", BRACKET), 501, "noStore", /DATABASE_URL/);
    await problem(post("midsurface?fileUrl=http://files.test/a"), 501, "notOnThisHost", /fileUrl is off/);
  });

  withBundle("validate", "a right surface passes, and a skin does not", async ({ post }) => {
    const verdict = async (options) => {
      const surface = new File([(await midsurface(BRACKET, options)).files[0].bytes], "mid.step");
      return (await json(post("validate", form({ solid: part, midsurface: surface })))).valid;
    };
    assert.equal(await verdict({}), true);
    assert.equal(await verdict({ offset: 1 }), false);
  });

  withBundle("unfold", "the flat follows a table that is sent, a shipped one or a formula", async ({ post }) => {
    const allowance = async (query, body = BRACKET) =>
      (await json(post(`unfold?${query}`, body))).bodies[0].bends[0].allowance;
    close(await allowance("", form({ file: part, tableFile })), ALLOWANCE);
    close(await allowance("formula=0.155*T"), ALLOWANCE);
    close(await allowance("table=din-6935"), Math.PI / 2 * (3 + 0.65 + 0.5 * Math.log10(1.5)), 0.01);
    const archive = unzipSync(await bytes(post("unfold?format=zip", BRACKET)));
    assert.match(textOf(Object.entries(archive).find(([name]) => name.endsWith(".dxf"))[1]), /LWPOLYLINE/);
  });

  withBundle("bend-tables", "it reads and writes workbooks, and looks bends up", async ({ origin, post }) => {
    close((await json(post(BEND, form({ tableFile })))).allowance, ALLOWANCE);
    const workbook = new File([await bytes(fetch(`${origin}/v1/bend-tables/din-6935?format=xlsx`))], "din.xlsx");
    const shipped = await json(fetch(`${origin}/v1/${BEND}&table=din-6935`));
    close((await json(post(BEND, form({ tableFile: workbook })))).allowance, shipped.allowance, 0.01);
  });

  withBundle("main", "it has the playground, and answers no caller from afar", async ({ origin }) => {
    assert.match(await (await fetch(origin)).text(), /<title>Midfold/);
    assert.match(await (await fetch(`${origin}/assets/viewer.ts`)).text(), /import/);
    const fromAfar = fetch(`${origin}/v1/${BEND}`, { headers: { "X-Forwarded-For": "203.0.113.7" } });
    await problem(fromAfar, 403, "forbidden", /MIDFOLD_OPEN=1/);
  });

  withBundle("midsurface", "with all rights it loads the kernel", async ({ post }) => {
    assert.equal((await json(post("midsurface", FOR_KERNEL))).reader, "kernel");
  }, ["-A"]);

  Deno.test(`Deno ${release}: a function is served from its source`, async () => {
    await using server = await denoServe(
      program,
      ["--allow-env", "--allow-read"],
      "functions/unfold/index.ts",
      inProject(""),
    );
    const answer = fetch(`${server.origin}/v1/unfold`, { method: "POST", body: form({ file: part, tableFile }) });
    close((await json(answer)).bodies[0].bends[0].allowance, ALLOWANCE);
  });

  Deno.test(`Deno ${release}: with DATABASE_URL, a bundle keeps tables and files, and a worker elsewhere does its jobs`, async () => {
    await using database = await freshDatabase();
    const env = { DATABASE_URL: database.settings.databaseUrl };
    await using main = await serveBundle(program, bundles, "main", [...NO_RIGHTS, "--allow-net"], {
      ...env,
      MIDFOLD_ROLE: "direct",
    });
    await json(fetch(`${main.origin}/v1/bend-tables/shop`, { method: "PUT", body: tableFile }));
    const { id } = await json(main.post("files", BRACKET));
    const direct = await json(main.post(`unfold?fileId=${id}&table=shop`));
    close(direct.bodies[0].bends[0].allowance, ALLOWANCE);
    const { statusUrl } = await json(main.post("midsurface?async=1", FOR_KERNEL));
    await using _worker = await launch("main.ts", { ...env, MIDFOLD_ROLE: "worker", MIDFOLD_WORKERS: "1" });
    const { reader, files } = await json(fetch(`${statusUrl}&wait=200`));
    assert.equal(reader, "kernel");
    assert.match(textOf(await bytes(fetch(files[0].url))), /SHELL_BASED_SURFACE_MODEL/);
  });

  Deno.test(`Deno ${release}: fileUrl checks the address and the certificate's name`, async () => {
    using folder = scratchFolder();
    const openssl = (words) => execFileSync("openssl", words.split(" "), { cwd: folder.path, stdio: "ignore" });
    openssl("req -x509 -newkey rsa:2048 -nodes -subj /CN=authority -keyout ca.key -out ca.pem");
    openssl(
      "req -x509 -newkey rsa:2048 -nodes -subj /CN=localhost -keyout own.key -out own.pem -CA ca.pem -CAkey ca.key " +
        "-addext subjectAltName=DNS:localhost -addext basicConstraints=CA:FALSE",
    );
    const [cert, key] = ["own.pem", "own.key"].map((name) => Deno.readTextFileSync(`${folder.path}/${name}`));
    await using files = listening(() => new Response(BRACKET), { cert, key });
    await using other = listening(() => assert.fail("it is not on the list"));
    const env = { DENO_CERT: `${folder.path}/ca.pem`, MIDFOLD_ALLOW_HOSTS: `localhost:${files.port} ${files.host}` };
    await using server = await serveBundle(program, bundles, "unfold", [...NO_RIGHTS, "--allow-net"], env);
    const fetched = await json(server.post(`unfold?fileUrl=https://localhost:${files.port}/a.step`));
    assert.equal(fetched.valid, true, fetched.detail);
    await problem(server.post(`unfold?fileUrl=https://${files.host}/a.step`), 422, "fetchFailed", /certificate/);
    await problem(server.post(`unfold?fileUrl=${other.origin}`), 400, "privateAddress");
  });
}

Deno.test("where subprocesses are allowed, a bundle starts itself as its workers", async () => {
  await using server = await serveBundle(Deno.execPath(), bundles, "midsurface", ["-A"]);
  assert.equal((await json(server.post("midsurface", BRACKET))).valid, true);
  assert.match(
    execFileSync("ps", ["--ppid", String(server.pid), "-o", "args"], { encoding: "utf8" }),
    /midsurface\.js/,
  );
  assert.equal((await json(server.post("midsurface", FOR_KERNEL))).reader, "kernel");
});
