import { ApiError } from '@tallyline/contracts';
import { INLINE } from '@tallyline/jobs';
import { type App, baseUrl } from '@tallyline/runtime';
import { Counter, Gauge } from 'prom-client';
import { declaredBytes } from '../body/decode.ts';
import type { Admission, IngestOptions } from '../context.ts';
import { idempotencyKey } from '../submission/accept.ts';
import { watchIdleness } from './idleness.ts';
import { Quotas } from './quotas.ts';
import { Slots } from './slots.ts';

const MINUTE = 60_000;
const QUEUE_FULL_RETRY_SECONDS = 2;

export function createAdmission(app: App, { settings, jobs }: IngestOptions): Admission {
  const { uploadSlots, uploadIdleTimeoutMs, rateLimitPerMinute, maxPendingJobs } = settings;
  const tenants = new Set(settings.apiKeys?.map(({ tenant }) => tenant)).size;
  const slots = new Slots(uploadSlots, tenants);
  const quotas = new Quotas(settings);
  app.decorateRequest('intake');
  app.decorateRequest('allowance');

  const registers = [app.metrics];
  const bytes = new Counter({ name: 'tallyline_upload_bytes_total', help: 'Bytes of files received', registers });
  new Gauge({ name: 'tallyline_upload_slots', help: 'UPLOAD_SLOTS', registers }).set(uploadSlots);
  new Gauge({
    name: 'tallyline_uploads_active',
    help: 'Upload slots in use. A small upload takes a fraction of one',
    registers,
    collect(): void {
      this.set(slots.held);
    },
  });

  return {
    async body(request, reply): Promise<void> {
      // A reply that has already closed would never free its slot.
      if (request.raw.socket.destroyed) throw clientLeft();
      const release = slots.take(request.tenant, declaredBytes(request.headers) ?? Number.POSITIVE_INFINITY);
      if (!release) throw new ApiError('BUSY', 'Too many uploads are under way. Try again shortly.');

      const intake = new AbortController();
      request.intake = intake.signal;
      const stopWatching = watchIdleness(request.raw, uploadIdleTimeoutMs, () => {
        const silence = `No byte of the upload came for ${uploadIdleTimeoutMs / 1000} s.`;
        intake.abort(new ApiError('UPLOAD_IDLE', `${silence} Check the connection and send it again.`));
      });
      reply.raw.once('close', () => {
        stopWatching();
        release();
        if (!request.raw.readableEnded) intake.abort(clientLeft());
      });
    },

    async job(request, reply): Promise<void> {
      // Both throw for a wrong header, which is better learnt now than once the file is stored.
      idempotencyKey(request);
      baseUrl(request, settings);
      if (request.raw.socket.destroyed) throw clientLeft();
      const reservation = quotas.reserve(request);
      reply.raw.once('close', reservation.release);
      const load = await jobs.countRequest(request.tenant, MINUTE);
      if (rateLimitPerMinute > 0 && load.requests > rateLimitPerMinute) {
        const retryAfterSeconds = Math.max(1, Math.ceil(load.windowEndsInMs / 1000));
        const message = `The limit is ${rateLimitPerMinute} jobs a minute. Try again in ${retryAfterSeconds} s.`;
        throw new ApiError('RATE_LIMITED', message, { retryAfterSeconds });
      }
      const maxBytes = reservation.check(load);
      // One tenant may fill the backlog, but another that has less than an equal share of it is still let in.
      const hasItsShare = tenants <= 1 || load.ownUnfinishedJobs >= maxPendingJobs / tenants;
      if (load.unfinishedJobs >= maxPendingJobs && hasItsShare) {
        throw new ApiError('QUEUE_FULL', 'Too many jobs are waiting. Try again shortly.', {
          retryAfterSeconds: QUEUE_FULL_RETRY_SECONDS,
        });
      }
      request.allowance = { maxBytes, inlineBytes: load.unfinishedJobs < INLINE.backlog ? INLINE.uploadBytes : 0 };
    },

    received: (count) => bytes.inc(count),
  };
}

const clientLeft = (): ApiError =>
  new ApiError('UPLOAD_INCOMPLETE', 'The connection closed before the upload ended. Send it again.');
