import { svgNumber, svgPathData, svgPoint } from "../../formats/svg.ts";
import { boxOf, type Path, type Segment } from "../../geometry/paths/path.ts";

/** The profile in grey, with its centre lines and their joints in red. */
export function drawing(profile: readonly Path[], segments: readonly Segment[]): string {
  const [left, bottom, right, top] = boxOf(profile[0]);
  const unit = Math.max(right - left, top - bottom) / 300;
  const box = [left - 10 * unit, -10 * unit, right - left + 20 * unit, top - bottom + 20 * unit].map(svgNumber);
  const joints = segments.flatMap(({ from, to }) => [from, to]).map((point) => `M${svgPoint(point, top)}h0`);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${box[2]}mm" height="${box[3]}mm" viewBox="${
      box.join(" ")
    }" style="max-width:100%;height:auto" stroke-linecap="round" role="img">`,
    `<path id="PROFILE" fill="#eef1f5" fill-rule="evenodd" stroke="#1f2328" stroke-width="${svgNumber(unit / 2)}" d="${
      profile.map((path) => svgPathData(path, top)).join("")
    }"/>`,
    `<path id="MIDCURVE" fill="none" stroke="#d1242f" stroke-width="${svgNumber(unit)}" d="${
      segments.map((segment) => svgPathData([segment], top)).join("")
    }"/>`,
    `<path id="JOINTS" stroke="#d1242f" stroke-width="${svgNumber(4 * unit)}" d="${[...new Set(joints)].join("")}"/>`,
    "</svg>\n",
  ].join("\n");
}
