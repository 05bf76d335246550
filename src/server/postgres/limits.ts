const MB = 2 ** 20;

/** What one client may ask of the server. docs/connecting.md lists these. */
export const LIMITS = {
  /** Any message before the client has authenticated, and later ones that carry only names. */
  smallMessageBytes: 10_000,
  /** Messages that carry a statement or parameters. */
  largeMessageBytes: 64 * MB,
  /** The socket is read this far past the message in hand, so that a hang-up behind a pipeline is noticed. */
  readAheadBytes: 4 * MB,
  connections: 500,
  startupMilliseconds: 30_000,
};
