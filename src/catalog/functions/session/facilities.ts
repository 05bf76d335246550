/** What functions may ask of the session that calls them. */
export interface SessionFacilities {
  readonly processId: number;
}
