//! Patterns and types.

use std::iter::Peekable;

use super::{Infix, Pair, Parts, SmlBuilder, check_grouping, constant, lacks_an_operand, name_of};
use crate::notations::sml::ast::{Pattern, PatternId, TypeExpr, TypeId};
use crate::notations::sml::grammar::Rule;
use crate::source::limits::deep;
use crate::source::syntax::span_of;
use crate::source::{Error, Name, Result, Span};

impl SmlBuilder<'_> {
    pub(super) fn pattern(&mut self, pair: Pair<'_>) -> Result<PatternId> {
        let first = span_of(&pair);
        let (rest, atoms): (Vec<_>, Vec<_>) = Parts::of(pair)
            .partition(|pair| matches!(pair.as_rule(), Rule::annotation | Rule::kw_as | Rule::pattern));
        self.nested(first, |this| {
            let mut pattern = this.infix_pattern(&mut atoms.into_iter().peekable(), first, None)?;
            for part in rest {
                pattern = match part.as_rule() {
                    Rule::annotation => {
                        let written = this.annotation(part)?;
                        this.new_pattern(Pattern::Annotated(pattern, written), first)
                    }
                    Rule::pattern => {
                        let inner = this.pattern(part)?;
                        this.layer(pattern, inner)?;
                        pattern
                    }
                    _ => pattern,
                };
            }
            Ok(pattern)
        })
    }

    /// The name with which a pattern such as `x : int as p` begins.
    fn variable(&self, mut id: PatternId) -> Result<(PatternId, Name)> {
        loop {
            match &self.tree.patterns[id] {
                (Pattern::Annotated(inner, _), _) => id = *inner,
                (Pattern::Name(name) | Pattern::Layered(name, _), _) => return Ok((id, name.clone())),
                (_, span) => return Err(Error::syntax(*span, "expected a name here")),
            }
        }
    }

    /// Makes `x as inner` of the name before an `as`. In `a :: x as p`, that is the last operand.
    fn layer(&mut self, mut outer: PatternId, inner: PatternId) -> Result<()> {
        while let Pattern::Applied(_, argument) = self.tree.patterns[outer].0
            && let (Pattern::Tuple(operands), span) = &self.tree.patterns[argument]
            && span.start == self.tree.patterns[outer].1.start
        {
            outer = operands[1];
        }
        let (id, name) = self.variable(outer)?;
        self.tree.patterns[id].0 = Pattern::Layered(name, inner);
        Ok(())
    }

    fn applied(&mut self, name: Name, operands: [PatternId; 2], first: Span) -> PatternId {
        let operands = self.new_pattern(Pattern::Tuple(operands.into()), first);
        self.new_pattern(Pattern::Applied(name, operands), first)
    }

    fn infix_pattern<'t>(
        &mut self,
        atoms: &mut Peekable<impl Iterator<Item = Pair<'t>>>,
        after: Span,
        outer: Option<Infix>,
    ) -> Result<PatternId> {
        let (loosest, mut last) = (outer.map_or(0, |(fixity, _)| fixity.on_the_right()), None);
        let Some(head) = atoms.next_if(|pair| self.fixity(pair).is_none()) else {
            return Err(lacks_an_operand(atoms.peek().map_or(after, span_of)).without_help());
        };
        let (first, is_a_name) = (span_of(&head), matches!(head.as_rule(), Rule::name | Rule::prefixed));
        let mut left = match atoms.next_if(|pair| is_a_name && self.fixity(pair).is_none()) {
            Some(argument) => {
                let argument = self.pattern_atom(argument)?;
                self.new_pattern(Pattern::Applied(name_of(&head), argument), first)
            }
            None => self.pattern_atom(head)?,
        };
        while let Some(pair) =
            atoms.next_if(|pair| self.fixity(pair).is_none_or(|it| it.precedence >= loosest))
        {
            let fixity = self.fixity(&pair).ok_or_else(|| {
                Error::syntax(span_of(&pair), "a pattern cannot go on here")
                    .help("a constructor takes one argument, as in `SOME (ref x)`; a function is declared with `fun`")
            })?;
            check_grouping((fixity, span_of(&pair)), [outer, last])?;
            last = Some((fixity, span_of(&pair)));
            let right = deep(|| self.infix_pattern(atoms, span_of(&pair), last))?;
            left = self.applied(name_of(&pair), [left, right], first);
        }
        Ok(left)
    }

    pub(super) fn pattern_atom(&mut self, pair: Pair<'_>) -> Result<PatternId> {
        let span = span_of(&pair);
        let pattern = match pair.as_rule() {
            _ if let Some(constant) = constant(&pair)? => Pattern::Constant(constant),
            Rule::wildcard => Pattern::Wildcard,
            Rule::prefixed if &*name_of(&pair) == "=" => Pattern::Name(self.binder(&pair)?),
            Rule::name | Rule::prefixed => Pattern::Name(name_of(&pair)),
            Rule::record_pattern => {
                let is_open = Parts::of(pair.clone()).all(Rule::dots).next().is_some();
                let fields = self.fields(pair, Rule::field_pattern, |this, mut field| {
                    let label = field.take_if(Rule::label).map(|label| name_of(&label));
                    let pattern = this.pattern(field.last().expect("a field has a pattern"))?;
                    Ok((if let Some(label) = label { label } else { this.variable(pattern)?.1 }, pattern))
                })?;
                Pattern::Record(fields, is_open)
            }
            rule => {
                let parts = self.each(&pair, Rule::pattern, Self::pattern)?;
                self.end = span.end;
                match parts[..] {
                    _ if rule == Rule::list_pattern => {
                        let nil = self.new_pattern(Pattern::Name("nil".into()), span);
                        let cons = |rest, item| self.applied("::".into(), [item, rest], span);
                        return Ok(parts.into_iter().rfold(nil, cons));
                    }
                    [only] => return Ok(only),
                    _ => Pattern::Tuple(parts),
                }
            }
        };
        self.end = span.end;
        Ok(self.new_pattern(pattern, span))
    }

    pub(super) fn annotation(&mut self, pair: Pair<'_>) -> Result<TypeId> {
        self.type_expr(Parts::of(pair).after_token())
    }

    pub(super) fn type_expr(&mut self, pair: Pair<'_>) -> Result<TypeId> {
        let mut products = Vec::new();
        for product in Parts::of(pair).all(Rule::product) {
            let first = span_of(&product);
            let factor = |this: &mut Self, pair| this.nested(first, |this| this.applied_type(pair));
            let factors = self.each(&product, Rule::applied, factor)?;
            products.push(match factors[..] {
                [only] => only,
                _ => self.new_type(TypeExpr::Tuple(factors), first),
            });
        }
        let arrow = |result: TypeId, argument: TypeId| {
            self.new_type(TypeExpr::Function(argument, result), self.tree.types[argument].1)
        };
        Ok(products.into_iter().rev().reduce(arrow).expect("a type has a part"))
    }

    fn applied_type(&mut self, pair: Pair<'_>) -> Result<TypeId> {
        let (first, mut built) = (span_of(&pair), Vec::new());
        for part in Parts::of(pair) {
            self.end = span_of(&part).end;
            let written = match part.as_rule() {
                Rule::type_expr => {
                    built.push(self.type_expr(part)?);
                    continue;
                }
                Rule::type_name => TypeExpr::Named(name_of(&part), std::mem::take(&mut built)),
                Rule::type_variable => {
                    self.type_variables.push(name_of(&part));
                    TypeExpr::Variable(name_of(&part))
                }
                Rule::record_type => {
                    TypeExpr::Record(self.fields(part, Rule::field_type, |this, mut field| {
                        Ok((name_of(&field.take_one()), this.annotation(field.take_one())?))
                    })?)
                }
                _ => continue,
            };
            built.push(self.new_type(written, first));
        }
        let [only] = built[..] else {
            return Err(Error::syntax(first, "expected the name of a type after these arguments")
                .help("the type of a tuple is written `int * bool`"));
        };
        Ok(only)
    }
}
