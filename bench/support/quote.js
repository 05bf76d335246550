// Standard SQL's quoting, which both engines read alike.
export const quoteText = (text) => `'${text.replaceAll("'", "''")}'`;
export const quoteName = (name) => `"${name.replaceAll('"', '""')}"`;
