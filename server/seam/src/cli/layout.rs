//! Lays out the core program in 80 columns, in the style of `seam fmt`.

use std::ops::Range;

use seam_syntax::{Language, Parse, format_to_width};

const WIDTH: usize = 80;

/// What a line that has to be wrapped goes on with, beyond its own indentation.
const CONTINUATION: usize = 4;

fn width(text: &str) -> usize {
    text.chars().count()
}

fn fits(text: &str) -> bool {
    text.lines().all(|line| width(line) <= WIDTH)
}

/// Formats the items that are too wide. All else stays as it is written.
pub(super) fn seam_text(text: &str) -> String {
    let mut laid_out = String::new();
    let mut done = 0;
    for item in Parse::new(text, Language::Seam).items() {
        let range = Range::<usize>::from(item.range());
        if !fits(&text[range.clone()]) {
            laid_out += &text[done..range.start];
            laid_out += format_to_width(&text[range.clone()], WIDTH).trim_end();
            done = range.end;
        }
    }
    laid_out + &text[done..]
}

/// Lays out one item of the cast calculus.
///
/// That is Seam but for its casts and its generic types. So while the formatter runs, a field of
/// the same width stands in for each `⟨A ⇒ B⟩`, and a name for the `<A>` of a definition's type.
pub(super) fn calculus(item: &str) -> String {
    if fits(item) {
        return item.into();
    }
    let Some(filler) = ('一'..='龥').find(|letter| !item.contains(*letter)) else {
        return wrapped(item);
    };
    let foreign = foreign_parts(item);
    let stand_in = |part: &str| {
        let dot = if part.starts_with('⟨') { "." } else { "" };
        dot.to_owned() + &filler.to_string().repeat(width(part) - dot.len())
    };
    let mut seam = String::new();
    let mut done = 0;
    for part in &foreign {
        seam += &item[done..part.start];
        seam += &stand_in(&item[part.clone()]);
        done = part.end;
    }
    let formatted = format_to_width(&(seam + &item[done..]), WIDTH);
    let mut restored = String::new();
    let mut rest = formatted.trim_end();
    for part in foreign.into_iter().map(|part| &item[part]) {
        let Some((before, after)) = rest.split_once(&stand_in(part)) else { return wrapped(item) };
        restored.extend([before, part]);
        rest = after;
    }
    wrapped(&(restored + rest))
}

/// The outermost casts, and the type parameters in `let name : <A, B> …`.
fn foreign_parts(item: &str) -> Vec<Range<usize>> {
    let mut parts = Vec::new();
    if let ["let", name, ":", ty] = item.splitn(4, ' ').collect::<Vec<_>>()[..]
        && ty.starts_with('<')
        && let Some(last) = ty.find('>')
    {
        let start = "let  : ".len() + name.len();
        parts.push(start..start + last + 1);
    }
    let mut open = Vec::new();
    for (at, character) in outside_strings(item) {
        if character == '⟨' {
            open.push(at);
        } else if character == '⟩'
            && let Some(start) = open.pop()
            && open.is_empty()
        {
            parts.push(start..at + character.len_utf8());
        }
    }
    parts
}

/// Breaks at spaces the lines that are still too wide, such as those with a long cast.
fn wrapped(text: &str) -> String {
    let mut lines = Vec::new();
    for line in text.lines() {
        let indent = line.len() - line.trim_start().len();
        let spaces = outside_strings(line).filter(|&(at, it)| it == ' ' && at > indent);
        let mut current = String::new();
        let mut done = 0;
        for end in spaces.map(|(at, _)| at).chain([line.len()]) {
            let mut word = &line[done..end];
            if done > 0 && width(&current) + width(word) > WIDTH {
                lines.push(std::mem::replace(&mut current, " ".repeat(indent + CONTINUATION)));
                word = word.trim_start();
            }
            current += word;
            done = end;
        }
        lines.push(current);
    }
    lines.join("\n")
}

fn outside_strings(text: &str) -> impl Iterator<Item = (usize, char)> {
    let mut is_inside = false;
    let mut is_escaped = false;
    text.char_indices().filter(move |(_, character)| {
        is_inside ^= *character == '"' && !is_escaped;
        is_escaped = is_inside && *character == '\\' && !is_escaped;
        !is_inside
    })
}
