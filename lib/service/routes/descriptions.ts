import { treeSchema } from "../../build/schema.ts";
import { originOf } from "../answers.ts";
import { openApi, swagger } from "../describe/documents.ts";
import { operationsOf } from "../describe/operations.ts";
import type { Routes } from "./routes.ts";

/** `/openapi.json`, `/swagger.json` and the schema of feature trees. They hold nothing of any workspace, and need no key. */
export const descriptionRoutes: Routes = {
  add(app, service, all) {
    const stages = all.flatMap(({ stage }) => stage ?? []);
    for (const [path, write] of [["/openapi.json", openApi], ["/swagger.json", swagger]] as const) {
      app.get(path, (context) => Response.json(write(operationsOf(stages), originOf(service, context))));
    }
    app.get("/feature-tree.schema.json", () => Response.json(treeSchema()));
  },
};
