/** A route in terms that both OpenAPI 3.1 and Swagger 2.0 can be written from. */
import { z } from "zod";

export interface Schema {
  readonly type?: string;
  readonly description?: string;
  readonly default?: unknown;
  readonly enum?: readonly unknown[];
  readonly items?: Schema;
  readonly properties?: Readonly<Record<string, Schema>>;
  readonly [keyword: string]: unknown;
}

export interface ApiParameter {
  readonly name: string;
  readonly in: "query" | "path" | "header";
  readonly required?: boolean;
  readonly description: string;
  readonly schema: Schema;
  readonly example?: string | number | readonly (string | number)[];
}

export interface ApiAnswer {
  readonly description: string;
  /** The name of its JSON's schema. */
  readonly model?: string;
  /** The other media types that it may have. */
  readonly media?: readonly string[];
}

export interface ApiOperation {
  readonly id: string;
  readonly method: "get" | "post" | "put" | "delete";
  readonly path: string;
  readonly tag: string;
  readonly summary: string;
  readonly description: string;
  readonly parameters: readonly ApiParameter[];
  /** Its JSON body, and the files that may come as a form or, if there is one, as the raw body. */
  readonly body?: { readonly schema: Schema; readonly example: unknown; readonly files: readonly string[] };
  readonly answers: Readonly<Record<number, ApiAnswer>>;
}

/** A name as a form's label: `maxSize` is "Max size". */
export function labelOf(name: string): string {
  const words = name.replace(/(?<=[a-z])[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`).replaceAll("-", " ")
    .replace(/\b(url|id)\b/g, (word) => word.toUpperCase());
  return words[0].toUpperCase() + words.slice(1);
}

export function schemaOf(model: z.ZodType, target: "draft-2020-12" | "openapi-3.0" = "draft-2020-12"): Schema {
  const { $schema: _, ...schema } = z.toJSONSchema(model, { unrepresentable: "any", target });
  return schema as Schema;
}

const EXAMPLES: Readonly<Record<string, ApiParameter["example"]>> = {
  maxSize: 8,
  keep: ["slot", "hole3"],
  remove: ["notch"],
  offset: "mid",
  pairs: "3:7,4:9",
  kFactor: 0.4,
  formula: "0.38+0.1*LOG(R/T)",
  table: "din-6935",
  bendRules: '{"bend1":{"kFactor":0.4}}',
  checks: '{"minFlange":"3*T"}',
  parameters: '{"SMT_THICKNESS":2}',
  elementSize: 4,
  bendRadius: "3",
  rip: ["auto"],
  layers: "OUTER:CUT,INNER:CUT",
  connections: '{"lap":"none"}',
  thickness: 2,
  legs: [30, 50, 30],
  wait: 25,
  callbackUrl: "https://example.com/hooks/midfold",
};

const isScalar = ({ type }: Schema = {}): boolean => /^(string|number|integer|boolean)$/.test(String(type));

/** Options as query parameters. Any that is neither a plain value nor a list of them goes as text, which all accept. */
export function parametersOf(options: z.ZodObject): ApiParameter[] {
  return Object.entries(schemaOf(options).properties!).map(([name, { description = "", ...schema }]) => ({
    name,
    in: "query",
    required: !z.safeParse(options.shape[name], undefined).success,
    description,
    schema: isScalar(schema)
      ? schema
      : isScalar(schema.items)
      ? { type: "array", items: schema.items }
      : { type: "string" },
    example: EXAMPLES[name],
  }));
}
