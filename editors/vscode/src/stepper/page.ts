// The stepper's fixed HTML. A program's text arrives later in messages, and is never markup.

export interface Resources {
  /** The origin of the extension's own files, which are all that the page may load. */
  origin: string;
  script: string;
  style: string;
}

export function page({ origin, script, style }: Resources): string {
  return `<!doctype html>
<html lang="en">
<head>
  <meta charset="utf-8">
  <meta http-equiv="Content-Security-Policy"
        content="default-src 'none'; base-uri 'none'; form-action 'none'; script-src ${origin}; style-src ${origin}">
  <meta name="viewport" content="width=device-width, initial-scale=1">
  <link rel="stylesheet" href="${style}">
  <title>Seam stepper</title>
</head>
<body>
  <header>
    <nav aria-label="Move between steps">
      <button id="first" title="First step (Home)">First</button>
      <button id="back" title="Previous step (Left arrow)">Back</button>
      <button id="forward" title="Next step (Right arrow)">Forward</button>
      <button id="last" title="Last step (End)">Last</button>
    </nav>
    <span id="position" role="status"></span>
    <label>Semantics
      <select id="semantics">
        <option value="default">project's</option>
        <option value="lazy">lazy</option>
        <option value="eager">eager</option>
        <option value="by-name">by name</option>
      </select>
    </label>
  </header>
  <progress id="progress" aria-hidden="true" value="0"></progress>
  <main>
    <ol id="steps" aria-label="Steps"></ol>
    <article>
      <section id="step" hidden>
        <h2 id="rule"></h2>
        <pre id="term"></pre>
        <p id="explanation"></p>
      </section>
      <section hidden><h3>Output</h3><pre id="output"></pre></section>
      <section hidden><h3>Error</h3><pre id="failure"></pre></section>
    </article>
  </main>
  <script src="${script}"></script>
</body>
</html>`;
}
