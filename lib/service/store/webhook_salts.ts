import { newId, type Sql } from "./database.ts";

/** What makes each workspace's webhook secret its own to rotate. The secret itself derives from the server's. */
export class WebhookSalts {
  constructor(readonly sql: Sql, readonly now: () => number) {}

  /** The salt in use, and the one before it while that still signs. Before any rotation the salt is empty. */
  async of(workspace: string): Promise<string[]> {
    const [row] = await this.sql<{ salt: string; previous: string; until: number }>(
      "SELECT salt, previous, previous_until AS until FROM webhook_salts WHERE workspace = ?",
      workspace,
    );
    if (!row) return [""];
    return row.until > this.now() ? [row.salt, row.previous] : [row.salt];
  }

  async rotate(workspace: string, graceMs: number): Promise<void> {
    await this.sql(
      `INSERT INTO webhook_salts VALUES (?, ?, '', ?) ON CONFLICT (workspace)
       DO UPDATE SET previous = webhook_salts.salt, salt = excluded.salt, previous_until = excluded.previous_until`,
      workspace,
      newId(""),
      Math.round(this.now() + graceMs),
    );
  }
}
