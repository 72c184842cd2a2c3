/** A worker that misbehaves as its task's name says, and otherwise answers with its process id. */
import process from "node:process";

process.on("message", ({ stage, options }) => {
  process.send({ step: `cutting in ${Deno.pid}` });
  setTimeout(() => {
    if (stage === "hang" || options.body === "hang") { for (;;); }
    if (stage === "crash" || options.body === "crash") Deno.kill(Deno.pid, "SIGKILL");
    else if (stage === "bug" || options.body === "bug") process.send({ bug: "TypeError" });
    else {process.send({
        result: { report: { id: Deno.pid, warnings: [] }, files: [] },
        memory: stage === "grow" ? 1e12 : 1,
      });}
  }, 10);
});
