import type { Limits } from '@tallyline/engine';
import { readSettings } from '@tallyline/runtime/settings';

/** Reads only the settings that bear on a file, so that a mistake in a service's own does not stop the command. */
export function limitsFromEnvironment(): Limits {
  const { MAX_GROUPS, MAX_UPLOAD_BYTES } = process.env;
  const { maxGroups, maxUploadBytes } = readSettings({ MAX_GROUPS, MAX_UPLOAD_BYTES });
  return { maxGroups, maxUnpackedBytes: maxUploadBytes };
}
