//! The keywords that can stand at the cursor.

use seam_syntax::SyntaxKind::*;
use seam_syntax::{KEYWORDS, Language};

use super::word::{Place, Word};

const SAGE_KEYWORDS: &[&str] = &[
    "as",
    "assume",
    "assumenot",
    "datatype",
    "else",
    "fn",
    "fun",
    "if",
    "in",
    "lambda",
    "let",
    "of",
    "rec",
    "then",
];

/// A keyword that is typed in full is among them even if it cannot stand there, since the mistake
/// may lie elsewhere.
pub(super) fn starting_with<'a>(word: &'a Word) -> impl Iterator<Item = &'static str> + 'a {
    let all = match (word.place, word.language) {
        _ if word.typed.is_empty() => &[][..],
        (Place::NewName | Place::Member, _) => &[],
        (Place::UnknownType, _) => &["data", "open"],
        (Place::Expression, Language::Seam) => KEYWORDS,
        (Place::Expression, Language::Sage) => SAGE_KEYWORDS,
    };
    let matching = all.iter().copied().filter(|keyword| keyword.starts_with(word.typed));
    matching.filter(|keyword| *keyword == word.typed || can_stand(keyword, word))
}

fn can_stand(keyword: &str, word: &Word) -> bool {
    // In the first column a word may start an item or, like `end`, go on with the one above.
    let Some(previous) = word.previous() else { return true };
    if word.place == Place::UnknownType || word.is_within(&[Skipped]) {
        return true;
    }
    let follows_value = matches!(previous, Ident | Int | Float | Str | SageStr | TrueKw | FalseKw)
        || matches!(previous, Question | QuestionData | QuestionOpen)
        || matches!(previous, RParen | RBracket | RBrace | EndKw)
        || (previous == Star && word.language == Language::Sage);
    match keyword {
        "true" | "false" | "match" => true,
        "in" => follows_value && word.is_within(&[LetItem, LetStep, PatternStep]),
        "then" | "else" => follows_value && word.is_within(&[IfClause]),
        "with" | "end" => follows_value && word.is_within(&[MatchExpr]),
        "data" => previous == OpenKw,
        "rec" => word.language == Language::Sage,
        "open" | "extend" | "import" | "datatype" | "of" | "assume" | "assumenot" => false,
        // The rest start an expression, which needs parentheses to be an argument.
        _ => !follows_value || word.language == Language::Sage,
    }
}
