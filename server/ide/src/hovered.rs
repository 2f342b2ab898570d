//! What the pointer is on.

use seam_analysis::{Analysis, CastInfo, FileId, Inspection, Location};
use seam_syntax::ast::{self, AstNode};
use seam_syntax::{SyntaxKind, TextRange, TextSize};

use crate::lookup::{text_at, token_at};

/// A longer expression is not quoted.
const QUOTED_BYTES: usize = 60;

pub(crate) struct Hovered {
    pub(crate) found: Inspection,
    /// The casts on it, or else those on the smallest short expression around it.
    pub(crate) casts: Vec<CastInfo>,
}

impl Hovered {
    pub(crate) fn at(analysis: &Analysis, file: FileId, offset: TextSize) -> Option<Hovered> {
        let found = analysis.inspect(file, subject(analysis, file, offset)?)?;
        let sites = analysis.cast_sites(file, found.range).into_iter();
        let around = sites.filter(|site| site.contains_range(found.range));
        let site = around.min_by_key(|site| site.len()).filter(|&range| {
            range == found.range || is_short(text_at(analysis, Location { file, range }))
        });
        // Only a hover that tells of a cast waits for the item's proofs.
        let mut casts = site.map_or_else(Vec::new, |site| analysis.casts(file, Some(site)));
        casts.retain(|cast| Some(cast.range) == site);
        Some(Hovered { found, casts })
    }

    /// The site of its casts, if one of them is to or from an unknown type.
    pub(crate) fn gradual_site(&self) -> Option<TextRange> {
        let cast = self.casts.iter().find(|it| it.from.has_unknown() || it.to.has_unknown())?;
        Some(cast.range)
    }
}

/// A parenthesis stands for what it holds, and the gap in `f x` for the call.
fn subject(analysis: &Analysis, file: FileId, offset: TextSize) -> Option<TextRange> {
    let (token, start) = token_at(analysis, file, offset)?;
    let is_gap = token.kind() == SyntaxKind::Whitespace && !token.text().contains(['\n', '\r']);
    if token.kind().is_trivia() && !is_gap {
        return None;
    }
    let mut range = token.text_range();
    let mut parens = token.parent().and_then(ast::ParenExpr::cast);
    while let Some(inner) = parens.and_then(|parens| parens.inner()) {
        range = inner.range();
        parens = ast::ParenExpr::cast(inner.syntax().clone());
    }
    Some(range + start)
}

pub(crate) fn is_short(text: &str) -> bool {
    text.len() <= QUOTED_BYTES && !text.contains(['\n', '\r'])
}
