/** The two builds of OpenCascade. A bundle cannot hold them, so there this file is replaced by one that asks the host. */

export const importLean = (): Promise<typeof import("replicad-opencascadejs")> => import("replicad-opencascadejs");

export const importFull = (): Promise<unknown> => import("opencascade.js/dist/node.js");
