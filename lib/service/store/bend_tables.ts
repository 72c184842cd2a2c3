import type { NamedTable } from "../../bend/table.ts";
import type { Sql } from "./database.ts";

export interface StoredTable extends NamedTable {
  readonly original: Uint8Array<ArrayBuffer>;
  readonly fileName: string;
}

type Row<T> = Omit<T, "table"> & { readonly model: string };

/** One workspace's bend tables. */
export class BendTables {
  constructor(readonly sql: Sql, readonly workspace: string) {}

  /** Stores the table's next version, and gives its number. */
  async put({ name, table, original, fileName }: Omit<StoredTable, "version">): Promise<number> {
    // Of two uploads that race for a number, one tries again.
    for (;;) {
      const [row] = await this.sql<{ version: number }>(
        `INSERT INTO bend_tables VALUES
           (?, ?, (SELECT COALESCE(MAX(version), 0) + 1 FROM bend_tables WHERE workspace = ? AND name = ?), ?, ?, ?)
         ON CONFLICT DO NOTHING RETURNING version`,
        this.workspace,
        name,
        this.workspace,
        name,
        JSON.stringify(table),
        fileName,
        original,
      );
      if (row) return row.version;
    }
  }

  /** That version, or the latest. */
  async get(name: string, version?: number): Promise<StoredTable | undefined> {
    const rows = await this.sql<Row<StoredTable>>(
      `SELECT name, version, model, original, file_name AS "fileName" FROM bend_tables
       WHERE workspace = ? AND name = ? AND version = COALESCE(?, version) AND model IS NOT NULL ORDER BY version DESC LIMIT 1`,
      this.workspace,
      name,
      version ?? null,
    );
    return rows.map(({ model, ...row }) => ({ ...row, table: JSON.parse(model) }))[0];
  }

  /** The latest version of each table. */
  async list(): Promise<NamedTable[]> {
    const rows = await this.sql<Row<NamedTable>>(
      `SELECT name, version, model FROM bend_tables AS one WHERE workspace = ? AND model IS NOT NULL AND version =
         (SELECT MAX(version) FROM bend_tables WHERE workspace = one.workspace AND name = one.name) ORDER BY name`,
      this.workspace,
    );
    return rows.map(({ model, ...row }) => ({ ...row, table: JSON.parse(model) }));
  }

  async names(): Promise<string[]> {
    const query = "SELECT DISTINCT name FROM bend_tables WHERE workspace = ? AND model IS NOT NULL ORDER BY name";
    return (await this.sql<{ name: string }>(query, this.workspace)).map(({ name }) => name);
  }

  /** Removes every version. Their numbers stay used, so that `name@2` never comes to mean other values. */
  async delete(name: string): Promise<boolean> {
    const query = `UPDATE bend_tables SET model = NULL, file_name = NULL, original = NULL
      WHERE workspace = ? AND name = ? AND model IS NOT NULL RETURNING version`;
    return (await this.sql(query, this.workspace, name)).length > 0;
  }
}
