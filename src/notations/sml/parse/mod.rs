//! From text to the syntax tree of the Standard ML fragment.

mod declarations;
mod expressions;
mod patterns;

use rustc_hash::FxHashSet;

use super::ast::{Expr, ExprId, Pattern, PatternId, SmlConstant, SmlTree, TypeExpr, TypeId};
use super::grammar::{Grammar, Rule};
use super::{literals, syntax_errors};
use crate::source::limits::{MAX_NESTING, Nesting, deep};
use crate::source::scope::Scope;
use crate::source::syntax::{self, normalized, span_of};
use crate::source::{Error, Name, Result, Span};

type Pair<'t> = pest::iterators::Pair<'t, Rule>;
type Parts<'t> = syntax::Parts<'t, Rule>;

#[derive(Clone, Copy)]
pub(super) struct Fixity {
    precedence: u8,
    groups_to_the_right: bool,
}

impl Fixity {
    /// The loosest operator that its right operand may hold.
    fn on_the_right(self) -> u8 {
        self.precedence + u8::from(!self.groups_to_the_right)
    }
}

/// An infix name where it is used.
type Infix = (Fixity, Span);

/// Refuses an operator that meets another of its precedence which groups the other way.
fn check_grouping((own, span): Infix, neighbours: [Option<Infix>; 2]) -> Result<()> {
    let clashes = |(other, _): &Infix| {
        other.precedence == own.precedence && other.groups_to_the_right != own.groups_to_the_right
    };
    let Some((_, other)) = neighbours.into_iter().flatten().find(clashes) else { return Ok(()) };
    let message = "these operators have the same precedence, but one groups to the left and one to the right";
    Err(Error::syntax(span, message).related(other, "the other operator").help("add parentheses"))
}

/// `None` for a name that `nonfix` has made ordinary again.
pub(super) type Fixities = Scope<Option<Fixity>>;

/// Only the library may declare a name such as `List.map`.
pub(super) fn parse(text: &str, fixities: &mut Fixities, is_library: bool) -> Result<SmlTree> {
    let pairs = syntax::run_grammar::<Grammar, _>(Rule::program, text, MAX_NESTING)?;
    if let Some(mistake) = syntax::first_mistake(&pairs, syntax_errors::is_mistake) {
        return Err(syntax_errors::explain(&mistake));
    }
    let mut builder = SmlBuilder {
        tree: SmlTree::default(),
        type_variables: Vec::new(),
        nesting: Nesting::up_to(MAX_NESTING),
        end: 0,
        fixities,
        is_library,
    };
    for phrase in Parts::top(pairs).all(Rule::phrase) {
        let declarations = Parts::of(phrase).map(|pair| builder.declaration(pair)).collect::<Result<_>>()?;
        builder.tree.phrases.push(declarations);
    }
    Ok(builder.tree)
}

struct SmlBuilder<'b> {
    tree: SmlTree,
    /// Those seen in the declaration that is being read.
    type_variables: Vec<Name>,
    nesting: Nesting,
    /// Where the last token that was read ends.
    end: u32,
    fixities: &'b mut Fixities,
    is_library: bool,
}

impl SmlBuilder<'_> {
    fn expr(&mut self, expr: Expr, first: Span) -> ExprId {
        self.tree.exprs.push((expr, Span { end: self.end, ..first }));
        self.tree.exprs.len() - 1
    }

    fn new_pattern(&mut self, pattern: Pattern, first: Span) -> PatternId {
        self.tree.patterns.push((pattern, Span { end: self.end, ..first }));
        self.tree.patterns.len() - 1
    }

    fn new_type(&mut self, written: TypeExpr, first: Span) -> TypeId {
        self.tree.types.push((written, Span { end: self.end, ..first }));
        self.tree.types.len() - 1
    }

    fn nested<T>(&mut self, span: Span, build: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.nesting.enter(span)?;
        let built = deep(|| build(self));
        self.nesting.leave();
        built
    }

    fn fixity(&self, pair: &Pair<'_>) -> Option<Fixity> {
        match pair.as_rule() {
            Rule::name | Rule::equals => self.fixities.get(&normalized(pair.as_str())).copied().flatten(),
            _ => None,
        }
    }

    /// What is built of each part that `rule` has matched.
    fn each<'t, T>(
        &mut self,
        pair: &Pair<'t>,
        rule: Rule,
        mut build: impl FnMut(&mut Self, Pair<'t>) -> Result<T>,
    ) -> Result<Vec<T>> {
        Parts::of(pair.clone()).all(rule).map(|part| build(self, part)).collect()
    }

    /// The same, with each under its label.
    fn fields<T>(
        &mut self,
        pair: Pair<'_>,
        rule: Rule,
        mut build: impl FnMut(&mut Self, Parts<'_>) -> Result<(Name, T)>,
    ) -> Result<Vec<(Name, T)>> {
        let (whole, mut fields, mut seen) = (span_of(&pair), Vec::new(), FxHashSet::default());
        for part in Parts::of(pair).all(rule) {
            let (span, field) = (span_of(&part), build(self, Parts::of(part))?);
            if !seen.insert(field.0.clone()) {
                let message = format!("the label `{}` stands twice in this record", field.0);
                return Err(Error::syntax(span, message));
            }
            fields.push(field);
        }
        self.end = whole.end;
        Ok(fields)
    }
}

/// A name, with or without `op` before it.
fn name_of(pair: &Pair<'_>) -> Name {
    normalized(pair.clone().into_inner().last().as_ref().unwrap_or(pair).as_str())
}

fn lacks_an_operand(span: Span) -> Error {
    Error::syntax(span, "this infix operator lacks an operand").help(
        "negation is written `~`, and `op +` is the function that `+` stands for; `if`, `fn` and `case` need parentheses as operands",
    )
}

fn constant(pair: &Pair<'_>) -> Result<Option<SmlConstant>> {
    let span = span_of(pair);
    Ok(match (pair.as_rule(), pair.as_str()) {
        (Rule::integer, text) => Some(SmlConstant::Int(literals::integer(text, span)?)),
        (Rule::string, text) => Some(SmlConstant::Text(literals::string(text, span)?)),
        (Rule::character, text) => match literals::string(&text[1..], span)?[..] {
            [byte] => Some(SmlConstant::Character(byte)),
            _ => {
                return Err(Error::syntax(span, "a character constant holds exactly one character of ASCII"));
            }
        },
        (Rule::name | Rule::prefixed, _) => {
            name_of(pair).trim_start_matches("Bool.").parse().ok().map(SmlConstant::Bool)
        }
        _ => None,
    })
}
