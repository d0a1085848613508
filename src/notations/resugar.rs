//! Puts a notation's values, matches and handlers back into a running L_Ref term, which can then only be printed.
//!
//! The term is abridged, so any part of it may be `…`.

use super::spelling::Spelling;
use super::{Notation, sml};
use crate::lref::ast::{Builtin, Expr, Kind, Sugar};
use crate::lref::build::NOWHERE;
use crate::lref::print;
use crate::lref::stepper::{FOCUS, abridged};
use crate::source::Name;
use crate::source::limits::deep;
use crate::source::operator::Level;

const NODES_OF_A_PATTERN: usize = 120;

fn word(text: &str) -> Expr {
    NOWHERE.var(&text.into())
}

fn is_hidden(term: &Expr) -> bool {
    matches!(term.sugar(), Some(Sugar::Hidden))
}

/// What follows the hidden steps of a pattern.
fn after_the_pattern(mut term: &Expr) -> &Expr {
    while let (Kind::Let(.., rest) | Kind::Seq(_, rest), true) = (&term.kind, is_hidden(term)) {
        term = rest;
    }
    term
}

impl Spelling {
    pub fn resugared(&self, term: Expr) -> Expr {
        match term.sugar() {
            _ if !self.is_a_notation() => term,
            Some(Sugar::Bindings) => self.inside(&term),
            _ => self.term(&term),
        }
    }

    fn term(&self, term: &Expr) -> Expr {
        deep(|| match if self.is_sml() { self.of_sml(term) } else { self.of_scheme(term) } {
            Some(written) if term.span == FOCUS => written.edited(|node| node.span = FOCUS),
            Some(written) => written,
            None => self.inside(term),
        })
    }

    fn inside(&self, term: &Expr) -> Expr {
        term.with_kind(term.kind.map_children(|child| self.term(child)))
    }

    /// Each part comes after `first` or `between`.
    fn after<'t>(
        &self,
        first: &str,
        parts: impl IntoIterator<Item = &'t Expr>,
        between: &str,
    ) -> Vec<(Name, Expr)> {
        let texts = std::iter::once(first.into()).chain(std::iter::repeat(between.into()));
        texts.zip(parts).map(|(text, part)| (text, self.term(part))).collect()
    }

    fn bracketed<'t>(
        &self,
        [open, between, close]: [&str; 3],
        parts: impl IntoIterator<Item = &'t Expr>,
    ) -> Expr {
        NOWHERE.phrase(Level::Postfix, Level::Conditional, self.after(open, parts, between), close)
    }

    fn of_scheme(&self, term: &Expr) -> Option<Expr> {
        Some(match &term.kind {
            Kind::Bool(_) => word(&self.atom(term)?),
            Kind::Builtin(side @ (Builtin::Left | Builtin::Right), inner) => {
                match (self.tag(*side), &inner.kind) {
                    (None, _) => self.term(inner),
                    (Some(tag), Kind::Lambda(_, delayed)) => NOWHERE.call(&tag.into(), [self.term(delayed)]),
                    (Some(tag), Kind::Unit) => word(tag),
                    (Some(tag), _) => NOWHERE.call(&tag.into(), [self.term(inner)]),
                }
            }
            Kind::Field(procedure, _) if is_hidden(term) => self.term(procedure),
            Kind::Record(fields) if self.notation == Some(Notation::Sexp) && is_hidden(term) => {
                self.term(&fields.first()?.1)
            }
            Kind::Record(sides) if is_hidden(term) => {
                self.bracketed(["#<pair ", "\t", ">"], sides.iter().map(|(_, cell)| cell))
            }
            _ => return None,
        })
    }

    fn of_sml(&self, term: &Expr) -> Option<Expr> {
        Some(match (&term.kind, term.sugar()) {
            (_, Some(Sugar::Phrase { .. })) => return None,
            (Kind::Var(name), Some(Sugar::Shown(_))) => word(self.of_library.get(name)?),
            (_, Some(Sugar::Bindings)) => word("…"),
            (_, Some(Sugar::Rules(subject, _))) => self.with_rules("case ", subject, " of\n", term),
            (Kind::Let(_, subject, rest), Some(Sugar::Pattern(pattern))) => {
                let (pattern, rest) = (print::line(&self.pattern(pattern)), after_the_pattern(rest));
                NOWHERE.let_in(&pattern.into(), None, self.term(subject), self.term(rest))
            }
            (Kind::Let(_, subject, rules), _) if let Some(Sugar::Rules(..)) = rules.sugar() => {
                self.with_rules("case ", subject, " of\n", rules)
            }
            (Kind::Case(attempt, arms), Some(Sugar::Handle)) => {
                let body = match &attempt.kind {
                    Kind::Apply(_, delayed) => delayed.kind.child(0).unwrap_or(delayed),
                    running => running.child(0).unwrap_or(attempt),
                };
                let rules = arms[1].body.kind.child(1).unwrap_or(&arms[1].body);
                self.with_rules("", body, "\nhandle ", rules).edited(|node| node.span = attempt.span)
            }
            (Kind::Negate(operand), _) => NOWHERE.call(&"~".into(), [self.term(operand)]),
            (Kind::Str(text), None) => word(&sml::quoted(text)),
            (Kind::Int(int), _) => word(&int.to_string().replace('-', "~")),
            (Kind::Str(_) | Kind::Pair(..), _) if let Some(text) = self.atom(term) => word(&text),
            (Kind::Pair(..), _) => match self.constructor(term) {
                Some(("::", operands)) if matches!(operands.kind, Kind::Pair(..)) => self.list("[", term),
                Some(("Hidden.Vector", elements)) => self.list("#[", elements),
                Some((name, argument)) => {
                    let parts = self.after(&format!("{name} "), [argument], "");
                    NOWHERE.phrase(Level::Negation, Level::Postfix, parts, "")
                }
                None => self.bracketed(["(", ",", ")"], self.items(term)),
            },
            (Kind::Record(fields), _) => {
                let field = |(index, (label, field)): (usize, &(Name, Expr))| {
                    let before = if index == 0 { "{" } else { "," };
                    (format!("{before}{}=", self.name(label).unwrap_or(label)).into(), self.term(field))
                };
                NOWHERE.phrase(Level::Postfix, Level::Conditional, fields.iter().enumerate().map(field), "}")
            }
            // The arguments of a call stay a list of L_Ref.
            (Kind::Apply(_, operand) | Kind::Builtin(_, operand), _) if operand.sugar.is_none() => {
                let arguments = NOWHERE.tuple(self.items(operand).into_iter().map(|item| self.term(item)));
                term.with_kind(match &term.kind {
                    Kind::Builtin(builtin, _) => Kind::Builtin(*builtin, arguments),
                    call => Kind::Apply(self.term(call.child(0)?), arguments),
                })
            }
            _ => return None,
        })
    }

    /// In brackets, unless its tail is still to be computed.
    fn list(&self, open: &str, mut list: &Expr) -> Expr {
        let mut items = Vec::new();
        while let Some(("::", operands)) = self.constructor(list)
            && let Kind::Pair(head, tail) = &operands.kind
        {
            items.push(head);
            list = tail;
        }
        let (end, cut) = (self.constructor(list), word("…"));
        match end {
            _ if end.map_or(list, |(_, operands)| operands).kind == cut.kind => {
                self.bracketed([open, ",", "]"], items.into_iter().chain([&cut]))
            }
            Some(("nil", _)) if items.is_empty() => word(&format!("{open}]")),
            Some(("nil", _)) => self.bracketed([open, ",", "]"], items),
            _ => {
                let parts = self.after("", items.into_iter().chain([list]), " ::\t");
                NOWHERE.phrase(Level::Not, Level::Sum, parts, "")
            }
        }
    }

    fn pattern(&self, pattern: &Expr) -> Expr {
        self.term(&abridged(pattern, &mut { NODES_OF_A_PATTERN }))
    }

    /// A subject between two texts, and then the rules of a match. One that neither tests nor binds is `_`.
    fn with_rules(&self, before: &str, subject: &Expr, after: &str, first: &Expr) -> Expr {
        let (any, hidden) = ([word("_")], first.clone().sugared(Sugar::Hidden));
        let (patterns, mut rest) = match first.sugar() {
            Some(Sugar::Rules(_, patterns)) => (&patterns[..], Some(&hidden)),
            _ => (&any[..], Some(first)),
        };
        let mut parts = self.after(before, [subject], "");
        for (index, pattern) in patterns.iter().enumerate() {
            let Some(mut body) = rest.take() else { break };
            if let (Kind::If(_, then, otherwise), true) = (&body.kind, is_hidden(body)) {
                (body, rest) = (then, otherwise.as_ref());
            }
            parts.push((if index == 0 { after } else { "\n| " }.into(), self.pattern(pattern)));
            parts.extend(self.after(" =>\t", [after_the_pattern(body)], ""));
        }
        NOWHERE.phrase(Level::Sequence, Level::Conditional, parts, "")
    }
}
