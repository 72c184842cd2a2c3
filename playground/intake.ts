/** Sends the user's files to the server, and has each read once for all the views. */
import type { InspectReport } from "../lib/mod.ts";
import { call, runJob } from "./api.ts";
import type { Answer, Part, Solid, Upload } from "./desk.ts";
import { loadModel } from "./models.ts";

type Progress = (step: string) => void;

const MESH_NAME = /\.(stl|obj|glb|gltf)(\.gz|\.zip)?$/i;
const LARGEST_TREE = 1e6;

export async function partOf(file: File, signal: AbortSignal): Promise<Part> {
  const { name } = file;
  if (MESH_NAME.test(name)) return { name, source: file, kind: "mesh" };
  if (/^\s*\{/.test(await file.slice(0, 100).text())) {
    const tree = file.size < LARGEST_TREE ? await new Response(file).json().catch(() => ({})) : {};
    return { name, source: file, kind: "tree", parameters: tree.parameters ?? {} };
  }
  const response = await call(`v1/files?${new URLSearchParams({ fileName: name })}`, {
    method: "POST",
    body: file,
    signal,
  });
  return { name, source: (await response.json()).id, kind: "solid" };
}

export function fileOf({ files }: Answer, format: string, signal: AbortSignal): Promise<Response> {
  return call(`v1/files/${files.find((file) => file.format === format)!.id}`, { signal });
}

/** The STEP file that a tree builds with these parameters, for the stages that take a solid. */
export async function builtFrom(
  file: Part,
  parameters: string,
  signal: AbortSignal,
  progress: Progress,
): Promise<Upload> {
  const query = new URLSearchParams({ parameters, outputs: "step" });
  const { files }: Answer = await (await runJob("build", { file }, query, signal, progress)).json();
  return { source: files[0].id, name: `${file.name.replace(/\.json$/i, "")}-build.step` };
}

export async function solidOf(
  file: Upload,
  isMesh: boolean,
  signal: AbortSignal,
  progress: Progress,
): Promise<Solid> {
  const query = new URLSearchParams({ outputs: "glb", ...isMesh && { bestEffort: "true" } });
  const report: InspectReport & Answer =
    await (await runJob(isMesh ? "repair" : "inspect", { file }, query, signal, progress))
      .json();
  return {
    model: await loadModel(await (await fileOf(report, "glb", signal)).arrayBuffer()),
    report: isMesh ? undefined : report,
  };
}
