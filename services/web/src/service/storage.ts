/** A browser that blocks site data throws at the mere mention of its storage. The page then just remembers less. */
export function withStorage<T>(use: () => T): T | undefined {
  try {
    return use();
  } catch {
    return undefined;
  }
}
