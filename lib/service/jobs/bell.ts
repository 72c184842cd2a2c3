/** Cuts short the pauses of those who poll the store, when this process knows that it has changed. */
export class Bell {
  readonly #sleepers = new Map<string, Set<() => void>>();

  ring(topic: string): void {
    for (const wake of this.#sleepers.get(topic) ?? []) wake();
  }

  /** Ends after `ms`, at a ring for the topic, or at the signal. */
  pause(topic: string, ms: number, signal: AbortSignal): Promise<void> {
    return new Promise((resolve) => {
      if (signal.aborted) return resolve();
      const sleepers = this.#sleepers.get(topic) ?? new Set();
      const wake = (): void => {
        clearTimeout(timer);
        signal.removeEventListener("abort", wake);
        sleepers.delete(wake);
        if (!sleepers.size) this.#sleepers.delete(topic);
        resolve();
      };
      const timer = setTimeout(wake, ms);
      signal.addEventListener("abort", wake);
      this.#sleepers.set(topic, sleepers.add(wake));
    });
  }
}
