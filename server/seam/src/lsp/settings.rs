//! The user's choices, which may change at any time.

use seam_ide::{HintOptions, HintStyle};
use serde_json::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Settings {
    pub(super) hints: HintOptions,
    pub(super) lenses: bool,
    pub(super) checks_project: bool,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings { hints: HintOptions::default(), lenses: true, checks_project: true }
    }
}

impl Settings {
    /// Takes over what `given` sets, directly or under `seam`. Returns a complaint for each value
    /// that it cannot use.
    pub(super) fn read(&mut self, given: &Value) -> Vec<String> {
        let given = given.get("seam").unwrap_or(given);
        let mut complaints = Vec::new();
        let mut complain = |group: &str, key: &str, expected: &str| {
            let found = &given[group][key];
            if !found.is_null() {
                complaints.push(format!(
                    "The setting seam.{group}.{key} is ignored: expected {expected}, found {found}."
                ));
            }
        };
        match given["hints"]["casts"].as_str() {
            Some(choice @ ("all" | "checked" | "none")) => {
                self.hints.casts.checked = choice != "none";
                self.hints.casts.safe = choice == "all";
            }
            _ => complain("hints", "casts", r#""all", "checked" or "none""#),
        }
        match given["hints"]["style"].as_str() {
            Some("full") => self.hints.style = HintStyle::Full,
            Some("short") => self.hints.style = HintStyle::Short,
            _ => complain("hints", "style", r#""full" or "short""#),
        }
        for (group, key, switch) in [
            ("hints", "proved", &mut self.hints.casts.proved),
            ("hints", "types", &mut self.hints.types),
            ("hints", "unknownTypes", &mut self.hints.unknown_types),
            ("lens", "enable", &mut self.lenses),
            ("check", "project", &mut self.checks_project),
        ] {
            match given[group][key].as_bool() {
                Some(on) => *switch = on,
                None => complain(group, key, "true or false"),
            }
        }
        complaints
    }
}
