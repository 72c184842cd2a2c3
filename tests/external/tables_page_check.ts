import assert from "node:assert/strict";
import { utils, write } from "@e965/xlsx";
import { bytesOf, close } from "../helpers.ts";
import { inBrowser } from "./page.ts";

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

inBrowser(
  "an upload shows how it was read, by material and die, and an ambiguous one is settled",
  {},
  async ({ page, origin, see, shoot, send }) => {
    await page.goto(`${origin}/tables`);
    await see("#answer", "Allowance");
    await send(
      "shop.csv",
      bytesOf("Material,Die (mm),Thickness (mm),K factor\nSteel,12,2,0.4\nSteel,16,2,0.45\nBrass,12,2,0.35\n"),
    );
    await see("#reading", "Steel, Brass");
    assert.equal(await page.locator("#grid .read").count(), 3);
    await page.getByLabel("D3", { exact: true }).focus();
    await see("#cell", /0.45 for Steel, T 2 mm.*die 16/);
    await page.locator("#die").selectOption("16");
    await see("#answer", "K factor0.45");
    await page.locator("#die").selectOption("12");
    await page.locator("#material").selectOption("Brass");
    await see("#answer", "K factor0.35");
    await shoot("reading");

    await send("bare.csv", bytesOf("Thickness (mm),Radius,Value\n2,2,4.2\n"));
    await see("#error", /type/);
    await page.locator("#settle [name=type]").selectOption("deduction");
    await page.getByRole("button", { name: "Read it again" }).press("Enter");
    await see("#reading", `K${((3.8 / (Math.PI / 2) - 2) / 2).toFixed(2)}`);

    const book = utils.book_new();
    for (const [material, kFactor] of [["Steel", 0.4], ["Brass", 0.35]]) {
      const rows = [["Thickness (mm)", "Radius", "K factor"], [2, 2.5, kFactor], [2, 5, 0.5]];
      utils.book_append_sheet(book, utils.aoa_to_sheet(rows), material);
    }
    await send("book.xlsx", write(book, { type: "array", bookType: "xlsx" }));
    await see("#reading", "Steel, Brass");
    await page.locator("#material").selectOption("Brass");
    await see("#answer", "K factor0.35");
    assert.match(await page.locator("#grid .used").getAttribute("title"), /0.35 for Brass.*Brass!C2/);
  },
);
