//! Puts a user's text into Markdown so that it stays text.

/// Inline code. A line break would end it, so each becomes a space.
pub(crate) fn code(text: &str) -> String {
    let fence = fence(text, 1);
    let gap = if text.contains('`') { " " } else { "" };
    format!("{fence}{gap}{}{gap}{fence}", text.replace(['\n', '\r'], " "))
}

/// A block of Seam code.
pub(crate) fn code_block(text: &str) -> String {
    let fence = fence(text, 3);
    format!("{fence}seam\n{text}\n{fence}")
}

/// More backticks than `text` has in a row.
fn fence(text: &str, at_least: usize) -> String {
    let longest = text.split(|character| character != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(at_least.max(longest + 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn backticks_and_line_breaks_do_not_end_code() {
        assert_eq!(code("a`` [b](c)\n\n# d"), "``` a`` [b](c)  # d ```");
        assert_eq!(code_block("\"```\""), "````seam\n\"```\"\n````");
    }
}
