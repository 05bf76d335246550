/** The rows of `pg_language`. */
export const LANGUAGE_OIDS = { internal: 12, sql: 14, javascript: 15 };
