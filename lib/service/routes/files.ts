import { decodeText, detectFlatFormat, detectFormat } from "../../formats/detect.ts";
import { Refusal } from "../../refusal.ts";
import { unpacked } from "../../stages/run_stage.ts";
import { quoted } from "../../words.ts";
import { isSame, workspaceOf } from "../access.ts";
import { expiry, fetched, fileResponse, keepFile, originOf, requireRoom } from "../answers.ts";
import { readRequest } from "../intake.ts";
import { requireStore, type StatefulService } from "../service.ts";
import type { FileContent } from "../store/files.ts";
import type { Routes } from "./routes.ts";

const gone = (id: string): Refusal =>
  new Refusal("notFound", `There is no file ${quoted(id)}. It may have expired, or its link may be incomplete.`);

/** `/v1/files`. */
export const fileRoutes: Routes = {
  add(app, service) {
    const { settings, signatures } = service;
    const stateful = (): StatefulService =>
      requireStore(service, "send each file with its request, and read results as base64");
    app.post("/v1/files", async (context) => {
      const workspace = workspaceOf(context);
      const { files } = stateful().store;
      const request = context.req.raw;
      const { input, options } = await readRequest(request, { inputs: ["file"] }, service, workspace);
      const [option] = Object.keys(options);
      if (option !== undefined) {
        throw new Refusal("badOption", `There is no option ${quoted(option)}. The only one is fileName.`, {
          option: option.slice(0, 60),
        });
      }
      const sent = await fetched(service, "file", (await input()).file, request.signal);
      const { bytes, name } = await unpacked(sent, settings.limits);
      const format = detectFlatFormat(decodeText(bytes.subarray(0, 64))) ?? detectFormat(bytes, name);
      const content = { bytes, format, name: name?.replace(/^.*[/\\]/s, "") || `part.${format}` } as FileContent;
      await requireRoom(stateful(), workspace, [content]);
      const keeping = { workspace, origin: originOf(service, context), expiresAt: expiry(service) };
      const entry = await keepFile(service, files, keeping, content);
      return Response.json(entry, { status: 201, headers: { Location: entry.url } });
    });
    app.get("/v1/files/:id", async (context) => {
      const id = context.req.param("id");
      const signature = context.req.query("signature");
      const workspace = signature === undefined && workspaceOf(context);
      const file = await stateful().store.files.get(
        id,
        (found) => signature === undefined ? found.workspace === workspace : isSame(signature, signatures.file(found)),
      );
      if (!file) throw gone(id);
      return fileResponse(file);
    });
    app.delete("/v1/files/:id", async (context) => {
      const id = context.req.param("id");
      const workspace = workspaceOf(context);
      if (!await stateful().store.files.delete(workspace, id)) throw gone(id);
      return new Response(null, { status: 204 });
    });
  },
};
