import { joined, listed } from "../collections.ts";
import { Refusal } from "../refusal.ts";
import { builtin } from "../runtime.ts";
import { latin1, refuseNative } from "./detect.ts";

interface Packed {
  readonly bytes: Uint8Array;
  readonly name?: string;
}

/** A zipped file may be gzipped again on its way. Anything deeper is a mistake or a bomb. */
const LAYERS = 2;
const MOST_MEMBERS = 10_000;
const READABLE = /\.(ste?p|p21|ige?s|bre?p|dxf|stl|obj|glb|gltf)(\.gz)?$|\.stpz$/i;
/** What file managers add to an archive. */
const LITTER = /(^|[/\\])(__MACOSX[/\\]|\.[^/\\]*$|Thumbs\.db$|desktop\.ini$)/i;

/**
 * The file in a gzip or zip, or any other file as it is. An archive's own sizes may be false, so `checkSize` is told the
 * count of bytes as they come, and stops the work by throwing. Checksums are verified: a damaged number is still a number.
 */
export async function unpack(file: Packed, checkSize: (bytes: number) => void): Promise<Packed> {
  for (let layer = 0;; layer++) {
    const head = latin1(file.bytes.subarray(0, 4));
    const open: Opener | undefined = head.startsWith("\x1F\x8B")
      ? gunzip
      : ["PK\x03\x04", "PK\x05\x06"].includes(head)
      ? unzip
      : undefined;
    if (!open) return file;
    refuseNative(file.bytes, file.name);
    if (layer === LAYERS) throw new Refusal("unknownFormat", "The file is archives within archives. Unpack it first.");
    const chunks: Uint8Array[] = [];
    let length = 0;
    let over: unknown;
    const name = await open(file, (chunk) => {
      try {
        checkSize(length += chunk.length);
      } catch (error) {
        throw over = error;
      }
      chunks.push(chunk);
    }, checkSize).catch((error) => {
      throw over ?? (error instanceof Refusal ? error : damaged(error));
    });
    file = { bytes: joined(chunks), name };
  }
}

function damaged({ message }: Error): Refusal {
  return new Refusal(
    "malformedFile",
    `The archive is cut short, damaged or of an unusual kind (${message.slice(0, 80)}). Pack it again.`,
  );
}

type Sink = (chunk: Uint8Array) => void;
type Opener = (file: Packed, sink: Sink, checkSize: (bytes: number) => void) => Promise<string | undefined>;

async function gunzip({ bytes, name }: Packed, sink: Sink): Promise<string | undefined> {
  // The web's own stream refuses a file that was packed in several pieces, so it is only for browsers.
  const zlib = builtin<typeof import("node:zlib")>("node:zlib");
  if (zlib) {
    for await (const chunk of zlib.createGunzip({ chunkSize: 1 << 18 }).end(bytes)) sink(chunk);
  } else {
    const unpacked = new Blob([bytes.slice()]).stream().pipeThrough(new DecompressionStream("gzip"));
    await unpacked.pipeTo(new WritableStream({ write: sink }));
  }
  return name?.replace(/\.gz$|(?<=\.stp)z$/i, "");
}

async function unzip({ bytes }: Packed, write: Sink, checkSize: (bytes: number) => void): Promise<string> {
  const { configure, Uint8ArrayReader, ZipReader } = await import("@zip.js/zip.js");
  // A chunk is unpacked whole before it is counted, and may grow a thousand times.
  configure({ chunkSize: 1 << 14 });
  const reader = new ZipReader(new Uint8ArrayReader(bytes), { useWebWorkers: false, checkSignature: true });
  const members = [];
  let count = 0;
  for await (const entry of reader.getEntriesGenerator()) {
    if (++count > MOST_MEMBERS) {
      throw new Refusal("tooLarge", `The zip archive has over ${MOST_MEMBERS} members. Pack the one file alone.`);
    }
    if (!entry.directory && !LITTER.test(entry.filename)) members.push(entry);
  }
  // A model often travels with its drawing or its mesh.
  const readable = members.filter(({ filename }) => READABLE.test(filename));
  const models = readable.filter(({ filename }) => !/\.(dxf|stl|obj|glb|gltf)(\.gz)?$/i.test(filename));
  const drawings = readable.filter(({ filename }) => /\.dxf(\.gz)?$/i.test(filename));
  const [member, ...others] = [models, drawings, readable, members].find(({ length }) => length) ?? [];
  if (!member) throw new Refusal("emptyFile", "The zip archive holds no file.");
  if (others.length) {
    const names = listed([member, ...others].map(({ filename }) => JSON.stringify(filename.slice(-60))));
    throw readable.length
      ? new Refusal("badRequest", `The zip archive holds several CAD files: ${names}. Send one at a time.`)
      : new Refusal("unknownFormat", `The zip archive holds no STEP, IGES or BREP file, only ${names}.`);
  }
  if (member.encrypted) throw new Refusal("malformedFile", "The zip archive has a password. Pack it with none.");
  checkSize(member.uncompressedSize);
  await member.getData(new WritableStream({ write }));
  return member.filename.slice(-200);
}
