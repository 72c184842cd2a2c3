/** What a worker process runs. In a bundle this file is replaced, and that is the bundle itself. */
export const WORKER_ENTRY: URL = new URL("./worker.ts", import.meta.url);
