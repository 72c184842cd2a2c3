import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { midsurface, unfold } from "../../lib/mod.ts";
import { BRACKET, close, scratchFolder } from "../helpers.ts";
import { launch } from "../service/serving.ts";
import { launchChromium } from "./chromium.ts";

/** A page in Chromium, which must meet no script error and ask nothing of other hosts. `MIDFOLD_SHOTS` names a folder for screenshots. */
function inBrowser(name, env, work) {
  Deno.test(name, async () => {
    using folder = scratchFolder();
    await using server = await launch("main.ts", { MIDFOLD_DATA: folder.path, MIDFOLD_WORKERS: "1", ...env });
    await using browser = await launchChromium();
    const page = await browser.newPage({ viewport: { width: 1360, height: 860 } });
    const faults = [];
    const shots = Deno.env.get("MIDFOLD_SHOTS");
    page.setDefaultTimeout(120_000);
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => /Content.Security/.test(message.text()) && faults.push(message.text()));
    page.on(
      "request",
      (request) =>
        new URL(request.url()).origin !== server.origin && !request.url().startsWith("data:") &&
        faults.push(request.url()),
    );
    const see = (selector, hasText) => page.locator(selector, { hasText }).first().waitFor();
    const shoot = (shot) => shots && page.screenshot({ path: `${shots}/${shot}.png` });
    await work({ page, origin: server.origin, folder: folder.path, see, shoot }).finally(async () => {
      await shoot("last");
      assert.deepEqual(faults, []);
    });
  });
}

const asFile = (name, buffer) => ({ name, mimeType: "application/octet-stream", buffer: Buffer.from(buffer) });

inBrowser(
  "a part is viewed, changed and downloaded by keyboard, and its curl command gives the same file",
  {},
  async ({ page, origin, folder, see, shoot }) => {
    await page.goto(origin);
    await see("[role=tab]", "Solid");
    await shoot("empty");
    await page.getByRole("button", { name: "Bracket", exact: true }).press("Enter");
    await see("#legend", "countersink");
    await shoot("solid");
    await page.getByRole("tab", { name: "Solid" }).press("ArrowRight");
    await see("#legend", "removed");
    await shoot("defeatured");
    await page.keyboard.press("ArrowRight");
    await see("#report", "passed validation");
    const canvas = page.locator("#canvas");
    const picture = async (key) => (await canvas.press(key), canvas.screenshot());
    assert.ok(!(await picture("Home")).equals(await picture("ArrowLeft")), "a key turns the part");
    await page.keyboard.press("Home");
    await page.getByRole("tab", { name: "Flat" }).press("Enter");

    const name = `it's; "$(a)" <b>,.step`;
    const kFactor = page.locator("[name=kFactor]");
    await page.locator("#file").setInputFiles(asFile(name, BRACKET));
    await see("#name", name);
    await kFactor.fill("much");
    await kFactor.press("Enter");
    await see("#error", "kFactor must be");
    assert.deepEqual([await kFactor.getAttribute("aria-invalid"), await page.locator("#report").textContent()], [
      "true",
      "",
    ]);
    await kFactor.fill("0.5");
    await kFactor.press("Enter");
    await see("#report", `allowance ${(Math.PI / 2 * 4).toFixed(2)} mm`);
    await shoot("flat");
    const [download] = await Promise.all([page.waitForEvent("download"), page.locator("#download").press("Enter")]);
    const expected = (await unfold(BRACKET, { kFactor: 0.5 })).files[0].bytes;
    const cwd = `${folder}/curl`;
    assert.deepEqual(await Deno.readFile(await download.path()), expected);
    await Deno.mkdir(cwd);
    await Deno.writeFile(`${cwd}/${name}`, BRACKET);
    await new Deno.Command("sh", { args: ["-c", await page.locator("#curl").textContent()], cwd }).output();
    assert.deepEqual(
      await Deno.readFile(`${cwd}/${[...Deno.readDirSync(cwd)].find((file) => file.name.endsWith(".dxf")).name}`),
      expected,
    );

    await page.getByRole("tab", { name: "Check a surface" }).press("Enter");
    await page.locator("#surface").setInputFiles(
      asFile("low.step", (await midsurface(BRACKET, { offset: 0.2 })).files[0].bytes),
    );
    await see("#legend", "off centre");
    await shoot("errors");
    await page.getByRole("tab", { name: "Midsurface" }).press("Enter");
    await page.getByRole("button", { name: "Ribbed bracket" }).press("Enter");
    await see("#report", "unction");
    await shoot("midsurface");
    await page.locator("#file").setInputFiles(asFile("cover.sldprt", [1, 2, 3]));
    await see("#error", "Export it as STEP");
  },
);

inBrowser("a bend table is tried, edited and saved, after the page has asked for a key", {
  MIDFOLD_API_KEYS: "shop:key",
}, async ({ page, origin, see, shoot }) => {
  await page.goto(`${origin}/tables`);
  await page.locator("dialog input").fill("key");
  await page.keyboard.press("Enter");
  const used = () => page.locator(".used").evaluateAll((cells) => cells.map(({ value }) => Number(value)));
  await see("#answer", "From C12, D12");
  assert.deepEqual(await used(), [4.335, 5.962]);
  await shoot("table");
  const cell = page.getByLabel("C12", { exact: true });
  const save = () => page.locator("#name").press("Enter");
  await cell.fill("four");
  await save();
  await see("#error", "C12");
  assert.deepEqual([await cell.getAttribute("aria-invalid"), await cell.inputValue()], ["true", "four"]);
  await cell.fill("4.4");
  await save();
  await see("#answer", "5.181 mm");
  const lookup = await fetch(
    `${origin}/v1/bend-allowance?table=my-example-grid&thickness=2&radius=5&angle=135&field=allowance`,
    { headers: { "X-API-Key": "key" } },
  );
  close(Number(await lookup.text()), 0.75 * Math.PI * (5 + 2 * (0.38 + 0.1 * Math.log10(2.5))), 1e-5);
  await page.locator("#table").selectOption("example-creo");
  await see("#answer", "From C10, D10");
  assert.deepEqual(await used(), [4.335, 5.962]);

  await page.goto(`${origin}/docs`);
  await see(".opblock-summary", "Make a flat pattern");
  await shoot("docs");
});
