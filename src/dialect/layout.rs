//! The features that show only in a program's text: its braces, its parentheses and its spaces.

use super::features::Features;
use super::usage::is_logic;
use crate::lwhile::ast::{Expr, ExprKind, Program, Stmt, StmtKind};
use crate::lwhile::print::walk::Position;

impl Position {
    /// What it takes to write a body of `owner` here, in braces.
    pub fn braced(self, owner: &Stmt) -> Features {
        kind_of_braces(owner)
            | Features::NESTED_BLOCKS.when(self.is_nested)
            | Features::AFTER_BLOCK.when(self.is_followed)
    }

    /// The same without braces, which needs no feature of its own where a course has none.
    pub fn bare(self, owner: &Stmt, course: Features) -> Features {
        let after = if owner.is_loop() { Features::AFTER_BARE_LOOP } else { Features::AFTER_BARE_BRANCH };
        Features::BARE_BODIES.when(course.has(kind_of_braces(owner)))
            | after.with_wholes().when(self.is_followed)
    }
}

fn kind_of_braces(owner: &Stmt) -> Features {
    if owner.is_loop() { Features::BLOCK_BODIES } else { Features::BLOCK_BRANCHES }
}

/// What parentheses around this operand need.
pub(super) fn grouping(operand: &Expr, is_under_not: bool) -> Features {
    match operand.kind {
        _ if is_under_not => Features::NONE,
        _ if is_logic(operand) => Features::GROUPED_LOGIC,
        ExprKind::Not(_) => Features::GROUPED_COMPARISONS,
        _ if operand.is_comparison() => Features::GROUPED_COMPARISONS,
        _ => Features::GROUPED_ARITHMETIC,
    }
}

/// The bracket or the word that opens this body, if one does.
pub(super) fn opener(body: &Stmt, text: &str) -> Option<&'static str> {
    let (before, own) = text.split_at(body.span.start as usize);
    let is_it = |opener: &&str| match body.kind {
        StmtKind::Block(_) => own.get(..opener.len()).is_some_and(|it| it.eq_ignore_ascii_case(opener)),
        _ => before.trim_end().ends_with(opener) || before.trim_end().ends_with(&opener.to_uppercase()),
    };
    ["{", "(", "begin"].into_iter().find(is_it)
}

pub(super) fn is_in_parentheses(expr: &Expr, text: &str) -> bool {
    text[..expr.span.start as usize].trim_end().ends_with('(')
        && text[expr.span.end as usize..].trim_start().starts_with(')')
}

/// `program` was read from `text`. `course` has the kinds of braces that could have been written.
pub(super) fn of(program: &Program, text: &str, course: Features) -> Features {
    let mut found = Features::TIGHT_SPACING.when(is_tight(text));
    let mut pending = vec![(&program.body, Position::default())];
    while let Some((stmt, position)) = pending.pop() {
        found |= stmt.expressions().flat_map(Expr::walk).map(|expr| of_operands(expr, stmt, text)).collect();
        let last = stmt.children().count().saturating_sub(1);
        for (index, child) in stmt.children().enumerate() {
            if stmt.is_block() {
                pending.push((child, Position { is_followed: index < last, ..position }));
                continue;
            }
            let is_followed = position.is_followed && index == last && stmt.last_body().is_some();
            let position = Position { is_followed, ..position };
            let is_braced = child.is_block() || opener(child, text).is_some();
            found |= if is_braced { position.braced(stmt) } else { position.bare(stmt, course) };
            let is_followed = is_followed && !is_braced;
            pending.push((child, Position { is_nested: true, is_followed, ..position }));
        }
    }
    found
}

fn of_operands(expr: &Expr, owner: &Stmt, text: &str) -> Features {
    let operands = match (&expr.kind, &owner.kind) {
        // Nobody wrote the `<=` of a range, or the `+` of `x += e`.
        (_, StmtKind::For(parts)) if parts.is_range && std::ptr::eq(expr, &parts.test) => &[],
        (_, StmtKind::Assign(..)) if expr.span.start == owner.span.start => &[],
        (ExprKind::If(parts), _) => &parts[2..],
        _ => expr.children(),
    };
    let of_operand = |operand: &Expr| match is_in_parentheses(operand, text) {
        true => grouping(operand, matches!(expr.kind, ExprKind::Not(_))),
        false => Features::PRECEDENCE,
    };
    operands.iter().filter(|operand| operand.height > 0 && !operand.is_literal()).map(of_operand).collect()
}

/// Whether two tokens touch. A minus sign is a part of its literal.
fn is_tight(text: &str) -> bool {
    let is_in_a_word = |c: char| c.is_alphanumeric() || matches!(c, '_' | '\'');
    let touch = |(a, b): (char, char)| {
        let is_one_token = if a == '-' { b.is_ascii_digit() } else { is_in_a_word(a) == is_in_a_word(b) };
        !a.is_whitespace()
            && !b.is_whitespace()
            && (!is_one_token || [a, b].iter().any(|c| "(){};¬".contains(*c)))
    };
    text.chars().zip(text.chars().skip(1)).any(touch)
}
