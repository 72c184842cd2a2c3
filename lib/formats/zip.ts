/** A fixed date, so that the same input gives the same archive. */
const ARCHIVE_DATE = "1980-01-02T00:00:00";

export async function writeZip(
  contents: Readonly<Record<string, string | Uint8Array>>,
): Promise<Uint8Array<ArrayBuffer>> {
  const { strToU8, zipSync } = await import("fflate");
  const members = Object.entries(contents).map((
    [name, content],
  ) => [name, typeof content === "string" ? strToU8(content) : content]);
  return new Uint8Array(zipSync(Object.fromEntries(members), { mtime: ARCHIVE_DATE }));
}
