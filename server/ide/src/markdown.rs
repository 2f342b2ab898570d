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

/// A documentation comment. Code in backticks or between fences is code, and all else plain text.
pub(crate) fn prose(text: &str) -> String {
    let mut lines = text.lines();
    let mut written = Vec::new();
    let is_fence = |line: &str| line.trim_start().starts_with("```");
    while let Some(line) = lines.next() {
        written.push(if is_fence(line) {
            let block: Vec<_> = lines.by_ref().take_while(|line| !is_fence(line)).collect();
            code_block(&block.join("\n"))
        } else {
            prose_line(line.trim_start())
        });
    }
    written.join("\n")
}

fn prose_line(mut line: &str) -> String {
    // Such a line would turn the one above it into a heading.
    let is_rule = !line.is_empty() && line.chars().all(|character| "=- ".contains(character));
    let mut written = String::from(if is_rule { "\\" } else { "" });
    while let Some(character) = line.chars().next() {
        line = &line[character.len_utf8()..];
        let span =
            || line.split_once('`').filter(|(it, rest)| !it.is_empty() && !rest.starts_with('`'));
        if character == '`'
            && let Some((inside, rest)) = span()
        {
            written += &code(inside);
            line = rest;
            continue;
        }
        written.extend("\\`*_[]<>&#|~$".contains(character).then_some('\\'));
        written.push(character);
    }
    written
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
    fn documentation_keeps_only_its_code() {
        assert_eq!(prose("`a*b` is [x](y) <b> `"), r"`a*b` is \[x\](y) \<b\> \`");
        assert_eq!(prose("# a\n===\n```\n*b"), "\\# a\n\\===\n```seam\n*b\n```");
    }

    #[test]
    fn backticks_and_line_breaks_do_not_end_code() {
        assert_eq!(code("a`` [b](c)\n\n# d"), "``` a`` [b](c)  # d ```");
        assert_eq!(code_block("\"```\""), "````seam\n\"```\"\n````");
    }
}
