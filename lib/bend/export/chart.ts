import { span, unique } from "../../collections.ts";
import { orRefusal } from "../../refusal.ts";
import { compileLookup } from "../lookup.ts";
import { fromAllowance } from "../mathematics.ts";
import { logRatio, type Point, reviewCells } from "../review.ts";
import { figure, type NamedTable, type Table } from "../table.ts";
import { convert } from "../units.ts";
import { escapeXml } from "../../formats/xml.ts";

const FRAME = { width: 760, height: 440, left: 64, right: 600, top: 56, bottom: 384 };
const COLOURS = ["#1f6fb2", "#2e8b57", "#8a5cb8", "#b8860b", "#11889b", "#6b7280"];
const FAULT = "#d1242f";
const RATIOS = [0, 0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100, 200, 500];
const MOST_POINTS = 3000;
const MOST_LABELS = 8;
const MOST_SERIES = 12;

/** For a table with no cells: its rule at 90°, for a thickness of 2 mm. */
async function sampled(table: Table): Promise<Point[]> {
  const lookup = await compileLookup(table);
  const thickness = convert(2, "mm", table.unit);
  return [0.25, 0.35, 0.5, 0.7, 1, 1.4, 2, 3, 4, 5, 7, 10].flatMap((ratio) => {
    const bend = { thickness, radius: ratio * thickness, angle: 90 };
    const value = orRefusal(() => lookup(bend));
    return typeof value === "number"
      ? [{ ...bend, cell: "Formula", value, k: fromAllowance("k-factor", value, bend), series: "90°" }]
      : [];
  });
}

/** An SVG chart of K against R/T. Sound cells lie on smooth curves there, so a mistyped one stands out, and is ringed. */
export async function chartOf({ name, version, table }: NamedTable): Promise<string> {
  const cells = await reviewCells(table);
  const all = (cells.length ? cells : await sampled(table)).filter(({ k }) => Number.isFinite(k));
  const points = all.filter(({ fault }, i) =>
    fault ? i < 10 * MOST_POINTS : i % Math.ceil(all.length / MOST_POINTS) === 0
  );
  const { width, height, left, right, top, bottom } = FRAME;
  const [x0, x1] = span([...points, { radius: 1, thickness: 1, angle: 0 }], logRatio);
  const [least, most] = span([0.3, 0.5, ...points.map(({ k }) => k)], (k) => k);
  const k0 = Math.max(-0.5, Math.floor(least * 10 - 0.2) / 10);
  const k1 = Math.min(1.5, Math.ceil(most * 10 + 0.2) / 10);
  const x = (log: number): number => figure(left + (right - left) * (log - x0 + 0.08) / (x1 - x0 + 0.16), 5);
  const y = (k: number): number =>
    figure(bottom - (bottom - top) * (Math.min(k1, Math.max(k0, k)) - k0) / (k1 - k0), 5);
  const text = (at: number, down: number, words: string, style = ""): string =>
    `<text x="${at}" y="${down}" ${style}>${escapeXml(words)}</text>`;

  const parts = [
    text(
      left,
      30,
      `${name}${version ? `, version ${version}` : ""}: K-factor against R/T`,
      'font-size="16" font-weight="600"',
    ),
  ];
  for (let k = k0; k < k1 + 0.01; k += k1 - k0 > 1 ? 0.2 : 0.1) {
    parts.push(
      `<path d="M${left} ${y(k)}H${right}" stroke="#e5e7eb"/>`,
      text(left - 8, y(k) + 4, (k + 1e-9).toFixed(1), 'text-anchor="end"'),
    );
  }
  for (const radius of RATIOS) {
    const at = x(logRatio({ radius, thickness: 1, angle: 0 }));
    if (at >= left && at <= right) {
      parts.push(
        `<path d="M${at} ${top}V${bottom}" stroke="#e5e7eb"/>`,
        text(at, bottom + 18, String(radius), 'text-anchor="middle"'),
      );
    }
  }
  parts.push(
    text((left + right) / 2, bottom + 42, "Inside radius / thickness", 'text-anchor="middle"'),
    text(16, (top + bottom) / 2, "K"),
  );

  const names = unique(points.map(({ series }) => series)).sort((a, b) => parseFloat(a) - parseFloat(b));
  const colourOf = (series: string): string => COLOURS[names.indexOf(series) % COLOURS.length];
  for (const line of Map.groupBy(points, ({ series, thickness }) => `${series} ${thickness}`).values()) {
    parts.push(
      `<polyline points="${line.map((point) => `${x(logRatio(point))},${y(point.k)}`).join(" ")}" fill="none" stroke="${
        colourOf(line[0].series)
      }" opacity="0.35"/>`,
    );
  }
  let labels = 0;
  for (const point of points) {
    const { cell, k, fault, series, thickness, radius } = point;
    const at = x(logRatio(point));
    const place = `cx="${at}" cy="${y(k)}"`;
    const title = `<title>${
      escapeXml(`${cell}: T ${figure(thickness, 5)}, R ${figure(radius, 5)}, ${series}, K ${k.toFixed(3)}`)
    }</title>`;
    parts.push(`<circle ${place} r="3.5" fill="${fault ? FAULT : colourOf(series)}">${title}</circle>`);
    if (!fault) continue;
    parts.push(`<circle class="suspect" ${place} r="9" fill="none" stroke="${FAULT}" stroke-width="2"/>`);
    if (labels++ < MOST_LABELS) {
      parts.push(text(at + 13, y(k) + 4, `${cell}: K ${k.toFixed(2)}`, `fill="${FAULT}" font-weight="600"`));
    }
  }
  names.slice(0, MOST_SERIES).forEach((series, i) => {
    parts.push(
      `<circle cx="${right + 50}" cy="${top + 26 + 20 * i}" r="4" fill="${colourOf(series)}"/>`,
      text(right + 60, top + 30 + 20 * i, series),
    );
  });
  const frame =
    `viewBox="0 0 ${width} ${height}" width="${width}" height="${height}" font-family="sans-serif" font-size="12" fill="#1f2328"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${frame} role="img">\n<rect width="100%" height="100%" fill="#fff"/>\n${
    parts.join("\n")
  }\n</svg>\n`;
}
