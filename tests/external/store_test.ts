import { storeSuite } from "../service/store_suite.ts";
import { freshDatabase } from "./postgres.ts";

storeSuite("PostgreSQL", freshDatabase, (version) => `UPDATE midfold_format SET version = ${version}`);
