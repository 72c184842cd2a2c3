import { heapBytes } from "../runtime.ts";
import { type Limits, limitsWithin } from "../stages/stage.ts";
import { environment, isDenoDeploy, mayFork, memoryForRuns } from "./host.ts";

export interface ApiKey {
  readonly workspace: string;
  readonly key: string;
  readonly readOnly: boolean;
}

const ROLES = ["all", "direct", "api", "worker"] as const;
/** By default, a worker is added for each core only while each has this much. */
const LEAST_SHARE_BYTES = 1500e6;

export interface Settings {
  readonly host: string;
  readonly port: number;
  /** Whether it may listen beyond loopback with no keys. */
  readonly open: boolean;
  readonly keys: readonly ApiKey[];
  readonly role: typeof ROLES[number];
  /** Private names, with or without a port, and address ranges that outgoing requests may reach. */
  readonly allowHosts: readonly string[];
  readonly fetchSeconds: number;
  /** Jobs that may wait in one workspace. */
  readonly maxJobs: number;
  readonly jobTries: number;
  readonly databaseUrl?: string;
  readonly databaseSeconds: number;
  readonly dataFolder: string;
  /** Whether the operator named that folder. */
  readonly hasDataFolder: boolean;
  /** What one workspace may store. */
  readonly quotaBytes: number;
  readonly secret?: string;
  readonly publicUrl?: string;
  readonly workers: number;
  /** Requests that may wait for a worker. */
  readonly queueLength: number;
  readonly timeoutSeconds: number;
  /** What one run may use, from which the limits follow. */
  readonly memoryBytes: number;
  /** A worker that holds more than this between runs is replaced. */
  readonly workerMemoryBytes: number;
  readonly keepHours: number;
  readonly limits: Limits;
}

/** A setting that cannot be used. Its message is for the operator. */
export class SettingError extends Error {}

export function isLoopback(host: string): boolean {
  return /^(localhost|127(\.\d+){3}|\[?::1\]?)$/.test(host);
}

const entriesOf = (list = ""): string[] => list.split(/[\s,]+/).filter(Boolean);

/** Errors give an entry's place and never its text. */
function readKeys(list: string | undefined): ApiKey[] {
  const entries = entriesOf(list);
  const seen = new Set<string>();
  if (list && !entries.length) throw new SettingError("MIDFOLD_API_KEYS holds no key.");
  return entries.map((entry, i) => {
    const [, workspace, key, read] = /^([\w.-]{1,64}):([!#-&(-9;-~]+)(:read)?$/.exec(entry) ?? [];
    if (!key || seen.has(key)) {
      const fault = key ? "repeats a key" : "must be workspace:key or workspace:key:read, in ASCII with no quotes";
      throw new SettingError(`Entry ${i + 1} of MIDFOLD_API_KEYS ${fault}.`);
    }
    seen.add(key);
    return { workspace, key, readOnly: Boolean(read) };
  });
}

function readHosts(list: string | undefined): string[] {
  return entriesOf(list).map((entry) => {
    if (/^([\w.-]+|\[[\da-f:]+\])(:\d+)?$|^(\d+(\.\d+){3}|[\da-f]*:[\da-f:]+)\/\d+$/i.test(entry)) {
      return entry.toLowerCase();
    }
    throw new SettingError(
      `MIDFOLD_ALLOW_HOSTS must be a list of host, host:port or address/bits; found ${JSON.stringify(entry)}.`,
    );
  });
}

export function readSettings(env: Readonly<Record<string, string | undefined>> = environment()): Settings {
  const text = (name: string): string | undefined => env[name]?.trim() || undefined;
  const number = (name: string, fallback: number, expected: string, allows: (value: number) => boolean): number => {
    const value = Number(text(name) ?? fallback);
    if (Number.isFinite(value) && allows(value)) return value;
    throw new SettingError(`${name} must be ${expected}; found ${JSON.stringify(env[name])}.`);
  };
  const positive = (name: string, fallback: number): number =>
    number(name, fallback, "a number above 0, up to a million", (value) => value > 0 && value <= 1e6);
  const count = (name: string, fallback: number, least: number, most = 1e9): number =>
    number(
      name,
      fallback,
      `a whole number from ${least} to ${most}`,
      (value) => Number.isInteger(value) && value >= least && value <= most,
    );

  const publicUrl = text("MIDFOLD_PUBLIC_URL");
  if (publicUrl && !(URL.canParse(publicUrl) && /^https?:\/\//.test(publicUrl))) {
    throw new SettingError(`MIDFOLD_PUBLIC_URL must be an http or https address; found ${JSON.stringify(publicUrl)}.`);
  }
  const role = ROLES.find((each) => each === (text("MIDFOLD_ROLE") ?? "all"));
  if (!role) {
    throw new SettingError(
      `MIDFOLD_ROLE must be one of ${ROLES.join(", ")}; found ${JSON.stringify(env.MIDFOLD_ROLE)}.`,
    );
  }
  const memory = memoryForRuns(env);
  const fitting = Math.floor(memory / positive("MIDFOLD_MEMORY_MB", LEAST_SHARE_BYTES / 1e6) / 1e6);
  const workers = count("MIDFOLD_WORKERS", Math.max(1, Math.min(navigator.hardwareConcurrency || 1, fitting)), 1, 1024);
  const share = Math.min(mayFork() ? memory / workers : memory, heapBytes());
  const memoryBytes = positive("MIDFOLD_MEMORY_MB", Math.max(1, share / 1e6)) * 1e6;
  const usual = limitsWithin(memoryBytes);
  return {
    role,
    databaseUrl: text("DATABASE_URL"),
    keys: readKeys(text("MIDFOLD_API_KEYS")),
    allowHosts: readHosts(text("MIDFOLD_ALLOW_HOSTS")),
    fetchSeconds: positive("MIDFOLD_FETCH_TIMEOUT", 60),
    maxJobs: count("MIDFOLD_MAX_JOBS", 1000, 1),
    jobTries: count("MIDFOLD_JOB_TRIES", 3, 1, 100),
    host: isDenoDeploy(env) ? "0.0.0.0" : text("HOST") ?? "127.0.0.1",
    port: count("PORT", 8000, 0, 65535),
    open: text("MIDFOLD_OPEN") === "1",
    dataFolder: text("MIDFOLD_DATA") ?? ".midfold",
    hasDataFolder: text("MIDFOLD_DATA") !== undefined,
    databaseSeconds: positive("MIDFOLD_DATABASE_TIMEOUT", 30),
    quotaBytes: positive("MIDFOLD_WORKSPACE_MB", 10_000) * 1e6,
    secret: text("MIDFOLD_SECRET"),
    publicUrl: publicUrl && new URL(publicUrl).href.replace(/\/+$/, ""),
    workers,
    memoryBytes,
    queueLength: count("MIDFOLD_QUEUE", 64, 0),
    timeoutSeconds: positive("MIDFOLD_TIMEOUT", 120),
    workerMemoryBytes: positive("MIDFOLD_WORKER_MB", Math.min(440, memoryBytes / 1e6)) * 1e6,
    keepHours: positive("MIDFOLD_KEEP_HOURS", 24),
    limits: {
      maxFileBytes: positive("MIDFOLD_MAX_FILE_MB", usual.maxFileBytes / 1e6) * 1e6,
      maxFeatures: count("MIDFOLD_MAX_FEATURES", usual.maxFeatures, 1),
      maxFaces: count("MIDFOLD_MAX_FACES", usual.maxFaces, 1),
      maxElements: count("MIDFOLD_MAX_ELEMENTS", usual.maxElements, 1),
      maxCells: count("MIDFOLD_MAX_CELLS", usual.maxCells, 1),
      maxTableBytes: positive("MIDFOLD_MAX_TABLE_MB", usual.maxTableBytes / 1e6) * 1e6,
      maxTableCells: count("MIDFOLD_MAX_TABLE_CELLS", usual.maxTableCells, 1),
      maxFormulaLength: count("MIDFOLD_MAX_FORMULA_LENGTH", usual.maxFormulaLength, 1, 10_000),
      maxFormulaDepth: count("MIDFOLD_MAX_FORMULA_DEPTH", usual.maxFormulaDepth, 1, 200),
    },
  };
}
