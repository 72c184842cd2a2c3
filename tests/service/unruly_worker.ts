/** A worker that misbehaves as its task's name says, and otherwise answers with who it is. */
const id = crypto.randomUUID();

self.onmessage = ({ data: { stage, options } }) => {
  self.postMessage({ step: "cutting" });
  if (stage === "hang" || options.body === "hang") { for (;;); }
  if (stage === "crash") throw new Error("The kernel aborted.");
  if (stage === "bug") return self.postMessage({ bug: "TypeError" });
  self.postMessage({ result: { report: { id, warnings: [] }, files: [] }, memory: stage === "grow" ? 1e12 : 1 });
};
