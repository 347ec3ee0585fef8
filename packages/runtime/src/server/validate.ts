import { fromText, validator } from '@tallyline/contracts';
import type { FastifySchemaCompiler } from 'fastify';
import type { TObject } from 'typebox';

/** Checks a part of a request with the contracts' own validator, whose messages say what would be right. */
export const compileValidator: FastifySchemaCompiler<TObject> = ({ schema, httpPart }) => {
  const isBody = httpPart === 'body';
  const validate = validator(schema, 'INVALID_REQUEST', isBody ? 'field' : 'parameter');
  const typed = (texts: object): object =>
    Object.fromEntries(Object.entries(texts).map(([name, text]) => [name, fromText(schema, name, text)]));
  return (part) => {
    try {
      return { value: validate(isBody ? part : typed(part)) };
    } catch (error) {
      return { error: error as Error };
    }
  };
};
