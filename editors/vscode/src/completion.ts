// Keeps suggestions coming for someone who types faster than the server answers.

import type { Middleware } from "vscode-languageclient/node";

/**
 * The next key fails a request that is under way. VS Code takes that for an empty list, and does not
 * ask again unless a further key comes.
 */
export const patientCompletion: Middleware = {
  async provideCompletionItem(document, position, context, cancellation, next) {
    for (;;) {
      const { version } = document;
      const items = await next(document, position, context, cancellation);
      const wasOvertaken = !items && document.version !== version;
      if (!wasOvertaken || cancellation.isCancellationRequested) return items;
    }
  },
};
