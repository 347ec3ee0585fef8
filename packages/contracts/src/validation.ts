import type { Static, TObject, TSchema } from 'typebox';
import type { TLocalizedValidationError } from 'typebox/error';
import { Check, Compile, Errors } from 'typebox/schema';
import { ApiError, type ApiErrorCode } from './api-errors.ts';

/** The keywords that messages and text conversion are made from. */
interface Keywords {
  type?: string;
  enum?: unknown[];
  const?: unknown;
  anyOf?: Keywords[];
  items?: Keywords;
  properties?: Record<string, Keywords>;
  additionalProperties?: Keywords;
  description?: string;
}

type Path = (string | number)[];

const shown = (value: unknown): string => {
  if (Array.isArray(value)) return value.length > 0 ? 'an array' : 'an empty array';
  if (typeof value === 'object' && value !== null) return 'an object';
  const text = JSON.stringify(value) ?? 'nothing';
  return text.length > 60 ? `${text.slice(0, 60)}…` : text;
};

function allowed(schema: Keywords): string {
  if (schema.anyOf) return schema.anyOf.map(allowed).join(' or ');
  if (schema.enum) return `one of ${schema.enum.map(shown).join(', ')}`;
  if (schema.const !== undefined) return shown(schema.const);
  const names: Record<string, string> = { boolean: 'true or false', integer: 'a whole number', null: 'null' };
  return names[schema.type ?? ''] ?? `${/^[ao]/.test(schema.type ?? '') ? 'an' : 'a'} ${schema.type}`;
}

function explain(root: Keywords, whole: unknown, fault: TLocalizedValidationError, noun: string, at: Path): string {
  const path = fault.instancePath
    .split('/')
    .slice(1)
    .map((step) => step.replaceAll('~1', '/').replaceAll('~0', '~'));
  let schema = root;
  let value = whole;
  for (const step of path) {
    schema = schema.properties?.[step] ?? schema.items ?? schema.additionalProperties ?? schema;
    value = (value as Record<string, unknown> | undefined)?.[step];
  }
  const named = (...more: string[]): string => `The ${noun} ${shown([...at, ...path, ...more].join('.'))}`;
  const subject = at.length + path.length > 0 ? named() : 'The JSON';

  if (fault.keyword === 'required') return `${named(fault.params.requiredProperties[0] ?? '')} is missing.`;
  if (fault.keyword === 'additionalProperties') {
    const known = Object.keys(schema.properties ?? {}).join(', ');
    return `${named(String(fault.params.additionalProperties[0]))} is unknown. Use one of: ${known}.`;
  }
  if (fault.keyword === 'format') return `${subject} must be a date as YYYY-MM-DD, not ${shown(value)}.`;
  if (fault.keyword === 'pattern') return `${subject} cannot be ${shown(value)}. ${schema.description}.`;
  const isKind = ['type', 'enum', 'const', 'anyOf'].includes(fault.keyword);
  return `${subject} ${isKind ? `must be ${allowed(schema)}` : fault.message}, not ${shown(value)}.`;
}

/**
 * A function that returns a value of the schema, or throws an `ApiError` that names its first fault. `at` is where the
 * value stands in a larger document.
 */
export function validator<Schema extends TSchema>(
  schema: Schema,
  code: ApiErrorCode,
  noun: string,
): (value: unknown, at?: Path) => Static<Schema> {
  let compiled: ReturnType<typeof Compile<TSchema>> | undefined;
  let uses = 0;
  return (value, at = []) => {
    // A command checks one value, and compiling takes longer than that.
    if (++uses === 2) compiled = Compile<TSchema>(schema);
    if (compiled ? compiled.Check(value) : Check<TSchema>(schema, value)) return value as Static<Schema>;
    // An unknown property is also reported as a value that the schema `false` refuses, which says less.
    const [, faults] = Errors(schema, value);
    const fault = faults.find(({ keyword }) => keyword !== 'boolean');
    if (!fault) throw new ApiError(code, `The ${noun} ${shown(faults[0]?.instancePath.slice(1))} is unknown.`);
    const inOptions = fault.instancePath.startsWith('/options');
    throw new ApiError(inOptions ? 'INVALID_OPTION' : code, explain(schema, value, fault, noun, at));
  };
}

/** A JSON body without its null fields and null options: many languages write an absent value as null. */
export function withoutNulls(body: unknown): unknown {
  if (typeof body !== 'object' || body === null || Array.isArray(body)) return body;
  const fields = Object.entries(body).filter(([, value]) => value !== null);
  return Object.fromEntries(fields.map(([name, value]) => [name, name === 'options' ? withoutNulls(value) : value]));
}

/** Gives a query's or form's text the type that its property has. Text that does not fit is left to be refused. */
export function fromText(schema: TObject, name: string, text: unknown): unknown {
  const property: Keywords | undefined = Object.hasOwn(schema.properties, name) ? schema.properties[name] : undefined;
  if (!property || typeof text !== 'string') return text;
  const types = (property.anyOf ?? [property]).map(({ type }) => type);
  if (types.includes('boolean') && /^(true|false)$/i.test(text)) return text.toLowerCase() === 'true';
  if ((types.includes('integer') || types.includes('number')) && /^-?\d+(\.\d+)?$/.test(text)) return Number(text);
  if (types.includes('array') && !text.startsWith('[')) return text.split(',');
  if (!types.includes('array') && !types.includes('object')) return text;
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}
