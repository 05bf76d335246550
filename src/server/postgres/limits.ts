/** The limits that are no settings. catalog/limit-settings.ts has the others, and docs/protocol.md lists all. */
export const LIMITS = {
  /** Any message before the client has authenticated, and later ones that carry only names. */
  smallMessageBytes: 10_000,
  /** The socket is read this far past the message in hand, so that a hang-up behind a pipeline is noticed. */
  readAheadBytes: 4 * 2 ** 20,
};
