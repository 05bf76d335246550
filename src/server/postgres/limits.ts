/** The limits that are no settings. catalog/limit-settings.ts has the others, and docs/protocol.md lists all. */
export const LIMITS = {
  /** Any message before the client has authenticated, and later ones that carry only names. */
  smallMessageBytes: 10_000,
};
