//! Explains a cast: why it is there, who can be blamed, and what could not be proved.

use seam_analysis::{CastInfo, Doubt, Reason};
use seam_core::{Blames, Verdict};

use crate::markdown::{code, code_block};

/// A longer list is cut short.
const MAX_LINES: usize = 12;

/// In Markdown.
pub fn explain_cast(cast: &CastInfo) -> String {
    let (from, to) = cast.types();
    let from = code(&from);
    let to = code(&to);
    let kind = match cast.verdict {
        Verdict::Checked(_) => "Checked cast",
        Verdict::Safe => "Safe cast",
        Verdict::Proved => "Proved check",
    };
    let why = match cast.reason {
        _ if cast.explicit => "It is written in the source.".to_owned(),
        // A label may be any string.
        Reason::Field(label) => format!("The value is the field {}, of type {to}.", code(&label)),
        reason => format!("The value needs the type {to} because {reason}."),
    };
    let mut paragraphs = vec![format!("**{kind}** from {from} to {to}"), why];
    paragraphs.extend(cast.doubt.as_deref().map(doubt));
    paragraphs.push(match cast.verdict {
        Verdict::Checked(blames) => blame(blames, &to),
        Verdict::Safe => "It cannot fail, so no one can be blamed.".to_owned(),
        Verdict::Proved => "This always holds, so nothing is checked at run time.".to_owned(),
    });
    paragraphs.join("\n\n")
}

fn blame(blames: Blames, to: &str) -> String {
    let expression = format!("**this expression**, if its value does not fit {to}");
    let context = "**the context**, if other code takes a function from this value and calls it \
                   with an argument that the function does not accept";
    let start = "It is checked when the program runs. A failure blames";
    match (blames.expression, blames.context) {
        (true, true) => format!("{start}\n\n- {expression}, or\n- {context}."),
        (true, false) => format!("{start} {expression}. The code that uses it is never to blame."),
        (false, _) => format!("{start} {context}. This expression is never to blame."),
    }
}

fn doubt(Doubt { goals, facts, .. }: &Doubt) -> String {
    if goals.is_empty() {
        return "Seam could not work out one of these types before the program runs.".to_owned();
    }
    let known = if facts.is_empty() {
        "Nothing that bears on it is known here.".to_owned()
    } else {
        format!("from what is known here:\n{}", listing(facts))
    };
    format!("Seam could not prove\n{}\n{known}", listing(goals))
}

fn listing(lines: &[String]) -> String {
    let mut text = lines[..lines.len().min(MAX_LINES)].join("\n");
    if lines.len() > MAX_LINES {
        text += &format!("\n// and {} more", lines.len() - MAX_LINES);
    }
    code_block(&text)
}
