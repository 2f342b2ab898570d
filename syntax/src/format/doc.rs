//! Text with places where it may break, and the choice of breaks.
//!
//! This is Oppen's printer: a flat list in which each group knows its width, printed in one pass.
//! The `pretty` crate lacks three things that the style needs: comments that take up no room,
//! groups that are judged by their first line, and a bound on indentation.

/// Indentation stops here, so that deep nesting does not make the output quadratic.
const MAX_INDENT: usize = 60;

pub(super) const INDENT: usize = 2;

#[derive(Clone, Copy)]
pub(super) enum Op<'t> {
    Text(&'t str),
    /// Text that keeps even its own line ends.
    Verbatim(&'t str),
    /// Text that would start a new item if it stood in the first column.
    OffMargin(&'t str),
    /// A comment at the end of a line, after so many spaces. It counts for no width.
    Aside(&'t str, u16),
    /// Text that appears only if its group is broken.
    IfBroken(&'static str),
    Space,
    /// A space, or a line end if its group is broken.
    Line,
    /// Nothing, or a line end if its group is broken.
    SoftLine,
    /// A line end, which breaks all groups around it.
    HardLine,
    BlankLine,
    Open(Group),
    /// Indents further, if the group is broken.
    Indent(usize),
    /// Indents to the current column.
    Align,
    /// Ends an `Open`, an `Indent` or an `Align`.
    Close,
}

/// A stretch whose own lines all break, unless it fits on one line.
#[derive(Clone, Copy)]
pub(super) struct Group(usize);

struct Extent {
    start: usize,
    /// The first chance to break after the group.
    end: usize,
    forced_before: usize,
    /// Known once the group is measured.
    is_forced: Option<bool>,
}

#[derive(Default)]
pub(super) struct Doc<'t> {
    ops: Vec<Op<'t>>,
    groups: Vec<Extent>,
    /// The groups that are measured up to the next chance to break.
    unfinished: Vec<Group>,
    /// The width of everything so far, on one line.
    width: usize,
    ends_in_space: bool,
    /// How many breaks have been forced so far.
    forced: usize,
}

impl<'t> Doc<'t> {
    pub(super) fn push(&mut self, op: Op<'t>) {
        match op {
            Op::Text(text) | Op::Verbatim(text) | Op::OffMargin(text) => {
                self.width += text.chars().count();
                self.ends_in_space = false;
            }
            Op::Space => self.count_space(),
            Op::Line => {
                self.finish_groups(0);
                self.count_space();
            }
            Op::SoftLine => self.finish_groups(0),
            Op::IfBroken(text) => self.finish_groups(text.len()),
            Op::HardLine | Op::BlankLine | Op::Aside(..) => self.force_break(),
            Op::Open(_) | Op::Indent(_) | Op::Align | Op::Close => {}
        }
        self.ops.push(op);
    }

    pub(super) fn width(&self) -> usize {
        self.width
    }

    /// Breaks all groups that are open.
    pub(super) fn force_break(&mut self) {
        self.finish_groups(0);
        self.forced += 1;
    }

    pub(super) fn open(&mut self) -> Group {
        let group = Group(self.groups.len());
        self.groups.push(Extent {
            start: self.width,
            end: usize::MAX,
            forced_before: self.forced,
            is_forced: None,
        });
        self.push(Op::Open(group));
        group
    }

    /// Lets `group` stay unbroken if it fits this far. The groups inside it may still break.
    pub(super) fn measure(&mut self, group: Group) {
        let extent = &mut self.groups[group.0];
        if extent.is_forced.is_none() {
            extent.is_forced = Some(self.forced > extent.forced_before);
            self.unfinished.push(group);
        }
    }

    pub(super) fn close(&mut self, group: Group) {
        self.measure(group);
        self.push(Op::Close);
    }

    fn count_space(&mut self) {
        self.width += usize::from(!self.ends_in_space);
        self.ends_in_space = true;
    }

    fn finish_groups(&mut self, extra: usize) {
        for group in self.unfinished.drain(..) {
            self.groups[group.0].end = self.width + extra;
        }
    }

    pub(super) fn print(mut self, line_end: &str, width: usize) -> String {
        self.finish_groups(0);
        let mut page = Page { line_end, text: String::new(), column: 0, spaces: 0, line_ends: 0 };
        let mut outer = Vec::new();
        let mut indent = 0;
        let mut is_broken = true;
        for op in self.ops {
            if matches!(op, Op::Open(_) | Op::Indent(_) | Op::Align) {
                outer.push((indent, is_broken));
            }
            match op {
                Op::Text(text) => page.write(text, indent),
                Op::Verbatim(text) => page.write_verbatim(text, indent),
                Op::OffMargin(text) => page.write(text, if indent == 0 { INDENT } else { indent }),
                Op::Aside(text, spaces) => {
                    page.spaces = spaces.into();
                    page.write(text, indent);
                }
                Op::IfBroken(text) if is_broken => page.write(text, indent),
                Op::Line | Op::SoftLine if is_broken => page.line_ends = page.line_ends.max(1),
                Op::HardLine => page.line_ends = page.line_ends.max(1),
                Op::BlankLine => page.line_ends = 2,
                Op::Space | Op::Line => page.spaces = 1,
                Op::Open(group) => {
                    let Extent { start, end, is_forced, .. } = self.groups[group.0];
                    let is_too_wide = page.next_column(indent) + (end - start) > width;
                    is_broken = is_forced == Some(true) || is_too_wide;
                }
                Op::Indent(by) if is_broken => indent = (indent + by).min(MAX_INDENT),
                Op::Align => indent = page.next_column(indent).min(MAX_INDENT),
                Op::Close => (indent, is_broken) = outer.pop().expect("something is open"),
                Op::IfBroken(_) | Op::SoftLine | Op::Indent(_) => {}
            }
        }
        page.text
    }
}

/// The output. Whitespace waits for the next text, so no line ends in a space.
struct Page<'e> {
    line_end: &'e str,
    text: String,
    column: usize,
    spaces: usize,
    line_ends: usize,
}

impl Page<'_> {
    fn next_column(&self, indent: usize) -> usize {
        if self.line_ends > 0 { indent } else { self.column + self.spaces }
    }

    fn write(&mut self, text: &str, indent: usize) {
        if text.contains(['\n', '\r']) {
            let text = text.replace("\r\n", "\n").replace(['\n', '\r'], self.line_end);
            self.write_verbatim(&text, indent);
        } else {
            self.write_verbatim(text, indent);
        }
    }

    fn write_verbatim(&mut self, text: &str, indent: usize) {
        if self.text.is_empty() {
            self.spaces = 0;
        } else if self.line_ends > 0 {
            self.text.extend(std::iter::repeat_n(self.line_end, self.line_ends));
            self.column = 0;
            self.spaces = indent;
        }
        self.text.extend(std::iter::repeat_n(' ', self.spaces));
        self.text.push_str(text);
        self.column = match text.rfind(['\n', '\r']) {
            Some(line_end) => text[line_end + 1..].chars().count(),
            None => self.column + self.spaces + text.chars().count(),
        };
        self.spaces = 0;
        self.line_ends = 0;
    }
}
