export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Notifications turn `[text](target)` into a link, even inside a file's name. */
export function withoutLinks(text: string): string {
  return text.replaceAll("](", "] (");
}
