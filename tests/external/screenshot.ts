/** Takes the README's picture of the playground: `deno task screenshot`. */
import { fileURLToPath } from "node:url";
import { mouldedHousing } from "../../fixtures/thin_parts.ts";
import { inProject, stepOf } from "../helpers.ts";
import { withPage } from "./page.ts";

await withPage({}, async ({ page, origin, see, send }) => {
  await page.setViewportSize({ width: 1360, height: 720 });
  await page.goto(origin);
  await page.getByRole("tab", { name: "Midsurface" }).click();
  await send("housing.step", stepOf(await mouldedHousing()));
  await see("#download");
  await page.screenshot({ path: fileURLToPath(inProject("docs/pictures/playground.png")) });
});
