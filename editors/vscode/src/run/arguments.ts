const WORD = /(?:"[^"]*"|(?<!\S)'[^']*'|\S)+/g;
const QUOTED = /"([^"]*)"|^'([^']*)'/g;

/** Spaces part the arguments, except within quotes. Nothing else is special, as no shell reads them. */
export function splitArguments(text: string): string[] {
  return (text.match(WORD) ?? []).map((word) => word.replace(QUOTED, "$1$2"));
}
