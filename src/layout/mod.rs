//! How written work is laid out. It knows neither language, but for the words that it is told begin a term.
//!
//! The text is made `plain`, cut into `tokens`, and those into `lines`. `abbreviations` and titles are taken out, and what
//! is left is read as the lines of a trace, or as an `outline`. A language then reads its terms, and `names` are what remains.

mod abbreviations;
mod lines;
pub(crate) mod names;
mod outline;
mod plain;
mod tokens;

use rustc_hash::FxHashSet;

pub(crate) use self::abbreviations::Abbreviation;
use self::lines::Line;
pub(crate) use self::outline::OutlineItem;
pub(crate) use self::plain::plain;
pub(crate) use self::tokens::*;
use crate::source::{Error, Result, Span};

/// One piece of written work.
pub(crate) struct Manuscript<'t> {
    /// With spaces for the numbers of its lines and for what is drawn, so that a term can be read across lines.
    pub text: String,
    pub abbreviations: Vec<Abbreviation<'t>>,
    /// The words that are assigned, or that a state has.
    pub variables: FxHashSet<&'t str>,
    titles: Vec<Line<'t>>,
    lines: Vec<Line<'t>>,
}

/// The start of a trace, or an arrow and what it leads to.
#[derive(Clone)]
pub(crate) struct TraceLine<'t> {
    pub arrow: Option<Token<'t>>,
    pub tokens: Vec<Token<'t>>,
}

fn without_a_stop<'a, 't>(tokens: &'a [Token<'t>]) -> &'a [Token<'t>] {
    match tokens {
        [rest @ .., last] if matches!(last.text, "." | ",") => rest,
        _ => tokens,
    }
}

/// `…` stands for what `trace` or `derive` has left out.
pub(crate) fn refuse_an_omission(tokens: &[Token<'_>]) -> Result<()> {
    let Some(dots) = tokens.iter().find(|it| it.text == "…") else { return Ok(()) };
    Err(Error::syntax(dots.span, "a part that is left out with `…` cannot be checked")
        .help("`--full` prints everything"))
}

impl<'t> Manuscript<'t> {
    /// The text is `plain`.
    pub fn read(text: &'t str, begins_a_term: &dyn Fn(&str) -> bool) -> Result<Manuscript<'t>> {
        let mut work = Manuscript::of_lines(text)?;
        (work.abbreviations, work.variables) = abbreviations::take_out(&mut work.lines)?;
        let is_known = |word: &str| {
            begins_a_term(word)
                || work.abbreviations.iter().any(|it| plain_name(it.name.text) == plain_name(word))
        };
        let is_a_title = |pair: &&[Line<'_>]| {
            let has_premises = has_an_arrow(&pair[0].tokens) && pair[1].indent > pair[0].indent;
            !pair[1].tokens[0].is_arrow() && !has_premises && is_a_title(&pair[0].tokens, &is_known)
        };
        let titles = work.lines.windows(2).take_while(is_a_title).count();
        work.titles = work.lines.drain(..titles).collect();
        Ok(work)
    }

    /// With no titles and no abbreviations.
    pub fn of_lines(text: &'t str) -> Result<Manuscript<'t>> {
        let all = tokens(text)?;
        let (lines, mut blanked) = (lines::of(text, &all), text.to_owned());
        let mut kept = lines.iter().flat_map(|line| &line.tokens).peekable();
        for token in &all {
            if kept.next_if(|it| it.span == token.span).is_none() {
                blanked.replace_range(token.span.range(), &" ".repeat(token.span.range().len()));
            }
        }
        Ok(Manuscript {
            text: blanked,
            abbreviations: Vec::new(),
            variables: FxHashSet::default(),
            titles: Vec::new(),
            lines,
        })
    }

    /// What no verdict covers: abbreviations that are not used, or that may be meant as a variable's value, as `x = 3` may;
    /// titles that look like work; and what follows a `✗`.
    pub fn passed_over(&self) -> Vec<String> {
        let is_like_a_fact = |it: &&Abbreviation<'_>| {
            !it.name.is_capitalised()
                && it.meaning.iter().all(|it| it.kind == TokenKind::Literal || it.text == "-")
        };
        let unused = abbreviations::unused(&self.abbreviations, &self.lines).into_iter();
        let unused = unused.chain(self.abbreviations.iter().filter(is_like_a_fact));
        let unused = unused.map(|it| it.name.span.to(span_of(&it.meaning).or(it.name.span)));
        let titles =
            self.titles.iter().filter(|it| it.tokens.iter().any(|it| it.is_arrow() || it.text == "⟨"));
        let remarks = self.lines.iter().filter_map(|Line { tokens, .. }| {
            Some(&tokens[tokens.iter().position(|it| it.text == "✗")? + 1..])
                .filter(|remark| !remark.is_empty())
        });
        let places = unused.chain(titles.map(|it| span_of(&it.tokens))).chain(remarks.map(span_of));
        places
            .map(|place| self.text[place.range()].split_whitespace().collect::<Vec<_>>().join(" "))
            .collect()
    }

    pub fn all_tokens(&self) -> impl Iterator<Item = &Token<'t>> {
        self.lines
            .iter()
            .flat_map(|line| &line.tokens)
            .chain(self.abbreviations.iter().flat_map(|it| &it.meaning))
    }

    pub fn text_of(&self, tokens: &[Token<'_>]) -> &str {
        self.text.get(span_of(tokens).range()).unwrap_or_default()
    }

    /// A line without an arrow continues the one before. The first is the start, and may be empty.
    pub fn trace(&self) -> Vec<TraceLine<'t>> {
        let (mut trace, mut depth) = (vec![TraceLine { arrow: None, tokens: Vec::new() }], 0);
        for Line { tokens, .. } in &self.lines {
            let (first, last) = (tokens[0], trace.len() - 1);
            let follows_a_pattern = trace[last].tokens.last().is_some_and(|it| it.text == ")");
            // A state or a `case` may be broken before one of its own arrows.
            let is_inner =
                depth > 0 && (first.text == "↦" || matches!(first.text, "=>" | "⇒") && follows_a_pattern);
            if first.is_arrow() && !is_inner {
                trace.push(TraceLine { arrow: Some(first), tokens: tokens[1..].to_vec() });
                depth = open_brackets(tokens);
            } else {
                trace[last].tokens.extend(tokens);
                depth += open_brackets(tokens);
            }
        }
        trace
    }

    /// Each line by itself, with or without an arrow.
    pub fn single_lines(&self) -> impl Iterator<Item = TraceLine<'t>> {
        self.lines.iter().map(|Line { tokens, .. }| {
            let arrow = Some(tokens[0]).filter(Token::is_arrow);
            TraceLine { arrow, tokens: tokens[usize::from(arrow.is_some())..].to_vec() }
        })
    }
}

impl<'t> TraceLine<'t> {
    pub fn span(&self) -> Span {
        span_of(&self.tokens).or(self.arrow.map_or(Span::new(0, 0), |it| it.span))
    }

    /// Whether it may stand for no step at all.
    pub fn has_star(&self) -> bool {
        self.arrow
            .is_some_and(|it| it.text.contains(['*', '∗', '⋆', '↠', '+', '⁺']) || it.text.ends_with(">>"))
    }

    /// For a language whose terms have no arrows, but for those that are its words.
    pub fn parted_at_arrows(&self, is_a_word: impl Fn(&str) -> bool) -> Vec<TraceLine<'t>> {
        let (mut lines, mut arrow, mut start) = (Vec::new(), self.arrow, 0);
        for (at, token) in outermost(&self.tokens).filter(|(_, it)| it.is_arrow() && !is_a_word(it.text)) {
            lines.push(TraceLine { arrow, tokens: self.tokens[start..at].to_vec() });
            (arrow, start) = (Some(*token), at + 1);
        }
        lines.push(TraceLine { arrow, tokens: self.tokens[start..].to_vec() });
        lines
    }

    /// Refuses what no language can read in it.
    pub fn check(&self) -> Result<()> {
        let counts = ['^', '⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹', 'ⁿ'];
        match self.tokens.first().filter(|first| first.text.starts_with(counts)) {
            Some(count) => Err(Error::syntax(count.span, "an arrow cannot say how many steps it takes")
                .help("write `→` for one step or several, or `→*`")),
            None => refuse_an_omission(&self.tokens),
        }
    }
}

/// A heading, a number, or prose.
fn is_a_title(tokens: &[Token<'_>], is_known: &dyn Fn(&str) -> bool) -> bool {
    let is_of_work = |it: &Token<'_>| {
        it.is_arrow() || matches!(it.text, ":=" | "=" | "{" | "⟨" | "[" | ";" | "∅" | "\\" | "λ" | "/\\")
    };
    let Some(at) = tokens.iter().position(Token::is_word) else {
        let is_of_a_number =
            |it: &Token<'_>| it.kind == TokenKind::Literal || matches!(it.text, "." | "(" | ")" | ":");
        return tokens.iter().all(is_of_a_number) && open_brackets(tokens) <= 0;
    };
    let (before, [first, rest @ ..]) = tokens.split_at(at) else { return false };
    if is_known(first.text) || before.iter().any(is_of_work) {
        return false;
    }
    let is_headed =
        first.is_capitalised() && rest.iter().take_while(|it| !is_of_work(it)).any(|it| it.text == ":");
    let is_prose =
        rest.first().is_some_and(|it| it.kind == TokenKind::Literal || it.is_word() && !is_known(it.text))
            && !rest.iter().any(|it| matches!(it.text, ":=" | "=" | "," | "⇓"));
    is_headed || is_prose || !rest.iter().any(is_of_work)
}
