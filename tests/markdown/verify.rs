//! Compares what `seam` reports of a case with what the case expects.

use std::collections::BTreeMap;
use std::fmt::Debug;

use serde_json::Value;

use super::case::Case;
use super::condition;
use crate::support::Project;

type Verdict = Result<(), String>;

/// A case with the expectations of one right answer, sorted.
struct Trial<'a> {
    case: &'a Case,
    main: &'a str,
    /// About the check, by their first word.
    checked: BTreeMap<&'a str, Vec<&'a str>>,
    /// By the flags of the run.
    runs: BTreeMap<&'a str, Run<'a>>,
}

#[derive(Default)]
struct Run<'a> {
    output: Vec<&'a str>,
    /// The kind of error and, for a blame, what follows that word.
    ending: Option<(&'a str, &'a str)>,
}

/// A case passes if one of its answers holds.
pub(super) fn case(case: &Case) -> Verdict {
    // All are read first, so that an answer that holds hides no misspelt line in another.
    let mut trials = Vec::new();
    for answer in case.expectations.split(|line| line == "or") {
        trials.push(Trial::new(case, answer)?);
    }
    let mut objections = Vec::new();
    for trial in trials {
        match trial.verdict() {
            Ok(()) => return Ok(()),
            Err(why) => objections.push(why),
        }
    }
    Err(objections.join("\n    or "))
}

impl<'a> Trial<'a> {
    fn new(case: &'a Case, answer: &'a [String]) -> Result<Trial<'a>, String> {
        let main = case.main.as_deref().ok_or("it has no program")?;
        let mut trial = Trial { case, main, checked: BTreeMap::new(), runs: BTreeMap::new() };
        let mut flags = "";
        for line in answer {
            let (word, rest) = line.split_once(' ').unwrap_or((line, ""));
            match word {
                "with" => flags = rest,
                "out" => trial.runs.entry(flags).or_default().output.push(rest),
                "blame" => trial.runs.entry(flags).or_default().ending = Some((word, rest)),
                "fails" => trial.runs.entry(flags).or_default().ending = Some((rest, "any")),
                // As with no `warning` line, but it shows that this is the point of the case.
                "warnings" if rest == "none" => trial.checked.entry(word).or_default().push(rest),
                "error" | "warning" | "witness" | "type" | "cast" | "casts" | "checks"
                | "matching" => trial.checked.entry(word).or_default().push(rest),
                _ => return Err(format!("unknown expectation {line:?}")),
            }
        }
        if trial.checked.contains_key("warnings") && trial.checked.contains_key("warning") {
            return Err("it expects both a warning and none".to_owned());
        }
        Ok(trial)
    }

    fn verdict(&self) -> Verdict {
        self.check()?;
        for (flags, run) in &self.runs {
            for command in [format!("run {flags}"), format!("run --audit {flags}")] {
                self.run(&command, run).map_err(|why| format!("{}: {why}", command.trim()))?;
            }
        }
        Ok(())
    }

    fn expected(&self, word: &str) -> &[&'a str] {
        self.checked.get(word).map_or(&[], Vec::as_slice)
    }

    /// Each call has a fresh folder, since a failed run may record a counterexample.
    fn call(&self, command: &str) -> Result<(Option<i32>, Value), String> {
        let files = self.case.files.iter();
        let project = files.fold(Project::new(), |project, (name, text)| project.with(name, text));
        let matching = self.expected("matching").last().map(|mode| format!("--matching {mode}"));
        let flags = matching.unwrap_or_default();
        let finished = project.seam(&format!("{command} {flags} --format json {}", self.main));
        Ok((finished.status, finished.try_json()?))
    }

    fn check(&self) -> Verdict {
        let (status, report) = self.call("check")?;
        let file = list(&report["files"]).iter().find(|file| file["path"] == self.main);
        let file = file.ok_or("the report does not mention the program")?;
        let diagnostics = list(&file["diagnostics"]);
        let further = self.find_diagnostics("error", diagnostics)?;
        same("further errors", Vec::new(), further)?;
        let further = self.find_diagnostics("warning", diagnostics)?;
        same("further warnings", Vec::new(), further)?;
        same("the status of the check", Some(self.checked.contains_key("error").into()), status)?;

        let witnesses: Vec<_> = diagnostics.iter().filter_map(|it| it.get("witness")).collect();
        for wanted in self.expected("witness") {
            if !witnesses.iter().any(|witness| condition::holds(wanted, witness)) {
                return Err(format!(
                    "no witness with {wanted} in {}",
                    serde_json::json!(witnesses)
                ));
            }
        }
        for wanted in self.expected("type") {
            let (name, ty) = wanted.split_once(" : ").unwrap_or((wanted, ""));
            let found = list(&file["definitions"]).iter().rfind(|it| it["name"] == name);
            same(&format!("the type of {name}"), Some(ty), found.map(|it| text(&it["type"])))?;
        }
        self.check_casts(list(&file["casts"]))
    }

    /// Finds each expected diagnostic of a severity, and describes those that are left.
    fn find_diagnostics(&self, severity: &str, all: &[Value]) -> Result<Vec<String>, String> {
        let describe = |found: &[&Value]| -> Vec<String> {
            let one = |it: &&Value| {
                format!("{} at {}: {}", text(&it["code"]), self.source_at(it), text(&it["message"]))
            };
            found.iter().map(one).collect()
        };
        let mut left: Vec<_> = all.iter().filter(|it| it["severity"] == severity).collect();
        let mut expected: Vec<_> = self.expected(severity).iter().map(|it| split_at(it)).collect();
        // One without a place must not take the diagnostic that another names.
        expected.sort_by_key(|(_, place)| place.is_none());
        for (code, place) in expected {
            let fits = |it: &&Value| {
                it["code"] == code && place.as_ref().is_none_or(|at| *at == self.source_at(it))
            };
            let Some(index) = left.iter().position(fits) else {
                let place = place.map(|place| format!(" at {place}")).unwrap_or_default();
                return Err(format!("no {severity} {code}{place} in {:?}", describe(&left)));
            };
            left.remove(index);
        }
        Ok(describe(&left))
    }

    fn check_casts(&self, casts: &[Value]) -> Verdict {
        let describe = |cast: &Value| {
            let parties = ["expression", "context"].into_iter();
            let blamed: Vec<_> =
                parties.filter(|it| list(&cast["blames"]).contains(&(*it).into())).collect();
            let who = if cast["kind"] == "safe" { "safe".to_owned() } else { blamed.join(" ") };
            let explicit = if cast["explicit"] == true { " | explicit" } else { "" };
            let (from, to) = (text(&cast["from"]), text(&cast["to"]));
            format!("{} | {from} => {to} | {who}{explicit}", self.source_at(cast))
        };
        let mut found: Vec<_> =
            casts.iter().filter(|it| it["kind"] != "proved").map(describe).collect();
        found.sort();
        for most in self.expected("checks") {
            let checked = casts.iter().filter(|cast| cast["kind"] == "checked").count();
            if !most.parse().is_ok_and(|most: usize| checked <= most) {
                return Err(format!("expected at most {most} checked casts, found {found:?}"));
            }
        }
        if self.expected("cast").is_empty() && self.expected("casts").is_empty() {
            return Ok(());
        }
        let normal = |line: &&str| {
            let (site, rest) = line.split_once(" | ").unwrap_or((line, ""));
            format!("{} | {rest}", bare(site))
        };
        let mut expected: Vec<_> = self.expected("cast").iter().map(normal).collect();
        expected.sort();
        same("the casts", expected, found)
    }

    fn run(&self, command: &str, expected: &Run) -> Verdict {
        let (status, report) = self.call(command)?;
        let error = &report["error"];
        let kind = expected.ending.map(|(kind, _)| kind);
        same("the error", kind, error["kind"].as_str()).map_err(|why| format!("{why}: {error}"))?;
        if let Some((party, place)) = expected.ending.map(|(_, rest)| split_at(rest)) {
            if party != "any" {
                same("the party", party, text(&error["party"]))?;
            }
            place.map_or(Ok(()), |place| same("the site", place, self.source_at(error)))?;
        }
        same("the output", &expected.output, &text(&report["output"]).lines().collect())?;
        same("the status", Some(if kind.is_some() { 3 } else { 0 }), status)
    }

    /// The text at the range of a diagnostic, a cast or a run-time error.
    fn source_at(&self, subject: &Value) -> String {
        let path = subject["path"].as_str().unwrap_or(self.main);
        let Some((_, source)) = self.case.files.iter().rfind(|(name, _)| name == path) else {
            return format!("somewhere in {path}");
        };
        let characters_before = |end: &str| {
            let from_zero =
                |key: &str| subject["range"][end][key].as_u64().unwrap_or(1) as usize - 1;
            let above = source.split_inclusive('\n').take(from_zero("line"));
            above.flat_map(str::chars).count() + from_zero("column")
        };
        let (start, end) = (characters_before("start"), characters_before("end"));
        bare(&source.chars().take(end).skip(start).collect::<String>())
    }
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_default()
}

fn same<T: PartialEq + Debug>(what: &str, expected: T, found: T) -> Verdict {
    match expected == found {
        true => Ok(()),
        false => Err(format!("{what}: expected {expected:?}, found {found:?}")),
    }
}

/// Splits `WORD at TEXT`.
fn split_at(line: &str) -> (&str, Option<String>) {
    line.split_once(" at ").map_or((line, None), |(word, place)| (word, Some(bare(place))))
}

/// Source text with single spaces, and without parentheses around all of it.
fn bare(source: &str) -> String {
    let is_balanced = |inner: &&str| {
        let step = |depth: usize, character| match character {
            '(' => Some(depth + 1),
            ')' => depth.checked_sub(1),
            _ => Some(depth),
        };
        inner.chars().try_fold(0, step).is_some()
    };
    let inner = source.trim().strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    match inner.filter(is_balanced) {
        Some(inner) => bare(inner),
        None => source.split_whitespace().collect::<Vec<_>>().join(" "),
    }
}
