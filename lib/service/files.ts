import { Buffer } from "node:buffer";
import { createHmac, timingSafeEqual } from "node:crypto";
import type { Hono } from "hono";
import { decodeText, detectFlatFormat, detectFormat } from "../formats/detect.ts";
import { Refusal } from "../refusal.ts";
import { quoted } from "../stages/options.ts";
import { type Format, MEDIA_TYPES } from "../stages/stage.ts";
import { readRequest, type Upload } from "./intake.ts";
import type { Service } from "./service.ts";
import type { StoredFile } from "./store.ts";
import { unpacked } from "../stages/run_stage.ts";

type Content = Pick<StoredFile, "name" | "format" | "bytes">;

/** A stored file as reports list it. */
export interface FileEntry {
  readonly id: string;
  readonly name: string;
  readonly format: string;
  readonly bytes: number;
  readonly url: string;
  readonly expiresAt: string;
}

function signatureOf({ secret }: Service, { id, expiresAt }: StoredFile): string {
  return createHmac("sha256", secret).update(`file ${id} ${expiresAt}`).digest("base64url");
}

/** Stores a file and gives its entry, with a signed link that needs no header. */
export function keepFile(service: Service, request: Request, content: Content): FileEntry {
  const file = service.store.putFile(content, service.settings.keepHours), { id, name, format } = file;
  const url = `${service.settings.publicUrl ?? new URL(request.url).origin}/v1/files/${id}?signature=${
    signatureOf(service, file)
  }`;
  return { id, name, format, bytes: file.bytes.length, url, expiresAt: new Date(file.expiresAt).toISOString() };
}

/** A file as a download. Its name reaches the header only in forms that cannot end the value. */
export function fileResponse({ name, format, bytes }: Content, headers: Record<string, string> = {}): Response {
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

export function addFileRoutes(app: Hono, service: Service): void {
  const gone = (id: string): Refusal =>
    new Refusal("notFound", `There is no file ${quoted(id)}. It may have expired, or its link may be incomplete.`);
  app.post("/v1/files", async ({ req: { raw } }) => {
    const { input, options } = await readRequest(raw, { inputs: ["file"] }, service), [option] = Object.keys(options);
    if (option !== undefined) {
      throw new Refusal("badOption", `There is no option ${quoted(option)}. Did you mean "fileName"?`, {
        option: option.slice(0, 60),
      });
    }
    const { bytes, name } = await unpacked((await input()).file, service.settings.limits) as Upload;
    const format = detectFlatFormat(decodeText(bytes.subarray(0, 64))) ?? detectFormat(bytes, name);
    const entry = keepFile(service, raw, { bytes, format, name: name?.replace(/^.*[/\\]/s, "") || `part.${format}` });
    return Response.json(entry, { status: 201, headers: { Location: entry.url } });
  });
  app.get("/v1/files/:id", ({ req }) => {
    const file = service.store.getFile(req.param("id")), given = req.query("signature");
    const matches = (a: Buffer, b: Buffer): boolean => a.length === b.length && timingSafeEqual(a, b);
    if (!file || (given !== undefined && !matches(Buffer.from(given), Buffer.from(signatureOf(service, file))))) {
      throw gone(req.param("id"));
    }
    return fileResponse(file);
  });
  app.delete("/v1/files/:id", ({ req }) => {
    if (!service.store.deleteFile(req.param("id"))) throw gone(req.param("id"));
    return new Response(null, { status: 204 });
  });
}
