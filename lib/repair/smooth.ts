import type { ClosedMesh } from "./closed_mesh.ts";

const ROUNDS = 8;
/** Taubin's two steps. The second swells what the first has shrunk. */
const STEPS = [0.5, -0.53];

/** Takes the grid's staircase out of bridged gaps. Only these points move. */
export function smooth(mesh: ClosedMesh, moving: Int32Array): void {
  const { points } = mesh;
  const rings = Array.from(moving, (point) => mesh.fan(point).map((side) => mesh.endOf(side)));
  const pulls = new Float64Array(3 * moving.length);
  for (let round = 0; round < 2 * ROUNDS; round++) {
    for (let i = 0; i < pulls.length; i++) {
      const ring = rings[i / 3 | 0];
      const k = i % 3;
      let total = 0;
      for (const other of ring) total += points[3 * other + k];
      pulls[i] = total / ring.length - points[3 * moving[i / 3 | 0] + k];
    }
    for (let i = 0; i < pulls.length; i++) points[3 * moving[i / 3 | 0] + i % 3] += STEPS[round % 2] * pulls[i];
  }
}
