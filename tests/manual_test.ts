import assert from "node:assert/strict";
import { inProject } from "./helpers.ts";

const README = inProject("README.md");
const PAGES = [...Deno.readDirSync(inProject("docs"))].flatMap(({ name: group }) =>
  [...Deno.readDirSync(inProject(`docs/${group}`))].filter(({ name }) => name.endsWith(".md"))
    .map(({ name }) => inProject(`docs/${group}/${name}`))
);

const proseOf = (page) => Deno.readTextFileSync(page).replace(/^```[^]*?^```/gm, "");
const linksIn = (page) => [...proseOf(page).matchAll(/\]\(([^)\s]+)\)/g)].map(([, target]) => new URL(target, page));
const anchorsIn = (page) =>
  proseOf(page).match(/(?<=^#+ ).*/gm).map((title) =>
    `#${title.toLowerCase().replace(/[^\w -]/g, "").replaceAll(" ", "-")}`
  );

Deno.test("every link in the manual leads to a file, and to a heading in it", () => {
  for (const page of [README, ...PAGES]) {
    for (const link of linksIn(page).filter(({ protocol }) => protocol === "file:")) {
      assert.doesNotThrow(() => Deno.statSync(link), `${page}: ${link}`);
      if (link.hash) assert.ok(anchorsIn(link).includes(link.hash), `${page}: ${link}`);
    }
  }
});

Deno.test("the README lists every page", () => {
  const listed = linksIn(README).map(String);
  assert.deepEqual(PAGES.map(String).filter((page) => !listed.includes(page)), []);
});
