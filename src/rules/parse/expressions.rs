//! Nests tokens into expressions and states.

use super::phrases::{Names, Parser};
use super::tokens::{Kind, span_of};
use crate::rules::state::State;
use crate::rules::term::{Form, Sort, Term};
use crate::source::operator::{Level, Operator};
use crate::source::{Error, Result, hints, syntax};

impl Parser<'_> {
    pub(super) fn expression(&mut self) -> Result<Term> {
        self.climb(Level::Or)
    }

    pub(super) fn expression_of(&mut self, sort: Sort) -> Result<Term> {
        let (start, expression) = (self.at, self.expression()?);
        if expression.is_a(sort) {
            return Ok(expression);
        }
        let what = if sort == Sort::Integer { "an integer" } else { "a value" };
        if self.at > start + 1 {
            let place = span_of(&self.tokens[start..self.at]);
            return Err(Error::syntax(place, format!("expected {what}, found an expression")));
        }
        self.at = start;
        Err(self.expected(what))
    }

    /// The operator that comes next, unless it is the word of an infix construct there.
    fn operator(&mut self) -> Option<(Term, Level)> {
        if let Some(placeholder) = self.named(Sort::Operator) {
            return Some((placeholder, Level::Sum));
        }
        let operator = Operator::from_spelling(self.ahead(0))?;
        if self.syntax.constructs.iter().any(|it| it.is_infix() && self.may_be_at(&it.pieces[1..])) {
            self.at += 1;
            let is_a_statement = self.ahead(1) != "=" && self.is_at_a_statement();
            self.at -= 1;
            if is_a_statement {
                return None;
            }
        }
        Some((Term::Operator(operator), operator.level()))
    }

    /// An expression whose operators bind at least as tightly as `loosest`.
    fn climb(&mut self, loosest: Level) -> Result<Term> {
        let (start, mut left, mut comparison) = (self.at, self.nested(Parser::operand)?, None);
        while let Some((operator, level)) = self.operator().filter(|(_, level)| *level >= loosest) {
            let span = self.tokens[self.at].span;
            if let Some(first) =
                std::mem::replace(&mut comparison, (level == Level::Comparison).then_some(span))
                && level == Level::Comparison
            {
                return Err(hints::chained_comparison(first, span));
            }
            self.at += 1;
            let tighter =
                if let Term::Operator(it) = operator { it.operand_levels().1 } else { Level::Product };
            let right = self.climb(tighter)?;
            left = self.node(Form::Binary, [left, operator, right], start);
        }
        Ok(left)
    }

    fn operand(&mut self) -> Result<Term> {
        let (start, is_integer) =
            (self.at, |at: usize| self.tokens.get(at).is_some_and(|it| it.kind == Kind::Integer));
        if is_integer(start) || self.ahead(0) == "-" && is_integer(start + 1) {
            let (is_negative, token) = (self.take("-"), self.tokens[self.at]);
            self.at += 1;
            let n = syntax::integer(token.text, token.span)?;
            return Ok(Term::Int(if is_negative { n.negated() } else { n }));
        }
        if self.named(Sort::State).is_some()
            && (self.ahead(1) == "(" || matches!(self.syntax.names, Names::Placeholders))
        {
            let state = self.state()?;
            if !self.take("(") {
                return Ok(state);
            }
            let variable = self.variable()?;
            return self.expect(")").map(|()| self.node(Form::Lookup, [state, variable], start));
        }
        if let Some(name) = self.name(0).transpose()? {
            return if name.is_a(Sort::Expression) {
                Ok((name, self.at += 1).0)
            } else {
                Err(self.expected("an expression"))
            };
        }
        let word = self.ahead(0);
        self.at += 1;
        let (form, parts) = match word {
            "true" | "false" => return Ok(Term::Bool(word == "true")),
            "(" => return self.expression().and_then(|inner| self.expect(")").map(|()| inner)),
            "-" => (Form::Negate, vec![self.climb(Level::Negation)?]),
            "not" | "!" | "¬" | "~" => (Form::Not, vec![self.climb(Level::Not)?]),
            "if" => {
                let mut part = |word| self.expression().and_then(|part| self.expect(word).map(|()| part));
                (Form::Cond, vec![part("then")?, part("else")?, self.expression()?])
            }
            _ => return Err((self.at = start, self.expected("an expression")).1),
        };
        Ok(self.node(form, parts, start))
    }

    /// A name or a list of entries, with any updates after it.
    pub(super) fn state(&mut self) -> Result<Term> {
        let (start, empty) = (self.at, Term::State(State::default()));
        let mut state = match (self.named(Sort::State), self.syntax.names) {
            (Some(named), _) => (named, self.at += 1).0,
            (_, Names::Placeholders) => return Err(self.expected("a state, such as `σ`")),
            _ if self.take("∅") => empty,
            _ if self.take("{") => self.entries(empty, "}", start, true)?,
            _ if self.take("[") => self.entries(empty, "]", start, true)?,
            _ if self.name(0).is_some() && matches!(self.ahead(1), "" | "[") => {
                let name = self.tokens[start];
                return Err(Error::syntax(name.span, format!("`{}` is not defined", name.text)).help(
                    format!("say what it stands for on a line of its own, as in `{} = {{x ↦ 0}}`", name.text),
                ));
            }
            _ => return Err(self.expected("a state, such as `{x ↦ 1}`")),
        };
        while self.take("[") {
            state = self.entries(state, "]", start, false)?;
        }
        Ok(state)
    }

    /// With `is_whole`, they are all that the state has, so none may stand twice.
    fn entries(&mut self, mut state: Term, closer: &str, start: usize, is_whole: bool) -> Result<Term> {
        while !self.take(closer) {
            let variable = self.variable()?;
            if !self
                .tokens
                .get(self.at)
                .is_some_and(|it| it.is_arrow() || matches!(it.text, ":=" | "=" | ":"))
            {
                return Err(self.expected("`↦` or `:=`"));
            }
            self.at += 1;
            state = match (state, variable) {
                (Term::State(state), Term::Variable(it)) if is_whole && state.get(&it).is_some() => {
                    return Err(Error::syntax(
                        Term::Variable(it.clone()).span(),
                        format!("`{}` stands twice in this state", it.name),
                    )
                    .help("an assignment replaces what a variable holds, so write only its latest value"));
                }
                (Term::State(state), Term::Variable(it)) => {
                    Term::State(state.updated(&it, Some(self.expression_of(Sort::Value)?)))
                }
                (state, variable) => {
                    let value = super::computed(self.expression()?);
                    self.node(Form::Update, [state, variable, value], start)
                }
            };
            if !(self.take(",") || self.take(";") || self.ahead(0) == closer) {
                return Err(self.expected(&format!("`,` or `{closer}`")));
            }
        }
        Ok(state)
    }
}
