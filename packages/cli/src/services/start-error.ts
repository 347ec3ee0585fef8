/** Why a service cannot start, and what to do about it. It is shown as it is, with no stack. */
export class StartError extends Error {
  override readonly name = 'StartError';
}

/** For `catch`: ends the process with the message of a fault that its user can mend. */
export function refuseToStart(error: unknown): never {
  // By name, so that this module need not load the runtime to know a `SettingError`.
  if (!(error instanceof Error) || !['StartError', 'SettingError'].includes(error.name)) throw error;
  console.error(`Tallyline cannot start. ${error.message}`);
  process.exit(1);
}
