//! The page that explains each code, from `docs/diagnostics`.

/// The error that `seam check --deny-casts` gives.
pub const CHECKED_CAST: &str = "checked-cast";

macro_rules! pages {
    ($($code:literal)*) => {
        &[$(($code, include_str!(concat!("../../../docs/diagnostics/", $code, ".md"))),)*]
    };
}

const PAGES: &[(&str, &str)] = pages![
    "syntax" "limit" "import" "unbound-name" "duplicate-name" "type-mismatch" "not-a-function"
    "branch-mismatch" "refuted" "wrong-fields" "unknown-field" "closed-type" "missing-cases"
    "foreign-constructor" "checked-cast" "always-fails" "can-fail" "weak-signature"
    "unreachable-case" "unused" "similar-constructor"
    "blame" "match" "field" "json" "compare" "cycle" "io" "panic"
];

/// The Markdown page for a diagnostic's code or a kind of run-time error.
pub fn page(code: &str) -> Option<String> {
    let (_, page) = PAGES.iter().find(|(own, _)| *own == code)?;
    // Comments hold what the tests expect of the examples.
    let mut in_comment = false;
    let shown = page.lines().filter(|line| {
        let is_hidden = in_comment || line.starts_with("<!--");
        in_comment = is_hidden && !line.ends_with("-->");
        !is_hidden
    });
    Some(shown.flat_map(|line| [line, "\n"]).collect())
}

/// Each code, and what it means in a few words.
pub fn index() -> impl Iterator<Item = (&'static str, &'static str)> {
    PAGES.iter().map(|(code, page)| {
        let heading = page.lines().next().and_then(|heading| heading.split_once(": "));
        (*code, heading.map_or("", |(_, meaning)| meaning))
    })
}

#[cfg(test)]
mod tests {
    use seam_analysis::Code;

    use super::*;

    #[test]
    fn every_code_has_a_page_with_an_example() {
        for code in Code::ALL.iter().map(|code| code.name()).chain(index().map(|(code, _)| code)) {
            let page = page(code).unwrap_or_else(|| panic!("`{code}` has no page"));
            assert!(page.starts_with(&format!("# {code}: ")), "{page}");
            assert!(page.contains("```seam") && !page.contains("```expect"), "{page}");
        }
    }
}
