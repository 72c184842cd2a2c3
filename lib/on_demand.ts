/** Thrown by code that cannot wait, when it needs something large that is not loaded yet. */
export class NotLoaded extends Error {
  constructor(what: string, readonly load: () => Promise<unknown>) {
    super(`${what} is not loaded.`);
  }
}

/** Most parts never need the kernel, and which do shows only deep in the work. So that starts again once it is there. */
export async function loadingOnDemand<T>(work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof NotLoaded)) throw error;
    await error.load();
    return work();
  }
}
