/** From an order to its result, and from that to a response. Direct calls and jobs share these, so they answer alike. */
import type { Context } from "hono";
import { Buffer } from "node:buffer";
import { sum } from "../collections.ts";
import { Refusal } from "../refusal.ts";
import type { Env } from "./access.ts";
import type { CadFile } from "../kernel/read_cad.ts";
import type { StageResult } from "../stages/stage.ts";
import { type Format, MEDIA_TYPES } from "../stages/stage.ts";
import { urlOf } from "./outgoing.ts";
import { warningHeaders } from "./problem.ts";
import type { Watch } from "./runner.ts";
import type { Service, StatefulService } from "./service.ts";
import type { FileContent, Files } from "./store/files.ts";
import type { FileEntry, InputSource, JobOrder, Success } from "./store/jobs.ts";
import { findTable } from "./tables.ts";

/** Whose a new file is, where its link starts, and when it expires. */
export interface Keeping {
  readonly workspace: string;
  readonly origin: string;
  readonly expiresAt: number;
}

export function originOf({ settings }: Service, context: Context<Env>): string {
  return settings.publicUrl ?? new URL(context.req.url).origin + context.get("prefix");
}

/** Refuses to store more for a workspace that would then be over its quota. */
export async function requireRoom(
  { store, settings: { quotaBytes } }: StatefulService,
  workspace: string,
  contents: readonly { readonly bytes: Uint8Array }[],
): Promise<void> {
  const added = sum(contents, ({ bytes }) => bytes.length);
  if (!added || await store.bytesOf(workspace) + added <= quotaBytes) return;
  const remedy = "Delete files or tables, let them expire, ask for one file with format, or raise MIDFOLD_WORKSPACE_MB";
  throw new Refusal("quotaFull", `The workspace would hold over its quota of ${quotaBytes / 1e6} MB. ${remedy}.`);
}

/** A file as a stateless report lists it. */
export function inlineEntry({ name, format, bytes }: FileContent): object {
  const base64 = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("base64");
  return { name, format, bytes: bytes.length, base64 };
}

export function expiry({ settings }: Service): number {
  return Math.round(Date.now() + settings.keepHours * 3_600_000);
}

/** Stores a file and gives its entry, with a signed link that needs no header. */
export async function keepFile(
  { signatures }: Service,
  files: Files,
  { workspace, origin, expiresAt }: Keeping,
  content: FileContent,
): Promise<FileEntry> {
  const file = await files.put(workspace, content, expiresAt);
  const { id, name, format } = file;
  const url = `${origin}/v1/files/${id}?signature=${signatures.file(file)}`;
  return { id, name, format, bytes: file.bytes.length, url, expiresAt: new Date(expiresAt).toISOString() };
}

export async function keepFiles(
  service: Service,
  files: Files,
  keeping: Keeping,
  contents: readonly FileContent[],
): Promise<FileEntry[]> {
  const entries: FileEntry[] = [];
  for (const content of contents) entries.push(await keepFile(service, files, keeping, content));
  return entries;
}

/** A file as a download. Its name reaches the header only in forms that cannot end the value. */
export function fileResponse({ name, format, bytes }: FileContent, headers: Record<string, string> = {}): Response {
  const plain = name.replace(/[^\w .+-]/g, "_");
  const encoded = encodeURIComponent(name.toWellFormed()).replace(
    /['()*]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16)}`,
  );
  return new Response(bytes, {
    headers: {
      "Content-Type": MEDIA_TYPES[format as Format] ?? "application/octet-stream",
      "Content-Disposition": `attachment; filename="${plain}"; filename*=UTF-8''${encoded}`,
      "X-Content-Type-Options": "nosniff",
      ...headers,
    },
  });
}

/** With no report to read, the headers tell a caller that it should ask for one. */
export function bareResponse(file: FileContent, { warnings, valid }: Success["report"]): Response {
  return fileResponse(file, {
    ...warningHeaders(warnings),
    ...valid !== undefined && { "Midfold-Valid": String(valid) },
  });
}

export async function fetched(
  { outgoing }: Service,
  field: string,
  source: InputSource,
  signal?: AbortSignal,
  checkSize?: (bytes: number) => void,
): Promise<CadFile & Pick<FileContent, "bytes">> {
  if ("bytes" in source) return source;
  const { bytes, name } = await outgoing.download(urlOf(source.url, `${field}Url`), `${field}Url`, signal, checkSize);
  return { bytes, name: source.name ?? name };
}

/** Fetches an order's files and runs it. */
export async function carryOut(
  service: Service,
  workspace: string,
  order: JobOrder,
  watch: Watch,
): Promise<StageResult> {
  const input: Record<string, CadFile> = {};
  for (const [field, source] of Object.entries(order.input)) {
    if ("url" in source) watch.progress?.("fetching the file");
    input[field] = await fetched(service, field, source, watch.signal);
  }
  const { runner, store, settings: { limits } } = service;
  const { report, files } = await runner!.run({ ...order, input, limits }, {
    ...watch,
    findTable: (name) => findTable(store?.tablesOf(workspace), name),
  });
  return { report: { ...report, warnings: [...order.warnings ?? [], ...report.warnings] }, files };
}
