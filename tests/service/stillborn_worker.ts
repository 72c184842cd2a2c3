/** A worker that ends before it has read anything. */
Deno.exit(1);
