import { contentOf, newId, type Sql } from "./database.ts";

export interface FileContent {
  readonly name: string;
  readonly format: string;
  readonly bytes: Uint8Array<ArrayBuffer>;
}

export interface StoredFile extends FileContent {
  readonly id: string;
  readonly workspace: string;
  /** Milliseconds since 1970. */
  readonly expiresAt: number;
  /** When it was to expire, if it has been kept longer. Its links were signed with that. */
  readonly firstExpiry?: number;
}

/** Uploads and results. */
export class Files {
  constructor(readonly sql: Sql, readonly now: () => number) {}

  async put(workspace: string, { name, format, bytes }: FileContent, expiresAt: number): Promise<StoredFile> {
    const id = newId("file_");
    await this.sql(
      "INSERT INTO files (id, workspace, name, format, expires_at, size, content) VALUES (?, ?, ?, ?, ?, ?, ?)",
      id,
      workspace,
      name,
      format,
      expiresAt,
      bytes.length,
      bytes,
    );
    return { id, workspace, name, format, expiresAt, bytes };
  }

  /** The file, if `allows` accepts its owner or its link. Its content is not read until then. */
  async get(
    id: string,
    allows: (file: Omit<StoredFile, "bytes">) => boolean,
  ): Promise<StoredFile | undefined> {
    const [row] = await this.sql<Omit<StoredFile, "bytes" | "firstExpiry"> & { first: number | null }>(
      `SELECT id, workspace, name, format, expires_at AS "expiresAt", first_expiry AS first FROM files
       WHERE id = ? AND expires_at > ?`,
      id,
      this.now(),
    );
    if (!row) return undefined;
    const { first, ...rest } = row;
    const file = first === null ? rest : { ...rest, firstExpiry: first };
    if (!allows(file)) return undefined;
    const bytes = await contentOf(this.sql, "files WHERE id = ?", [id]);
    return bytes && { ...file, bytes };
  }

  async keepUntil(id: string, expiresAt: number): Promise<void> {
    const query = "UPDATE files SET first_expiry = COALESCE(first_expiry, expires_at), expires_at = ? WHERE id = ?";
    await this.sql(query, expiresAt, id);
  }

  /** Whether there was such a file. */
  async delete(workspace: string, id: string): Promise<boolean> {
    const query = "DELETE FROM files WHERE workspace = ? AND id = ? AND expires_at > ? RETURNING id";
    return (await this.sql(query, workspace, id, this.now())).length > 0;
  }

  async sweep(): Promise<void> {
    await this.sql("DELETE FROM files WHERE expires_at <= ?", this.now());
  }
}
