/** A thread that ends its worker if the pool's process has died, which a worker that is stuck in the kernel cannot notice. */
self.addEventListener("message", (event) => {
  const parent = (event as MessageEvent<number>).data;
  setInterval(() => Deno.ppid !== parent && Deno.kill(Deno.pid, "SIGKILL"), 1000);
});
