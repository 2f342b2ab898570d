//! Finds the programs and their expectations in Markdown.

#[derive(Clone, Default)]
pub(crate) struct Case {
    pub(crate) title: String,
    pub(super) line: usize,
    /// The name of the file that is checked and run.
    pub(crate) main: Option<String>,
    pub(crate) files: Vec<(String, String)>,
    pub(super) expectations: Vec<String>,
}

enum Part<'a> {
    Heading { level: usize, title: &'a str },
    Program { language: &'a str, text: String },
    File { name: &'a str, text: String },
    Expect(String),
}

impl Case {
    /// What follows `word` in each expectation that starts with it.
    pub(crate) fn expects(&self, word: &str) -> Vec<&str> {
        let lines = self.expectations.iter();
        lines.filter_map(|line| line.strip_prefix(word)?.strip_prefix(' ')).collect()
    }

    fn add(&mut self, part: Part) {
        match part {
            Part::Heading { .. } => {}
            Part::Program { language, text } => {
                let name = self.main.insert(format!("main.{language}"));
                self.files.push((name.clone(), text));
            }
            Part::File { name, text } => {
                if matches!(name, "main.seam" | "main.sage") {
                    self.main = Some(name.to_owned());
                }
                self.files.push((name.to_owned(), text));
            }
            Part::Expect(text) => self.expectations.extend(text.lines().map(str::to_owned)),
        }
    }
}

/// Each `##` section is a case.
pub(crate) fn cases(page: &str) -> Vec<Case> {
    let mut cases = Vec::<Case>::new();
    for (line, part) in parts(page) {
        match (part, cases.last_mut()) {
            (Part::Heading { level: 2, title }, _) => {
                cases.push(Case { title: title.to_owned(), line, ..Case::default() });
            }
            (part, Some(case)) => case.add(part),
            (_, None) => {}
        }
    }
    cases
}

/// Each program is a case, together with the named files above it.
pub(super) fn examples(page: &str) -> Vec<Case> {
    let (mut cases, mut setting) = (Vec::<Case>::new(), Case::default());
    for (line, part) in parts(page) {
        match part {
            Part::Heading { title, .. } => setting.title = title.to_owned(),
            Part::File { name, .. } => {
                setting.add(part);
                if name.ends_with(".seam") || name.ends_with(".sage") {
                    cases.push(Case { line, main: Some(name.to_owned()), ..setting.clone() });
                }
            }
            Part::Program { .. } => {
                let mut case = Case { line, ..setting.clone() };
                case.add(part);
                cases.push(case);
            }
            Part::Expect(_) => {
                // With no program above it, it is a case that fails.
                if cases.is_empty() {
                    cases.push(Case { line, ..Case::default() });
                }
                cases.last_mut().unwrap().add(part);
            }
        }
    }
    cases
}

/// The parts that matter, each with its line number.
fn parts(page: &str) -> Vec<(usize, Part<'_>)> {
    let (mut parts, mut lines) = (Vec::new(), (1..).zip(page.lines()));
    while let Some((number, line)) = lines.next() {
        if let Some((marks, title)) = line.split_once(' ')
            && marks.starts_with('#')
        {
            parts.push((number, Part::Heading { level: marks.len(), title }));
        }
        let opening = line.trim_start();
        let info = opening.trim_start_matches('`');
        let (indent, fence) =
            (&line[..line.len() - opening.len()], &opening[..opening.len() - info.len()]);
        if fence.len() < 3 || info.contains('`') {
            continue;
        }
        let body = lines.by_ref().map(|(_, line)| line).take_while(|line| line.trim() != fence);
        let text =
            body.flat_map(|line| [line.strip_prefix(indent).unwrap_or(line), "\n"]).collect();
        let part = match info.split_whitespace().collect::<Vec<_>>()[..] {
            ["expect"] => Part::Expect(text),
            [language @ ("seam" | "sage")] => Part::Program { language, text },
            [_, name] => Part::File { name, text },
            _ => continue,
        };
        parts.push((number, part));
    }
    parts
}
