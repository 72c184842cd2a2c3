/** Memory and time as Linux counts them, and tables of figures. */

/**
 * `VmHWM` is the most that a process has held, and `VmRSS` what it holds now. `Pss` divides shared pages among their
 * users, so it can be added up. A process that has ended holds none.
 */
export function megabytes(field, pid = "self") {
  try {
    const text = Deno.readTextFileSync(`/proc/${pid}/${field === "Pss" ? "smaps_rollup" : "status"}`);
    return Number(new RegExp(`${field}:\\s*(\\d+)`).exec(text)?.[1] ?? 0) * 1024 / 1e6;
  } catch (error) {
    if (pid === "self") throw error;
    return 0;
  }
}

export const peakMegabytes = (pid) => megabytes("VmHWM", pid);

/** The CPU time of all a process's threads so far, which Linux counts in hundredths of a second. */
export function cpuSeconds(pid) {
  const fields = Deno.readTextFileSync(`/proc/${pid}/stat`).replace(/.*\) /, "").split(" ");
  const [user, system] = fields.slice(11, 13).map(Number);
  return (user + system) / 100;
}

export function printTable(head, rows) {
  const widths = head.map((_, k) => Math.max(...[head, ...rows].map((row) => String(row[k]).length)));
  for (const row of [head, widths.map((width) => "-".repeat(width)), ...rows]) {
    console.log(`| ${row.map((cell, k) => String(cell).padEnd(widths[k])).join(" | ")} |`);
  }
}
