export const DIALECTS = ['postgres', 'spark'] as const;

/** Whose meaning a text takes where PostgreSQL and Spark both give it one. */
export type Dialect = (typeof DIALECTS)[number];
