import type { z } from "zod";
import { IDLE_BYTES } from "../allotment.ts";
import type { Crew } from "../assembly/parts.ts";
import { type NamedTable, TABLE_LIMITS, type TableLimits, type Tables } from "../bend/table.ts";
import type { CadFile, Reader } from "../kernel/read_cad.ts";
import { heapBytes } from "../runtime.ts";

/** The media type of each format that a stage can write. */
export const MEDIA_TYPES = {
  step: "model/step",
  brep: "text/plain",
  glb: "model/gltf-binary",
  stl: "model/stl",
  obj: "model/obj",
  inp: "text/plain",
  bdf: "text/plain",
  k: "text/plain",
  msh: "text/plain",
  vtu: "application/xml",
  dxf: "image/vnd.dxf",
  svg: "image/svg+xml",
  pdf: "application/pdf",
  zip: "application/zip",
  csv: "text/csv",
  json: "application/json",
  xlsx: "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
} as const;

export type Format = keyof typeof MEDIA_TYPES;

export interface OutputFile {
  readonly name: string;
  readonly format: Format;
  readonly bytes: Uint8Array<ArrayBuffer>;
}

export interface Report {
  /** What read the CAD file: `kernel` if any of several needed that. Other inputs have none. */
  readonly reader?: Reader;
  readonly warnings: readonly string[];
}

export interface Limits extends TableLimits {
  readonly maxFileBytes: number;
  readonly maxFaces: number;
  readonly maxElements: number;
  readonly maxCells: number;
  readonly maxFeatures: number;
}

/**
 * The memory that one of each takes in a run. Those of a face and a file's byte are the least that were measured, so
 * that nothing is refused that might fit. Those of an element and a cell are the most, since a refusal advises by them.
 */
const BYTES_EACH = { fileByte: 8, face: 40_000, element: 1800, cell: 600 };

/** The limits of a run that has this much memory. */
export function limitsWithin(memoryBytes: number): Limits {
  const room = Math.max(memoryBytes - IDLE_BYTES, IDLE_BYTES / 10);
  const fitting = (bytesEach: number, most: number): number =>
    Math.min(most, Number((room / bytesEach).toPrecision(2)));
  return {
    maxFileBytes: fitting(BYTES_EACH.fileByte, 100_000_000),
    maxFaces: fitting(BYTES_EACH.face, 50_000),
    maxElements: fitting(BYTES_EACH.element, 5_000_000),
    maxCells: fitting(BYTES_EACH.cell, 4_000_000),
    maxFeatures: 2000,
    ...TABLE_LIMITS,
  };
}

export const DEFAULT_LIMITS: Limits = limitsWithin(heapBytes());

export interface Context {
  readonly limits: Limits;
  readonly tables: Tables;
  /** Finds a table that only an input names. Without it, that must be among `tables` or shipped. */
  findTable?(name: string): Promise<NamedTable>;
  /** There if other workers may take some of an assembly's parts. */
  readonly crew?: Crew;
  noteReader(reader: Reader): void;
  /** Told what the stage is about to do. */
  progress(step: string): void;
}

/** A file's content. Where the format holds one part and there are several, it is an archive of such files. */
export type Content = string | Uint8Array<ArrayBuffer> | { readonly zipped: Uint8Array<ArrayBuffer> };

/** How to write each of a stage's formats. Only those that were asked for are called. */
export type Writers<F extends Format> = Readonly<Record<F, (report: Report) => Content | Promise<Content>>>;

/** One definition, from which the route, the command line and the library function all derive. */
export interface Stage<
  Input extends string = string,
  Schema extends z.ZodObject = z.ZodObject,
  R extends Report = Report,
  F extends Format = Format,
> {
  readonly name: string;
  /** A few words, for a connector's list of actions. */
  readonly title: string;
  readonly description: string;
  /** The names of the files that it takes. */
  readonly inputs: readonly Input[];
  /** The fields of a JSON body that are themselves the input, in place of a file. */
  readonly inline?: readonly string[];
  /** The options whose text may come as a file. */
  readonly textOptions?: readonly string[];
  /** The first is the default, unless a run names others. */
  readonly formats: readonly F[];
  readonly options: Schema;
  run(
    input: Readonly<Record<Input, CadFile>>,
    options: z.output<Schema>,
    context: Context,
  ): Promise<{ report: R; writers: Partial<Writers<F>>; defaultFormats?: readonly F[] }>;
  /** A few lines for a person. */
  summarise(report: R): string[];
}

export interface StageResult<R extends Report = Report> {
  readonly report: R;
  readonly files: readonly OutputFile[];
}
