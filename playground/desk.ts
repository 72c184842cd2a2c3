/** What a view works with. */
import type { InspectReport } from "../lib/mod.ts";
import type { Model } from "./models.ts";
import type { Rows } from "./rows.ts";
import type { Viewer } from "./viewer.ts";

/** The server keeps a solid's file under an id. Any other goes with each request. */
export interface Upload {
  readonly name: string;
  readonly source: string | Blob;
}

export interface Part extends Upload {
  readonly kind: "solid" | "mesh" | "tree";
  /** A tree's own, for its form. */
  readonly parameters?: Readonly<Record<string, string | number>>;
}

/** The part as it came, which every view can show. A file of triangles has no report. */
export interface Solid {
  readonly model: Model;
  readonly report?: InspectReport;
}

export interface Answer {
  readonly warnings: readonly string[];
  readonly files: readonly { readonly id: string; readonly format: string }[];
}

export interface Desk {
  readonly part: Part;
  readonly viewer: Viewer | undefined;
  readonly rows: Rows;
  /** The options as the user has set them. */
  readonly values: ReadonlyMap<string, string>;
  solid(): Promise<Solid>;
  /** Runs the view's stage with the user's options, and these for the picture alone. A blank one is left out. */
  run<Report>(more: Readonly<Record<string, string>>): Promise<Report & Answer>;
  fileOf(answer: Answer, format: string): Promise<Response>;
  /** Sets options, and shows the view again. */
  set(changes: Readonly<Record<string, string>>): void;
  /** Goes to the view of this label. */
  turnTo(label: string): void;
  /** The result cannot be downloaded in these formats. `usual` is offered first. */
  withhold(formats: readonly string[], usual: string): void;
  say(...elements: HTMLElement[]): void;
  addTools(...elements: HTMLElement[]): void;
  legend(entries: readonly (readonly [text: string, colour: string])[]): void;
  /** In place of the 3D scene. With nothing, that comes back. */
  draw(element?: Element): void;
}

export interface View {
  readonly label: string;
  readonly takes: readonly Part["kind"][];
  readonly usual: readonly string[];
  stageOf(values: ReadonlyMap<string, string>): string;
  show(desk: Desk): Promise<void>;
}
