import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { chromium } from "playwright-core";

const QUIET = [
  "--disable-quic",
  "--no-first-run",
  "--disable-background-networking",
  "--disable-component-update",
  "--disable-sync",
];

export function launchChromium() {
  const executablePath = Deno.env.get("CHROMIUM") ??
    Deno.env.get("PATH").split(":").map((path) => `${path}/chromium`).find(existsSync);
  assert.ok(executablePath, "These tests need chromium on the PATH, or in CHROMIUM.");
  return chromium.launch({ executablePath, args: [...QUIET, "--enable-unsafe-swiftshader"] });
}
