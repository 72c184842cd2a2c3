import { Refusal } from "../refusal.ts";
import { SettingError } from "../service/settings.ts";

/** A name from a file must not drive the terminal. */
export const printable = (text: string): string => text.replace(/[^\P{Cc}\n]/gu, "?");

export function complain(error: unknown, json = false, input?: string): void {
  if (!(error instanceof Refusal || error instanceof SettingError)) throw error;
  const faces = error instanceof Refusal && error.data.faces?.length
    ? ` Faces: ${error.data.faces.slice(0, 20).join(", ")}.`
    : "";
  if (json && error instanceof Refusal) {
    console.log(JSON.stringify({ input, status: error.status, ...error.data }, null, 2));
  }
  console.error(printable(`Error: ${error.message}${faces}`));
}
