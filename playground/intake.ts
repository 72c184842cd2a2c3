/** Sends the user's files to the server, and has each read once for all the views. */
import type { InspectReport } from "../lib/mod.ts";
import { call, runJob } from "./api.ts";
import type { Answer, Part, Solid, Upload } from "./desk.ts";
import { loadModel } from "./models.ts";

type Progress = (step: string) => void;

const MESH_NAME = /\.(stl|obj|glb|gltf)(\.gz|\.zip)?$/i;
const LARGEST_TREE = 1e6;

export async function upload(file: File, signal: AbortSignal): Promise<Upload> {
  const response = await call(`v1/files?${new URLSearchParams({ fileName: file.name })}`, {
    method: "POST",
    body: file,
    signal,
  });
  return { id: (await response.json()).id, name: file.name };
}

export async function partOf(file: File, signal: AbortSignal): Promise<Part> {
  const isMesh = MESH_NAME.test(file.name);
  const isTree = !isMesh && /^\s*\{/.test(await file.slice(0, 100).text());
  if (!isTree) return { ...await upload(file, signal), kind: isMesh ? "mesh" : "solid" };
  const { parameters } = file.size < LARGEST_TREE
    ? await new Response(file).json().catch(() => ({}))
    : { parameters: {} };
  const tree = new Blob([file], { type: "application/json" });
  return { id: String(performance.now()), name: file.name, kind: "tree", tree, parameters: parameters ?? {} };
}

export function fileOf({ files }: Answer, format: string, signal: AbortSignal): Promise<Response> {
  return call(`v1/files/${files.find((file) => file.format === format)!.id}`, { signal });
}

/** The STEP file that a tree builds with these parameters, for the stages that take a solid. */
export async function builtFrom(
  { tree, name }: Part,
  parameters: string,
  signal: AbortSignal,
  progress: Progress,
): Promise<Upload> {
  const query = new URLSearchParams({ parameters, outputs: "step" });
  const { files }: Answer = await (await runJob("build", query, signal, progress, tree)).json();
  return { id: files[0].id, name: `${name.replace(/\.json$/i, "")}-build.step` };
}

export async function solidOf(
  { id }: Upload,
  isMesh: boolean,
  signal: AbortSignal,
  progress: Progress,
): Promise<Solid> {
  const query = new URLSearchParams({ fileId: id, outputs: "glb", ...isMesh && { bestEffort: "true" } });
  const report: InspectReport & Answer = await (await runJob(isMesh ? "repair" : "inspect", query, signal, progress))
    .json();
  return {
    model: await loadModel(await (await fileOf(report, "glb", signal)).arrayBuffer()),
    report: isMesh ? undefined : report,
  };
}
