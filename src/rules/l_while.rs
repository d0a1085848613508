//! From the programs and the states of `lwhile` to terms, and back. No rule and no search depends on this.

use super::RuleSet;
use super::parse::{self, no_rules_for};
use super::state::State;
use super::term::{Form, Term};
use crate::lwhile::ast::{Claim, Expr, ExprKind, Program, Stmt, StmtKind};
use crate::lwhile::state::{self as lwhile_state, Value};
use crate::source::limits::deep;
use crate::source::{Name, Result, Span};

/// Reads a program that may have the constructs of the rules, or else be written as other courses do.
pub(crate) fn read(rules: &RuleSet, text: &str) -> Result<Term> {
    let own = match parse::program(rules, text) {
        Ok(program) => return Ok(program),
        Err(error) => error,
    };
    match crate::lwhile::parse::parse(text) {
        Ok(plain) => program(&plain),
        // L_While's own errors say more, but they know of no construct.
        Err(_) if rules.keywords().iter().any(|word| !is_in_l_while(word) && text.contains(&**word)) => {
            Err(own)
        }
        Err(error) => Err(error),
    }
}

fn is_in_l_while(word: &str) -> bool {
    crate::lwhile::words::KEYWORDS.contains(&word) || [":=", ";", "(", ")"].contains(&word)
}

pub(crate) fn program(program: &Program) -> Result<Term> {
    statement(&program.body, &program.names)
}

pub(crate) fn statement(stmt: &Stmt, names: &[Name]) -> Result<Term> {
    let (e, s) = (|it| expression(it, names), |it| deep(|| statement(it, names)));
    let (span, variable) = (stmt.span, |var: usize| Term::variable(names[var].clone(), stmt.span));
    let (form, parts) = match &stmt.kind {
        StmtKind::Skip => (Form::Skip, vec![]),
        StmtKind::Block(statements) => {
            return Ok(Term::sequence(statements.iter().map(s).collect::<Result<_>>()?, span));
        }
        StmtKind::Assign(x, value) => (Form::Assign, vec![variable(*x), e(value)]),
        StmtKind::If(test, then, otherwise) => {
            let otherwise = otherwise.as_deref().map_or(Ok(Term::sequence(Vec::new(), span)), s)?;
            (Form::If, vec![e(test), s(then)?, otherwise])
        }
        StmtKind::While(test, body) => (Form::While, vec![e(test), s(body)?]),
        StmtKind::DoWhile(body, test) => (Form::DoWhile, vec![s(body)?, e(test)]),
        StmtKind::For(it) if let Some((i, from, to)) = it.range() => {
            (Form::For, vec![variable(i), e(from), e(to), s(&it.body)?])
        }
        StmtKind::For(it) => {
            let round = Term::node(Form::Seq, [s(&it.body)?, s(&it.step)?], span);
            (Form::Seq, vec![s(&it.start)?, Term::node(Form::While, [e(&it.test), round], span)])
        }
        StmtKind::Print(_) => return Err(no_rules_for("print", span)),
        StmtKind::Read(_) => return Err(no_rules_for("read", span)),
        StmtKind::Claim(claim, _) => {
            let advice = format!("declare it with `construct {} b`, and give it a rule", Claim::word(*claim));
            return Err(no_rules_for(claim.word(), span).without_help().help(advice));
        }
    };
    Ok(Term::node(form, parts, span))
}

pub(crate) fn expression(expr: &Expr, names: &[Name]) -> Term {
    let mut parts: Vec<Term> = expr.children().iter().map(|part| deep(|| expression(part, names))).collect();
    let form = match (&expr.kind, &parts[..]) {
        (ExprKind::Int(n), _) => return Term::Int(n.clone()),
        (ExprKind::Bool(truth), _) => return Term::Bool(*truth),
        (ExprKind::Var(var), _) => return Term::variable(names[*var].clone(), expr.span),
        (ExprKind::Negate(operand), [Term::Int(n)]) if matches!(operand.kind, ExprKind::Int(_)) => {
            return Term::Int(n.negated());
        }
        (ExprKind::Negate(_), _) => Form::Negate,
        (ExprKind::Not(_), _) => Form::Not,
        (ExprKind::If(_), _) => Form::Cond,
        (ExprKind::Binary(operator, _), _) => {
            parts.insert(1, Term::Operator(*operator));
            Form::Binary
        }
    };
    Term::node(form, parts, expr.span)
}

pub(crate) fn state(given: &lwhile_state::State) -> Term {
    Term::State(given.iter().fold(State::default(), |state, (name, value)| {
        let Term::Variable(variable) = Term::variable(name.clone(), Span::NONE) else { return state };
        let value = match value {
            Value::Int(n) => Term::Int(n.clone()),
            Value::Bool(truth) => Term::Bool(*truth),
        };
        state.updated(&variable, Some(value))
    }))
}

pub(crate) fn state_of(term: &Term) -> lwhile_state::State {
    let Term::State(state) = term else { return lwhile_state::State::new() };
    let entry = |(variable, value): (&std::rc::Rc<super::term::Variable>, &Term)| match value {
        Term::Int(n) => (variable.name.clone(), Value::Int(n.clone())),
        other => (variable.name.clone(), Value::Bool(*other == Term::Bool(true))),
    };
    state.entries().map(entry).collect()
}
