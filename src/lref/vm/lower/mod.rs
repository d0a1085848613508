//! From the syntax tree to the compiler's own form.

mod calls;

use super::bytecode::pushed;
use super::ir::{self, BoundTo, Fun, Id, IrProgram, Op, Prim, Var};
use super::word::{Tag, Word};
use super::{Machine, Watch};
use crate::int::Arith;
use crate::lref::ast::{Builtin, Expr, Function, Kind, Param, Pattern, PatternKind, Sugar};
use crate::lref::predefined::Predefined;
use crate::lref::runtime_errors;
use crate::source::limits::{FuelUnit, deep};
use crate::source::operator::Operator;
use crate::source::scope::Scope;
use crate::source::{Name, Span};

/// The most nodes that a function may have to be copied into each caller.
const MOST_INLINED: u32 = 40;
/// Looking for a near spelling takes time, and few unbound names are ever reached.
const MOST_SUGGESTIONS: usize = 20;

/// Adds the program's constants, labels and errors to the machine.
pub(super) fn lower(expr: &Expr, machine: &mut Machine, watch: &Watch) -> IrProgram {
    let mut lowering = VmLowering { program: IrProgram::default(), scope: Scope::default(), machine, watch };
    let main = lowering.declare(Tag::Closure, 0);
    let steps = Predefined::ALL.into_iter().filter_map(|function| lowering.predefine(function)).collect();
    let body = lowering.term(expr);
    lowering.program.functions[main as usize].body = lowering.wrapped_in(steps, body);
    lowering.program
}

#[derive(Clone, Copy)]
struct Resolved {
    /// A variable or a constant.
    op: Op,
    /// Of a polymorphic function: how many type arguments it awaits, which are erased when given.
    type_params: usize,
}

/// A function in the syntax tree, under any type abstractions.
struct Abstraction<'e> {
    type_params: usize,
    own_name: Option<&'e Name>,
    params: &'e [Param],
    body: &'e Expr,
}

impl<'e> Abstraction<'e> {
    fn named(function: &'e Function) -> Abstraction<'e> {
        let Function { type_params, params, body, .. } = function;
        Abstraction { type_params: type_params.len(), own_name: None, params, body }
    }

    /// `type_params` are the type abstractions that are around it.
    fn of(expr: &'e Expr, type_params: usize) -> Option<Abstraction<'e>> {
        let (own_name, params, body) = match &expr.kind {
            Kind::TypeLambda(_, body) if type_params < 16 => return Abstraction::of(body, type_params + 1),
            Kind::Lambda(param, body) => (None, std::slice::from_ref(&**param), body),
            Kind::Rec(function) => (Some(&function.name.it), &function.params[..], &function.body),
            _ => return None,
        };
        Some(Abstraction { type_params, own_name, params, body })
    }
}

/// What a run of `let`s and `;`s does before its last term.
enum LoweredStep {
    Let(Var, Id),
    Do(Id),
    Define(Fun, Fun),
}

struct VmLowering<'m> {
    program: IrProgram,
    scope: Scope<Resolved>,
    machine: &'m mut Machine,
    watch: &'m Watch,
}

impl VmLowering<'_> {
    fn add(&mut self, op: Op, span: Span) -> Id {
        self.program.add(op, span)
    }

    fn word(&mut self, word: Word) -> Id {
        self.add(Op::Word(word), Span::NONE)
    }

    fn prim(&mut self, prim: Prim, operands: &[Id], span: Span) -> Id {
        let list = self.program.new_list(operands);
        self.add(Op::Prim(prim, list), span)
    }

    fn strict(&mut self, prim: Prim, operands: &[&Expr], span: Span) -> Id {
        let operands: Vec<Id> = operands.iter().map(|operand| self.term(operand)).collect();
        self.prim(prim, &operands, span)
    }

    fn variable(&mut self, origin: BoundTo) -> Var {
        pushed(&mut self.program.variables, origin)
    }

    fn bind(&mut self, name: &Name, op: Op) {
        self.scope.bind(name, Resolved { op, type_params: 0 });
    }

    fn after_tick(&mut self, body: Id, unit: FuelUnit, span: Span) -> Id {
        if self.machine.settings.limits.fuel.is_none() || self.machine.settings.fuel_unit != unit {
            return body;
        }
        let tick = self.prim(Prim::Tick, &[], span);
        self.add(Op::Seq(tick, body), span)
    }

    fn wrapped_in(&mut self, steps: Vec<LoweredStep>, last: Id) -> Id {
        steps.into_iter().rfold(last, |rest, step| {
            let op = match step {
                LoweredStep::Let(var, bound) => Op::Let(var, bound, rest),
                LoweredStep::Do(first) => Op::Seq(first, rest),
                LoweredStep::Define(first, end) => Op::Define(first, end, rest),
            };
            self.add(op, Span::NONE)
        })
    }

    fn term(&mut self, mut expr: &Expr) -> Id {
        let (mark, mut steps) = (self.scope.mark(), Vec::new());
        let last = deep(|| {
            while let Some(rest) = self.step(expr, &mut steps) {
                expr = rest;
            }
            self.form(expr)
        });
        self.scope.restore(mark);
        self.wrapped_in(steps, last)
    }

    /// Lowers the first step of a block, and returns the rest.
    fn step<'e>(&mut self, expr: &'e Expr, steps: &mut Vec<LoweredStep>) -> Option<&'e Expr> {
        Some(match &expr.kind {
            Kind::Seq(first, rest) => {
                steps.push(LoweredStep::Do(self.term(first)));
                rest
            }
            Kind::Let(binding, bound, body) => {
                if let (PatternKind::Name(name), Some(abstraction)) =
                    (&binding.pattern.kind, Abstraction::of(bound, 0))
                {
                    self.let_function(name, &abstraction, steps);
                } else {
                    let bound = self.term(bound);
                    self.destructure(&binding.pattern, bound, expr.span, steps);
                }
                body
            }
            Kind::LetFun(function, body) => {
                self.let_function(&function.name.it, &Abstraction::named(function), steps);
                body
            }
            Kind::LetRec(functions, body) => {
                let first = self.program.functions.len() as Fun;
                for function in functions.iter() {
                    let fun = self.declare(Tag::Closure, function.params.len());
                    self.scope.bind(&function.name.it, self.meaning_of(fun, function.type_params.len()));
                }
                for (fun, function) in (first..).zip(functions.iter()) {
                    self.fill(fun, &Abstraction::named(function));
                }
                steps.push(LoweredStep::Define(first, first + functions.len() as Fun));
                body
            }
            Kind::LetType(_, _, inner) | Kind::Annotated(inner, _) => inner,
            _ => return None,
        })
    }

    /// Names a value, and returns an operation that gives it again at no cost.
    fn named(&mut self, value: Id, steps: &mut Vec<LoweredStep>) -> Op {
        let origin = match self.program.node(value).op {
            atom @ (Op::Word(_) | Op::Constant(_) | Op::Var(_)) => return atom,
            Op::Prim(Prim::Wrap(Tag::Cell), _) => BoundTo::NewCell,
            _ => BoundTo::Unknown,
        };
        let var = self.variable(origin);
        steps.push(LoweredStep::Let(var, value));
        Op::Var(var)
    }

    fn halves(&mut self, pair: Id, span: Span, steps: &mut Vec<LoweredStep>) -> [Id; 2] {
        if let Op::Prim(Prim::Pair, list) = self.program.node(pair).op {
            let halves = [0, 1].map(|index| self.program.list(list)[index]);
            return halves.map(|half| {
                let half = self.named(half, steps);
                self.add(half, span)
            });
        }
        let pair = self.named(pair, steps);
        [0, 1].map(|index| {
            let pair = self.add(pair, span);
            self.prim(Prim::Part(index), &[pair], span)
        })
    }

    fn destructure(&mut self, pattern: &Pattern, mut value: Id, span: Span, steps: &mut Vec<LoweredStep>) {
        match &pattern.kind {
            PatternKind::Name(name) => {
                let op = self.named(value, steps);
                self.bind(name, op);
            }
            PatternKind::Tuple(parts) => deep(|| {
                for part in &parts[..parts.len() - 1] {
                    let [first, rest] = self.halves(value, span, steps);
                    self.destructure(part, first, span, steps);
                    value = rest;
                }
                self.destructure(&parts[parts.len() - 1], value, span, steps);
            }),
        }
    }

    fn declare(&mut self, tag: Tag, params: usize) -> Fun {
        let var = self.variable(BoundTo::Function(self.program.functions.len() as Fun));
        let params = (0..params).map(|_| self.variable(BoundTo::Unknown)).collect();
        let function = ir::IrFunction { var, tag, params, body: 0, is_inlined: false, is_helper: false };
        pushed(&mut self.program.functions, function)
    }

    fn meaning_of(&self, fun: Fun, type_params: usize) -> Resolved {
        Resolved { op: Op::Var(self.program.function(fun).var), type_params }
    }

    fn fill(&mut self, fun: Fun, abstraction: &Abstraction<'_>) {
        let mark = self.scope.mark();
        if let Some(name) = abstraction.own_name {
            self.scope.bind(name, self.meaning_of(fun, 0));
        }
        for (index, param) in abstraction.params.iter().enumerate() {
            self.bind(&param.name.it, Op::Var(self.program.function(fun).params[index]));
        }
        let body = self.term(abstraction.body);
        self.program.functions[fun as usize].is_helper = abstraction.body.span == Span::NONE;
        self.program.functions[fun as usize].body =
            self.after_tick(body, FuelUnit::Calls, abstraction.body.span);
        self.scope.restore(mark);
    }

    fn define(&mut self, abstraction: &Abstraction<'_>, steps: &mut Vec<LoweredStep>) -> Resolved {
        let fun = self.declare(Tag::Closure, abstraction.params.len());
        self.fill(fun, abstraction);
        let is_small = self.program.node(self.program.function(fun).body).size <= MOST_INLINED;
        self.program.functions[fun as usize].is_inlined = is_small && abstraction.own_name.is_none();
        steps.push(LoweredStep::Define(fun, fun + 1));
        self.meaning_of(fun, abstraction.type_params)
    }

    /// Wraps the operation in a function that spends no fuel, unless an earlier program took the name.
    fn predefine(&mut self, function: Predefined) -> Option<LoweredStep> {
        if self.machine.globals.get(function.name()).is_some() {
            return None;
        }
        let fun = self.declare(Tag::Closure, usize::from(function != Predefined::Read));
        let argument =
            self.program.function(fun).params.first().map_or(Op::Word(Word::UNIT), |it| Op::Var(*it));
        let operands = [self.add(argument, Span::NONE), self.word(Word::UNIT)];
        let mut body = self.prim(Prim::Predefined(function), &operands, Span::NONE);
        if function == Predefined::Attempt {
            // The callee is the result of an operation, so the call cannot become a jump, and has a frame.
            let call = self.program.new_list(&[body]);
            let operands = [self.add(Op::Call(Tag::Closure, call), Span::NONE), self.word(Word::UNIT)];
            body = self.prim(Prim::Builtin(Builtin::Attempting), &operands, Span::NONE);
        }
        let defined = &mut self.program.functions[fun as usize];
        (defined.body, defined.is_inlined) = (body, true);
        self.scope.bind(&function.name().into(), self.meaning_of(fun, 0));
        Some(LoweredStep::Define(fun, fun + 1))
    }

    fn let_function(&mut self, name: &Name, abstraction: &Abstraction<'_>, steps: &mut Vec<LoweredStep>) {
        let meaning = self.define(abstraction, steps);
        self.scope.bind(name, meaning);
    }

    fn thunk(&mut self, body: Id) -> Id {
        let fun = self.declare(Tag::Thunk, 0);
        self.program.functions[fun as usize].body = body;
        let value = self.add(self.meaning_of(fun, 0).op, Span::NONE);
        self.add(Op::Define(fun, fun + 1, value), Span::NONE)
    }

    fn value_of(&mut self, meaning: Resolved, span: Span) -> Id {
        let value = self.add(meaning.op, span);
        (0..meaning.type_params).fold(value, |value, _| self.thunk(value))
    }

    /// A name, with any type arguments that follow it, or `None` for another term.
    fn lookup(&self, expr: &Expr, type_arguments: usize) -> Option<Resolved> {
        match &expr.kind {
            Kind::TypeApply(inner, _) if type_arguments < 16 => self.lookup(inner, type_arguments + 1),
            Kind::Var(name) => {
                let global =
                    || Some(Resolved { op: Op::Constant(*self.machine.globals.get(name)?), type_params: 0 });
                let meaning = self.scope.get(name).copied().or_else(global)?;
                Some(Resolved { type_params: meaning.type_params.checked_sub(type_arguments)?, ..meaning })
            }
            _ => None,
        }
    }

    fn constant(&mut self, word: Word) -> Id {
        let op =
            if word.is_small() { Op::Word(word) } else { Op::Constant(self.machine.code.constant(word)) };
        self.add(op, Span::NONE)
    }

    #[inline(never)]
    fn form(&mut self, expr: &Expr) -> Id {
        let span = expr.span;
        if let Some(meaning) = self.lookup(expr, 0) {
            return self.value_of(meaning, span);
        }
        if let Some(abstraction) = Abstraction::of(expr, 0) {
            let mut steps = Vec::new();
            let meaning = self.define(&abstraction, &mut steps);
            let value = self.value_of(meaning, span);
            return self.wrapped_in(steps, value);
        }
        match &expr.kind {
            Kind::Int(int) => {
                let word = self.machine.heap.new_int(int.clone());
                self.constant(word)
            }
            Kind::Str(text) => {
                let word = self.machine.heap.new_text(text.to_string());
                self.constant(word)
            }
            Kind::Bool(truth) => self.word(Word::bool(*truth)),
            Kind::Unit => self.word(Word::UNIT),
            Kind::Var(name) => {
                let errors = &mut self.machine.code.errors;
                let candidates =
                    self.scope.names().take(if errors.len() < MOST_SUGGESTIONS { usize::MAX } else { 0 });
                let error = pushed(errors, runtime_errors::unbound(name, candidates));
                self.prim(Prim::Raise(error), &[], span)
            }
            Kind::TypeLambda(_, body) => {
                let lowered = self.term(body);
                let body = if body.kind.is_abstraction() {
                    lowered
                } else {
                    self.after_tick(lowered, FuelUnit::Calls, span)
                };
                self.thunk(body)
            }
            Kind::TypeApply(callee, _) => {
                let callee = self.term(callee);
                let call = self.program.new_list(&[callee]);
                self.add(Op::Call(Tag::Thunk, call), span)
            }
            Kind::Apply(callee, argument) => {
                let call = self.call(callee, argument, span);
                if expr.begins_round { self.after_tick(call, FuelUnit::LoopRounds, span) } else { call }
            }
            Kind::If(test, then, otherwise) => {
                let (test, then) = (self.term(test), self.term(then));
                let then =
                    if expr.begins_round { self.after_tick(then, FuelUnit::LoopRounds, span) } else { then };
                let otherwise = match otherwise {
                    Some(otherwise) => self.term(otherwise),
                    None => self.word(Word::UNIT),
                };
                self.add(Op::If(test, then, otherwise), span)
            }
            Kind::Case(subject, arms) => {
                let subject = self.term(subject);
                let arms = arms.each_ref().map(|arm| {
                    let (mark, var, mut steps) =
                        (self.scope.mark(), self.variable(BoundTo::Unknown), Vec::new());
                    let content = self.add(Op::Var(var), span);
                    self.destructure(&arm.pattern, content, span, &mut steps);
                    let body = self.term(&arm.body);
                    self.scope.restore(mark);
                    (var, self.wrapped_in(steps, body))
                });
                self.add(Op::Case(subject, arms), span)
            }
            Kind::Assign(cell, value) => self.assignment(cell, value, span),
            Kind::SetIndex(array, index, value) => self.strict(Prim::SetIndex, &[array, index, value], span),
            Kind::Binary(operator, left, right) => self.binary(*operator, left, right, span),
            Kind::Not(operand) => self.strict(Prim::Not, &[operand], span),
            Kind::Negate(operand) => {
                let operands = [self.term(operand), self.word(Word(-2))];
                self.prim(Prim::Arith(Arith::Mul), &operands, span)
            }
            Kind::Deref(cell) => self.strict(Prim::Deref, &[cell], span),
            Kind::Field(record, label) => {
                let label = self.machine.code.label(label);
                self.strict(Prim::Field(label), &[record], span)
            }
            Kind::Index(array, index) => self.strict(Prim::Index, &[array, index], span),
            Kind::Builtin(builtin, operand) if let Some(Sugar::Reraise) = expr.sugar() => {
                self.builtin(*builtin, operand, super::AS_CAUGHT)
            }
            Kind::Builtin(builtin, operand) => self.builtin(*builtin, operand, span),
            Kind::Pair(first, second) => self.strict(Prim::Pair, &[first, second], span),
            Kind::Record(fields) => {
                let shape = self.machine.code.shape(fields.iter().map(|(label, _)| label));
                self.strict(Prim::Record(shape), &expr.kind.children(), span)
            }
            _ => unreachable!("blocks and functions are lowered above, and a program holds no location"),
        }
    }

    fn assignment(&mut self, cell: &Expr, value: &Expr, span: Span) -> Id {
        let assignment = self.strict(Prim::Assign, &[cell, value], span);
        let name = match (&cell.kind, self.watch) {
            (Kind::Var(name), Watch::Everything) => name,
            (Kind::Var(name), Watch::Cell(watched)) if name == watched => name,
            _ => return assignment,
        };
        let (label, content) = (self.machine.code.label(name), self.strict(Prim::Deref, &[cell], span));
        let report = self.prim(Prim::Report(label), &[content], span);
        self.add(Op::Seq(assignment, report), span)
    }

    fn binary(&mut self, operator: Operator, left: &Expr, right: &Expr, span: Span) -> Id {
        let prim = match operator {
            Operator::Arith(arith) => Prim::Arith(arith),
            Operator::Order(order) => Prim::Compare(order),
            Operator::Equal | Operator::NotEqual => Prim::Equal(operator == Operator::Equal),
            Operator::And | Operator::Or => {
                let (left, mut right) = (self.term(left), self.term(right));
                if !self.machine.settings.is_typed {
                    let checked = Op::If(right, self.word(Word::TRUE), self.word(Word::FALSE));
                    right = self.add(checked, span);
                }
                let decided = self.word(Word::bool(operator == Operator::Or));
                let (then, otherwise) =
                    if operator == Operator::And { (right, decided) } else { (decided, right) };
                return self.add(Op::If(left, then, otherwise), span);
            }
        };
        self.strict(prim, &[left, right], span)
    }

    fn builtin(&mut self, builtin: Builtin, operand: &Expr, span: Span) -> Id {
        let prim = match builtin {
            Builtin::Ref => Prim::Wrap(Tag::Cell),
            Builtin::Left => Prim::Wrap(Tag::Left),
            Builtin::Right => Prim::Wrap(Tag::Right),
            Builtin::Fst => Prim::Part(0),
            Builtin::Snd => Prim::Part(1),
            other => Prim::Builtin(other),
        };
        match &operand.kind {
            _ if !builtin.takes_two() => self.strict(prim, &[operand], span),
            Kind::Pair(first, second) => self.strict(prim, &[first, second], span),
            _ => {
                let (pair, mut steps) = (self.term(operand), Vec::new());
                let halves = self.halves(pair, span, &mut steps);
                let result = self.prim(prim, &halves, span);
                self.wrapped_in(steps, result)
            }
        }
    }
}
