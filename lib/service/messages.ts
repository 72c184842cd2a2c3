/** What the pool and its workers say to each other. */
import type { NamedTable } from "../bend/table.ts";
import type { RefusalData } from "../refusal.ts";
import type { StageResult } from "../stages/stage.ts";
import type { Task } from "./runner.ts";

/** What starts a task. With no `role` the worker has no crew. */
export interface Assignment extends Task {
  readonly memoryBytes: number;
  readonly secondsLeft: number;
  readonly role?: "leader" | "helper";
}

/** How a task ends. `memory` is what the worker then holds. A helper has no result. */
export type Ending =
  | { readonly result?: StageResult; readonly memory: number }
  | { readonly refusal: RefusalData; readonly memory: number }
  | { readonly bug: string };

/** For a table, for a part to do, or for a part that another worker did. */
export type Question =
  | { readonly wants: string }
  | { readonly claims: number; readonly parts: number }
  | { readonly collects: number };

/** What a worker sends. The ending comes last. */
export type Reply =
  | { readonly step: string }
  | Question
  | { readonly delivers: number; readonly parcel: unknown }
  | Ending;

export type Found = { readonly table: NamedTable } | { readonly refusal: RefusalData };
export type Granted = { readonly isGranted: boolean };
export type Collected = { readonly parcel: unknown };
export type PoolAnswer = Found | Granted | Collected;
