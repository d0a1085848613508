//! The layout of terms: where parentheses are needed, and where lines may break.

use std::cell::Cell;

use pretty::{Arena, DocAllocator};

use super::Style;
use super::types::{self, Doc};
use crate::lref::ast::{Arm, Expr, Function, Kind, Param, Pattern, PatternKind, Sugar, TypeExpr};
use crate::source::limits::deep;
use crate::source::operator::Level;
use crate::source::render::quoted;
use crate::source::{Name, Span};

/// Deeper levels are not indented further, which keeps the text linear in the size of the term.
const MOST_INDENTS: usize = 24;

/// What follows a term. A form that extends to the right must not take it in.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum WhatFollows {
    Nothing,
    Else,
    Operator(Level),
}

pub(super) struct TermLayout<'a> {
    arena: &'a Arena<'a, Span>,
    style: Style,
    is_marked: &'a dyn Fn(&Expr) -> bool,
    indents: Cell<usize>,
}

impl<'a> TermLayout<'a> {
    pub fn new(arena: &'a Arena<'a, Span>, style: Style, is_marked: &'a dyn Fn(&Expr) -> bool) -> Self {
        TermLayout { arena, style, is_marked, indents: Cell::new(0) }
    }

    pub fn program(&self, expr: &'a Expr) -> Doc<'a> {
        self.block(expr, WhatFollows::Nothing, self.forced_line())
    }

    fn text(&self, text: &'a str) -> Doc<'a> {
        self.arena.text(text)
    }

    fn line(&self) -> Doc<'a> {
        if self.style == Style::Line { self.text(" ") } else { self.arena.line() }
    }

    fn forced_line(&self) -> Doc<'a> {
        if self.style == Style::Line { self.text(" ") } else { self.arena.hardline() }
    }

    fn line_between_steps(&self) -> Doc<'a> {
        if matches!(self.style, Style::Steps(_)) { self.arena.hardline() } else { self.line() }
    }

    /// A line break only if what comes next does not fit.
    fn soft_line(&self) -> Doc<'a> {
        self.line().group()
    }

    fn indented(&self, inner: impl FnOnce() -> Doc<'a>) -> Doc<'a> {
        let indents = self.indents.replace(self.indents.get() + 1);
        let doc = inner();
        self.indents.set(indents);
        if indents < MOST_INDENTS { doc.nest(2) } else { doc }
    }

    fn mark(&self, expr: &Expr, doc: Doc<'a>) -> Doc<'a> {
        if (self.is_marked)(expr) { doc.annotate(expr.span) } else { doc }
    }

    fn whole(&self, expr: &'a Expr) -> Doc<'a> {
        self.term(expr, Level::Sequence, WhatFollows::Nothing)
    }

    /// `loosest` is the loosest form that may stand here without parentheses.
    fn term(&self, expr: &'a Expr, loosest: Level, next: WhatFollows) -> Doc<'a> {
        deep(|| {
            if needs_parentheses(expr, loosest, next) {
                self.parenthesised(expr).group()
            } else if expr.kind.is_block() {
                self.block(expr, next, self.line_between_steps()).group()
            } else {
                self.mark(expr, self.form(expr, next))
            }
        })
    }

    fn parenthesised(&self, expr: &'a Expr) -> Doc<'a> {
        if !expr.kind.is_block() || self.style == Style::Line {
            return self.whole(expr).parens();
        }
        let inner = self.indented(|| {
            self.arena.line_() + self.block(expr, WhatFollows::Nothing, self.line_between_steps())
        });
        (inner + self.arena.line_()).parens()
    }

    /// A run of `let … in` and `;`.
    fn block(&self, mut expr: &'a Expr, next: WhatFollows, separator: Doc<'a>) -> Doc<'a> {
        let mut steps = Vec::new();
        while let Some((step, rest)) = self.step(expr) {
            steps.push((expr, step));
            expr = rest;
        }
        let last = self.term(expr, Level::Sequence, next);
        if let Style::Dense(_) = self.style {
            let parts = steps.into_iter().map(|(expr, step)| self.mark(expr, step)).chain([last]);
            let joined = parts.reduce(|before, part| before + (self.line() + part).group());
            return joined.expect("there is a last part");
        }
        // On a page, the mark of a `let` covers its definition, and not all the lines after it.
        steps.into_iter().rfold(last, |rest, (expr, step)| match self.style {
            Style::Line => self.mark(expr, step + (separator.clone() + rest)),
            _ => self.mark(expr, step) + (separator.clone() + rest),
        })
    }

    fn step(&self, expr: &'a Expr) -> Option<(Doc<'a>, &'a Expr)> {
        let closed = |definition: Doc<'a>| (definition + self.line() + "in").group();
        Some(match &expr.kind {
            Kind::Seq(first, rest) => {
                (self.term(first, Level::Conditional, WhatFollows::Operator(Level::Sequence)) + ";", rest)
            }
            Kind::Let(binding, bound, body) => {
                let head =
                    self.text("let ") + self.pattern(&binding.pattern) + self.annotation(&binding.annotation);
                (closed(head + " =" + self.body(bound, WhatFollows::Nothing, self.line())), body)
            }
            Kind::LetFun(function, body) => {
                (closed(self.text("let fun ") + self.function(function, self.line())), body)
            }
            Kind::LetRec(functions, body) => {
                let functions = functions
                    .iter()
                    .map(|function| self.function(function, self.forced_line()) + self.forced_line());
                (self.text("let rec ") + self.arena.intersperse(functions, "and ") + "in", body)
            }
            Kind::LetType(name, definition, body) => {
                (self.text("type ") + &**name + " = " + types::layout(self.arena, definition) + " in", body)
            }
            _ => return None,
        })
    }

    fn body(&self, body: &'a Expr, next: WhatFollows, line: Doc<'a>) -> Doc<'a> {
        self.indented(|| line + self.term(body, Level::Sequence, next))
    }

    fn function(&self, function: &'a Function, line: Doc<'a>) -> Doc<'a> {
        self.header(function) + " =" + self.body(&function.body, WhatFollows::Nothing, line)
    }

    fn header(&self, function: &'a Function) -> Doc<'a> {
        let type_params = self.arena.intersperse(function.type_params.iter().map(|name| &**name), ", ");
        let type_params = if function.type_params.is_empty() { type_params } else { type_params.brackets() };
        let params = self.arena.intersperse(function.params.iter().map(|param| self.param(param)), ", ");
        self.text(&function.name.it) + type_params + params.parens() + self.annotation(&function.result)
    }

    fn param(&self, param: &'a Param) -> Doc<'a> {
        self.text(&param.name.it) + self.annotation(&param.annotation)
    }

    fn annotation(&self, annotation: &'a Option<TypeExpr>) -> Doc<'a> {
        annotation.as_ref().map_or(self.arena.nil(), |it| self.text(": ") + types::layout(self.arena, it))
    }

    fn pattern(&self, pattern: &'a Pattern) -> Doc<'a> {
        deep(|| match &pattern.kind {
            PatternKind::Name(name) => self.text(name),
            PatternKind::Tuple(parts) => {
                self.arena.intersperse(parts.iter().map(|part| self.pattern(part)), ", ").parens()
            }
        })
    }

    fn form(&self, expr: &'a Expr, next: WhatFollows) -> Doc<'a> {
        let head = |expr| self.term(expr, Level::Postfix, WhatFollows::Operator(Level::Postfix));
        let abstraction = |head: Doc<'a>, body| (head + "." + self.body(body, next, self.line())).group();
        let assignment = |target: Doc<'a>, value| target + " := " + self.term(value, Level::Assignment, next);
        match &expr.kind {
            Kind::Int(int) => self.arena.text(int.to_string()),
            Kind::Bool(truth) => self.text(if *truth { "true" } else { "false" }),
            Kind::Str(text) => self.arena.text(quoted(text)),
            Kind::Unit => self.text("()"),
            Kind::Var(name) => self.text(name),
            Kind::Location(location) => self.arena.text(format!("ℓ{location}")),
            // A translated program that is a function is set out as any other.
            Kind::Lambda(param, body)
                if self.style != Style::Line && expr.span == Span::NONE && param.annotation.is_some() =>
            {
                let body = self.indented(|| self.forced_line() + self.block(body, next, self.forced_line()));
                self.text("\\") + self.param(param) + "." + body
            }
            Kind::Lambda(param, body) => abstraction(self.text("\\") + self.param(param), body),
            Kind::TypeLambda(name, body) => abstraction(self.text("/\\") + &**name, body),
            Kind::Rec(function) => abstraction(self.text("rec ") + self.header(function), &function.body),
            Kind::If(..) => self.conditional(expr, next),
            Kind::Assign(cell, value) if matches!(cell.kind, Kind::Index(..)) => {
                assignment(self.whole(cell).parens(), value)
            }
            Kind::Assign(cell, value) => {
                assignment(self.term(cell, Level::Or, WhatFollows::Operator(Level::Assignment)), value)
            }
            Kind::SetIndex(array, index, value) => {
                assignment(head(array) + self.whole(index).brackets(), value)
            }
            Kind::Binary(..) => self.chain(expr, next),
            Kind::Not(operand) => self.text("not ") + self.operand_of_not(operand, next),
            // Without the parentheses this would read as a negative literal.
            Kind::Negate(operand) if matches!(&operand.kind, Kind::Int(int) if !int.is_negative()) => {
                self.text("-") + self.whole(operand).parens()
            }
            Kind::Negate(operand) => self.text("-") + self.term(operand, Level::Negation, next),
            Kind::Deref(cell) => {
                self.text("!")
                    + self.term(cell, Level::Dereference, WhatFollows::Operator(Level::Dereference))
            }
            Kind::Apply(callee, argument) => head(callee) + self.arguments(argument),
            Kind::Field(record, label) => head(record) + "." + &**label,
            Kind::Index(array, index) => head(array) + self.whole(index).brackets(),
            Kind::TypeApply(..) => {
                let (mut callee, mut arguments) = (expr, Vec::new());
                while let Kind::TypeApply(inner, argument) = &callee.kind
                    && (arguments.is_empty() || !(self.is_marked)(callee))
                {
                    arguments.push(types::layout(self.arena, argument));
                    callee = inner;
                }
                head(callee) + self.arena.intersperse(arguments.into_iter().rev(), ", ").brackets()
            }
            Kind::Case(subject, arms) => {
                let arms = self.indented(|| {
                    self.line() + self.arm("left", &arms[0]) + ";" + self.line() + self.arm("right", &arms[1])
                });
                (self.text("case ") + self.whole(subject) + " of {" + arms + self.line() + "}").group()
            }
            Kind::Builtin(builtin, operand) => self.text(builtin.name()) + self.arguments(operand),
            Kind::Annotated(inner, annotation) => {
                (self.whole(inner) + " : " + types::layout(self.arena, annotation)).parens()
            }
            Kind::Pair(..) => self.tuple(expr),
            Kind::Record(parts) if let Some(Sugar::Phrase { of_parts, .. }) = expr.sugar() => {
                let next = if *of_parts > Level::Conditional {
                    WhatFollows::Operator(*of_parts)
                } else {
                    WhatFollows::Nothing
                };
                let part = |(text, part): &'a (Name, Expr)| {
                    let part = |line: Doc<'a>| self.indented(|| line + self.term(part, *of_parts, next));
                    match (text.strip_suffix('\t'), text.strip_prefix(',')) {
                        (Some(text), _) => self.breakable(text) + part(self.line()).group(),
                        (_, Some(text)) => self.text(",") + part(self.arena.line_() + text).group(),
                        _ => self.breakable(text) + part(self.arena.nil()),
                    }
                };
                self.indented(|| self.arena.concat(parts.iter().map(part))).group()
            }
            Kind::Record(fields) => {
                let field =
                    |(label, field): &'a (Name, Expr)| (self.text(label) + " = " + self.whole(field)).group();
                self.indented(|| self.listed(fields.iter().map(field))).braces()
            }
            Kind::Let(..) | Kind::LetFun(..) | Kind::LetRec(..) | Kind::LetType(..) | Kind::Seq(..) => {
                unreachable!("a block is laid out by `block`")
            }
        }
    }

    /// A text of a phrase.
    fn breakable(&self, text: &'a str) -> Doc<'a> {
        self.arena.intersperse(text.split('\n'), self.line())
    }

    /// On a page, `not (a == b)` is easier to read than `not a == b`, which means the same.
    fn operand_of_not(&self, operand: &'a Expr, next: WhatFollows) -> Doc<'a> {
        self.term(operand, if self.style == Style::Line { Level::Not } else { Level::Negation }, next)
    }

    fn listed(&self, items: impl Iterator<Item = Doc<'a>>) -> Doc<'a> {
        self.arena.intersperse(items, self.text(",") + self.soft_line())
    }

    fn arguments(&self, argument: &'a Expr) -> Doc<'a> {
        match argument.kind {
            Kind::Unit | Kind::Pair(..) => self.whole(argument),
            _ => self.parenthesised(argument).group(),
        }
    }

    fn tuple(&self, mut expr: &'a Expr) -> Doc<'a> {
        let mut items = Vec::new();
        while let Kind::Pair(first, rest) = &expr.kind {
            items.push(first);
            expr = rest;
        }
        self.indented(|| self.listed(items.into_iter().chain([expr]).map(|item| self.whole(item)))).parens()
    }

    fn arm(&self, side: &'a str, arm: &'a Arm) -> Doc<'a> {
        let head = self.text(side) + self.pattern(&arm.pattern).parens() + " =>";
        (head + self.body(&arm.body, WhatFollows::Nothing, self.line())).group()
    }

    /// A run of operators that group to the left.
    fn chain(&self, whole: &'a Expr, mut next: WhatFollows) -> Doc<'a> {
        self.indented(|| {
            let (mut expr, mut loosest, mut links) = (whole, Level::Or, Vec::new());
            while let Kind::Binary(operator, left, right) = &expr.kind
                && operator.level() >= loosest
            {
                let (left_level, right_level) = operator.operand_levels();
                let link = self.line() + operator.symbol() + " " + self.term(right, right_level, next);
                links.push((expr, link.group()));
                (expr, loosest, next) = (left, left_level, WhatFollows::Operator(operator.level()));
            }
            let first = self.term(expr, loosest, next);
            links.into_iter().rfold(first, |left, (expr, link)| {
                if expr.identity() == whole.identity() { left + link } else { self.mark(expr, left + link) }
            })
        })
    }

    /// An `if`, with any run of `else if` after it.
    fn conditional(&self, whole: &'a Expr, next: WhatFollows) -> Doc<'a> {
        let (mut clauses, mut rest) = (Vec::new(), Some(whole));
        while let Some(expr) = rest
            && let Kind::If(test, then, otherwise) = &expr.kind
            && !needs_parentheses(expr, Level::Conditional, next)
        {
            let head = self.text("if ") + self.whole(test) + " then";
            let clause = match otherwise {
                None => self.branch(head, then, next),
                Some(_) if then.kind.is_block() => self.branch(head, then, WhatFollows::Else) + " else",
                Some(_) => self.branch(head, then, WhatFollows::Else) + self.line_between_steps() + "else",
            };
            clauses.push((expr, clause));
            rest = otherwise.as_ref();
        }
        let last = rest.map_or(self.arena.nil(), |last| self.branch(self.arena.nil(), last, next));
        let joined = clauses.into_iter().rfold(last, |rest, (expr, clause)| {
            if expr.identity() == whole.identity() {
                clause + rest
            } else {
                self.text(" ") + self.mark(expr, clause + rest)
            }
        });
        joined.group()
    }

    fn branch(&self, head: Doc<'a>, branch: &'a Expr, next: WhatFollows) -> Doc<'a> {
        if branch.kind.is_block() && self.style != Style::Line {
            return head + " " + deep(|| self.parenthesised(branch));
        }
        head + self.indented(|| self.line() + self.term(branch, Level::Conditional, next)).group()
    }
}

fn needs_parentheses(expr: &Expr, loosest: Level, next: WhatFollows) -> bool {
    match &expr.kind {
        _ if let Some(Sugar::Phrase { own, .. }) = expr.sugar() => loosest > *own,
        Kind::Seq(..) => loosest > Level::Sequence,
        kind if kind.is_let() || kind.is_abstraction() => next > WhatFollows::Else,
        Kind::If(_, _, otherwise) => {
            next > WhatFollows::Operator(Level::Sequence) || next == WhatFollows::Else && otherwise.is_none()
        }
        Kind::Assign(..) | Kind::SetIndex(..) => loosest > Level::Assignment,
        Kind::Binary(operator, ..) => loosest > operator.level(),
        Kind::Not(_) => next > WhatFollows::Operator(Level::Not),
        Kind::Negate(_) => loosest > Level::Negation,
        Kind::Int(int) => loosest > Level::Negation && int.is_negative(),
        Kind::Deref(_) => loosest > Level::Dereference,
        _ => false,
    }
}
