// Case is changed one character at a time, as PostgreSQL does: `ß` does not become `SS`, and `Σ` is always `σ`.

const NOT_ASCII = /[^\0-\x7f]/;

const eachCharacter = (text: string, change: (character: string) => string): string =>
  NOT_ASCII.test(text) ? Array.from(text, change).join('') : change(text);

export const lowerCase = (text: string): string =>
  eachCharacter(text, (part) => (part === 'İ' ? 'i' : part.toLowerCase()));

export const upperCase = (text: string): string =>
  eachCharacter(text, (part) => {
    const changed = part.toUpperCase();
    return changed.length === part.length ? changed : part;
  });

export const capitalizeWords = (text: string): string =>
  text.replace(
    /([\p{Alphabetic}\p{Nd}])([\p{Alphabetic}\p{Nd}]*)/gu,
    (_, first: string, rest: string) => upperCase(first) + lowerCase(rest),
  );
