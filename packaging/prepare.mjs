/** npm's `prepare`. It runs `deno task package` with the Deno of this package, whose own install script npm may not run. */
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { denoProgram } from "../bin/deno.mjs";

const cwd = fileURLToPath(new URL("..", import.meta.url));
const program = denoProgram();
// In a checkout where nothing is installed, npm fetches it.
if (program) execFileSync(program, ["task", "--quiet", "package"], { cwd, stdio: ["ignore", 2, 2] });
else execFileSync("npx -y deno@2.9.6 task --quiet package", { cwd, stdio: ["ignore", 2, 2], shell: true });
