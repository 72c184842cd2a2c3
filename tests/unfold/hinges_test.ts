import { WebIO } from "@gltf-transform/core";
import { strip } from "../../fixtures/solids.ts";
import { range, span } from "../../lib/collections.ts";
import { unfold } from "../../lib/mod.ts";
import { close, stepOf } from "../helpers.ts";

/** The sizes of the hinged flat's box at the end of its animation, largest first. */
async function foldedSize(solid) {
  const { files } = await unfold(stepOf(await solid), { kFactor: 0.5, format: "glb", hinged: true });
  const root = (await new WebIO().readBinary(files[0].bytes)).getRoot();
  for (const channel of root.listAnimations()[0].listChannels()) {
    channel.getTargetNode().setRotation([...channel.getSampler().getOutput().getArray().slice(-4)]);
  }
  const points = root.listNodes().filter((node) => node.getMesh()).flatMap((node) => {
    const matrix = node.getWorldMatrix();
    const positions = node.getMesh().listPrimitives()[0].getAttribute("POSITION");
    return range(positions.getCount()).map((i) => positions.getElement(i, [])).map(([x, y]) =>
      range(3).map((k) => 1000 * (matrix[k] * x + matrix[4 + k] * y + matrix[12 + k]))
    );
  });
  return range(3).map((k) => span(points, (point) => point[k])).map(([low, high]) => high - low).sort((a, b) => b - a);
}

Deno.test("a hinged flat folds each way about its bend lines, and a wide bend in steps", async () => {
  const half = Math.PI / 2;
  close(await foldedSize(strip([20, [90, 1], 80, [90, 1], 20])), [80 + 2 * half, 50, 20 + half], 0.03);
  close(await foldedSize(strip([20, [90, 1], 80, [-90, 1], 20])), [80 + 2 * half, 50, 40 + 2 * half], 0.03);
  close(await foldedSize(strip([80, [90, 19], 10])), [100, 50, 30], 0.2);
});
