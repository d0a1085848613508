//! Programs that run without a word, but not as their authors meant.

use std::cell::LazyCell;

use rustc_hash::FxHashSet;

use super::ast::{Expr, ExprKind, Program, Stmt, StmtKind};
use super::flow::{self, Flow, Kinds};
use super::state::{Start, meant_by};
use crate::int::{Arith, Int};
use crate::source::operator::Operator;
use crate::source::{Diagnostic, MOST_WARNINGS, Span, Warning};

pub(crate) fn find(program: &Program, text: &str, start: &Start) -> Vec<Warning> {
    let has_odd_name = start.unset_is_zero && program.names.iter().any(|name| meant_by(name).is_some());
    let may_chain = || text.match_indices('=').filter(|(at, _)| !text[..*at].ends_with(':')).nth(1).is_some();
    let has_odd_sign = ["!", "#", "--", "//"].iter().any(|sign| text.contains(sign));
    if !has_odd_name && !has_odd_sign && !may_chain() {
        return Vec::new();
    }
    let (flow, names) = (LazyCell::new(|| flow::analyse(program, start)), program.names.iter());
    let mut linter =
        Linter { program, text, start, names: names.map(|name| &**name).collect(), warnings: Vec::new() };
    for stmt in program.body.walk() {
        linter.chain(stmt);
        for whole in stmt.expressions() {
            let is_test = !matches!(stmt.kind, StmtKind::Assign(..) | StmtKind::Print(_));
            linter.hash_after(whole, is_test);
            linter.slashes_after(whole, stmt);
            for expr in whole.walk() {
                linter.in_expression(expr, &|| &flow);
            }
        }
        if linter.warnings.len() >= MOST_WARNINGS {
            break;
        }
    }
    linter.warnings
}

struct Linter<'s> {
    program: &'s Program,
    text: &'s str,
    start: &'s Start,
    names: FxHashSet<&'s str>,
    warnings: Vec<Warning>,
}

impl Linter<'_> {
    fn warn(&mut self, span: Span, message: &str, label: String, help: String) {
        if self.warnings.len() < MOST_WARNINGS {
            let diagnostic = Diagnostic { label, help: vec![help], ..Diagnostic::new(span, message) };
            self.warnings.push(Warning { kind: "misreading", diagnostic });
        }
    }

    fn in_expression<'f>(&mut self, expr: &Expr, flow: &dyn Fn() -> &'f Flow) {
        let at = expr.span.start as usize;
        match &expr.kind {
            ExprKind::Not(operand) if self.text[at..].starts_with('!') => self.bang(at, operand, flow),
            ExprKind::Negate(operand) => self.dashes(at, operand),
            ExprKind::Var(var) if self.start.unset_is_zero => {
                let name = &self.program.names[*var];
                if let Some(help) = meant_by(name).filter(|_| !flow().variables[*var].is_assigned) {
                    let message = format!("`{name}` is a variable that nothing assigns, so it reads as 0");
                    self.warn(expr.span, &message, String::new(), help);
                }
            }
            _ => {}
        }
    }

    /// `!n`, where `n` is a number.
    fn bang<'f>(&mut self, at: usize, operand: &Expr, flow: &dyn Fn() -> &'f Flow) {
        let (mut first, mut needed) = (operand, None);
        while let ExprKind::Binary(operator, sides) = &first.kind {
            (first, needed) =
                (&sides[0], Kinds::operand_of(*operator).or(is_numeric(&sides[1]).then_some(Kinds::INT)));
        }
        let ExprKind::Var(var) = first.kind else { return };
        let is_number = || {
            needed == Some(Kinds::INT)
                || flow().at_read(first.span).when_read(self.start.unset_is_zero) == Kinds::INT
        };
        if self.text[at + 1..first.span.start as usize].trim().is_empty() && is_number() {
            let name = &self.program.names[var];
            let is_alone = std::ptr::eq(first, operand);
            self.warn(
                Span::new(at, first.span.end as usize),
                "`!` means `not` in L_While, and does not read a variable",
                if is_alone {
                    format!("this is `not {name}`")
                } else {
                    "this negates all that follows it".into()
                },
                format!("to read `{name}`, write it without `!`; to negate a test, write `not (...)`"),
            );
        }
    }

    /// The second of two minus signs that touch is at `at`.
    fn dashes(&mut self, at: usize, operand: &Expr) {
        let Some(before) = self.text[..at].strip_suffix('-').filter(|_| self.text[at..].starts_with('-'))
        else {
            return;
        };
        let touches_operand = !self.text[at + 1..].starts_with(char::is_whitespace);
        let follows_operand =
            before.ends_with(|c: char| c.is_alphanumeric() || matches!(c, ')' | '_' | '\''));
        // `5--a` and `3 --2` are subtractions written tightly.
        let is_tight = touches_operand && (follows_operand || !matches!(operand.kind, ExprKind::Var(_)));
        if !is_tight && !before.ends_with('-') {
            self.warn(
                Span::new(at - 1, at + 1),
                "`--` is two minus signs here, and neither a comment nor a decrement",
                "what follows is negated twice".to_owned(),
                "start a comment with `//`; write `x--` as a statement of its own; or part the signs, as in `- -`".to_owned(),
            );
        }
    }

    /// `a = b = 0`
    fn chain(&mut self, stmt: &Stmt) {
        let StmtKind::Assign(var, Expr { kind: ExprKind::Binary(Operator::Equal, sides), span, .. }) =
            &stmt.kind
        else {
            return;
        };
        let ExprKind::Var(second) = sides[0].kind else { return };
        let sign = self.text[..sides[0].span.start as usize].trim_end().strip_suffix('=');
        let inner = self.text[sides[0].span.end as usize..].trim_start().strip_prefix('=');
        if sign.is_some_and(|it| !it.ends_with(':')) && inner.is_some_and(|it| !it.starts_with('=')) {
            let (first, second) = (&self.program.names[*var], &self.program.names[second]);
            self.warn(
                *span,
                "assignments cannot be chained: the second `=` compares",
                format!("`{first}` gets this boolean, and `{second}` is not assigned"),
                format!("assign them one after the other, as in `{second} = ...; {first} = {second}`; to compare, write `==`"),
            );
        }
    }

    /// A comment straight after an expression, which reads like a divisor, as it would in Python.
    fn slashes_after(&mut self, left: &Expr, stmt: &Stmt) {
        let after = &self.text[left.span.end as usize..];
        let after = after.strip_prefix(' ').unwrap_or(after);
        let Some(comment) = after.strip_prefix("//").and_then(|rest| rest.lines().next()) else { return };
        let (code, goes_on) =
            comment.split_once([';', '}']).map_or((comment.trim(), false), |(code, _)| (code.trim(), true));
        let words = || code.split([' ', '+', '-', '*', '/', '%', '(', ')']).filter(|word| !word.is_empty());
        let is_operand = |word: &str| Int::parse(word).is_some() || self.names.contains(word);
        let (is_a_number, written) =
            (code.starts_with(|c: char| c.is_ascii_digit()), &self.text[left.span.range()]);
        let is_a_name = self.names.contains(code)
            && code != written
            && stmt.target().is_none_or(|var| *self.program.names[var] != *code);
        // Many a comment gives the value, as in `z := x + y // 7`, or says what a number stands for.
        let is_a_divisor = match &left.kind {
            _ if goes_on || code.starts_with('(') => true,
            _ if matches!(code, "0" | "1") || code == written => false,
            _ if matches!(stmt.kind, StmtKind::Print(_)) => is_a_name,
            ExprKind::Int(_) => is_a_number,
            ExprKind::Var(_) => is_a_number || is_a_name,
            _ => is_a_name || is_a_number && (written.ends_with(')') || matches!(code, "2" | "10")),
        };
        let is_code = words().next().is_some() && words().all(is_operand);
        if is_a_divisor && is_code && (is_numeric(left) || left.height == 0) {
            let at = self.text.len() - after.len();
            self.warn(
                Span::new(at, at + 2 + comment.len()),
                "`//` starts a comment, and does not divide",
                "this is not read".to_owned(),
                "to divide, write `/`; if a comment is meant, put a `;` before it".to_owned(),
            );
        }
    }

    /// A comment straight after an expression, which reads like the other side of a comparison.
    fn hash_after(&mut self, left: &Expr, is_test: bool) {
        let after = self.text[left.span.end as usize..].trim_start_matches([' ', '\t', ')']);
        let Some(comment) = after.strip_prefix('#').and_then(|rest| rest.split('\n').next()) else { return };
        let code = comment.split(';').next().unwrap_or_default();
        let words =
            code.split(|c: char| !c.is_alphanumeric() && c != '_' && c != '\'').filter(|it| !it.is_empty());
        let mut words = words.take_while(|word| !matches!(*word, "do" | "then")).peekable();
        let is_zero = words.peek() == Some(&"0");
        let is_operand = |word: &str| {
            Int::parse(word).is_some() || self.names.contains(word) || matches!(word, "and" | "or")
        };
        let is_code = words.peek().is_some()
            && words.all(is_operand)
            && (is_test || !comment.contains(['=', ':', ',', '.']));
        // In `z := x + y # 7` the comment gives the value, and in `n := 3 # m` it names what 3 stands for.
        let is_comparable = match &left.kind {
            ExprKind::Var(_) | ExprKind::Binary(Operator::Arith(Arith::Rem), _) => true,
            ExprKind::Binary(Operator::And | Operator::Or, sides) => {
                is_numeric(&sides[1]) || is_zero && matches!(sides[1].kind, ExprKind::Var(_))
            }
            _ => {
                is_numeric(left)
                    && (is_test || is_zero && left.walk().any(|part| matches!(part.kind, ExprKind::Var(_))))
            }
        };
        if is_code && is_comparable {
            let at = self.text.len() - after.len();
            self.warn(
                Span::new(at, at + 1 + comment.len()),
                "`#` starts a comment, and does not compare",
                "this is not read".to_owned(),
                "for \"not equal\", write `!=`; if a comment is meant, start it with `//`".to_owned(),
            );
        }
    }
}

fn is_numeric(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Int(_) | ExprKind::Negate(_) | ExprKind::Binary(Operator::Arith(_), _))
}
