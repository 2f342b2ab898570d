//! The printed core forms have no implicit cast, and run as the original does.

use std::path::Path;

use rayon::prelude::*;
use seam_analysis::{CastForm, FileId, Host, Loader, Matching, Obstacle, Project};
use seam_core::{Node, Program, Term};
use seam_runtime::{Limits, Options, Sandbox, Semantics};
use seam_syntax::ast::{self, AstNode};
use seam_syntax::{Language, SyntaxKind};

use super::generate::Style;
use super::search::{Property, Trial, fault, try_on};
use super::shrink::tree;
use super::subject::{BOTH_SEMANTICS, Files, Outcome, Subject, open};
use crate::markdown::all_cases;
use crate::markdown::case::Case;

const BOTH_FORMS: [CastForm; 2] = [CastForm::Annotations, CastForm::Boxes];

/// The files and the settings of a Markdown case.
struct Setting(Files, Matching);

impl Loader for Setting {
    fn read(&self, path: &Path) -> Result<String, String> {
        self.0.read(path)
    }

    fn project(&self, path: &Path) -> Project {
        Project { matching: self.1, ..self.0.project(path) }
    }
}

/// How much a trial asks.
#[derive(Clone, Copy)]
struct Demands {
    /// What may keep a cast implicit.
    excuses: &'static [Obstacle],
    /// The program is known to end, so it is also run whole and with no limit.
    ends: bool,
}

/// Whether `box` and `unbox` may take this type as it is.
fn is_ground(ty: &Term) -> bool {
    match ty.node() {
        Node::Arrow { param, result, .. } => param.ty.is_unknown() && result.is_unknown(),
        Node::Product(first, second) => first.is_unknown() && second.is_unknown(),
        _ => true,
    }
}

/// Each written cast is a `box`, an `unbox`, a pattern or a constructor, and no keyword takes a
/// function or a pair into `?` in one go.
fn is_made_of_boxes(subject: &Subject, text: &str) -> Trial {
    let root = tree(text);
    for cast in subject.casts() {
        let mut nodes = root.covering_element(cast.range).ancestors();
        let is_pattern =
            nodes.any(|node| node.text_range() == cast.range && ast::Pattern::cast(node).is_some());
        if is_pattern || !cast.explicit {
            continue;
        }
        let mut around = root
            .covering_element(cast.range)
            .ancestors()
            .filter(|node| node.text_range() != cast.range && node.kind() != SyntaxKind::ParenExpr);
        let parent = around.next();
        let keyword = parent.as_ref().and_then(|node| node.first_token()).map(|token| token.kind());
        let is_keyword = matches!(keyword, Some(SyntaxKind::BoxKw | SyntaxKind::UnboxKw));
        // A constructor with an unknown index casts its own fields, which have no other text.
        let is_annotated = parent.is_some_and(|node| node.kind() == SyntaxKind::AnnotatedExpr);
        if !is_keyword && !is_annotated && text[cast.range].starts_with(char::is_uppercase) {
            continue;
        }
        let skips_ground = (cast.to.is_unknown() && !is_ground(&cast.from))
            || (cast.from.is_unknown() && !is_ground(&cast.to));
        if !is_keyword || skips_ground {
            return fault(
                "a cast is not a box",
                format!("{:?} on `{}` in\n{text}", cast.types(), &text[cast.range]),
            );
        }
    }
    Ok(true)
}

fn run_whole(program: &Program, semantics: Semantics) -> Outcome {
    let options = Options { semantics, audit: false, limits: Limits::default() };
    let mut world = Sandbox::default();
    let error = seam_runtime::run(program, options, &mut world).err();
    Outcome { error, output: world.output }
}

/// False if the program has errors. The host is left with the printed form.
fn runs_alike(host: &mut Host, file: FileId, form: CastForm, demands: Demands) -> Trial {
    let Some(before) = Subject::of(host, file).runnable() else { return Ok(false) };
    let printed = host.write_casts(file, form);
    let subject = Subject::of(host, file);
    let Some(after) = subject.runnable() else { return fault("it does not check", printed.text) };
    let implicit = subject.casts().iter().filter(|cast| !cast.explicit).count();
    let is_excused = |(_, obstacle): &(_, Obstacle)| demands.excuses.contains(obstacle);
    if implicit != printed.implicit.len() || !printed.implicit.iter().all(is_excused) {
        let detail = format!("{:?} in\n{}", printed.implicit, printed.text);
        return fault("a cast stays implicit", detail);
    }
    if form == CastForm::Boxes {
        is_made_of_boxes(&subject, &printed.text)?;
    }
    // Plain functions have no meet to fail on.
    let ways = if form == CastForm::Boxes { &[Semantics::Lazy] } else { &BOTH_SEMANTICS[..] };
    for &semantics in ways {
        let mut outcomes: Vec<_> =
            before.run(semantics).into_iter().zip(after.run(semantics)).collect();
        outcomes.retain(|(before, _)| !before.is_cut_short());
        if demands.ends {
            outcomes.push((
                run_whole(&before.program, semantics),
                run_whole(&after.program, semantics),
            ));
        }
        if let Some((before, after)) =
            outcomes.iter().find(|(before, after)| !before.is_like(after))
        {
            let detail =
                format!("it {before}, but\n{}--- {}", printed.text, subject.explain(after));
            return fault(format!("another result under {semantics:?}"), detail);
        }
    }
    Ok(true)
}

fn holds_for_generated_programs(form: CastForm) {
    let excuses = &[Obstacle::Nameless, Obstacle::Prints, Obstacle::Circular, Obstacle::TooLarge];
    let property = Property { style: Style::default(), programs: 20, share: 0.5 };
    property.holds(|text, _| {
        let (mut host, file) = open(text, Files::default());
        let original = host.snapshot().file(file).text().clone();
        let checks = runs_alike(&mut host, file, form, Demands { excuses, ends: false })?;
        Ok(checks && *host.snapshot().file(file).text() != original)
    });
}

#[test]
fn annotations_run_alike() {
    holds_for_generated_programs(CastForm::Annotations);
}

#[test]
fn boxes_run_alike() {
    holds_for_generated_programs(CastForm::Boxes);
}

/// The forms are Seam text, and are offered for any Seam program without errors.
fn holds_for_case(case: &Case) -> Result<(), String> {
    let Some((_, text)) = case.files.iter().find(|(name, _)| name == "main.seam") else {
        assert_eq!(case.main.as_deref(), Some("main.sage"), "{}", case.title);
        return Ok(());
    };
    let matching =
        case.expects("matching").last().map_or(Matching::default(), |it| it.parse().unwrap());
    let ends = ["out", "blame", "fails"].iter().any(|word| !case.expects(word).is_empty());
    // Such a type has no text of any use. Anything else in the cases can be written.
    let demands = Demands { excuses: &[Obstacle::Circular, Obstacle::TooLarge], ends };
    let in_both_forms = |text: &str, demands| {
        let mut host = Host::new(Setting(Files(case.files.clone()), matching));
        for form in BOTH_FORMS {
            let file = host.open(Path::new("/main.seam"), Language::Seam, text.into());
            if !runs_alike(&mut host, file, form, demands)? {
                return Ok(false);
            }
        }
        Ok(true)
    };
    // A shrunk program may not end.
    let checks = try_on(text, 0, &|tried: &str, _: &mut _| {
        in_both_forms(tried, Demands { ends: ends && tried == text, ..demands })
    })?;
    if !checks && case.expects("error").is_empty() {
        return Err("it has errors that it does not expect".to_owned());
    }
    Ok(())
}

#[test]
fn every_case_runs_alike_in_both_forms() {
    let reports: Vec<_> = all_cases()
        .par_iter()
        .filter_map(|(name, case)| Some(format!("{name}\n{}", holds_for_case(case).err()?)))
        .collect();
    assert!(reports.is_empty(), "\n{}", reports.join("\n"));
}

/// Each cast is written once, however often its type unfolds or repeats an argument.
#[test]
fn the_forms_do_not_grow() {
    let programs = [
        "let Tower (n: Int) : Type = if n == 0 then Bool else let floor = Tower (n - 1) in floor -> floor
         let hide (tower: Tower 40) : ? = tower
         let find (it: ?) : Tower 40 = it",
        "data Perfect (A: Type) = Leaf A | Level (Perfect (A, A))
         let hide (tree: Perfect Int) : Perfect ? = tree",
        "let slot (size: {n: Int | n > 0}) (i: {i: Int | i == 100 % size}) : Int = i
         let steps (n: Int) : Int = if n < 2 then 1 else 1 + steps (n / 2)
         let twice (n: Int) i = slot (steps n) i + slot (steps (n + 1)) i",
    ];
    for program in programs {
        let text = program.replace("\n         ", "\n");
        let count = Subject::new(&text).casts().len();
        for form in BOTH_FORMS {
            let (mut host, file) = open(&text, Files::default());
            let printed = host.write_casts(file, form);
            let subject = Subject::of(&host, file);
            assert!(subject.checks(), "{}", printed.text);
            assert!(printed.implicit.is_empty(), "{}", printed.text);
            assert!(printed.text.len() < 3 * text.len(), "{}", printed.text);
            assert!(subject.casts().len() <= 2 * count, "{}", printed.text);
        }
    }
}

/// The program is left in working order, and the cast is reported with the reason.
#[test]
fn a_cast_that_has_no_text_stays_implicit() {
    let files = [
        ("shop.seam", "import item (Item)\nlet pen = Item 2\nlet price (it: Item) = it.price"),
        ("item.seam", "data Item = Item {price: Int}\nlet price = 100"),
        (
            "loud.seam",
            "let below (hi: Int) (n: {n: Int | n < hi}) = n\nlet digit = below (print 9; 10)",
        ),
    ];
    let programs: [(&str, &[Obstacle]); 5] = [
        // As text the `!=` would be one of numbers, and not the generic one.
        (
            "let other <A> (a: A) (b: {b: A | b != a}) = b\nlet f (n: Int) = other n (n + 1)\nf 2",
            &[Obstacle::Unstable],
        ),
        ("data Bool = Yes | No\nlet f x = if x then 1 else 2\nf true", &[Obstacle::Nameless]),
        // With `import item`, the field would be the module's `price`.
        (
            "import shop\nlet item = {price = 1}\nlet f it = shop.price it + item.price\nf shop.pen",
            &[Obstacle::Nameless],
        ),
        ("import loud\nlet f n = loud.digit n\nf 1", &[Obstacle::Prints]),
        (
            "let odd (n: {k: Int | k < 2 || even (k - 1)}) : Bool = true\nlet even (n: {k: Int | k < 2 || odd (k - 1)}) : Bool = true\nodd 1",
            &[Obstacle::Circular],
        ),
    ];
    let files =
        Files(files.iter().map(|(name, text)| (name.to_string(), text.to_string())).collect());
    for (text, excuses) in programs {
        for form in BOTH_FORMS {
            let trial = |text: &str, _: &mut _| {
                let (mut host, file) = open(text, files.clone());
                let checks = runs_alike(&mut host, file, form, Demands { excuses, ends: false })?;
                Ok(checks && Subject::of(&host, file).casts().iter().any(|cast| !cast.explicit))
            };
            assert_eq!(try_on(text, 0, &trial), Ok(true), "{text}");
        }
    }
}
