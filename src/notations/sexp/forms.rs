//! The keywords, and what the forms that only have operands become.

use super::SexpLowering;
use super::reader::Datum;
use crate::int::{Arith, Order};
use crate::lref::ast::{Builtin, Expr, Kind};
use crate::lref::build::{At, NOWHERE};
use crate::source::operator::Operator;
use crate::source::{Error, Name};

/// Each keyword, with how its form is written.
const FORMS: [(&str, &str); 20] = [
    ("λ", "(λ (x ...) body ...)"),
    ("lambda", "(lambda (x ...) body ...)"),
    ("let", "(let ((x e) ...) body ...)"),
    ("if", "(if test then else)"),
    ("and", "(and e ...)"),
    ("add1", "(add1 n)"),
    ("sub1", "(sub1 n)"),
    ("zero?", "(zero? n)"),
    ("+", "(+ a b)"),
    ("-", "(- a b)"),
    ("*", "(* a b)"),
    ("/", "(/ a b)"),
    ("<=", "(<= a b ...)"),
    ("begin", "(begin e e ...)"),
    ("seq", "(seq e e ...)"),
    ("new", "(new e)"),
    ("deref", "(deref cell)"),
    ("set!", "(set! cell e)"),
    ("set", "(set cell e)"),
    ("define", "(define (f x ...) body ...) (define x e) ... expression"),
];

/// Anywhere but at the head of a list these are names, so that a program that merely mentions one still runs.
const HEADS: [(&str, &str); 9] = [
    ("let*", "(let* ((x e) ...) body ...)"),
    ("or", "(or e ...)"),
    ("not", "(not e)"),
    ("=", "(= a b ...)"),
    ("<", "(< a b ...)"),
    ("box", "(box e)"),
    ("unbox", "(unbox cell)"),
    ("set-box!", "(set-box! cell e)"),
    ("free", "(free cell)"),
];

pub(super) fn is_only_a_head(keyword: &str) -> bool {
    HEADS.iter().any(|(own, _)| *own == keyword)
}

pub(super) fn form_of(keyword: &str) -> Option<&'static str> {
    FORMS.iter().chain(&HEADS).find(|(own, _)| *own == keyword).map(|(_, form)| *form)
}

pub(super) fn malformed(datum: &Datum<'_>, keyword: &str) -> Error {
    Error::syntax(datum.span(), format!("this is not how `{keyword}` is used"))
        .maybe_help(form_of(keyword).map(|form| format!("write `{form}`")))
}

fn is_a_boolean(term: &Expr) -> bool {
    use Operator::{And, Equal, Order};
    matches!(
        term.kind,
        Kind::Bool(_) | Kind::Binary(Order(_) | Equal | And, ..) | Kind::Builtin(Builtin::Same, _)
    )
}

fn is_false(at: At, term: Expr) -> Expr {
    at.builtin(Builtin::Same, at.tuple([term, at.term(Kind::Bool(false))]))
}

/// Whether a term counts as true, as every value but `#f` does.
fn as_test(term: Expr) -> Expr {
    let at = At(term.span);
    if is_a_boolean(&term) { term } else { at.term(Kind::Not(is_false(at, term))) }
}

/// `=` subtracts, as it takes only numbers.
fn comparison(at: At, keyword: &str, left: Expr, right: Expr) -> Expr {
    match keyword {
        "=" => at.binary(Operator::Equal, at.binary(Operator::Arith(Arith::Sub), left, right), at.int(0)),
        "<" => at.binary(Operator::Order(Order::Less), left, right),
        _ => at.binary(Operator::Order(Order::LessEqual), left, right),
    }
}

impl SexpLowering<'_> {
    pub(super) fn helper(&mut self, at: At, helper: &str, operands: Vec<Expr>) -> Expr {
        at.call(
            &self.helpers.name(helper, || self.context.names.own(helper.trim_start_matches("checked_"))),
            operands,
        )
    }

    /// `None` when the operands are too few or too many.
    pub(super) fn primitive(&mut self, at: At, keyword: &str, operands: Vec<Expr>) -> Option<Expr> {
        let arith = |operator: Arith, left: &Expr, right: &Expr| {
            at.binary(Operator::Arith(operator), left.clone(), right.clone())
        };
        let choice = |test: &Expr, then: Expr, otherwise: Expr| {
            at.term(Kind::If(as_test(test.clone()), then, Some(otherwise)))
        };
        let truth = |holds: bool| at.term(Kind::Bool(holds));
        Some(match (keyword, &operands[..]) {
            ("if", [test, then, otherwise]) => choice(test, then.clone(), otherwise.clone()),
            ("and" | "or", []) => truth(keyword == "and"),
            ("and", [tests @ .., last]) => {
                tests.iter().rfold(last.clone(), |rest, test| choice(test, rest, truth(false)))
            }
            ("or", [tests @ .., last]) => tests.iter().rfold(last.clone(), |rest, test| {
                if is_a_boolean(test) {
                    return choice(test, truth(true), rest);
                }
                let name = self.context.names.own("tested");
                at.let_in(&name, None, test.clone(), choice(&at.var(&name), at.var(&name), rest))
            }),
            ("not", [operand]) => is_false(at, operand.clone()),
            ("add1", [operand]) => arith(Arith::Add, operand, &at.int(1)),
            ("sub1", [operand]) => arith(Arith::Sub, operand, &at.int(1)),
            ("zero?", [operand]) => at.builtin(Builtin::Same, at.tuple([operand.clone(), at.int(0)])),
            ("+", [left, right]) => arith(Arith::Add, left, right),
            ("-", [left, right]) => arith(Arith::Sub, left, right),
            ("*", [left, right]) => arith(Arith::Mul, left, right),
            ("/", [left, right]) => arith(Arith::Div, left, right),
            ("=" | "<" | "<=", [left, right]) => comparison(at, keyword, left.clone(), right.clone()),
            ("=" | "<" | "<=", [_, _, ..]) => {
                let names: Vec<Name> =
                    (0..operands.len()).map(|index| self.context.names.own(&format!("n{index}"))).collect();
                let links =
                    names.windows(2).map(|pair| comparison(at, keyword, at.var(&pair[0]), at.var(&pair[1])));
                at.let_all(
                    &names,
                    NOWHERE.tuple(operands),
                    links.reduce(|all, link| at.binary(Operator::And, all, link))?,
                )
            }
            ("begin" | "seq", [_, ..]) => at.sequence(operands),
            ("new" | "box", [content]) => at.builtin(Builtin::Ref, content.clone()),
            ("deref" | "unbox", [_]) if self.checks_cells => self.helper(at, "checked_deref", operands),
            ("deref" | "unbox", [cell]) => at.term(Kind::Deref(cell.clone())),
            ("set!" | "set" | "set-box!", [_, _]) => {
                self.helper(at, if self.checks_cells { "checked_set" } else { "set" }, operands)
            }
            ("free", [_]) => self.helper(at, "free", operands),
            _ => return None,
        })
    }
}
