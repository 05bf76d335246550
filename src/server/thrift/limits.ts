/** The limits that are no settings. docs/thrift.md lists all. */
export const LIMITS = {
  /** Any message before the client has logged in. */
  loginMessageBytes: 64 * 1024,
  /** Structs and collections within each other. The service's own requests go 4 deep. */
  nesting: 16,
  /** Fields and elements in one message, each of which costs far more memory than its bytes. */
  values: 20_000,
  /** Calls that are read ahead of their answers. */
  pipelinedCalls: 4,
  openOperations: 200,
  logLines: 1000,
  /** A page of rows ends once it has passed this, however many were asked for. */
  pageBytes: 4 * 2 ** 20,
};
