import { DEFAULT_LIMITS, type Limits } from "../stages/stage.ts";

export interface Settings {
  readonly host: string;
  readonly port: number;
  /** Whether it may listen beyond loopback. */
  readonly open: boolean;
  readonly dataFolder: string;
  readonly secret?: string;
  readonly publicUrl?: string;
  readonly workers: number;
  /** Requests that may wait for a worker. */
  readonly queueLength: number;
  readonly timeoutSeconds: number;
  readonly workerMemoryBytes: number;
  readonly keepHours: number;
  readonly limits: Limits;
}

/** A setting that cannot be used. Its message is for the operator. */
export class SettingError extends Error {}

export function readSettings(env: Readonly<Record<string, string | undefined>> = Deno.env.toObject()): Settings {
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
  return {
    host: text("HOST") ?? "127.0.0.1",
    port: count("PORT", 8000, 0, 65535),
    open: text("MIDFOLD_OPEN") === "1",
    dataFolder: text("MIDFOLD_DATA") ?? ".midfold",
    secret: text("MIDFOLD_SECRET"),
    publicUrl: publicUrl?.replace(/\/+$/, ""),
    workers: count("MIDFOLD_WORKERS", navigator.hardwareConcurrency, 1, 1024),
    queueLength: count("MIDFOLD_QUEUE", 64, 0),
    timeoutSeconds: positive("MIDFOLD_TIMEOUT", 120),
    workerMemoryBytes: positive("MIDFOLD_WORKER_MB", 1200) * 1e6,
    keepHours: positive("MIDFOLD_KEEP_HOURS", 24),
    limits: {
      maxFileBytes: positive("MIDFOLD_MAX_FILE_MB", DEFAULT_LIMITS.maxFileBytes / 1e6) * 1e6,
      maxFaces: count("MIDFOLD_MAX_FACES", DEFAULT_LIMITS.maxFaces, 1),
      maxElements: count("MIDFOLD_MAX_ELEMENTS", DEFAULT_LIMITS.maxElements, 1),
      maxTableBytes: positive("MIDFOLD_MAX_TABLE_MB", DEFAULT_LIMITS.maxTableBytes / 1e6) * 1e6,
      maxTableCells: count("MIDFOLD_MAX_TABLE_CELLS", DEFAULT_LIMITS.maxTableCells, 1),
      maxFormulaLength: count("MIDFOLD_MAX_FORMULA_LENGTH", DEFAULT_LIMITS.maxFormulaLength, 1, 10_000),
      maxFormulaDepth: count("MIDFOLD_MAX_FORMULA_DEPTH", DEFAULT_LIMITS.maxFormulaDepth, 1, 200),
    },
  };
}
