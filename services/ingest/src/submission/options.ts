import { ApiError, type JobOptions, parseOptions } from '@tallyline/contracts';
import { resolveCharset } from '@tallyline/csv';
import { refuseUrl } from '@tallyline/outbound';
import { webhookSecretsOf } from '@tallyline/runtime';
import type { FastifyRequest } from 'fastify';
import type { Field } from '../body/form.ts';
import type { IngestSettings } from '../context.ts';

export function checkCharset(charset: string): string {
  try {
    resolveCharset(charset);
    return charset;
  } catch (error) {
    throw new ApiError('INVALID_OPTION', (error as Error).message);
  }
}

function checkCallback(url: string, { tenant, token }: FastifyRequest, settings: IngestSettings): void {
  if (token)
    throw new ApiError('FORBIDDEN', "A token cannot set callbackUrl, which is signed with its tenant's secret.");
  if (webhookSecretsOf(settings, tenant).length === 0) {
    throw new ApiError('INVALID_OPTION', "callbackUrl needs a secret to sign with: set the service's WEBHOOK_SECRETS.");
  }
  const reason = refuseUrl(url, settings.outboundAllowHosts ?? []);
  if (reason) throw new ApiError('URL_NOT_ALLOWED', `callbackUrl cannot be used: ${reason}.`);
}

/** The options of a request: those in its query together with the given fields, checked against this service. */
export function optionsOf(request: FastifyRequest, settings: IngestSettings, fields: Field[] = []): JobOptions {
  const options = parseOptions([...Object.entries(request.query as object), ...fields]);
  if (options.charset !== undefined) checkCharset(options.charset);
  if (options.callbackUrl !== undefined) checkCallback(options.callbackUrl, request, settings);
  return options;
}
