//! Every small L_While program, each with a number.
//!
//! The size of a program is the number of its statements, operators, variables and constants,
//! counting each `;` and not counting what is assigned to. Counting the programs of each size lets
//! the one with a given number be built directly, so nothing is stored and any can be replayed.

use super::{ARITHMETIC, CONNECTIVES, EQUALITIES, ORDERS};
use crate::lwhile::ast::{Expr, Program, Stmt};
use crate::lwhile::build::*;

/// The counts beyond this do not fit 64 bits for long, and could never be run.
pub(crate) const LARGEST_SIZE: usize = 12;

const NAMES: [&str; 2] = ["x", "y"];

#[derive(Clone, Copy, PartialEq)]
enum Nonterminal {
    Expr,
    /// A statement that is not a sequence.
    Single,
    Stmt,
}

/// A way to build a node: how many variants it has, and the sorts of its parts.
type Production = (u64, &'static [Nonterminal]);

const EXPRESSIONS: [Production; 4] =
    [(6, &[]), (2, &[Nonterminal::Expr]), (13, &[Nonterminal::Expr; 2]), (1, &[Nonterminal::Expr; 3])];
const STATEMENTS: [Production; 6] = [
    (1, &[]),
    (2, &[Nonterminal::Expr]),
    (3, &[Nonterminal::Expr, Nonterminal::Stmt]),
    (1, &[Nonterminal::Expr, Nonterminal::Stmt, Nonterminal::Stmt]),
    (2, &[Nonterminal::Expr, Nonterminal::Expr, Nonterminal::Stmt]),
    (1, &[Nonterminal::Single, Nonterminal::Stmt]),
];

fn forms(sort: Nonterminal) -> &'static [Production] {
    match sort {
        Nonterminal::Expr => &EXPRESSIONS,
        Nonterminal::Single => &STATEMENTS[..5],
        Nonterminal::Stmt => &STATEMENTS,
    }
}

pub(crate) struct Enumeration {
    /// By size, and then by sort.
    counts: Vec<[u64; 3]>,
}

/// Finds which of some groups, of the given lengths, holds the item `index`, and its index there.
fn locate(lengths: impl Iterator<Item = u64>, mut index: u64) -> (usize, u64) {
    let mut group = 0;
    for length in lengths {
        if index < length {
            break;
        }
        index -= length;
        group += 1;
    }
    (group, index)
}

impl Enumeration {
    pub fn up_to(largest: usize) -> Enumeration {
        let mut enumeration = Enumeration { counts: vec![[0; 3]] };
        for size in 1..=largest {
            let count = |sort: Nonterminal| enumeration.ways_by_form(sort, size).sum();
            enumeration.counts.push([Nonterminal::Expr, Nonterminal::Single, Nonterminal::Stmt].map(count));
        }
        enumeration
    }

    pub fn len(&self) -> u64 {
        self.programs_by_size().sum()
    }

    fn programs_by_size(&self) -> impl Iterator<Item = u64> {
        self.counts.iter().map(|counts| counts[Nonterminal::Stmt as usize])
    }

    fn ways_by_form(&self, sort: Nonterminal, size: usize) -> impl Iterator<Item = u64> {
        forms(sort).iter().map(move |(variants, parts)| variants * self.ways(parts, size - 1))
    }

    /// In how many ways parts of these sorts can have this size together.
    fn ways(&self, parts: &[Nonterminal], size: usize) -> u64 {
        if parts.is_empty() { u64::from(size == 0) } else { self.ways_by_first_size(parts, size).sum() }
    }

    fn ways_by_first_size(&self, parts: &[Nonterminal], size: usize) -> impl Iterator<Item = u64> {
        (0..=size)
            .map(move |first| self.counts[first][parts[0] as usize] * self.ways(&parts[1..], size - first))
    }

    /// The smaller programs come first.
    pub fn program(&self, index: u64) -> Program {
        let (size, index) = locate(self.programs_by_size(), index);
        Program::new(self.statement(Nonterminal::Stmt, size, index), NAMES.map(Into::into).into())
    }

    /// The form, its variant and its parts.
    fn node(&self, sort: Nonterminal, size: usize, index: u64) -> (usize, usize, Vec<Expr>, Vec<Stmt>) {
        let (chosen, index) = locate(self.ways_by_form(sort, size), index);
        let ((variants, parts), mut size) = (forms(sort)[chosen], size - 1);
        let (variant, mut index, mut exprs, mut stmts) =
            (index % variants, index / variants, Vec::new(), Vec::new());
        for (position, &part) in parts.iter().enumerate() {
            let (own_size, within) = locate(self.ways_by_first_size(&parts[position..], size), index);
            let count = self.counts[own_size][part as usize];
            match part {
                Nonterminal::Expr => exprs.push(self.expression(own_size, within % count)),
                _ => stmts.push(self.statement(part, own_size, within % count)),
            }
            (size, index) = (size - own_size, within / count);
        }
        (chosen, variant as usize, exprs, stmts)
    }

    fn expression(&self, size: usize, index: u64) -> Expr {
        let (form, variant, parts, _) = self.node(Nonterminal::Expr, size, index);
        let part = |position: usize| parts[position].clone();
        match (form, variant) {
            (0, 0 | 1) => int(variant as i64),
            (0, 2 | 3) => truth(variant == 2),
            (0, _) => var(variant - 4),
            (1, 0) => negate(part(0)),
            (1, _) => not(part(0)),
            (2, 0..5) => arith(ARITHMETIC[variant], part(0), part(1)),
            (2, 5..9) => ordered(ORDERS[variant - 5], part(0), part(1)),
            (2, _) => binary([EQUALITIES, CONNECTIVES].concat()[variant - 9], part(0), part(1)),
            _ => choice(part(0), part(1), part(2)),
        }
    }

    fn statement(&self, sort: Nonterminal, size: usize, index: u64) -> Stmt {
        let (form, variant, exprs, stmts) = self.node(sort, size, index);
        let (expr, stmt) =
            (|position: usize| exprs[position].clone(), |position: usize| stmts[position].clone());
        match (form, variant) {
            (0, _) => skip(),
            (1, _) => assign(variant, expr(0)),
            (2, 0) => conditional(expr(0), stmt(0), None),
            (2, 1) => while_loop(expr(0), stmt(0)),
            (2, _) => do_loop(stmt(0), expr(0)),
            (3, _) => conditional(expr(0), stmt(0), Some(stmt(1))),
            (4, _) => for_loop(variant, expr(0), expr(1), stmt(0)),
            _ => block([&stmts[..1], stmts[1].sequence()].concat()),
        }
    }
}
