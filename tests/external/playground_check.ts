import assert from "node:assert/strict";
import { unzipSync } from "fflate";
import { box, cut, named, rod, strip } from "../../fixtures/solids.ts";
import { mouldedHousing } from "../../fixtures/thin_parts.ts";
import { combine, moveBrep } from "../../lib/brep/bodies.ts";
import { range } from "../../lib/collections.ts";
import { translation } from "../../lib/geometry/transform.ts";
import { midsurface, unfold } from "../../lib/mod.ts";
import { BRACKET, stepOf, textOf } from "../helpers.ts";
import { angle, NOT_SHEETS, plate, SHEETS } from "../parts.ts";
import { block, cracked, seeded, stlOf } from "../repair/models.ts";
import { inBrowser } from "./page.ts";

const tab = (page, name) => page.getByRole("tab", { name, exact: true }).click();
const button = (page, name) => page.getByRole("button", { name, exact: true });
const pictureOf = (page) => page.locator("#canvas").screenshot();

/** How many of the scene's pixels have something drawn in them, and how many are lit. A resize makes the viewer draw. */
function pixelsOf(page) {
  return page.locator("#canvas").evaluate((canvas) =>
    new Promise((resolve) => {
      const observer = new ResizeObserver(() => {
        observer.disconnect();
        const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
        copy.drawImage(canvas, 0, 0);
        const { data } = copy.getImageData(0, 0, canvas.width, canvas.height);
        const counts = { drawn: 0, lit: 0 };
        for (let i = 0; i < data.length; i += 4) {
          counts.drawn += data[i + 3] > 0;
          counts.lit += data[i + 3] > 0 && data[i] > data[i + 1] + 70 && data[i + 1] > data[i + 2] + 30;
        }
        resolve(counts);
      });
      canvas.style.height = canvas.style.height ? "" : "99.7%";
      observer.observe(canvas);
    })
  );
}

async function downloaded(page) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.locator("#download").click()]);
  return Deno.readFile(await download.path());
}

inBrowser(
  "a part is viewed, changed and downloaded by keyboard, and its curl command gives the same file",
  {},
  async ({ page, origin, folder, see, shoot, send }) => {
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
    await see("#report", "passed its checks");
    const canvas = page.locator("#canvas");
    const picture = async (key) => (await canvas.press(key), canvas.screenshot());
    assert.ok(!(await picture("Home")).equals(await picture("ArrowLeft")), "a key turns the part");
    await page.keyboard.press("Home");
    await page.getByRole("tab", { name: "Flat" }).press("Enter");

    const name = `it's; "$(a)" <b>,.step`;
    const kFactor = page.locator("[name=kFactor]");
    await send(name, BRACKET);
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
    await see("#report", `90°3${(Math.PI / 2 * 4).toFixed(2)}`);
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
    await send("low.step", (await midsurface(BRACKET, { offset: 0.2 })).files[0].bytes, "#surface");
    await see("#legend", "off centre");
    await shoot("errors");

    await send("cover.sldprt", [1, 2, 3]);
    await see("#error", "Export it as STEP");
    assert.deepEqual([
      await page.locator("#download").isVisible(),
      await page.locator("#report").textContent(),
      (await pixelsOf(page)).drawn,
    ], [false, "", 0]);
  },
);

inBrowser(
  "a refusal shows the part with its fault lit, and a button mends it",
  {},
  async ({ page, origin, see, shoot, send }) => {
    await page.goto(origin);
    await tab(page, "Flat");
    await send("tray.step", stepOf(await SHEETS.sharpTray.make()));
    await see("#legend", "at fault");
    assert.ok((await pixelsOf(page)).lit > 100);
    await shoot("refused");
    await button(page, "Rip it").click();
    await see("#report", "Seams to weld (4)");

    await send("block.step", stepOf(await box([0, 0, 0], [40, 35, 30])));
    await button(page, "Take it for 30 mm sheet").press("Enter");
    await see("#report", "40 × 35 mm");

    await send("tee.step", stepOf(await NOT_SHEETS.tee[1]()));
    await button(page, "Make its midsurface").press("Enter");
    await see("#report", "Methodcells");

    await fetch(`${origin}/v1/bend-tables/shop`, {
      method: "PUT",
      body: "Material,Thickness (mm),K factor\nSteel,2,0.4\nBrass,2,0.5\n",
    });
    await tab(page, "Flat");
    await send("angle.step", stepOf(await angle()));
    await see("#report", "bend1");
    await page.locator("#option-table").selectOption("shop");
    await button(page, "Apply").click();
    await button(page, "Use Brass").click();
    await see("#report", `${(70 + 2 * Math.PI).toFixed(2)} × 50 mm`);
  },
);

inBrowser(
  "rows and the model point at each other, and a click keeps a feature",
  {},
  async ({ page, origin, see, send }) => {
    const holes = [[1, 10], [1.1, 22], [1.2, 37]].map(([diameter, y]) => rod([10, y, -1], diameter, 4));
    await page.goto(origin);
    await send("plate.step", stepOf(named(await cut(plate(), ...holes), "two\nlines")));
    await see(".group summary", /\(3\)/);
    const before = await pixelsOf(page);
    assert.ok(before.drawn > 50_000 && !before.lit, "a line break in a name hides no face");
    await page.locator(".group summary").press("Enter");
    await page.locator(".group .choose").first().press("Enter");
    const after = await pixelsOf(page);
    assert.ok(after.lit > 20 && after.drawn > before.drawn, "the view flies to the hole, and lights it");
    await page.locator("#canvas").press("Home");
    await page.locator("#canvas").click();
    await see("tr[aria-current]", "flange1");
    await button(page, "hole1").click();
    await page.locator("#canvas").press("Home");
    await page.keyboard.press("Enter");
    await see("tr[aria-current]", "flange1");

    await send("plate.step", stepOf(await cut(plate(), rod([20, 20, -1], 8, 4))));
    await see("#report", "Features (2)");
    await tab(page, "Defeatured");
    await see("#report", `Mass change${(100 * 16 * Math.PI / (4000 - 16 * Math.PI)).toFixed(2)}%`);
    await button(page, "Keep hole1").click();
    await see("#report", "Mass change0.00%");
    await button(page, "Remove hole1").press("Enter");
    await see("#report", "Removed (1)");
  },
);

inBrowser("an assembly has a row for each part, and one download", {}, async ({ page, origin, see, shoot, send }) => {
  const [lid, clip] = [named(await plate(), "lid"), named(await strip([20, [90, 2], 15], 1, 10), "clip")];
  await page.goto(origin);
  await send(
    "box.step",
    stepOf(combine([lid, ...range(52).map((i) => moveBrep(translation([100, 20 * i, 0]), clip))])),
  );
  await see("#report", "Bodies53");
  const rows = page.getByRole("table", { name: "Parts" }).locator("tbody tr");
  assert.deepEqual((await rows.allInnerTexts()).map((text) => text.trim().split(/\s+/).slice(0, 4).join(" ")), [
    "lid unfolds 1 2",
    "clip unfolds 52 1",
  ]);
  assert.equal(await rows.locator("canvas").count(), 2);
  await tab(page, "Flat");
  await see("#report", "80 × 50 mm");
  await rows.nth(1).click();
  await see("#report", "Partclip");
  await shoot("assembly");
  const files = unzipSync(await downloaded(page));
  assert.equal(Object.keys(files).filter((name) => name.endsWith(".dxf")).length, 2);
  assert.match(textOf(files["parts.csv"]), /clip.*,52,/);
});

inBrowser("the flat is a drawing with layers and units, and folds up", {}, async ({ page, origin, see, send }) => {
  await page.goto(origin);
  await tab(page, "Flat");
  await send("angle.step", stepOf(await angle()));
  const length = 70 + Math.PI / 2 * (3 + 0.44 * 2);
  await see("#paper .figure", length.toFixed(2));
  const label = page.locator("#paper text", { hasText: /^1: \w+ 90°/ });
  await label.waitFor();
  await page.getByRole("checkbox", { name: "Labels" }).press("Space");
  await label.waitFor({ state: "hidden" });
  const { x, y, width, height } = await page.locator("#paper .bend").boundingBox();
  await page.mouse.click(x + width / 2, y + height / 2);
  await see("tr[aria-current]", "bend1");
  assert.equal(await page.locator("#paper .lit").count(), 1);
  await page.getByRole("radio", { name: "in", exact: true }).click();
  await see("#paper .figure", (length / 25.4).toFixed(4));
  await page.getByRole("slider", { name: "Fold" }).press("ArrowRight");
  const flat = await pictureOf(page);
  await page.keyboard.press("End");
  assert.ok(!flat.equals(await pictureOf(page)));
  await page.keyboard.press("Home");
  await see("#paper svg");
});

inBrowser(
  "a midsurface has its thickness, layers, section, mass and connections, and can be cancelled",
  {},
  async ({ page, origin, see, shoot, send }) => {
    await page.goto(origin);
    await send("housing.step", stepOf(await mouldedHousing()));
    await see("#report", "State");
    const cancelled = page.waitForRequest((request) => request.method() === "DELETE");
    await tab(page, "Midsurface");
    await button(page, "Cancel").press("Enter");
    await see("#error", "Cancelled.");
    await cancelled;
    await tab(page, "Midsurface");
    await see("#report", /Shell's mass.*Solid's mass.*Ratio(9[5-9]|10[0-4])/);
    assert.equal(await page.locator("#legend li", { hasText: " mm" }).count(), 5);
    assert.equal(await page.locator("#format").inputValue(), "inp");
    await shoot("midsurface");
    for (const layer of ["Solid", "Mesh", "Free edges", "Junctions"]) {
      const before = await pictureOf(page);
      await page.getByRole("checkbox", { name: layer }).press("Space");
      assert.ok(!before.equals(await pictureOf(page)), layer);
    }
    const whole = await pixelsOf(page);
    await page.getByRole("slider", { name: "Section" }).click();
    assert.ok((await pixelsOf(page)).drawn < 0.8 * whole.drawn);

    await button(page, "Assembly").click();
    await see("#report", "Bodies 0");
    await page.getByLabel("Join the bodies").click();
    await see("#legend", "fastener");
    await button(page, "c2").click();
    assert.ok((await pixelsOf(page)).lit > 100);
  },
);

inBrowser(
  "a tree is built from a form, and a mesh is shown before and after its repair",
  {},
  async ({ page, origin, see, shoot, send }) => {
    await page.goto(origin);
    await button(page, "Tree").click();
    await see("#report", "160 × 110 × 35 mm");
    await page.getByLabel("length", { exact: true }).fill("200");
    await page.keyboard.press("Enter");
    await see("#report", "200 × 110 × 35 mm");
    assert.match(textOf(await downloaded(page)), /^ISO-10303-21/);
    await tab(page, "Flat");
    await see("#report", "Bends (8)");

    await send("cube.stl", stlOf(cracked(block([0, 0, 0], [10, 10, 10]), 0.02, seeded(1))));
    await see("#report", /The mesh is closed.*Open edges1920/);
    const after = await pictureOf(page);
    await page.getByRole("radio", { name: "After" }).press("ArrowLeft");
    await see("#legend", "open edges");
    assert.ok(!after.equals(await pictureOf(page)));
    await shoot("repair");
  },
);
