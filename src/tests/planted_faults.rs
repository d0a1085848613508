//! Evidence that the search can fail: faults that it must find and shrink. Only tests compile this.
//!
//! A fault is a rewriting of the program or of its translation. It is planted once in the
//! translation, where each assignment is compared, and once in another interpreter, where only the
//! ending is.

use crate::differential::{Ending, Observed};
use crate::fuzz::{Evidence, FuzzSearch, Programs, Rival};
use crate::int::{Arith, Int, Order};
use crate::lref;
use crate::lwhile::ast::{Expr, ExprKind, Program, Stmt, StmtKind};
use crate::lwhile::build::*;
use crate::lwhile::state::Start;
use crate::lwhile::{eval, parse};
use crate::marking::external::{Examinee, Patience};
use crate::source::limits::Limits;
use crate::source::operator::Operator::{self, And, Equal, NotEqual, Or};
use crate::tests::properties::{search, with_other_forms};
use crate::tests::size::{sampled, scaled};
use crate::translate::{Translation, translate};

const ADD: Operator = Operator::Arith(Arith::Add);
const SUB: Operator = Operator::Arith(Arith::Sub);
const MUL: Operator = Operator::Arith(Arith::Mul);
const DIV: Operator = Operator::Arith(Arith::Div);
const REM: Operator = Operator::Arith(Arith::Rem);
const LESS: Operator = Operator::Order(Order::Less);
const AT_MOST: Operator = Operator::Order(Order::LessEqual);
const AT_LEAST: Operator = Operator::Order(Order::GreaterEqual);

enum Fault {
    /// What an operator does with its operands.
    Operator(Operator, fn(Expr, Expr) -> Expr),
    Statement(fn(&Stmt) -> Option<Stmt>),
}

fn wrapped(value: Expr, modulus: &str) -> Expr {
    binary(REM, value, int(Int::parse(modulus).unwrap()))
}

const FAULTS: [(&str, Fault); 15] = [
    (
        "division rounds down",
        Fault::Operator(DIV, |a, b| {
            let is_inexact_and_negative =
                binary(LESS, binary(MUL, binary(REM, a.clone(), b.clone()), b.clone()), int(0));
            binary(SUB, binary(DIV, a, b), choice(is_inexact_and_negative, int(1), int(0)))
        }),
    ),
    (
        "a remainder has the sign of the divisor",
        Fault::Operator(REM, |a, b| binary(REM, binary(ADD, binary(REM, a, b.clone()), b.clone()), b)),
    ),
    (
        "a remainder by zero is zero",
        Fault::Operator(REM, |a, b| choice(binary(Equal, b.clone(), int(0)), int(0), binary(REM, a, b))),
    ),
    ("sums have 64 bits", Fault::Operator(ADD, |a, b| wrapped(binary(ADD, a, b), "9223372036854775808"))),
    (
        "products have 128 bits",
        Fault::Operator(MUL, |a, b| wrapped(binary(MUL, a, b), "170141183460469231731687303715884105728")),
    ),
    (
        "&& evaluates both sides",
        Fault::Operator(And, |a, b| {
            choice(a, binary(And, b.clone(), truth(true)), binary(And, b, truth(false)))
        }),
    ),
    ("|| does not check its right side", Fault::Operator(Or, |a, b| choice(a, truth(true), b))),
    (">= is >", Fault::Operator(AT_LEAST, |a, b| binary(Operator::Order(Order::Greater), a, b))),
    (
        "minus groups to the right",
        Fault::Operator(SUB, |a, b| match &a.kind {
            ExprKind::Binary(SUB, sides) => binary(SUB, sides[0].clone(), binary(SUB, sides[1].clone(), b)),
            _ => binary(SUB, a, b),
        }),
    ),
    ("!= takes only integers", Fault::Operator(NotEqual, |a, b| binary(NotEqual, binary(SUB, a, b), int(0)))),
    (
        "do-while tests first",
        Fault::Statement(|stmt| match &stmt.kind {
            StmtKind::DoWhile(body, test) => Some(while_loop(test.clone(), Stmt::clone(body))),
            _ => None,
        }),
    ),
    (
        "else joins the farthest if",
        Fault::Statement(|stmt| match &stmt.kind {
            StmtKind::If(outer, then, None) if let StmtKind::If(inner, a, Some(b)) = &then.kind => {
                Some(conditional(
                    outer.clone(),
                    conditional(inner.clone(), Stmt::clone(a), None),
                    Some(Stmt::clone(b)),
                ))
            }
            _ => None,
        }),
    ),
    (
        "an empty for leaves its counter unset",
        Fault::Statement(|stmt| match &stmt.kind {
            StmtKind::For(parts) => Some(conditional(
                binary(AT_MOST, parts.range()?.1.clone(), parts.range()?.2.clone()),
                stmt.clone(),
                None,
            )),
            _ => None,
        }),
    ),
    (
        "a for stops after 50",
        Fault::Statement(|stmt| match &stmt.kind {
            StmtKind::For(parts) => {
                let test = binary(And, parts.test.clone(), binary(AT_MOST, var(parts.range()?.0), int(50)));
                Some(block(vec![
                    parts.start.clone(),
                    while_loop(test, block(vec![parts.body.clone(), parts.step.clone()])),
                ]))
            }
            _ => None,
        }),
    ),
    (
        "a loop takes in the statement after it",
        Fault::Statement(|stmt| match stmt.sequence() {
            [before @ .., Stmt { kind: StmtKind::While(test, body), .. }, next] if body.height == 0 => {
                Some(block(
                    [before, &[while_loop(test.clone(), block(vec![Stmt::clone(body), next.clone()]))]]
                        .concat(),
                ))
            }
            _ => None,
        }),
    ),
];

impl Fault {
    fn in_expression(&self, whole: &Expr) -> Expr {
        let operands: Vec<Expr> =
            whole.children().iter().map(|operand| self.in_expression(operand)).collect();
        match (self, &whole.kind) {
            (Fault::Operator(faulty, does), ExprKind::Binary(operator, _)) if faulty == operator => {
                does(operands[0].clone(), operands[1].clone())
            }
            _ => with_operands(whole, &operands),
        }
    }

    fn in_statement(&self, stmt: &Stmt) -> Stmt {
        let (exprs, stmts) = parts(stmt);
        let exprs: Vec<Expr> = exprs.iter().map(|expr| self.in_expression(expr)).collect();
        let stmt =
            with_parts(stmt, &exprs, &stmts.iter().map(|stmt| self.in_statement(stmt)).collect::<Vec<_>>());
        if let Fault::Statement(does) = self { does(&stmt).unwrap_or(stmt) } else { stmt }
    }

    /// Through text, so that each read has a span of its own again.
    fn planted(&self, program: &Program) -> Program {
        let faulty = Program::new(self.in_statement(&program.body), program.names.clone());
        parse::parse(&crate::dialect::Dialect::default().print(&faulty)).unwrap()
    }
}

const IN_THE_TEXT: [(&str, &str, &str); 3] = [
    ("every cell starts at 0", "ref[int + unit] = ref(right())", "ref[int + unit] = ref(left(0))"),
    ("an error has other words", "found a boolean", "found a bool"),
    ("a cell has too narrow a type", ": ref[bool + unit]", ""),
];

const IN_OTHER_FORMS: [(&str, &str, &str); 4] = [
    ("no line ends", "println(", "print("),
    ("every other number is read", "read()", "(read(); read())"),
    ("an assertion is an assumption", "assertion", "assumption"),
    ("a value of two kinds prints with its tag", "println(untagged(", "println(("),
];

pub(super) type Translator = Box<dyn Fn(&Program, &Start) -> Translation + Sync>;

/// Each faulty translation that can change a result.
pub(super) fn translators() -> impl Iterator<Item = (&'static str, Translator)> {
    let of_program = |(name, fault): (_, Fault)| {
        (
            name,
            Box::new(move |program: &_, start: &_| translate(&fault.planted(program), start)) as Translator,
        )
    };
    let of_text = |(name, old, new)| (name, Box::new(with_text_replaced(old, new)) as Translator);
    FAULTS.into_iter().map(of_program).chain(IN_THE_TEXT.into_iter().chain(IN_OTHER_FORMS).map(of_text))
}

fn assert_caught(name: &str, rival: Rival<'_>) -> Evidence {
    assert_found(name, &search(Programs::While { count: 2_000 }, rival))
}

fn assert_found(name: &str, search: &FuzzSearch<'_>) -> Evidence {
    let report = search.run(&|| ()).unwrap();
    let found = report.counterexample.unwrap_or_else(|| panic!("not caught: {name}"));
    let tokens =
        found.source.replace(['(', ')', ';', '-'], " # ").replace("..", " # ").split_whitespace().count();
    assert!(tokens <= 30, "{name}: {}", found.source);
    found.evidence
}

impl<F: Fn(&str) -> crate::source::Result<Ending> + Sync> Examinee for F {
    fn run(&self, program: &str, _: &Ending, _: Patience) -> crate::source::Result<Observed> {
        self(program).map(Observed::from)
    }
}

fn interpreted(
    text: &str,
    rewrite: impl Fn(Program) -> Program,
    start: &Start,
) -> crate::source::Result<Ending> {
    let run =
        eval::run(&rewrite(parse::parse(text)?), start, &Limits::default().with_fuel(Some(5_000)), &mut ());
    Ok(run.error.map_or(Ending::State(run.state), |error| Ending::Refused(error.message().to_owned())))
}

#[test]
fn faults_in_the_translation_are_found_and_shrunk() {
    for (name, fault) in sampled(&FAULTS) {
        assert_caught(name, Rival::Translation(&|program, start| translate(&fault.planted(program), start)));
    }
}

#[test]
fn faults_in_another_interpreter_are_found_and_shrunk() {
    for (name, fault) in sampled(&FAULTS) {
        let faulty = |text: &str| interpreted(text, |program| fault.planted(&program), &Start::default());
        assert_caught(name, Rival::External(&faulty));
    }
    let lenient =
        |text: &str| interpreted(text, |program| program, &Start { unset_is_zero: true, ..Start::default() });
    assert_caught("unset variables read as 0", Rival::External(&lenient));
}

#[test]
fn a_correct_interpreter_is_cleared() {
    let correct = |text: &str| interpreted(text, |program| program, &Start::default());
    let report =
        search(Programs::While { count: scaled(500) }, Rival::External(&correct)).run(&|| ()).unwrap();
    assert_eq!((report.programs, report.counterexample.is_none()), (scaled(500), true));
}

fn with_text_replaced(old: &'static str, new: &'static str) -> impl Fn(&Program, &Start) -> Translation {
    move |program, start| {
        let translation = translate(program, start);
        Translation {
            term: lref::parse::parse(&lref::print::line(&translation.term).replace(old, new)).unwrap(),
            ..translation
        }
    }
}

#[test]
fn faults_in_the_text_of_the_translation_are_found_and_shrunk() {
    for (name, old, new) in IN_THE_TEXT {
        assert_caught(name, Rival::Translation(&with_text_replaced(old, new)));
    }
}

#[test]
fn faults_in_output_input_and_claims_are_found_and_shrunk() {
    for (name, old, new) in sampled(IN_OTHER_FORMS) {
        assert_found(name, &with_other_forms(2_000, Rival::Translation(&with_text_replaced(old, new))));
    }
}

#[test]
fn a_write_that_leaves_no_trace_in_the_final_state_is_found() {
    let twice = Fault::Statement(|stmt| match stmt.kind {
        StmtKind::Assign(target, _) => Some(block(vec![stmt.clone(), assign(target, var(target))])),
        _ => None,
    });
    let evidence = assert_caught(
        "a needless write",
        Rival::Translation(&|program, start| translate(&twice.planted(program), start)),
    );
    let Evidence::Runs(comparison) = evidence else { panic!("the runs should part") };
    assert!(matches!(comparison.parting, Some(parting) if parting.number == 2 && parting.expected.is_none()));
}
