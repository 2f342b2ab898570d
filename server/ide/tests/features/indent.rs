//! Programs are typed key by key, without their indentation, into an editor that only copies the
//! indentation of the line above.

use seam_ide::{INDENTING_KEYS, indent_after_key};
use seam_syntax::TextSize;

use crate::fixture::Fixture;

/// Types `keys` at the `$0` of `text`.
fn typed_into(text: &str, keys: &str) -> String {
    let (before, after) = text.split_once("$0").unwrap();
    let mut before = before.to_owned();
    for key in keys.chars() {
        let line = before.rsplit('\n').next().unwrap();
        let margin = " ".repeat(line.len() - line.trim_start().len());
        before.push(key);
        if key == '\n' {
            before.push_str(&margin);
        }
        if INDENTING_KEYS.contains(&key) {
            let fixture = Fixture::new(&format!("{before}$0{after}"));
            let edits = fixture.ask(|it, file, at| indent_after_key(it, file, at, key, 2));
            for edit in edits.iter().rev() {
                before.replace_range(std::ops::Range::<usize>::from(edit.range), &edit.text);
            }
        }
    }
    before + after
}

#[track_caller]
fn comes_out_as_written(program: &str) {
    let keys: Vec<_> = program.split('\n').map(str::trim_start).collect();
    assert_eq!(typed_into("$0", &keys.join("\n")), program);
}

#[test]
fn a_blank_line_ends_a_finished_definition() {
    comes_out_as_written("let f x =\n  x + 1\n\nf 1\nf 2\n");
    comes_out_as_written("data Light =\n  | Red\n  | Green\n\nRed\n");
    comes_out_as_written("let f x =\n  let y = x in\n\n  y\n\nf 1");
}

#[test]
fn a_signature_goes_on_deeper_than_its_body() {
    comes_out_as_written("let f\n    (x: {n: Int | n >= 0})\n    : Int =\n  x");
}

#[test]
fn cases_line_up_with_their_match() {
    comes_out_as_written(
        "let f xs =
  match xs with
  | [] => 0
  | x :: rest if x > 0 =>
    match rest with
    | [] =>
      if x > 1 then
        1
      else
        2
    | _ => 3
    end
  | _ =>
    print 1;
    4
  end

f []",
    );
    comes_out_as_written("let f x = match x with\n  | _ => 0\n  end");
    comes_out_as_written("match 1 with\n| _ =>\n  0\nend\n");
}

#[test]
fn else_and_in_line_up_with_their_keywords() {
    comes_out_as_written(
        "let f x =
  let sign =
    if x < 0 then
      -1
    else if x == 0 then 0
    else
      1
  in
  sign",
    );
    comes_out_as_written("let f x = if x then 1\n  else 2");
}

#[test]
fn brackets_indent_their_contents() {
    comes_out_as_written("let xs = [\n  fn x => x,\n  fn y =>\n    y,\n]\n");
    comes_out_as_written("let f xs =\n  g (fn x =>\n    match x with\n    | _ => 0\n    end)\n\nf");
}

#[test]
fn what_only_starts_like_a_keyword_stays_in_its_place() {
    for body in ["ending", "ending 1", "inner 1", "a\n    |> b", "a\n    || b", "a.end\n    + 1"] {
        comes_out_as_written(&format!("let f x =\n  match x with\n  | _ =>\n    {body}\n  end"));
    }
}

#[test]
fn comments_and_strings_open_nothing() {
    comes_out_as_written("let f x = // if (\n  // match x with\n  \"then (\"\n\nf 1");
    assert_eq!(
        typed_into("let f =\n  /* a\n     b$0 */", "\nend "),
        "let f =\n  /* a\n     b\n     end  */"
    );
}

#[test]
fn the_authors_own_indentation_is_followed() {
    let text = "let f x =\n  match x with\n      | 0 =>\n          1$0";
    assert!(typed_into(text, "\n| _ => 2").ends_with("\n          1\n      | _ => 2"));
    assert_eq!(typed_into("let f x =$0", "\n    x + 1"), "let f x =\n      x + 1");
}

#[test]
fn enter_within_text_keeps_its_meaning() {
    assert_eq!(typed_into("let a = 1\n$0let b = 2", "\n"), "let a = 1\n\nlet b = 2");
    assert_eq!(typed_into("max 1 $0two", "\n"), "max 1 \n  two");
    assert_eq!(typed_into("g (fn x =>$0)", "\nx"), "g (fn x =>\n  x)");
}

#[test]
fn any_line_end_will_do() {
    for end in ["\n", "\r\n", "\r"] {
        let fixture = Fixture::new(&["let é =", "  1", "", "  $0"].join(end));
        let edits = fixture.ask(|it, file, at| indent_after_key(it, file, at, '\n', 2));
        let [edit] = edits.as_slice() else { panic!("{edits:?}") };
        assert_eq!((edit.range.end(), edit.range.len()), (fixture.offset, TextSize::new(2)));
        assert_eq!(edit.text, "");
    }
}

#[test]
fn a_key_anywhere_changes_only_margins() {
    let text =
        "\u{feff}let é = (match λx. x with\r\n\t| \"a\n  ) end /* \n in\n*/ else ]\r\n\r  | ";
    let fixture = Fixture::new(text);
    for (offset, _) in text.char_indices() {
        for key in INDENTING_KEYS {
            let offset = TextSize::new(offset as u32);
            for edit in indent_after_key(&fixture.analysis, fixture.file, offset, key, 2) {
                assert_eq!(
                    format!("{}{}", &text[edit.range], edit.text).trim_matches([' ', '\t']),
                    ""
                );
            }
        }
    }
}
