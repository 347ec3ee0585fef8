import { Job, Metrics } from '../job.ts';
import { JobOptions, ReadOptions } from '../options.ts';
import * as replies from '../replies.ts';
import { JsonUpload, ReportRequest, UrlUpload } from '../requests.ts';
import { DepartmentRow, Detected, FileReport, RejectedRow, TrendRow, Warning } from '../result.ts';

const NAMED = {
  ...{ JsonUpload, UrlUpload, ReportRequest, JobOptions, ReadOptions },
  ...{ Job, Metrics, Detected, FileReport, Warning, DepartmentRow, TrendRow, RejectedRow },
  ...replies,
};
// Matched by text, since TypeBox copies a schema to make it optional.
const names = new Map(Object.entries(NAMED).map(([name, schema]) => [JSON.stringify(schema), name]));

const isObject = (value: unknown): value is object => typeof value === 'object' && value !== null;

function rewrite(node: object): object {
  // Some client generators make nothing of an enum that has no type.
  const plain = 'enum' in node ? { type: 'string', ...node } : node;
  const present = Object.entries(plain).filter(([, value]) => value !== undefined);
  return Object.fromEntries(present.map(([key, value]) => [key, withReferences(value)]));
}

/** A copy in which each named schema is a reference to its component. */
export function withReferences(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(withReferences);
  if (!isObject(value)) return value;
  const name = names.get(JSON.stringify(value));
  return name ? { $ref: `#/components/schemas/${name}` } : rewrite(value);
}

export const componentSchemas = (): object =>
  Object.fromEntries(Object.entries(NAMED).map(([name, schema]) => [name, rewrite(schema)]));
