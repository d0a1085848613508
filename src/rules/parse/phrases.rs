//! Nests tokens into statements: those of L_While's first grammar, and the constructs that a file declares.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::no_rules_for;
use super::tokens::{Kind, Token};
use crate::rules::term::{Form, Placeholder, Sort, Term};
use crate::rules::{Construct, Piece};
use crate::source::limits::{MAX_NESTING, Nesting, deep};
use crate::source::render::shortened;
use crate::source::{Error, ErrorKind, Name, Result, Span, syntax};

pub(super) const RESERVED: [&str; 10] =
    ["skip", "if", "then", "else", "while", "do", "for", "true", "false", "not"];
const PLACEHOLDERS: &str = "write `s` for a statement, `e` or `b` for an expression, `x` for a variable, `v` for a value, \
    `n` for an integer and `σ` for a state, each with any digits or primes after it";

/// What the names of a text stand for.
#[derive(Clone, Copy)]
pub(crate) enum Names<'n> {
    Placeholders,
    /// Variables, apart from these abbreviations of statements and states.
    Variables(&'n FxHashMap<Name, Term>),
}

/// What a text is read with.
#[derive(Clone, Copy)]
pub(crate) struct Syntax<'s> {
    pub constructs: &'s [Construct],
    pub names: Names<'s>,
}

pub(super) struct Parser<'p> {
    pub syntax: Syntax<'p>,
    pub tokens: &'p [Token<'p>],
    pub at: usize,
    /// Where to point when there are no tokens.
    pub place: Span,
    pub nesting: Nesting,
    /// Constructs can begin alike, so the statement that was read from each place is kept.
    read: FxHashMap<usize, Result<(Term, usize)>>,
}

impl Construct {
    pub fn is_infix(&self) -> bool {
        self.pieces[0].0 == Piece::Place(Sort::Statement)
    }

    /// The word up to which the statement's place at `at` holds a sequence, if it holds one.
    pub fn closer_of(&self, at: usize) -> Option<&str> {
        match self.pieces.get(at + 1) {
            Some((Piece::Word(word), _)) if at > 0 && &**word != ";" => Some(word),
            _ => None,
        }
    }
}

impl<'p> Parser<'p> {
    pub fn new(syntax: Syntax<'p>, tokens: &'p [Token<'p>], place: Span) -> Parser<'p> {
        Parser {
            syntax,
            tokens,
            at: 0,
            place,
            nesting: Nesting::up_to(MAX_NESTING),
            read: FxHashMap::default(),
        }
    }

    /// The text of the token that is so many ahead. It is empty at the end.
    pub fn ahead(&self, offset: usize) -> &'p str {
        self.tokens.get(self.at + offset).map_or("", |token| token.text)
    }

    pub fn take(&mut self, text: &str) -> bool {
        (self.ahead(0) == text).then(|| self.at += 1).is_some()
    }

    pub fn expected(&self, what: &str) -> Error {
        let Some(token) = self.tokens.get(self.at) else {
            let end =
                self.tokens.last().map_or(self.place, |last| Span { start: last.span.end, ..last.span });
            return Error::syntax(end, format!("expected {what} here"));
        };
        Error::syntax(token.span, format!("expected {what}, found `{}`", shortened(token.text, 40)))
    }

    pub fn expect(&mut self, text: &str) -> Result<()> {
        if self.take(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    /// A term of the tokens from `start` up to here.
    pub fn node(&self, form: Form, parts: impl Into<Box<[Term]>>, start: usize) -> Term {
        Term::node(form, parts, super::tokens::span_of(&self.tokens[start..self.at]))
    }

    pub fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let entered = self.nesting.enter(self.tokens.get(self.at).map_or(self.place, |token| token.span));
        let result = entered.and_then(|()| deep(|| read(self)));
        self.nesting.leave();
        result
    }

    /// What the word that is so many ahead stands for, if it is a name.
    pub fn name(&self, offset: usize) -> Option<Result<Term>> {
        let token = self
            .tokens
            .get(self.at + offset)
            .filter(|it| it.kind == Kind::Word && !RESERVED.contains(&it.text))?;
        Some(match self.syntax.names {
            Names::Variables(_) => Ok(Term::variable(syntax::normalized(token.text), token.span)),
            Names::Placeholders => match token.sort() {
                Some(sort) => Ok(Term::Placeholder(Rc::new(Placeholder { name: token.plain_name(), sort, slot: 0, span: token.span }))),
                None if matches!(token.text, "print" | "read") => Err(no_rules_for(token.text, token.span)),
                None => Err(Error::syntax(token.span, format!("`{}` is no placeholder", shortened(token.text, 40)))
                    .help(PLACEHOLDERS)
                    .help("if it is a word of a new statement, declare that first, as in `construct repeat s until b`")),
            },
        })
    }

    /// The placeholder or the abbreviation that comes next, if it is of this sort.
    pub fn named(&self, sort: Sort) -> Option<Term> {
        let term = match self.syntax.names {
            Names::Variables(known) if known.is_empty() || self.ahead(1) == ":=" => return None,
            Names::Variables(known) => known.get(&self.tokens.get(self.at)?.plain_name())?.clone(),
            Names::Placeholders => self.name(0)?.ok()?,
        };
        Some(term).filter(|term| term.sort() == sort)
    }

    pub fn variable(&mut self) -> Result<Term> {
        let name = self.name(0).transpose()?.filter(|name| name.sort() == Sort::Variable);
        name.inspect(|_| self.at += 1).ok_or_else(|| self.expected("a variable"))
    }

    /// Statements with `;` between them, up to a closing bracket or to the word `closer`.
    pub fn sequence(&mut self, closer: Option<&str>) -> Result<Term> {
        let (start, mut statements) = (self.at, Vec::new());
        while !matches!(self.ahead(0), "" | "}" | ")")
            && (Some(self.ahead(0)) != closer || self.is_at_a_statement())
        {
            statements.push(self.infixed()?);
            let may_go_on = self.tokens[self.at - 1].text == "}" && Some(self.ahead(0)) != closer;
            if !(self.take(";")
                || may_go_on
                    && (matches!(self.ahead(0), "if" | "while" | "for" | "{") || self.is_at_a_statement()))
            {
                break;
            }
        }
        Ok(Term::sequence(statements, super::tokens::span_of(&self.tokens[start..self.at])))
    }

    pub fn is_at_a_statement(&mut self) -> bool {
        let start = self.at;
        let is_read = self.statement().is_ok();
        self.at = start;
        is_read
    }

    /// A statement, with any infix constructs after it. They group to the right.
    fn infixed(&mut self) -> Result<Term> {
        let (start, mut left) = (self.at, self.statement()?);
        let constructs = self.syntax.constructs.iter().enumerate().rev();
        while let Some((number, _)) =
            constructs.clone().find(|(_, it)| it.is_infix() && self.may_be_at(&it.pieces[1..]))
        {
            left = self.nested(|parser| parser.construct(number, vec![left], start))?;
        }
        Ok(left)
    }

    /// Whether the words with which these pieces begin come next.
    pub fn may_be_at(&self, pieces: &[(Piece, bool)]) -> bool {
        let known = pieces
            .iter()
            .take_while(|(piece, _)| matches!(piece, Piece::Word(_) | Piece::Place(Sort::Variable)));
        known.enumerate().all(|(at, (piece, _))| match piece {
            Piece::Word(word) => self.ahead(at) == &**word,
            Piece::Place(_) => self.name(at).is_some(),
        })
    }

    /// The longest that can be read from here. Of two errors, the one that got further counts.
    fn statement(&mut self) -> Result<Term> {
        let start = self.at;
        let read = self.read.remove(&start).unwrap_or_else(|| {
            let mut best = self.nested(Parser::plain_statement).map(|term| (term, self.at));
            for (number, construct) in self.syntax.constructs.iter().enumerate() {
                self.at = start;
                if !construct.is_infix() && self.may_be_at(&construct.pieces) {
                    let own = self.nested(|parser| parser.construct(number, Vec::new(), start));
                    best = better(best, own.map(|term| (term, self.at)));
                }
            }
            best
        });
        self.read.insert(start, read.clone());
        read.map(|(term, end)| (term, self.at = end).0)
    }

    /// `parts` has the left operand of an infix one.
    fn construct(&mut self, number: usize, mut parts: Vec<Term>, start: usize) -> Result<Term> {
        let construct = &self.syntax.constructs[number];
        for (at, (piece, _)) in construct.pieces.iter().enumerate().skip(parts.len()) {
            parts.push(match piece {
                Piece::Word(word) => {
                    self.expect(word)?;
                    continue;
                }
                Piece::Place(Sort::Statement) if let Some(closer) = construct.closer_of(at) => {
                    self.sequence(Some(closer))?
                }
                Piece::Place(Sort::Statement) if construct.is_infix() => self.infixed()?,
                Piece::Place(Sort::Statement) => self.statement()?,
                Piece::Place(Sort::Variable) => self.variable()?,
                Piece::Place(sort) => self.expression_of(*sort)?,
            });
        }
        Ok(self.node(Form::Own(number as u16), parts, start))
    }

    fn plain_statement(&mut self) -> Result<Term> {
        let (start, word) = (self.at, self.ahead(0));
        if let Some(named) = self.named(Sort::Statement) {
            self.at += 1;
            return Ok(named);
        }
        self.at += 1;
        let (form, parts) = match word {
            "skip" => (Form::Skip, vec![]),
            "{" | "(" => {
                let inner = self.sequence(None)?;
                let closer = if word == "{" { "}" } else { ")" };
                return if self.take(closer) {
                    Ok(inner)
                } else {
                    Err(self.expected(&format!("`;` or `{closer}`")))
                };
            }
            "if" => {
                let (test, then) = (self.expression()?, self.after("then")?);
                let otherwise =
                    if self.take("else") { self.statement()? } else { self.node(Form::Skip, [], start) };
                (Form::If, vec![test, then, otherwise])
            }
            "while" => (Form::While, vec![self.expression()?, self.after("do")?]),
            "do" => (
                Form::DoWhile,
                vec![self.statement()?, self.expect("while").and_then(|()| self.expression())?],
            ),
            "for" => (Form::For, self.range_and_body()?),
            _ => {
                self.at = start;
                let is_assigned = matches!(self.ahead(1), ":=" | "=");
                if !is_assigned {
                    self.name(0).transpose()?;
                    return Err(self.no_statement());
                }
                (Form::Assign, vec![self.variable()?, (self.at += 1, self.expression()?).1])
            }
        };
        Ok(self.node(form, parts, start))
    }

    fn no_statement(&self) -> Error {
        match self.ahead(0) {
            word @ ("print" | "read") => no_rules_for(word, self.tokens[self.at].span),
            _ => self.expected("a statement"),
        }
    }

    fn after(&mut self, word: &str) -> Result<Term> {
        self.expect(word)?;
        self.statement()
    }

    fn range_and_body(&mut self) -> Result<Vec<Term>> {
        let (is_bracketed, counter) = (self.take("("), self.variable()?);
        if !self.take("∈") {
            self.expect("in")?;
        }
        let (from, to) = (self.expression()?, self.expect("..").and_then(|()| self.expression())?);
        self.expect(if is_bracketed { ")" } else { "do" })?;
        // After the bracket, `do` may also begin a `do … while`.
        let body = self.at;
        let read = if is_bracketed && self.ahead(0) == "do" {
            self.statement().or_else(|_| (self.at = body, self.after("do")).1)
        } else {
            self.statement()
        };
        Ok(vec![counter, from, to, read?])
    }
}

/// Of two readings with where each ended, the longer; or else the error that got further. The second wins a tie.
pub(super) fn better<T>(first: Result<(T, usize)>, second: Result<(T, usize)>) -> Result<(T, usize)> {
    let rank = |reading: &Result<(T, usize)>| match reading {
        Err(error) if error.kind() == ErrorKind::Limit => (2, 0),
        Ok((_, end)) => (1, *end),
        Err(error) => (0, error.span().start as usize),
    };
    if rank(&second) >= rank(&first) { second } else { first }
}
