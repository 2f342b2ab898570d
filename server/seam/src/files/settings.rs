//! Finds and reads `seam.toml`.

use std::ops::Range;
use std::path::{Path, PathBuf};

use seam_analysis::Matching;
use seam_runtime::Semantics;
use seam_syntax::TextRange;
use toml::de::{DeTable, DeValue};

use super::read_source;

pub(crate) const SETTINGS_FILE: &str = "seam.toml";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Settings {
    pub(crate) matching: Matching,
    pub(crate) semantics: Semantics,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct SettingsError {
    pub(crate) path: PathBuf,
    /// The text that `range` refers to. It is empty if the file cannot be read.
    pub(crate) text: String,
    pub(crate) range: TextRange,
    pub(crate) message: String,
}

/// The nearest folder above `file` that has a `seam.toml`, or else the file's own.
pub(crate) fn project_root(file: &Path) -> &Path {
    let marked = file.ancestors().skip(1).find(|folder| folder.join(SETTINGS_FILE).is_file());
    marked.or(file.parent()).unwrap_or(file)
}

impl Settings {
    /// The settings in `root`, or the defaults if it has none.
    pub(crate) fn of_project(root: &Path) -> Result<Settings, SettingsError> {
        let path = root.join(SETTINGS_FILE);
        if !path.is_file() {
            return Ok(Settings::default());
        }
        let (text, (span, message)) = match read_source(&path) {
            Err(why) => (String::new(), (0..0, format!("cannot read `{SETTINGS_FILE}`: {why}"))),
            Ok(text) => match Settings::parse(&text.content) {
                Ok(settings) => return Ok(settings),
                Err(fault) => (text.content, fault),
            },
        };
        let offset = |at| (text.floor_char_boundary(at) as u32).into();
        let range = TextRange::new(offset(span.start), offset(span.end));
        Err(SettingsError { path, text, range, message })
    }

    fn parse(text: &str) -> Result<Settings, Fault> {
        let plain = with_plain_spaces(text);
        let table = DeTable::parse(&plain).map_err(|error| syntax_fault(text, &error))?;
        let mut settings = Settings::default();
        for (key, value) in table.get_ref() {
            match &**key.get_ref() {
                "matching" => settings.matching = choice("matching", value, str::parse)?,
                "semantics" => settings.semantics = choice("semantics", value, semantics_named)?,
                other => {
                    let message =
                        format!("unknown key `{other}`; the keys are `matching` and `semantics`");
                    return Err((key.span(), message));
                }
            }
        }
        Ok(settings)
    }
}

type Fault = (Range<usize>, String);

pub(crate) fn semantics_named(name: &str) -> Result<Semantics, String> {
    match name {
        "lazy" => Ok(Semantics::Lazy),
        "eager" => Ok(Semantics::Eager),
        _ => Err(format!("expected `lazy` or `eager`, found `{name}`")),
    }
}

pub(crate) fn semantics_name(semantics: Semantics) -> &'static str {
    match semantics {
        Semantics::Lazy => "lazy",
        Semantics::Eager => "eager",
    }
}

fn choice<T>(
    key: &str,
    value: &toml::Spanned<DeValue>,
    named: fn(&str) -> Result<T, String>,
) -> Result<T, Fault> {
    let chosen = match value.get_ref().as_str() {
        Some(name) => named(name),
        None => Err("expected a name in double quotes".to_owned()),
    };
    chosen.map_err(|why| (value.span(), format!("bad value for `{key}`: {why}")))
}

fn syntax_fault(text: &str, error: &toml::de::Error) -> Fault {
    let span = error.span().unwrap_or_default();
    let rest = &text[text.floor_char_boundary(span.start)..];
    let message = if rest.lines().next().is_some_and(|line| line.contains(['“', '”', '‘', '’']))
    {
        "expected straight quotes, found typographic quotes"
    } else {
        error.message()
    };
    (span, format!("`{SETTINGS_FILE}` is not valid TOML: {message}"))
}

/// TOML allows neither a lone CR nor a no-break space. Offsets stay as they are.
fn with_plain_spaces(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    for (at, character) in text.char_indices() {
        match character {
            '\r' if !text[at..].starts_with("\r\n") => plain.push('\n'),
            space if !space.is_ascii() && space.is_whitespace() => {
                plain.extend(std::iter::repeat_n(' ', space.len_utf8()));
            }
            other => plain.push(other),
        }
    }
    plain
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fault(text: &str) -> (&str, String) {
        let (span, message) = Settings::parse(text).unwrap_err();
        (&text[span], message)
    }

    #[test]
    fn any_line_ends_and_spaces_will_do() {
        let settings = Settings::parse("matching\u{a0}= \"exact\"\rsemantics =\t'eager'\r\n");
        assert_eq!(
            settings,
            Ok(Settings { matching: Matching::Exact, semantics: Semantics::Eager })
        );
    }

    #[test]
    fn a_fault_names_its_cause() {
        assert_eq!(fault("matchng = \"exact\"").0, "matchng");
        assert!(fault("[tool]\nx = 1").1.contains("unknown key `tool`"));
        assert!(fault("matching = \"loose\"").1.contains("found `loose`"));
        assert!(fault("semantics = 1").1.contains("`semantics`"));
        assert!(fault("matching = “exact”").1.contains("typographic quotes"));
    }
}
