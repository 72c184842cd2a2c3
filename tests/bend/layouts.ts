/** One known bend table, written in the layouts that shops keep. */
import { utils, write } from "@e965/xlsx";
import * as fc from "fast-check";
import { bytesOf } from "../helpers.ts";

/** The words for thickness, radius, angle, inside angle, material, die, deduction, allowance, K, and the two metals. */
const LANGUAGES = {
  english:
    "Thickness|Inside radius|Bend angle|Inside angle|Material|Die width|Bend deduction|Bend allowance|K-factor|Steel|Aluminium",
  short: "Thk|IR|Angle|Included angle|Material|V die|BD|BA|K|CRS|5052",
  german:
    "Blechdicke|Innenradius|Biegewinkel|Öffnungswinkel|Werkstoff|Matrize|Biegeverkürzung|Biegezugabe|K-Faktor|Stahl|AlMg3",
  french:
    "Épaisseur|Rayon intérieur|Angle|Angle d'ouverture|Matière|Matrice|Perte au pli|Longueur développée|Facteur K|Acier|Aluminium",
  spanish:
    "Espesor|Radio interior|Ángulo|Ángulo interior|Material|Matriz|Deducción de plegado|Tolerancia de plegado|Factor K|Acero|Aluminio",
  italian:
    "Spessore|Raggio interno|Angolo|Angolo interno|Materiale|Matrice|Deduzione di piega|Tolleranza di piega|Fattore K|Acciaio|Alluminio",
  russian:
    "Толщина|Внутренний радиус|Угол|Внутренний угол|Материал|Матрица|Вычет гиба|Припуск на гиб|К-фактор|Сталь|Алюминий",
  chinese: "板厚|内半径|角度|内角|材料|V槽宽|折弯扣除|折弯系数|K因子|钢|铝",
  japanese: "板厚|曲げ半径|角度|内角|材質|V幅|伸び値|曲げ代|Kファクター|SPCC|アルミ",
};

const one = (...values) => fc.constantFrom(...values);

export const layouts = fc.record({
  language: one("english", "english", ...Object.keys(LANGUAGES)),
  shape: one("list", "list", "grid", "radius down", "list on its side"),
  kind: one("deduction", "allowance", "k", "din", "apex"),
  kindIn: one("header", "title"),
  unit: one("mm", "in"),
  unitIn: one("header", "title", "label", "second row", "cells"),
  angles: one("none", "turned", "inside", "header"),
  materials: one("none", "column", "headings", "side by side", "sheets"),
  dies: fc.boolean(),
  gauge: one("none", "column", "cell"),
  repeats: one("written", "blank"),
  title: fc.boolean(),
  extras: fc.boolean(),
  indent: one(0, 0, 1),
  letters: one("as typed", "as typed", "upper", "lower"),
  saved: one("comma", "semicolon", "tab", "utf-16", "xlsx"),
}).map(feasible);

/** Drops what a shape has no place for. */
function feasible(layout) {
  const isList = layout.shape === "list";
  const isGrid = layout.shape === "grid" || layout.shape === "radius down";
  const materials = isList || layout.materials === "sheets" || layout.materials === "none"
    ? layout.materials
    : isGrid
    ? "headings"
    : "column";
  const angles = isGrid || !isList && layout.angles === "header" ? "none" : layout.angles;
  return {
    ...layout,
    materials,
    angles,
    kindIn: isGrid ? "title" : angles === "header" || !isList ? "header" : layout.kindIn,
    unitIn: !isList && layout.unitIn === "second row" ? "title" : layout.unitIn,
    dies: isList && layout.dies,
    gauge: isList || layout.shape === "grid" ? layout.gauge : "none",
    repeats: isList ? layout.repeats : "written",
    saved: materials === "sheets" ? "xlsx" : layout.saved,
  };
}

const STOCKS = { mm: [[0.9, 20], [1.5, 16], [3, 11]], in: [[0.036, 20], [0.06, 16], [0.12, 11]] };
const RADII = { mm: [1, 2, 4], in: [0.04, 0.08, 0.16] };
const DIES = { mm: [12, 20], in: [0.5, 0.75] };

/** The true K of a bend, which differs by metal, die and tightness. */
const trueK = ({ metal, die, thickness, radius }) => 0.33 + 0.06 * metal + 0.03 * die + 0.01 * radius / thickness;

/** The table's bends, each with its true allowance. */
export function bendsOf({ unit, materials, dies, angles }) {
  const bends = [];
  for (const metal of materials === "none" ? [0] : [0, 1]) {
    for (const [thickness, gauge] of STOCKS[unit]) {
      for (const die of dies ? [0, 1] : [0]) {
        for (const radius of RADII[unit]) {
          for (const angle of angles === "none" ? [90] : [45, 90, 120]) {
            const bend = { metal, die, thickness, gauge, radius, angle };
            const k = trueK(bend);
            bends.push({ ...bend, k, allowance: angle * Math.PI / 180 * (radius + k * thickness) });
          }
        }
      }
    }
  }
  return bends;
}

function valueOf(kind, { thickness, radius, angle, k, allowance }) {
  const deductionAt = (turn) => 2 * (radius + thickness) * Math.tan(turn * Math.PI / 360) - allowance;
  return { allowance, k, din: 2 * k, deduction: deductionAt(Math.min(angle, 90)), apex: deductionAt(angle) }[kind];
}

function wordsOf({ language, kind, unsaid }) {
  const [thickness, radius, turned, inside, material, die, deduction, allowance, k, ...metals] = LANGUAGES[language]
    .split("|");
  const value = { deduction, allowance, k, din: `${k} (DIN)`, apex: `${deduction} (apex)` }[kind];
  const words = { thickness, radius, turned, inside, material, die, value, metals };
  return { ...words, ...unsaid === "type" && { value: "Value" }, ...unsaid === "angles" && { inside: turned } };
}

/** What a request says to choose a bend's values. */
export function choiceOf(layout, { metal, die }) {
  return {
    material: layout.materials === "none" ? undefined : wordsOf(layout).metals[metal],
    dieWidth: layout.dies ? DIES[layout.unit][die] : undefined,
  };
}

/** How a layout writes its headings and cells. */
function penOf(layout) {
  const { unit, unitIn, kind, saved } = layout;
  const number = (value) => String(Number(value.toFixed(6))).replace(".", saved === "semicolon" ? "," : ".");
  const length = (value) => number(value) + (unitIn !== "cells" ? "" : unit === "mm" ? " mm" : '"');
  const isLength = kind !== "k" && kind !== "din";
  return {
    number,
    length,
    isLength,
    heading: (words) => unitIn === "header" ? `${words} (${unit})` : words,
    value: (bend) => (isLength ? length : number)(valueOf(kind, bend)),
    stock: ({ thickness, gauge }) => layout.gauge === "cell" ? `${gauge} ga (${length(thickness)})` : length(thickness),
  };
}

function listOf(layout, bends) {
  const { angles, unit } = layout;
  const words = wordsOf(layout);
  const pen = penOf(layout);
  const valueWords = layout.kindIn === "title" ? "Value" : words.value;
  const valueColumn = (angle?) => ({
    heading: angle ? `${valueWords} (${angle}°)` : valueWords,
    isLength: pen.isLength,
    cell: (row) => pen.value(row.find((bend) => !angle || bend.angle === angle)),
  });
  const key = (heading, isLength, cell, repeats = false) => ({
    heading,
    isLength,
    repeats,
    cell: ([bend]) => cell(bend),
  });
  const columns = [
    layout.materials === "column" && key(words.material, false, ({ metal }) => words.metals[metal], true),
    layout.gauge === "column" && key("Gauge", false, ({ gauge }) => String(gauge), true),
    key(words.thickness, true, pen.stock, true),
    layout.dies && key(words.die, true, ({ die }) => pen.length(DIES[unit][die])),
    key(words.radius, true, ({ radius }) => pen.length(radius)),
    angles === "turned" && key(words.turned, false, ({ angle }) => String(angle)),
    angles === "inside" && key(words.inside, false, ({ angle }) => String(180 - angle)),
    ...angles === "header" ? [45, 90, 120].map(valueColumn) : [valueColumn()],
    layout.extras && key("Min flange", true, ({ thickness }) => pen.length(4 * thickness)),
    layout.extras && key("Notes", false, ({ radius }) => radius === RADII[unit][1] ? "use the 88° punch" : ""),
  ].filter(Boolean);
  const groups = [...Map.groupBy(bends, (_, i) => angles === "header" ? Math.floor(i / 3) : i).values()];
  const isRepeat = (column, i) =>
    layout.repeats === "blank" && column.repeats && i > 0 && column.cell(groups[i]) === column.cell(groups[i - 1]);
  return [
    columns.map(({ heading, isLength }) => isLength ? pen.heading(heading) : heading),
    ...layout.unitIn === "second row" ? [columns.map(({ isLength }) => isLength ? unit : "")] : [],
    ...groups.map((row, i) => columns.map((column) => isRepeat(column, i) ? "" : column.cell(row))),
  ];
}

function gridOf(layout, bends) {
  const words = wordsOf(layout);
  const pen = penOf(layout);
  const stocks = [...Map.groupBy(bends, ({ thickness }) => thickness).values()];
  const radii = RADII[layout.unit].map(pen.length);
  if (layout.shape === "radius down") {
    const rows = stocks.map((row) => [pen.stock(row[0]), ...row.map(pen.value)]);
    return transposed([[pen.heading(`${words.radius} \\ ${words.thickness}`), ...radii], ...rows]);
  }
  const gauge = (text) => layout.gauge === "column" ? [String(text)] : [];
  return [
    [...gauge("Gauge"), pen.heading(`${words.thickness} \\ ${words.radius}`), ...radii],
    ...stocks.map((row) => [...gauge(row[0].gauge), pen.stock(row[0]), ...row.map(pen.value)]),
  ];
}

const transposed = (rows) => rows[0].map((_, j) => rows.map((row) => row[j]));

function blockOf(layout, bends) {
  if (layout.shape === "list") return listOf(layout, bends);
  return layout.shape === "list on its side" ? transposed(listOf(layout, bends)) : gridOf(layout, bends);
}

/** The rows of each sheet, by its name. */
export function sheetsOf(given) {
  const layout = given.unsaid === "unit" ? { ...given, unitIn: "nowhere" } : given;
  const words = wordsOf(layout);
  const bends = bendsOf(layout);
  const blocks = words.metals.map((_, metal) => () => blockOf(layout, bends.filter((bend) => bend.metal === metal)));
  const above = [
    ...layout.title ? [["Press brake 2, bend chart"], []] : [],
    ...layout.kindIn === "title" ? [[words.value]] : [],
    ...layout.unitIn === "title" ? [[`All dimensions in ${layout.unit === "mm" ? "mm" : "inches"}`]] : [],
    ...layout.unitIn === "label" ? [["Unit", layout.unit]] : [],
  ];
  const below = layout.extras ? [[], ["Note: check the first part of every batch"]] : [];
  const cased = (text) =>
    layout.letters === "upper" ? text.toUpperCase() : layout.letters === "lower" ? text.toLowerCase() : text;
  const sheet = (rows) =>
    [...above, ...rows, ...below].map((row) => [...Array(layout.indent).fill(""), ...row.map(cased)]);
  if (layout.materials === "sheets") return words.metals.map((name, i) => [name, sheet(blocks[i]())]);
  if (layout.materials === "headings") {
    return [["Sheet1", sheet(words.metals.flatMap((name, i) => [[name], ...blocks[i](), []]))]];
  }
  if (layout.materials !== "side by side") return [["Sheet1", sheet(blockOf(layout, bends))]];
  const [left, right] = blocks.map((block) => block());
  const names = [words.metals[0], ...left[0].map(() => ""), words.metals[1]];
  return [["Sheet1", sheet([names, ...left.map((row, i) => [...row, "", ...right[i]])])]];
}

/** A workbook of these sheets. Text that is a number is saved as one. */
export function workbookOf(sheets, hidden = []) {
  const book = utils.book_new();
  for (const [name, rows, merges = []] of sheets) {
    const cells = rows.map((row) =>
      row.map((text) => text === "" ? null : Number.isNaN(Number(text)) ? text : Number(text))
    );
    utils.book_append_sheet(book, { ...utils.aoa_to_sheet(cells), "!merges": merges.map(utils.decode_range) }, name);
  }
  book.Workbook = { Sheets: sheets.map(([name]) => ({ Hidden: Number(hidden.includes(name)) })) };
  return new Uint8Array(write(book, { type: "array", bookType: "xlsx" }));
}

export function fileOf(layout) {
  const sheets = sheetsOf(layout);
  if (layout.saved === "xlsx") return workbookOf(sheets);
  const delimiter = { comma: ",", semicolon: ";" }[layout.saved] ?? "\t";
  const field = (text) => text.includes(delimiter) || text.includes('"') ? `"${text.replaceAll('"', '""')}"` : text;
  const text = sheets[0][1].map((row) => row.map(field).join(delimiter)).join("\r\n");
  return layout.saved === "utf-16"
    ? new Uint8Array(Uint16Array.from(`\ufeff${text}`, (letter) => letter.charCodeAt(0)).buffer)
    : bytesOf(text);
}
