//! The reduction rules, `σ, e ↣ σ', e'`, one match arm each, under the names that `docs/rules.md` gives.
//!
//! An arm matches a redex: a term, with the values of the operands that are evaluated before it. It gives
//! the name of the rule and the next term, in which the stepper then substitutes what `s` was given.

use super::binding::{abstraction, unfold};
use super::equality::same;
use super::store::Slot;
use super::substitute::Substitution;
use super::{Stepper, predefined, value};
use crate::lref::ast::{Builtin, Expr, Kind};
use crate::lref::build::At;
use crate::lref::predefined::Predefined;
use crate::lref::runtime_errors;
use crate::source::Result;
use crate::source::operator::Operator;

/// The names of all the rules.
pub(crate) const RULES: &str = "Ref Deref Assign Seq If-True If-False Case-Left Case-Right Let Let-Fun Let-Rec Let-Type \
    App App-Rec Type-App Add Sub Mul Div Rem Compare Equal And-True And-False Or-True Or-False Not Neg Array-Get \
    Array-Set Field Annot Array Fst Snd Length Index Concat Same Read Print Attempt";

type Reduct = (&'static str, Expr);

impl Stepper {
    /// The rules of cells, of control and of functions.
    pub(super) fn rule(&mut self, term: &Expr, values: &[Expr], s: &mut Substitution) -> Result<Reduct> {
        Ok(match (&term.kind, values) {
            (Kind::Builtin(Builtin::Ref, _), [v]) => {
                ("Ref", location(self.store.allocate(Slot::Cell(v.clone()))))
            }
            (Kind::Deref(_), [l]) => ("Deref", self.store.contents(self.cell(l)?)[0].clone()),
            (Kind::Assign(..), [l, v]) => ("Assign", self.store.write(self.cell(l)?, 0, v)),
            (Kind::Seq(_, e), _) => ("Seq", e.clone()),
            (Kind::If(_, e1, _), [v]) if self.boolean(v)? => ("If-True", e1.clone()),
            (Kind::If(_, _, e2), _) => ("If-False", e2.as_ref().unwrap_or(&self.store.unit).clone()),
            (Kind::Case(_, arms), [v]) => {
                let (is_left, content) = self.sum(v)?;
                let (rule, arm) = if is_left { ("Case-Left", &arms[0]) } else { ("Case-Right", &arms[1]) };
                self.take_apart(&arm.pattern, content, s)?;
                (rule, arm.body.clone())
            }
            (Kind::Let(binding, _, e), [v]) => {
                self.take_apart(&binding.pattern, v, s)?;
                ("Let", e.clone())
            }
            (Kind::LetFun(f, e), _) => {
                let closed = s.function(f.name.clone(), f);
                s.set(&f.name.it, abstraction(closed, false));
                ("Let-Fun", e.clone())
            }
            (Kind::LetRec(group, e), _) => {
                unfold(&s.group(group, term.has_closed_functions), s);
                ("Let-Rec", e.clone())
            }
            (Kind::LetType(name, meaning, e), _) => {
                s.set_type(name, meaning);
                ("Let-Type", e.clone())
            }
            (Kind::Apply(..), [attempt, f]) if predefined(attempt) == Some(Predefined::Attempt) => {
                let at = At(term.span);
                ("Attempt", at.builtin(Builtin::Attempting, at.term(Kind::Apply(f.clone(), at.unit()))))
            }
            (Kind::Builtin(Builtin::Attempting, _), [v]) => {
                ("Attempt", value(Kind::Builtin(Builtin::Left, v.clone())))
            }
            (Kind::Builtin(Builtin::Attempting, _), _) if let Some(message) = self.caught.take() => {
                ("Attempt", value(Kind::Builtin(Builtin::Right, message)))
            }
            (Kind::Apply(..), [f, v]) if let Some(f) = predefined(f) => self.exchange(f, v)?,
            (Kind::Apply(..), [f, v]) if matches!(f.kind, Kind::Lambda(..)) => ("App", self.apply(f, v, s)?),
            (Kind::Apply(..), [f, v]) => ("App-Rec", self.apply(f, v, s)?),
            (Kind::TypeApply(_, t), [f]) => ("Type-App", self.instantiate(f, t, s)?),
            (Kind::Var(name), _) => return Err(runtime_errors::unbound(name, std::iter::empty())),
            _ => self.operation(term, values)?,
        })
    }

    /// The rules of the operators, and of arrays and records.
    fn operation(&mut self, term: &Expr, values: &[Expr]) -> Result<Reduct> {
        Ok(match (&term.kind, values) {
            (Kind::Binary(Operator::Arith(op), ..), [m, n]) => {
                (op.rule(), value(Kind::Int(self.arithmetic(*op, &self.integer(m)?, &self.integer(n)?)?)))
            }
            (Kind::Binary(Operator::Order(order), ..), [m, n]) => {
                ("Compare", truth(order.holds(self.integer(m)?.cmp(&self.integer(n)?))))
            }
            (Kind::Binary(Operator::Equal, ..), [v, w]) => ("Equal", truth(self.equal(v, w)?)),
            (Kind::Binary(Operator::NotEqual, ..), [v, w]) => ("Equal", truth(!self.equal(v, w)?)),
            // Without types the right side has a value by now, which must be a boolean too.
            (Kind::Binary(op, ..), [_, w]) => {
                (if *op == Operator::And { "And-True" } else { "Or-False" }, truth(self.boolean(w)?))
            }
            (Kind::Binary(Operator::And, _, e), [v]) if self.boolean(v)? => ("And-True", e.clone()),
            (Kind::Binary(Operator::And, ..), [v]) => ("And-False", v.clone()),
            (Kind::Binary(Operator::Or, ..), [v]) if self.boolean(v)? => ("Or-True", v.clone()),
            (Kind::Binary(Operator::Or, _, e), _) => ("Or-False", e.clone()),
            (Kind::Not(_), [v]) => ("Not", truth(!self.boolean(v)?)),
            (Kind::Negate(_), [n]) => ("Neg", value(Kind::Int(self.integer(n)?.negated()))),
            (Kind::Index(..), [a, i]) => {
                let (a, i) = self.element(a, i)?;
                ("Array-Get", self.store.contents(a)[i].clone())
            }
            (Kind::SetIndex(..), [a, i, v]) => {
                let (a, i) = self.element(a, i)?;
                ("Array-Set", self.store.write(a, i, v))
            }
            (Kind::Field(_, label), [v]) => ("Field", self.field(v, label)?),
            (Kind::Annotated(..), [v]) => ("Annot", v.clone()),
            (Kind::Builtin(builtin, _), [v]) => self.builtin(*builtin, v)?,
            _ => unreachable!("a value is no redex, and a redex has all its operands"),
        })
    }

    fn builtin(&mut self, builtin: Builtin, operand: &Expr) -> Result<Reduct> {
        let [v, w] = if builtin.takes_two() { self.pair(operand)? } else { [operand; 2] };
        Ok(match builtin {
            Builtin::Array => ("Array", location(self.new_array(&self.integer(v)?, w)?)),
            Builtin::Fst => ("Fst", self.pair(v)?[0].clone()),
            Builtin::Snd => ("Snd", self.pair(v)?[1].clone()),
            Builtin::Length => ("Length", value(Kind::Int((self.length(v)? as i64).into()))),
            Builtin::Index => ("Index", value(Kind::Str(self.character(v, w)?.to_string().into()))),
            Builtin::Concat => {
                ("Concat", value(Kind::Str(self.joined(self.text(v)?, self.text(w)?)?.into())))
            }
            Builtin::Same => ("Same", truth(same(v, w))),
            Builtin::Fail => return Err(runtime_errors::failure(self.text(v)?)),
            Builtin::Ref | Builtin::Attempting | Builtin::Left | Builtin::Right => {
                unreachable!("the first two are above, and an injection is a value")
            }
        })
    }

    /// The rules of input and output.
    fn exchange(&mut self, function: Predefined, argument: &Expr) -> Result<Reduct> {
        if function == Predefined::Read {
            self.unit(argument)?;
            return Ok(("Read", value(Kind::Int(self.settings.console.read()?))));
        }
        let text = function.text_of(&self.export_value(argument)?)?;
        self.settings.console.print(self.printed.insert(text))?;
        Ok(("Print", self.store.unit.clone()))
    }
}

fn truth(holds: bool) -> Expr {
    value(Kind::Bool(holds))
}

fn location(number: usize) -> Expr {
    value(Kind::Location(number))
}
