/** Pages of lines and text as PDF. Lengths are millimetres, from the lower left corner. */
import type { PDFDocument, PDFFont, PDFPage } from "pdf-lib";
import { type Path, polar } from "../geometry/paths/path.ts";
import type { Vec2 } from "../geometry/vec.ts";
import { Refusal } from "../refusal.ts";
import { svgPathData } from "./svg.ts";
import { inDrawnOrder, wideFont } from "./wide_font.ts";

/** Red, green and blue, each from 0 to 1. */
export type Ink = readonly [number, number, number];

export interface Stroke {
  /** Where they are filled, holes run the other way round. */
  readonly paths: readonly Path[];
  readonly width: number;
  readonly ink: Ink;
  readonly fill?: Ink;
  readonly dashes?: readonly number[];
}

export interface Lettering {
  readonly text: string;
  /** On its base line. */
  readonly at: Vec2;
  /** Of a capital. */
  readonly height: number;
  /** The share of its length that lies before `at`: 0.5 centres it. */
  readonly anchor?: number;
  readonly angle?: number;
  readonly bold?: boolean;
  readonly ink?: Ink;
  /** A longer text is made smaller, and then cut short. */
  readonly room?: number;
}

/** Later marks cover earlier ones. */
export type PageMark = Stroke | Lettering;

type Library = typeof import("pdf-lib");

const POINTS = 72 / 25.4;
/** A capital's height over its font's size. */
const CAPITAL = 0.72;
/** The least share of its height that a text shrinks to. */
const SMALLEST = 0.7;
/** What PDF's own fonts can show. */
const WESTERN = /^[ -~\u00a1-\u00ac\u00ae-\u00ff…–’]*$/;

export async function writePdf(
  pages: readonly (readonly PageMark[])[],
  [width, height]: Vec2,
  title: string,
): Promise<Uint8Array<ArrayBuffer>> {
  const library = await import("pdf-lib");
  const document = await library.PDFDocument.create({ updateMetadata: false });
  document.setTitle(printable(title));
  const plain = document.embedStandardFont(library.StandardFonts.Helvetica);
  const bold = document.embedStandardFont(library.StandardFonts.HelveticaBold);
  const isWestern = pages.flat().every((mark) => !("text" in mark) || WESTERN.test(printable(mark.text)));
  const wide = isWestern ? plain : await embedWide(document);
  for (const marks of pages) {
    const page = document.addPage([width * POINTS, height * POINTS]);
    for (const mark of marks) {
      if ("paths" in mark) stroke(library, page, mark);
      else letter(library, page, mark, !WESTERN.test(printable(mark.text)) ? wide : mark.bold ? bold : plain);
    }
  }
  return new Uint8Array(await document.save({ objectsPerTick: Infinity }));
}

const printable = (text: string): string => text.normalize("NFC").replace(/[\p{Cc}\p{Cs}\s]/gu, " ").slice(0, 500);

async function embedWide(document: PDFDocument): Promise<PDFFont> {
  const font = wideFont();
  if (!font) {
    throw new Refusal(
      "notOnThisHost",
      "A name is in a script that needs a font which this host cannot read. Ask for svg, or use a container or the command line.",
    );
  }
  const { default: fontkit } = await import("@pdf-lib/fontkit");
  document.registerFontkit(fontkit as unknown as Parameters<PDFDocument["registerFontkit"]>[0]);
  return document.embedFont(font, { subset: true });
}

function stroke({ rgb }: Library, page: PDFPage, { paths, width, ink, fill, dashes }: Stroke): void {
  if (!paths.length) return;
  page.drawSvgPath(paths.map((path) => svgPathData(path, 0)).join(""), {
    x: 0,
    y: 0,
    scale: POINTS,
    borderWidth: width,
    borderColor: rgb(...ink),
    color: fill && rgb(...fill),
    borderDashArray: dashes && [...dashes],
  });
}

function letter({ rgb, radians }: Library, page: PDFPage, mark: Lettering, font: PDFFont): void {
  const { at, height, anchor = 0, angle = 0, ink = [0, 0, 0], room = Infinity } = mark;
  const lengthOf = (text: string): number => font.widthOfTextAtSize(text, height / CAPITAL);
  const letters = [...printable(mark.text)];
  let text = letters.join("");
  while (letters.length && SMALLEST * lengthOf(text) > room) {
    letters.length = Math.min(letters.length - 1, Math.floor(letters.length * room / (SMALLEST * lengthOf(text))));
    text = `${letters.join("")}…`;
  }
  const shrink = Math.min(1, room / lengthOf(text));
  const [x, y] = polar(at, -anchor * shrink * lengthOf(text), angle).map((each) => each * POINTS);
  page.drawText(inDrawnOrder(text), {
    x,
    y,
    font,
    size: shrink * height / CAPITAL * POINTS,
    rotate: radians(angle),
    color: rgb(...ink),
  });
}
