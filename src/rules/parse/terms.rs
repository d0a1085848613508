//! Reads terms by L_While's own parser, which is given the constructs and told what the names stand for.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::layout::{Token, plain_name, refuse_an_omission, span_of, stem, tokens_within};
use crate::lwhile::lints;
use crate::lwhile::parse::vocabulary::Vocabulary;
use crate::lwhile::parse::{self, Reading};
use crate::lwhile::state::Start;
use crate::lwhile::words;
use crate::rules::Construct;
use crate::rules::l_while::Conversion;
use crate::rules::term::{Placeholder, Sort, Term};
use crate::source::render::shortened;
use crate::source::{Error, MOST_WARNINGS, Name, Result, Span, Warning, syntax};

const PLACEHOLDERS: &str = "write `s` for a statement, `e` or `b` for an expression, `x` for a variable, `v` for a value, \
    `n` for an integer and `σ` for a state, each with any digits or primes after it";

/// What the names of a text stand for.
pub(crate) enum NamesAre {
    Placeholders,
    /// Variables, apart from these abbreviations. `x = 1` is both a statement and an expression.
    Variables(FxHashMap<Name, Vec<Term>>),
}

/// How far a body or a branch without braces reaches. Some courses let it take in all that follows.
#[derive(Clone, Copy, Default)]
pub(crate) enum BareBodies {
    #[default]
    AreOneStatement,
    OfLoopsRunOn,
    RunOn,
}

/// Other ways of writing a truth value, in rules and in written work.
pub(crate) const TRUTHS: [(&str, bool); 8] = [
    ("tt", true),
    ("ff", false),
    ("True", true),
    ("False", false),
    ("TRUE", true),
    ("FALSE", false),
    ("⊤", true),
    ("⊥", false),
];

pub(crate) struct TermReader<'r> {
    /// What the spans of the tokens are in.
    pub text: &'r str,
    pub constructs: &'r [Construct],
    pub names: NamesAre,
    pub bare_bodies: BareBodies,
    warnings: RefCell<Vec<Warning>>,
}

/// What a name stands for in a rule, if it is a placeholder.
pub(crate) fn sort_of_a_placeholder(name: &str) -> Option<Sort> {
    Some(match stem(name) {
        "s" | "S" | "c" => Sort::Statement,
        "e" | "a" | "b" => Sort::Expression,
        "x" | "y" | "z" | "i" => Sort::Variable,
        "v" => Sort::Value,
        "n" | "m" | "k" => Sort::Integer,
        "⊕" | "op" => Sort::Operator,
        "σ" | "sigma" => Sort::State,
        _ => return None,
    })
}

pub(super) fn placeholder(name: &str, span: Span) -> Result<Term> {
    match sort_of_a_placeholder(name) {
        None if let Some((_, truth)) = TRUTHS.iter().find(|it| it.0 == name) => Ok(Term::Bool(*truth)),
        Some(sort) => {
            Ok(Term::Placeholder(Rc::new(Placeholder { name: plain_name(name), sort, slot: 0, span })))
        }
        None => Err(Error::syntax(span, format!("`{}` is no placeholder", shortened(name, 40)))
            .help(PLACEHOLDERS)
            .help(
                "if it is a word of a new statement, declare that first, as in `construct repeat s until b`",
            )),
    }
}

impl<'r> TermReader<'r> {
    pub fn new(text: &'r str, constructs: &'r [Construct], names: NamesAre) -> TermReader<'r> {
        TermReader {
            text,
            constructs,
            names,
            bare_bodies: BareBodies::default(),
            warnings: RefCell::default(),
        }
    }

    pub fn of_variables(text: &'r str, constructs: &'r [Construct]) -> TermReader<'r> {
        TermReader::new(text, constructs, NamesAre::Variables(FxHashMap::default()))
    }

    /// A slip that is copied from line to line is told once.
    pub(super) fn warn(&self, warning: Warning) {
        let mut kept = self.warnings.borrow_mut();
        if kept.len() < MOST_WARNINGS
            && kept.iter().all(|it| it.diagnostic.message != warning.diagnostic.message)
        {
            kept.push(warning);
        }
    }

    /// They include those that `run` would give.
    pub fn take_warnings(&self) -> Vec<Warning> {
        self.warnings.take()
    }

    /// The placeholder or the abbreviation of this sort that has this name.
    pub fn named(&self, name: &str, span: Span, sort: Sort) -> Option<Term> {
        match &self.names {
            NamesAre::Placeholders => sort_of_a_placeholder(name)
                .and_then(|_| placeholder(name, span).ok())
                .filter(|it| it.is_a(sort)),
            NamesAre::Variables(known) if known.is_empty() => None,
            NamesAre::Variables(known) => {
                known.get(&plain_name(name))?.iter().find(|it| it.is_a(sort)).cloned()
            }
        }
    }

    /// What a name stands for in a place of this sort.
    pub fn meaning(&self, name: &str, span: Span, sort: Sort) -> Result<Term> {
        if name.ends_with([')', ']']) {
            return match self.state_or_lookup(&tokens_within(self.text, span)?)? {
                Term::State(_) => Err(Error::syntax(span, "expected an expression, found a state")),
                term => Ok(term),
            };
        }
        match (&self.names, sort) {
            (NamesAre::Variables(_), _) => {
                let abbreviated = if sort == Sort::Variable { None } else { self.named(name, span, sort) };
                Ok(abbreviated.unwrap_or_else(|| Term::variable(syntax::normalized(name), span)))
            }
            (NamesAre::Placeholders, _) => match placeholder(name, span)? {
                term if term.is_a(sort) || sort == Sort::Expression && term.is_a(Sort::State) => Ok(term),
                _ if sort == Sort::Variable => {
                    Err(Error::syntax(span, format!("expected a variable, found `{name}`")))
                }
                _ => Err(Error::syntax(span, format!("expected an expression, found `{name}`"))),
            },
        }
    }

    pub fn statement(&self, tokens: &[Token<'_>]) -> Result<Term> {
        self.phrase(tokens, Sort::Statement)
    }

    pub fn expression(&self, tokens: &[Token<'_>]) -> Result<Term> {
        self.phrase(tokens, Sort::Expression)
    }

    fn phrase(&self, tokens: &[Token<'_>], sort: Sort) -> Result<Term> {
        refuse_an_omission(tokens)?;
        let what = if sort == Sort::Statement { "a statement" } else { "an expression" };
        match tokens {
            [] => return Err(Error::syntax(Span::NONE, format!("expected {what} here"))),
            [name] if name.is_word() && !self.is_a_keyword(name.text) => {
                return match sort {
                    Sort::Statement if let Some(named) = self.named(name.text, name.span, sort) => Ok(named),
                    Sort::Statement => {
                        Err(self.with_its_cause(crate::layout::expected(what, tokens, name.span), tokens))
                    }
                    _ => self.meaning(name.text, name.span, sort),
                };
            }
            // Most of a trace is the numbers in its states, and this saves a parse of each.
            [number]
                if sort == Sort::Expression
                    && let Ok(n) = number.text.parse::<i64>() =>
            {
                return Ok(Term::Int(n.into()));
            }
            _ => {}
        }
        let span = span_of(tokens);
        // The parser heeds indentation, so the first of several lines keeps its column.
        let (before, own) = (&self.text[..span.start as usize], &self.text[span.range()]);
        let margin = if own.contains('\n') { before.rsplit('\n').next().unwrap_or_default() } else { "" };
        let margin: String = margin.chars().map(|c| if c == '\t' { c } else { ' ' }).collect();
        let (offset, text) = (span.start - margin.len() as u32, margin + own);
        let reading =
            self.reading(&text, sort).map_err(|error| self.with_its_cause(error.moved_by(offset), tokens))?;
        let term =
            Conversion { reader: self, program: &reading.program, operators: &reading.operators, offset }
                .whole(sort)?;
        if sort == Sort::Statement && !term.is_ground() && matches!(self.names, NamesAre::Variables(_)) {
            return Err(Error::syntax(span, "a state cannot stand in a statement"));
        }
        for mut warning in
            reading.warnings.into_iter().chain(lints::find(&reading.program, &text, &Start::default()))
        {
            warning.diagnostic.move_by(offset);
            self.warn(warning);
        }
        Ok(term)
    }

    pub fn reading(&self, text: &str, sort: Sort) -> Result<Reading> {
        let sort_of = |name: &str| {
            [Sort::Statement, Sort::State, Sort::Operator]
                .into_iter()
                .find(|it| self.named(name, Span::NONE, *it).is_some())
        };
        let constructs = self.constructs.iter().map(|construct| &construct.wording).collect();
        parse::read(text, sort, Some(&Vocabulary { constructs, sort_of: &sort_of }))
    }

    /// Of L_While or of a construct, in any case.
    pub fn is_a_keyword(&self, word: &str) -> bool {
        let of_constructs = self.constructs.iter().flat_map(|it| it.wording.words()).map(|it| &**it);
        let mut all = words::all().map(|word| word as &str).chain(of_constructs);
        all.any(|own| own.eq_ignore_ascii_case(word))
    }

    /// In a rule, a word that means nothing explains a mistake at it or after it.
    fn with_its_cause(&self, error: Error, tokens: &[Token<'_>]) -> Error {
        let words = tokens.iter().filter(|it| it.is_word() && it.span.start <= error.span().start);
        let unknown =
            words.filter(|it| !self.is_a_keyword(it.text)).find_map(|it| placeholder(it.text, it.span).err());
        unknown.filter(|_| matches!(self.names, NamesAre::Placeholders)).unwrap_or(error)
    }
}
