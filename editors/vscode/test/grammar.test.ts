import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { loadWASM, OnigScanner, OnigString } from "vscode-oniguruma";
import { INITIAL, parseRawGrammar, Registry } from "vscode-textmate";

const registry = new Registry({
  onigLib: loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm"))).then(
    () => ({
      createOnigScanner: (patterns) => new OnigScanner(patterns),
      createOnigString: (text) => new OnigString(text),
    }),
  ),
  loadGrammar: (scope) => {
    const file = `syntaxes/${scope.replace("source.", "")}.tmLanguage.json`;
    return Promise.resolve(parseRawGrammar(readFileSync(file, "utf8"), file));
  },
});

/** Checks that each given text is one token of the source, with the given innermost scope. */
function highlights(language: string, source: string, expected: Record<string, string>): void {
  test(`${language}: ${JSON.stringify(source)}`, async () => {
    const grammar = await registry.loadGrammar(`source.${language}`);
    assert.ok(grammar);
    const scopes = new Map<string, string | undefined>();
    let state = INITIAL;
    for (const line of source.split("\n")) {
      const { tokens, ruleStack } = grammar.tokenizeLine(line, state);
      for (const token of tokens)
        scopes.set(line.slice(token.startIndex, token.endIndex), token.scopes.at(-1));
      state = ruleStack;
    }
    for (const [text, scope] of Object.entries(expected)) {
      assert.equal(scopes.get(text), `${scope}.${language}`, text);
    }
  });
}

highlights("seam", "let rec größe' (x: ?) : Int = 1_000", {
  let: "storage.type",
  rec: "storage.modifier",
  "größe'": "entity.name.function",
  "?": "support.type.unknown",
  Int: "support.type",
  "1_000": "constant.numeric.integer",
});
highlights("seam", "let limit = letter end' x1", {
  limit: "variable.other",
  letter: "variable.other",
  "end'": "variable.other",
  x1: "variable.other",
});
highlights("seam", "open data Shape = Circle {r: ?data}", {
  open: "storage.modifier",
  Shape: "entity.name.type",
  "?data": "support.type.unknown",
});
highlights("seam", "/* a /* b */ if */ then", { " if ": "comment.block", then: "keyword.control" });
highlights("seam", "#!/usr/bin/env seam\n/// doc\n// note", {
  "#!/usr/bin/env seam": "comment.line.shebang",
  "/// doc": "comment.line.documentation",
  "// note": "comment.line.double-slash",
});
highlights("seam", String.raw`"// \u{1F600}\"\q" else`, {
  "// ": "string.quoted.double",
  "\\u{1F600}": "constant.character.escape",
  "\\q": "invalid.illegal.escape",
  else: "keyword.control",
});
highlights("seam", '"unclosed\nmatch', { match: "keyword.control" });
highlights("seam", "λx. 1.5 +. 2e10 : ★ → Float", {
  λ: "storage.type",
  "1.5": "constant.numeric.float",
  "+.": "keyword.operator",
  "2e10": "constant.numeric.float",
  "★": "support.type.unknown",
  "→": "keyword.operator.arrow",
});
highlights("seam", "import geo.shape (area)\nspan.end", {
  "geo.shape": "entity.name.namespace",
  end: "variable.other.property",
});

highlights("sage", "let rec twice (T:*) (x:?) = add x 2;;", {
  twice: "entity.name.function",
  "*": "support.type",
  "?": "support.type.unknown",
  add: "support.function",
  ";;": "punctuation.terminator",
});
highlights("sage", "datatype coin = Heads | Tails of Int;; caseCoin", {
  coin: "entity.name.type",
  of: "keyword.control",
  caseCoin: "support.function",
});
highlights("sage", "assumenot :- A <: B // if", {
  assumenot: "keyword.other",
  ":-": "keyword.operator",
  "<:": "keyword.operator",
  if: "keyword.control",
});
highlights("sage", '"one\nlet\\065" /* /* */ in */', {
  let: "string.quoted.double",
  "\\065": "constant.character.escape",
  " in ": "comment.block",
});
