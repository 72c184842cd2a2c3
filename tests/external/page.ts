import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { scratchFolder } from "../helpers.ts";
import { launch } from "../service/serving.ts";
import { launchChromium } from "./chromium.ts";

/** Chromium itself writes this line for each refusal. */
const REFUSED = /^Failed to load resource: the server responded with a status of 4/;

/** A page in Chromium, which must log no error and ask nothing of other hosts. `MIDFOLD_SHOTS` names a folder for screenshots. */
export async function withPage(env, work) {
  using folder = scratchFolder();
  await using server = await launch("main.ts", { MIDFOLD_DATA: folder.path, MIDFOLD_WORKERS: "1", ...env });
  await using browser = await launchChromium();
  const page = await browser.newPage({ viewport: { width: 1360, height: 860 }, reducedMotion: "reduce" });
  const faults = [];
  const shots = Deno.env.get("MIDFOLD_SHOTS");
  page.setDefaultTimeout(60_000);
  page.on("pageerror", (error) => faults.push(error.message));
  page.on(
    "console",
    (message) => message.type() === "error" && !REFUSED.test(message.text()) && faults.push(message.text()),
  );
  page.on("request", (request) => {
    const url = request.url();
    if (new URL(url).origin !== server.origin && !url.startsWith("data:")) faults.push(url);
  });
  const see = (selector, hasText) => page.locator(selector, { hasText }).first().waitFor();
  const shoot = (shot) => shots && page.screenshot({ path: `${shots}/${shot}.png` });
  const send = (name, bytes, field = "#file") =>
    page.locator(field).setInputFiles({ name, mimeType: "application/octet-stream", buffer: Buffer.from(bytes) });
  await work({ page, origin: server.origin, folder: folder.path, see, shoot, send }).finally(async () => {
    await shoot("last");
    assert.deepEqual(faults, []);
  });
}

export function inBrowser(name, env, work) {
  Deno.test(name, () => withPage(env, work));
}
