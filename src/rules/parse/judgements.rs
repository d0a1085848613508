//! Configurations and judgements, in each of the ways in which books write them.

use super::phrases::{Parser, Syntax, better};
use super::tokens::{Token, outermost, span_of};
use crate::rules::Outcome;
use crate::rules::term::{Sort, Term};
use crate::source::{Error, Result, Span};

/// Reads the term of a configuration.
pub(crate) type Reading<'r> = &'r dyn Fn(&[Token<'_>]) -> Result<Term>;

/// With how far it got, for `better`.
fn whole<T>(reading: Result<T>) -> Result<(T, usize)> {
    reading.map(|it| (it, 0))
}

/// The first reading that works, or else the error that got furthest.
pub(crate) fn either<T>(first: Result<T>, second: impl FnOnce() -> Result<T>) -> Result<T> {
    first.or_else(|error| better(whole(second()), Err(error)).map(|(it, _)| it))
}

impl<'s> Syntax<'s> {
    fn all<'t>(
        self,
        tokens: &'t [Token<'t>],
        read: impl FnOnce(&mut Parser<'t>) -> Result<Term>,
        end: &str,
    ) -> Result<Term>
    where
        's: 't,
    {
        let mut parser = Parser::new(self, tokens, Span::NONE);
        let term = read(&mut parser)?;
        if parser.at < tokens.len() { Err(parser.expected(end)) } else { Ok(term) }
    }

    pub fn statement(self, tokens: &[Token<'_>]) -> Result<Term> {
        self.all(tokens, |parser| parser.sequence(None), "`;` or the end of the statement")
    }

    pub fn expression(self, tokens: &[Token<'_>]) -> Result<Term> {
        self.all(tokens, Parser::expression, "an operator or the end of the expression")
    }

    pub fn state(self, tokens: &[Token<'_>]) -> Result<Term> {
        self.all(tokens, Parser::state, "the end of the state")
    }

    /// `σ, s`, `s, σ` or `s / σ`, in any brackets or in none. `None` if it has no such two parts.
    pub fn configuration(self, tokens: &[Token<'_>], read: Reading<'_>) -> Option<Result<(Term, Term)>> {
        let inner = match tokens {
            [open, inner @ .., close]
                if matches!((open.text, close.text), ("⟨", "⟩") | ("<", ">") | ("(", ")")) =>
            {
                inner
            }
            _ => tokens,
        };
        let signs = |tokens: &[Token<'_>], sign: &str| -> Vec<usize> {
            outermost(tokens).into_iter().filter(|&at| tokens[at].text == sign).collect()
        };
        // In `(s; s), σ[x ↦ (v)]` the parentheses are not one pair.
        let tokens =
            if tokens.first()?.text == "(" && !outermost(tokens).is_empty() { tokens } else { inner };
        let commas = signs(tokens, ",");
        let is_a_state = |at: &usize| self.state(&tokens[at + 1..]).is_ok();
        let last = commas.last().copied().or_else(|| signs(tokens, "/").pop().filter(is_a_state))?;
        let first = commas.first().copied().unwrap_or(last);
        let mut orders = [(&tokens[..first], &tokens[first + 1..]), (&tokens[last + 1..], &tokens[..last])];
        // `{x := 1}` can be a state or a block.
        let doubt = |(state, _): &(&[Token<'_>], _)| {
            (self.state(state).is_err(), state.iter().any(|it| it.text == ":="))
        };
        if doubt(&orders[1]) < doubt(&orders[0]) || doubt(&orders[0]) == (false, true) && !doubt(&orders[1]).0
        {
            orders.reverse();
        }
        let place = tokens[last].span;
        let attempt = |(state, term): (&[Token<'_>], &[Token<'_>])| match term {
            [] => Err(Error::syntax(place, "expected a statement or an expression beside this")),
            _ => Ok((self.state(state).map_err(|error| error.at(place))?, read(term)?)),
        };
        let first = attempt(orders[0]);
        // If just one part is a state, the mistake is in the other.
        Some(if doubt(&orders[0]).0 == doubt(&orders[1]).0 {
            either(first, || attempt(orders[1]))
        } else {
            first
        })
    }

    /// What stands right of an arrow.
    pub fn outcome(self, tokens: &[Token<'_>], statement: Reading<'_>) -> Result<Outcome> {
        let term = |tokens: &[Token<'_>]| either(statement(tokens), || self.expression(tokens));
        if let Some(both) = self.configuration(tokens, &term) {
            return both.map(|(state, term)| Outcome { state: Some(state), term: Some(term) });
        }
        let tokens = if let [open, inner @ .., close] = tokens
            && (open.text, close.text) == ("⟨", "⟩")
        {
            inner
        } else {
            tokens
        };
        let state = self.state(tokens).map(|state| Outcome { state: Some(state), term: None });
        either(state, || self.expression(tokens).map(|term| Outcome { state: None, term: Some(term) }))
    }

    /// The state and the term left of an arrow. `x = 1` is a statement if a state comes of it.
    pub fn given(
        self,
        tokens: &[Token<'_>],
        outcome: Option<&Outcome>,
        statement: Reading<'_>,
    ) -> Result<(Term, Term)> {
        let gives_a_term =
            outcome.and_then(|it| it.term.as_ref()).is_some_and(|it| !it.is_a(Sort::Statement));
        let term = |tokens: &[Token<'_>]| match gives_a_term {
            true => either(self.expression(tokens), || statement(tokens)),
            false => either(statement(tokens), || self.expression(tokens)),
        };
        self.configuration(tokens, &term).unwrap_or_else(|| {
            Err(Error::syntax(span_of(tokens), "expected a state and a term left of the arrow")
                .help("write them with a comma between, as in `σ, e ⇓ v` or `⟨s, σ⟩ → σ'`"))
        })
    }
}

/// The parts of a judgement, if it has an arrow outside all brackets. A construct may have one too, so a `⇓` comes first.
pub(crate) fn at_the_arrow<'t>(
    tokens: &'t [Token<'t>],
) -> Option<(&'t [Token<'t>], Token<'t>, &'t [Token<'t>])> {
    let arrows = outermost(tokens).into_iter().filter(|&at| tokens[at].is_arrow());
    let at = arrows
        .min_by_key(|&at| (tokens[at].kind != super::tokens::Kind::BigArrow, tokens[at].text != "→"))?;
    Some((&tokens[..at], tokens[at], &tokens[at + 1..]))
}
