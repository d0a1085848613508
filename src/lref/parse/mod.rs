//! From text to the syntax tree of L_Ref.

mod binders;
mod types;

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::{Arm, Builtin, Expr, Kind};
use super::grammar::{Grammar, Rule};
use super::syntax_errors;
use crate::source::limits::{MAX_REF_NESTING, Nesting, deep};
use crate::source::operator::{Level, Operator};
use crate::source::scope::Scope;
use crate::source::{Error, Name, Result, Span, hints, syntax};

type Pair<'t> = pest::iterators::Pair<'t, Rule>;
type Parts<'t> = syntax::Parts<'t, Rule>;

pub(crate) fn parse(text: &str) -> Result<Expr> {
    parse_with_types(text, std::iter::empty())
}

/// Parses a text in which some type names are already in scope.
pub(crate) fn parse_with_types<'n>(text: &str, types: impl Iterator<Item = &'n Name>) -> Result<Expr> {
    let mut builder = RefBuilder { nesting: Nesting::up_to(MAX_REF_NESTING), ..RefBuilder::default() };
    builder.types.extend(types.map(|name| (name, ())));
    builder.program(text)
}

#[derive(Default)]
struct RefBuilder {
    types: Scope<()>,
    /// The first name in a type that was not a type in scope.
    unknown_type: Option<(Name, Span)>,
    names: FxHashSet<Name>,
    nesting: Nesting,
    /// Where the text that is being read begins in the source.
    offset: u32,
    /// Where the last token that was read ends.
    end: u32,
}

impl RefBuilder {
    fn program(&mut self, text: &str) -> Result<Expr> {
        let pairs = syntax::run_grammar::<Grammar, _>(Rule::program, text, MAX_REF_NESTING)?;
        match syntax::first_mistake(&pairs, syntax_errors::is_mistake) {
            Some(mistake) => Err(syntax_errors::explain(&mistake)),
            None => self.expression(Parts::top(pairs).take_one()),
        }
    }

    fn span(&self, pair: &Pair<'_>) -> Span {
        syntax::span_of(pair).moved_by(self.offset)
    }

    fn since(&self, first: Span) -> Span {
        Span { start: first.start, end: self.end }
    }

    fn name(&mut self, pair: &Pair<'_>) -> Name {
        self.names.get(pair.as_str()).cloned().unwrap_or_else(|| {
            let name = syntax::normalized(pair.as_str());
            self.names.insert(name.clone());
            name
        })
    }

    fn nested<T>(
        &mut self,
        pair: Pair<'_>,
        build: impl FnOnce(&mut Self, Parts<'_>) -> Result<T>,
    ) -> Result<T> {
        self.nesting.enter(self.span(&pair))?;
        let built = deep(|| build(self, Parts::of(pair)));
        self.nesting.leave();
        built
    }

    fn expression(&mut self, pair: Pair<'_>) -> Result<Expr> {
        self.nested(pair, |this, mut parts| {
            let expr = this.climb(&mut parts, Level::Sequence)?;
            match parts.next() {
                Some(keyword) => Err(syntax_errors::stray_else(this.span(&keyword))),
                None => Ok(expr),
            }
        })
    }

    /// Reads an operand, and then every operator that binds at least as tightly as `loosest`.
    fn climb(&mut self, parts: &mut Parts<'_>, loosest: Level) -> Result<Expr> {
        deep(|| {
            let pair = parts.take_one();
            let first = self.span(&pair);
            let left = self.operand(pair, parts)?;
            self.operators(left, first, parts, loosest)
        })
    }

    fn operators(
        &mut self,
        mut left: Expr,
        first: Span,
        parts: &mut Parts<'_>,
        loosest: Level,
    ) -> Result<Expr> {
        let mut comparison = None;
        while let Some(pair) = parts.peek() {
            let (rule, span) = (pair.as_rule(), self.span(&pair));
            let operator = if rule == Rule::operator { Operator::from_spelling(pair.as_str()) } else { None };
            let level = match (rule, operator) {
                (_, Some(operator)) => operator.level(),
                (Rule::kw_else, _) => break,
                (Rule::semicolon, _) => Level::Sequence,
                (Rule::becomes, _) => Level::Assignment,
                (Rule::field | Rule::brackets, _) => Level::Postfix,
                (Rule::group, _) if span.start == self.end => Level::Postfix,
                _ => Level::Application,
            };
            if level < loosest {
                break;
            }
            let here = Some(span).filter(|_| level == Level::Comparison);
            if let (Some(earlier), Some(here)) = (comparison, here) {
                return Err(hints::chained_comparison(earlier, here));
            }
            comparison = here;
            if level != Level::Application {
                parts.take_one();
            }
            let is_bracketed = left.span.end != self.end;
            let kind = match (level, operator, &left.kind) {
                (_, Some(operator), _) => {
                    Kind::Binary(operator, left, self.climb(parts, operator.operand_levels().1)?)
                }
                (Level::Sequence, ..) => Kind::Seq(left, self.climb(parts, level)?),
                (Level::Assignment, _, Kind::Index(array, index)) if !is_bracketed => {
                    Kind::SetIndex(array.clone(), index.clone(), self.climb(parts, level)?)
                }
                (Level::Assignment, ..) => Kind::Assign(left, self.climb(parts, level)?),
                (Level::Application, ..) => Kind::Apply(left, self.climb(parts, Level::Dereference)?),
                _ => self.postfix(left, first, pair)?,
            };
            left = Expr::new(kind, self.since(first));
        }
        Ok(left)
    }

    #[inline(never)]
    fn postfix(&mut self, left: Expr, first: Span, pair: Pair<'_>) -> Result<Kind> {
        let span = self.span(&pair);
        let kind = match pair.as_rule() {
            Rule::group => Kind::Apply(left, self.group(pair)?),
            Rule::field => Kind::Field(left, self.name(&Parts::of(pair).after_token())),
            _ => self.brackets(left, first.to(span), pair)?,
        };
        self.end = span.end;
        Ok(kind)
    }

    /// A type application if the brackets hold types that are in scope, and otherwise an index.
    fn brackets(&mut self, left: Expr, whole: Span, pair: Pair<'_>) -> Result<Kind> {
        let content = Parts::of(pair.clone()).after_token();
        if content.as_rule() == Rule::expression {
            return Ok(Kind::Index(left, self.expression(content)?));
        }
        self.unknown_type = None;
        let types = Parts::of(pair.clone()).all(Rule::type_expr).map(|pair| self.type_expr(pair));
        let types = types.collect::<Result<Vec<_>>>()?;
        let Some((name, span)) = self.unknown_type.take() else {
            let applied =
                types.into_iter().fold(left, |callee, it| Expr::new(Kind::TypeApply(callee, it), whole));
            return Ok(applied.kind.clone());
        };
        let (text, start) = (pair.as_str(), self.span(&pair).start + 1);
        let outer = std::mem::replace(&mut self.offset, start);
        let index = self.program(&text[1..text.len() - 1]);
        self.offset = outer;
        let unknown = |_| {
            Error::syntax(span, format!("`{name}` is not a type in scope"))
                .maybe_help(hints::did_you_mean(&name, self.types.names()))
        };
        Ok(Kind::Index(left, index.map_err(unknown)?))
    }

    fn operand(&mut self, pair: Pair<'_>, rest: &mut Parts<'_>) -> Result<Expr> {
        let first = self.span(&pair);
        let kind = match pair.as_rule() {
            Rule::bang => Kind::Deref(self.climb(rest, Level::Dereference)?),
            Rule::not => Kind::Not(self.climb(rest, Level::Not)?),
            Rule::minus => {
                let is_literal = rest.peek_rule() == Some(Rule::integer);
                let operand = self.climb(rest, Level::Negation)?;
                match &operand.kind {
                    Kind::Int(int) if is_literal => Kind::Int(int.negated()),
                    _ => Kind::Negate(operand),
                }
            }
            Rule::if_prefix => {
                let test = self.expression(Parts::of(pair).after_token())?;
                let then = self.climb(rest, Level::Conditional)?;
                let otherwise = rest.take_if(Rule::kw_else).map(|_| self.climb(rest, Level::Conditional));
                Kind::If(test, then, otherwise.transpose()?)
            }
            Rule::let_in | Rule::type_in | Rule::lambda | Rule::type_lambda | Rule::rec => {
                self.binder(pair, rest)?
            }
            _ => {
                let atom = self.atom(pair);
                self.end = first.end;
                return atom;
            }
        };
        Ok(Expr::new(kind, self.since(first)))
    }

    #[inline(never)]
    fn atom(&mut self, pair: Pair<'_>) -> Result<Expr> {
        let span = self.span(&pair);
        let kind = match pair.as_rule() {
            Rule::name => Kind::Var(self.name(&pair)),
            Rule::integer => Kind::Int(syntax::integer(pair.as_str(), span)?),
            Rule::boolean => Kind::Bool(pair.as_str() == "true"),
            Rule::string => Kind::Str(syntax::unescape(pair.as_str(), span)?.into()),
            Rule::group => return self.group(pair),
            Rule::record => Kind::Record(self.labelled(pair, Self::expression)?),
            Rule::case => self.case(pair)?,
            _ => {
                let mut parts = Parts::of(pair);
                let builtin =
                    Builtin::named(parts.take_one().as_str()).expect("the grammar lists the builtins");
                Kind::Builtin(builtin, self.group(parts.take_one())?)
            }
        };
        Ok(Expr::new(kind, span))
    }

    fn group(&mut self, pair: Pair<'_>) -> Result<Expr> {
        let (span, mut items) = (self.span(&pair), Vec::new());
        for part in Parts::of(pair) {
            match part.as_rule() {
                Rule::expression => items.push(self.expression(part)?),
                Rule::annotation => {
                    return Ok(Expr::new(Kind::Annotated(items.remove(0), self.annotation(part)?), span));
                }
                _ => {}
            }
        }
        let last = items.pop().unwrap_or_else(|| Expr::new(Kind::Unit, span));
        Ok(items.into_iter().enumerate().rfold(last, |rest, (index, item)| {
            let span = if index == 0 { span } else { item.span.to(rest.span) };
            Expr::new(Kind::Pair(item, rest), span)
        }))
    }

    /// The fields of a record or of a record type.
    fn labelled<T>(
        &mut self,
        pair: Pair<'_>,
        build: fn(&mut Self, Pair<'_>) -> Result<T>,
    ) -> Result<Vec<(Name, T)>> {
        let (mut parts, mut fields, mut seen) = (Parts::of(pair), Vec::new(), FxHashMap::default());
        while let Some(label) = parts.find(|part| part.as_rule() == Rule::label) {
            let (label, span) = (self.name(&label), self.span(&label));
            if let Some(earlier) = seen.insert(label.clone(), span) {
                let message = format!("the label `{label}` stands twice in this record");
                return Err(Error::syntax(span, message).related(earlier, "first here"));
            }
            parts.take_if(Rule::equals);
            fields.push((label, build(self, parts.take_one())?));
        }
        Ok(fields)
    }

    fn case(&mut self, pair: Pair<'_>) -> Result<Kind> {
        let mut parts = Parts::of(pair);
        let subject = self.expression(parts.after_token())?;
        let mut arms = [None, None];
        for arm in parts.all(Rule::arm) {
            let mut parts = Parts::of(arm);
            let side = parts.take_one();
            let pattern = self.pattern(parts.after_token())?;
            parts.take_one();
            let arm = Arm { pattern, body: self.expression(parts.after_token())? };
            if arms[usize::from(side.as_str() == "right")].replace(arm).is_some() {
                let error =
                    Error::syntax(self.span(&side), format!("this is a second `{}` arm", side.as_str()));
                return Err(error.help("a `case` has one `left` arm and one `right` arm"));
            }
        }
        Ok(Kind::Case(subject, Arc::new(arms.map(|arm| arm.expect("there are two arms, and they differ")))))
    }
}
