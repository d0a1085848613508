//! The tokens of rules, of programs that are run by them, and of written work.

use pest::iterators::Pair;

pub(super) use self::grammar::{Grammar, Rule as Part};
use crate::rules::term::Sort;
use crate::source::limits::MAX_NESTING;
use crate::source::{Name, Result, Span, hints, syntax};

mod grammar {
    #[derive(pest_derive::Parser)]
    #[grammar = "source/spaces.pest"]
    #[grammar = "source/tokens.pest"]
    #[grammar = "source/arrows.pest"]
    #[grammar = "source/comments.pest"]
    #[grammar = "rules/grammar.pest"]
    pub struct Grammar;
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Kind {
    Word,
    Integer,
    Sign,
    BigArrow,
    /// Any other arrow.
    Arrow,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Token<'t> {
    pub kind: Kind,
    /// A sign that has several spellings is given in the first.
    pub text: &'t str,
    pub span: Span,
}

impl<'t> Token<'t> {
    fn of(pair: &Pair<'t, Part>) -> Option<Token<'t>> {
        let (kind, text) = match (pair.as_rule(), pair.as_str()) {
            (Part::identifier, word) => (Kind::Word, word),
            (Part::integer, digits) => (Kind::Integer, digits),
            (Part::big_arrow, arrow) => (Kind::BigArrow, arrow),
            (Part::any_arrow, arrow) => (Kind::Arrow, arrow),
            (Part::equivalent, _) => (Kind::Sign, "⟺"),
            (Part::sign, "←" | "≔") => (Kind::Sign, ":="),
            (Part::sign, "−") => (Kind::Sign, "-"),
            (Part::sign, "〈" | "\u{2329}" | "‹") => (Kind::Sign, "⟨"),
            (Part::sign, "〉" | "\u{232A}" | "›") => (Kind::Sign, "⟩"),
            (Part::sign, sign) => (Kind::Sign, sign),
            _ => return None,
        };
        Some(Token { kind, text, span: syntax::span_of(pair) })
    }

    pub fn is_arrow(&self) -> bool {
        matches!(self.kind, Kind::Arrow | Kind::BigArrow)
    }

    /// How it changes the number of brackets that are open.
    pub fn opens(&self) -> i32 {
        i32::from(matches!(self.text, "(" | "[" | "{" | "⟨"))
            - i32::from(matches!(self.text, ")" | "]" | "}" | "⟩"))
    }

    /// `sigma₁′` and `σ1'` are one name.
    pub fn plain_name(&self) -> Name {
        let plain = |c: char| match c {
            '₀'..='₉' => char::from(b'0' + (c as u32 - '₀' as u32) as u8).to_string(),
            '′' | '’' => "'".to_owned(),
            '″' => "''".to_owned(),
            _ => c.to_string(),
        };
        let name: String = self.text.chars().map(plain).collect();
        let is_suffix = |rest: &&str| rest.chars().all(|c| c.is_ascii_digit() || matches!(c, '\'' | '_'));
        syntax::normalized(
            &name.strip_prefix("sigma").filter(is_suffix).map_or(name.clone(), |rest| format!("σ{rest}")),
        )
    }

    /// What it stands for in a rule, if it is a placeholder.
    pub fn sort(&self) -> Option<Sort> {
        Some(
            match self.plain_name().trim_end_matches(|c: char| c.is_ascii_digit() || matches!(c, '\'' | '_'))
            {
                "s" | "S" | "c" => Sort::Statement,
                "e" | "a" | "b" => Sort::Expression,
                "x" | "y" | "z" | "i" => Sort::Variable,
                "v" => Sort::Value,
                "n" | "m" | "k" => Sort::Integer,
                "⊕" | "op" => Sort::Operator,
                "σ" => Sort::State,
                _ => return None,
            },
        )
    }
}

/// Those directly inside a part of a file.
pub(super) fn inside<'t>(pair: Pair<'t, Part>) -> Vec<Token<'t>> {
    pair.into_inner().filter_map(|pair| Token::of(&pair)).collect()
}

pub(super) fn refuse_an_open_comment(pair: &Pair<'_, Part>) -> Result<()> {
    let closer =
        [("/*", "*/"), ("(*", "*)"), ("{-", "-}")].into_iter().find(|it| pair.as_str().starts_with(it.0));
    match closer.filter(|_| pair.as_rule() == Part::unclosed_comment) {
        Some((_, closer)) => Err(hints::unclosed_comment(pair.as_span().start(), closer)),
        None => Ok(()),
    }
}

pub(crate) fn of_text(text: &str) -> Result<Vec<Token<'_>>> {
    let pairs = syntax::run_grammar::<Grammar, _>(Part::text, text, MAX_NESTING)?;
    pairs.clone().try_for_each(|pair| refuse_an_open_comment(&pair))?;
    Ok(pairs.filter_map(|pair| Token::of(&pair)).collect())
}

/// The place of a run of tokens.
pub(crate) fn span_of(tokens: &[Token<'_>]) -> Span {
    tokens.first().zip(tokens.last()).map_or(Span::NONE, |(first, last)| first.span.to(last.span))
}

/// The positions of the tokens that are in no bracket, and are no bracket.
pub(crate) fn outermost(tokens: &[Token<'_>]) -> Vec<usize> {
    let mut depth = 0;
    let is_outside = |(_, token): &(usize, &Token<'_>)| {
        depth += token.opens();
        depth == 0 && token.opens() == 0
    };
    tokens.iter().enumerate().filter(is_outside).map(|(at, _)| at).collect()
}
