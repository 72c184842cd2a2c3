/** All that derives from the server's secret. Each use signs a text of its own kind, so none can stand for another. */
import { createHmac } from "node:crypto";
import type { StoredFile } from "./store/files.ts";

export class Signatures {
  readonly #secret: string;

  constructor(secret: string) {
    this.#secret = secret;
  }

  #sign(text: string, encoding: "base64" | "base64url" = "base64url"): string {
    return createHmac("sha256", this.#secret).update(text).digest(encoding);
  }

  file({ id, expiresAt, firstExpiry }: Pick<StoredFile, "id" | "expiresAt" | "firstExpiry">): string {
    return this.#sign(`file ${id} ${firstExpiry ?? expiresAt}`);
  }

  job(id: string): string {
    return this.#sign(`job ${id}`);
  }

  /** `salt` is empty until the workspace has rotated its secret. */
  webhookSecret(workspace: string, salt: string): string {
    return `whsec_${this.#sign(`webhooks ${workspace} ${salt}`.trimEnd(), "base64")}`;
  }
}
