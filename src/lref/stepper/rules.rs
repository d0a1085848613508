//! The reduction rules, one match arm each, under the names that `docs/rules.md` gives them.

use std::sync::Arc;

use super::store::Slot;
use super::substitute::Substitution;
use super::{Focus, Step, Stepper, abridged, as_value, member_of_group, predefined};
use crate::int::{Arith, Int};
use crate::lref::ast::{Builtin, Expr, Function, Kind, Param, Pattern, PatternKind, TypeExpr};
use crate::lref::fault::{self, Sort};
use crate::lref::predefined::Predefined;
use crate::lref::print;
use crate::source::limits::{FuelUnit, deep};
use crate::source::operator::Operator;
use crate::source::render::shortened;
use crate::source::{Error, ErrorKind, Name, Result, Span};

/// The rule, and the term that it gives before the substitution is applied to it.
type Contractum = (&'static str, Expr);

fn value(kind: Kind) -> Expr {
    as_value(Expr::new(kind, Span::NONE))
}

pub(super) fn sort(value: &Expr) -> Sort {
    match &value.kind {
        Kind::Int(_) => Sort::Integer,
        Kind::Bool(_) => Sort::Boolean,
        Kind::Str(_) => Sort::String,
        Kind::Unit => Sort::Unit,
        Kind::Pair(..) => Sort::Pair,
        Kind::Builtin(..) => Sort::Sum,
        Kind::Record(_) => Sort::Record,
        Kind::Location(_) => Sort::Cell,
        Kind::TypeLambda(..) => Sort::TypeAbstraction,
        _ if member_of_group(value).is_some_and(|(_, member)| !member.type_params.is_empty()) => {
            Sort::TypeAbstraction
        }
        _ => Sort::Function,
    }
}

/// A named function as a value: its type parameters become `/\`, and it becomes `\` or `rec`.
fn abstraction(function: Function, is_recursive: bool) -> Expr {
    let (span, type_params) = (function.name.span, function.type_params.clone());
    let kind = match &function.params[..] {
        [param] if !is_recursive => Kind::Lambda(Arc::new(param.clone()), function.body.clone()),
        _ => Kind::Rec(Arc::new(Function { type_params: Vec::new(), ..function })),
    };
    as_value(
        type_params
            .into_iter()
            .rfold(Expr::new(kind, span), |body, name| Expr::new(Kind::TypeLambda(name, body), span)),
    )
}

/// Lets each name of a group stand for its function.
fn unfold(group: &Arc<[Function]>, substitution: &mut Substitution) {
    for function in group.iter() {
        let name = &function.name.it;
        let member = value(Kind::LetRec(group.clone(), Expr::new(Kind::Var(name.clone()), Span::NONE)));
        substitution.set(
            name,
            if member_of_group(&member).is_some() { member } else { abstraction(function.clone(), true) },
        );
    }
}

impl Stepper {
    pub(super) fn contract(&mut self) -> Result<Step> {
        self.make_room(0)?;
        let Focus::Redex(redex) = &mut self.focus else { unreachable!("the focus is at a redex") };
        let (term, values) = (redex.term.clone(), redex.values.clone());
        let mut substitution = redex.pending.take().unwrap_or_default();
        (self.store.changed, self.printed) = (None, None);
        let contractum = self.rule(&term, &values, &mut substitution);
        self.account_for(&mut substitution);
        match contractum {
            Ok((rule, result)) => {
                let has_binder = term.kind.is_block()
                    || matches!(term.kind, Kind::Apply(..) | Kind::TypeApply(..) | Kind::Case(..));
                self.focus = Focus::Term(result, has_binder.then_some(substitution));
                Ok(Step { rule, changed: self.store.changed, span: term.span })
            }
            Err(error) => {
                if let Focus::Redex(redex) = &mut self.focus {
                    redex.pending = Some(substitution);
                }
                let is_stuck = matches!(error.kind(), ErrorKind::Type | ErrorKind::UnboundVariable);
                Err(if is_stuck {
                    error.note(format!("no rule applies to `{}`", print::line(&self.focused(40))))
                } else {
                    error
                })
            }
        }
    }

    fn rule(&mut self, term: &Expr, values: &[Expr], substitution: &mut Substitution) -> Result<Contractum> {
        Ok(match (&term.kind, values) {
            (Kind::Let(binding, _, body), [bound]) => {
                self.take_apart(&binding.pattern, bound, substitution)?;
                ("Let", body.clone())
            }
            (Kind::LetFun(function, body), _) => {
                let closed = substitution.function(function.name.clone(), function);
                substitution.set(&function.name.it, abstraction(closed, false));
                ("Let-Fun", body.clone())
            }
            (Kind::LetRec(group, body), _) => {
                unfold(&substitution.group(group), substitution);
                ("Let-Rec", body.clone())
            }
            (Kind::LetType(name, definition, body), _) => {
                substitution.set_type(name, definition);
                ("Let-Type", body.clone())
            }
            (Kind::Seq(_, second), _) => ("Seq", second.clone()),
            (Kind::If(_, then, _), [test]) if self.boolean(test)? => {
                self.spend(term.begins_round, FuelUnit::LoopRounds)?;
                ("If-True", then.clone())
            }
            (Kind::If(_, _, otherwise), _) => {
                ("If-False", otherwise.as_ref().unwrap_or(&self.store.unit).clone())
            }
            (Kind::Case(_, arms), [subject]) => {
                let Kind::Builtin(side, content) = &subject.kind else {
                    return Err(self.stuck(Sort::Sum, subject));
                };
                let (rule, arm) =
                    if *side == Builtin::Left { ("Case-Left", &arms[0]) } else { ("Case-Right", &arms[1]) };
                self.take_apart(&arm.pattern, content, substitution)?;
                (rule, arm.body.clone())
            }
            (Kind::Apply(..), [callee, argument]) if let Some(function) = predefined(callee) => {
                self.exchange(function, argument)?
            }
            (Kind::Apply(..), [callee, argument]) => {
                self.last_call = term.span.or(self.last_call);
                let contractum = self.apply(callee, argument, substitution)?;
                self.spend(true, FuelUnit::Calls)?;
                self.spend(term.begins_round, FuelUnit::LoopRounds)?;
                contractum
            }
            (Kind::TypeApply(_, argument), [callee]) => {
                ("Type-App", self.instantiate(callee, argument, substitution)?)
            }
            (Kind::Deref(_), [cell]) => ("Deref", self.store.contents(self.cell(cell)?)[0].clone()),
            (Kind::Assign(..), [cell, new]) => ("Assign", self.store.write(self.cell(cell)?, 0, new)),
            (Kind::Index(..), [array, index]) => {
                let (array, index) = self.element(array, index)?;
                ("Array-Get", self.store.contents(array)[index].clone())
            }
            (Kind::SetIndex(..), [array, index, new]) => {
                let (array, index) = self.element(array, index)?;
                ("Array-Set", self.store.write(array, index, new))
            }
            (Kind::Binary(operator @ (Operator::And | Operator::Or), _, right), [left, checked @ ..]) => {
                let left_is_true = self.boolean(left)?;
                checked.iter().try_for_each(|right| self.boolean(right).map(drop))?;
                let right = checked.first().unwrap_or(right).clone();
                match (*operator == Operator::And, left_is_true) {
                    (true, true) => ("And-True", right),
                    (true, false) => ("And-False", left.clone()),
                    (false, true) => ("Or-True", left.clone()),
                    (false, false) => ("Or-False", right),
                }
            }
            (Kind::Binary(Operator::Arith(operator), ..), [left, right]) => {
                let result = self.meter.arithmetic(*operator, &self.integer(left)?, &self.integer(right)?)?;
                self.store.charge(result.heap_bytes());
                (arithmetic_rule(*operator), value(Kind::Int(result)))
            }
            (Kind::Binary(Operator::Order(order), ..), [left, right]) => {
                ("Compare", value(Kind::Bool(order.holds(self.integer(left)?.cmp(&self.integer(right)?)))))
            }
            (Kind::Binary(operator, ..), [left, right]) => {
                ("Equal", value(Kind::Bool(self.equal(left, right)? == (*operator == Operator::Equal))))
            }
            (Kind::Not(_), [operand]) => ("Not", value(Kind::Bool(!self.boolean(operand)?))),
            (Kind::Negate(_), [operand]) => ("Neg", value(Kind::Int(self.integer(operand)?.negated()))),
            (Kind::Field(_, label), [record]) => ("Field", self.field(record, label)?),
            (Kind::Annotated(..), [inner]) => ("Annot", inner.clone()),
            (Kind::Builtin(builtin, _), [operand]) => self.builtin(*builtin, operand)?,
            (Kind::Var(name), _) => return Err(fault::unbound(name, std::iter::empty())),
            _ => unreachable!("a value is no redex, and a redex has all its operands"),
        })
    }

    fn builtin(&mut self, builtin: Builtin, operand: &Expr) -> Result<Contractum> {
        let [first, second] = if builtin.takes_two() { self.pair(operand)? } else { [operand; 2] };
        Ok(match builtin {
            Builtin::Ref => ("Ref", value(Kind::Location(self.store.allocate(Slot::Cell(operand.clone()))))),
            Builtin::Array => {
                let size = self.integer(first)?;
                if size.is_negative() {
                    return Err(fault::negative_size(&size));
                }
                let (length, mut elements) = (size.to_index().unwrap_or(usize::MAX), Vec::new());
                self.make_room(length.saturating_mul(size_of::<Expr>()))?;
                elements.try_reserve_exact(length).map_err(|_| self.meter.limits.out_of_memory())?;
                elements.resize(length, second.clone());
                ("Array", value(Kind::Location(self.store.allocate(Slot::Array(elements)))))
            }
            Builtin::Fst => ("Fst", self.pair(operand)?[0].clone()),
            Builtin::Snd => ("Snd", self.pair(operand)?[1].clone()),
            Builtin::Length => {
                let length = match &operand.kind {
                    Kind::Str(text) => text.chars().count(),
                    Kind::Location(array) if self.sort(operand) == Sort::Array => {
                        self.store.contents(*array).len()
                    }
                    _ => return Err(self.stuck(Sort::ArrayOrString, operand)),
                };
                ("Length", value(Kind::Int((length as i64).into())))
            }
            Builtin::Index => {
                let (text, index) = (self.text(first)?, self.integer(second)?);
                let character = index.to_index().and_then(|at| text.chars().nth(at));
                let character =
                    character.ok_or_else(|| fault::out_of_bounds(&index, text.chars().count()))?;
                ("Index", value(Kind::Str(character.to_string().into())))
            }
            Builtin::Concat => {
                let (left, right) = (self.text(first)?, self.text(second)?);
                // It exists twice while it is copied into its term.
                self.make_room(2 * (left.len() + right.len()))?;
                ("Concat", value(Kind::Str(self.meter.limits.concat(left, right)?.into())))
            }
            Builtin::Same => ("Same", value(Kind::Bool(super::compare::same(first, second)))),
            Builtin::Fail => return Err(fault::failure(self.text(operand)?)),
            Builtin::Left | Builtin::Right => unreachable!("an injection of a value is a value"),
        })
    }

    fn exchange(&mut self, function: Predefined, argument: &Expr) -> Result<Contractum> {
        if function == Predefined::Read {
            self.unit(argument)?;
            return Ok(("Read", value(Kind::Int(self.settings.console.read()?))));
        }
        let text = function.text_of(&self.export_value(argument)?)?;
        self.settings.console.print(self.printed.insert(text))?;
        Ok(("Print", self.store.unit.clone()))
    }

    fn apply(&self, callee: &Expr, argument: &Expr, substitution: &mut Substitution) -> Result<Contractum> {
        let function = match &callee.kind {
            Kind::Lambda(param, body) => {
                substitution.set(&param.name.it, argument.clone());
                return Ok(("App", body.clone()));
            }
            Kind::Rec(function) => {
                substitution.set(&function.name.it, callee.clone());
                &**function
            }
            _ => {
                let member = member_of_group(callee).filter(|(_, member)| member.type_params.is_empty());
                let (group, member) = member.ok_or_else(|| self.stuck(Sort::Function, callee))?;
                unfold(group, substitution);
                member
            }
        };
        self.pass(&function.params, argument, substitution)?;
        Ok(("App-Rec", function.body.clone()))
    }

    fn instantiate(
        &mut self,
        callee: &Expr,
        argument: &TypeExpr,
        substitution: &mut Substitution,
    ) -> Result<Expr> {
        let abstracted = match member_of_group(callee) {
            Some((group, member)) => {
                let mut unfolding = Substitution::default();
                unfold(group, &mut unfolding);
                abstraction(unfolding.function(member.name.clone(), member), false)
            }
            None => callee.clone(),
        };
        let Kind::TypeLambda(name, body) = &abstracted.kind else {
            return Err(self.stuck(Sort::TypeAbstraction, callee));
        };
        self.spend(!body.kind.is_abstraction(), FuelUnit::Calls)?;
        substitution.set_type(name, argument);
        Ok(body.clone())
    }

    fn spend(&mut self, applies: bool, unit: FuelUnit) -> Result<()> {
        if applies && self.settings.fuel_unit == unit { self.meter.tick() } else { Ok(()) }
    }

    fn pass(&self, params: &[Param], mut argument: &Expr, substitution: &mut Substitution) -> Result<()> {
        let Some((last, others)) = params.split_last() else {
            return self.unit(argument);
        };
        for param in others {
            let [first, rest] = self.pair(argument)?;
            substitution.set(&param.name.it, first.clone());
            argument = rest;
        }
        substitution.set(&last.name.it, argument.clone());
        Ok(())
    }

    fn take_apart(&self, pattern: &Pattern, mut value: &Expr, substitution: &mut Substitution) -> Result<()> {
        match &pattern.kind {
            PatternKind::Name(name) => substitution.set(name, value.clone()),
            PatternKind::Tuple(parts) => {
                for (index, part) in parts.iter().enumerate() {
                    let [first, rest] = if index + 1 < parts.len() { self.pair(value)? } else { [value; 2] };
                    deep(|| self.take_apart(part, first, substitution))?;
                    value = rest;
                }
            }
        }
        Ok(())
    }

    pub(super) fn sort(&self, value: &Expr) -> Sort {
        match value.kind {
            Kind::Location(location) if self.store.is_array(location) => Sort::Array,
            _ => sort(value),
        }
    }

    fn stuck(&self, expected: Sort, found: &Expr) -> Error {
        fault::wrong_sort(expected, self.sort(found), &shortened(&print::line(&abridged(found, &mut 20)), 80))
    }

    fn unit(&self, value: &Expr) -> Result<()> {
        if value.kind == Kind::Unit { Ok(()) } else { Err(self.stuck(Sort::Unit, value)) }
    }

    fn integer(&self, value: &Expr) -> Result<Int> {
        if let Kind::Int(int) = &value.kind { Ok(int.clone()) } else { Err(self.stuck(Sort::Integer, value)) }
    }

    fn boolean(&self, value: &Expr) -> Result<bool> {
        if let Kind::Bool(truth) = value.kind { Ok(truth) } else { Err(self.stuck(Sort::Boolean, value)) }
    }

    fn text<'v>(&self, value: &'v Expr) -> Result<&'v str> {
        if let Kind::Str(text) = &value.kind { Ok(text) } else { Err(self.stuck(Sort::String, value)) }
    }

    fn pair<'v>(&self, value: &'v Expr) -> Result<[&'v Expr; 2]> {
        if let Kind::Pair(first, second) = &value.kind {
            Ok([first, second])
        } else {
            Err(self.stuck(Sort::Pair, value))
        }
    }

    fn field(&self, record: &Expr, label: &Name) -> Result<Expr> {
        let Kind::Record(fields) = &record.kind else { return Err(self.stuck(Sort::Record, record)) };
        fields
            .iter()
            .find(|(own, _)| own == label)
            .map(|(_, field)| field.clone())
            .ok_or_else(|| fault::no_field(label))
    }

    fn location(&self, value: &Expr, expected: Sort) -> Result<usize> {
        match value.kind {
            Kind::Location(location) if self.sort(value) == expected => Ok(location),
            _ => Err(self.stuck(expected, value)),
        }
    }

    fn cell(&self, value: &Expr) -> Result<usize> {
        self.location(value, Sort::Cell)
    }

    fn element(&self, array: &Expr, index: &Expr) -> Result<(usize, usize)> {
        let (array, index) = (self.location(array, Sort::Array)?, self.integer(index)?);
        let length = self.store.contents(array).len();
        Ok((
            array,
            index.to_index().filter(|at| *at < length).ok_or_else(|| fault::out_of_bounds(&index, length))?,
        ))
    }
}

fn arithmetic_rule(operator: Arith) -> &'static str {
    match operator {
        Arith::Add => "Add",
        Arith::Sub => "Sub",
        Arith::Mul => "Mul",
        Arith::Div => "Div",
        Arith::Rem => "Rem",
    }
}
