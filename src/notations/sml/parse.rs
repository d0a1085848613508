//! From text to the syntax tree of the Standard ML fragment.

use std::iter::Peekable;

use super::ast::{
    Clause, Constant, Declaration, DeclarationKind, Expr, ExprId, Function, Pattern, PatternId, Tree,
    TypeExpr, TypeId,
};
use super::grammar::{Grammar, Rule};
use super::{literals, mistakes};
use crate::source::limits::{MAX_NESTING, Nesting, deep};
use crate::source::syntax::{self, normalized, span_of};
use crate::source::{Error, Name, Result, Span};

type Pair<'t> = pest::iterators::Pair<'t, Rule>;
type Parts<'t> = syntax::Parts<'t, Rule>;

pub(super) fn parse(text: &str) -> Result<Tree> {
    let pairs = syntax::run_grammar::<Grammar, _>(Rule::program, text, MAX_NESTING)?;
    if let Some(mistake) = syntax::first_mistake(&pairs, mistakes::is_mistake) {
        return Err(mistakes::explain(&mistake));
    }
    let mut builder = Builder {
        tree: Tree::default(),
        type_variables: Vec::new(),
        nesting: Nesting::up_to(MAX_NESTING),
        end: 0,
    };
    for phrase in Parts::top(pairs).all(Rule::phrase) {
        let declarations = Parts::of(phrase).map(|pair| builder.declaration(pair)).collect::<Result<_>>()?;
        builder.tree.phrases.push(declarations);
    }
    Ok(builder.tree)
}

/// The precedence of an infix name. All of these group to the left.
fn precedence(pair: &Pair<'_>) -> Option<u8> {
    match pair.as_str() {
        "*" | "div" | "mod" | "/" => Some(7),
        "+" | "-" | "^" => Some(6),
        "::" | "@" => Some(5),
        "=" | "<>" | "<" | "<=" | ">" | ">=" => Some(4),
        ":=" | "o" => Some(3),
        "before" => Some(0),
        _ => None,
    }
}

struct Builder {
    tree: Tree,
    /// Those seen in the declaration that is being read.
    type_variables: Vec<Name>,
    nesting: Nesting,
    /// Where the last token that was read ends.
    end: u32,
}

impl Builder {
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

    fn declaration(&mut self, pair: Pair<'_>) -> Result<Declaration> {
        let (first, outer) = (span_of(&pair), std::mem::take(&mut self.type_variables));
        let parts = || Parts::of(pair.clone());
        let declared =
            parts().all(Rule::type_params).flat_map(|params| Parts::of(params).all(Rule::type_variable));
        self.type_variables.extend(declared.map(|variable| normalized(variable.as_str())));
        let kind = match pair.as_rule() {
            Rule::val => {
                let mut bindings = Vec::new();
                for mut binding in parts().all(Rule::value_binding).map(Parts::of) {
                    bindings
                        .push((self.pattern(binding.take_one())?, self.expression(binding.after_token())?));
                }
                DeclarationKind::Val(bindings)
            }
            Rule::fun => DeclarationKind::Fun(
                parts().all(Rule::function).map(|pair| self.function(pair)).collect::<Result<_>>()?,
            ),
            Rule::open => {
                for name in parts().all(Rule::name) {
                    self.end = span_of(&name).end;
                    if name.as_str() != "Array" {
                        return Err(mistakes::outside(
                            "modules other than `Array`",
                            name.as_str(),
                            span_of(&name),
                        ));
                    }
                }
                DeclarationKind::OpenArray
            }
            _ => {
                let value = self.expression(pair)?;
                DeclarationKind::Val(vec![(self.new_pattern(Pattern::Name("it".into()), first), value)])
            }
        };
        Ok(Declaration {
            kind,
            type_variables: std::mem::replace(&mut self.type_variables, outer),
            span: Span { end: self.end, ..first },
        })
    }

    fn function(&mut self, pair: Pair<'_>) -> Result<Function> {
        let mut function: Option<Function> = None;
        for mut parts in Parts::of(pair).all(Rule::clause).map(Parts::of) {
            let (written, mut patterns) = (parts.take_one(), Vec::new());
            let (name, span) = (self.binder(&written)?, span_of(&written));
            while !matches!(parts.peek_rule(), Some(Rule::annotation | Rule::equals)) {
                patterns.push(self.pattern_atom(parts.take_one())?);
            }
            let result = parts.take_if(Rule::annotation).map(|pair| self.annotation(pair)).transpose()?;
            let mut body = self.expression(parts.after_token())?;
            if let Some(result) = result {
                body = self.expr(Expr::Annotated(body, result), self.tree.exprs[body].1);
            }
            let function =
                function.get_or_insert_with(|| Function { name: name.clone(), span, clauses: Vec::new() });
            if function.name != name
                || function.clauses.first().is_some_and(|first| first.patterns.len() != patterns.len())
            {
                return Err(Error::syntax(
                    span,
                    "all the clauses of a function have the same name and as many parameters",
                )
                .related(function.span, "the first clause"));
            }
            function.clauses.push(Clause { patterns, body });
        }
        Ok(function.expect("a function has a clause"))
    }

    /// A name that is being bound.
    fn binder(&self, pair: &Pair<'_>) -> Result<Name> {
        let (name, span) = (pair.as_str(), span_of(pair));
        if precedence(pair).is_some() || mistakes::is_foreign_constructor(name) || name.contains('.') {
            let infix = || {
                Error::syntax(span, format!("`{name}` is infix, and cannot stand here"))
                    .help("a value is declared by `val x = ...`")
            };
            return Err(mistakes::foreign(name, span).unwrap_or_else(infix));
        }
        if matches!(name, "true" | "false" | "ref") {
            return Err(Error::syntax(span, format!("`{name}` is a constructor, and cannot be a name")));
        }
        Ok(normalized(name))
    }

    fn expression(&mut self, pair: Pair<'_>) -> Result<ExprId> {
        self.nested(span_of(&pair), |this| this.climb(&mut Parts::of(pair), Rule::kw_orelse))
    }

    /// An operand with what follows it: annotations, then `andalso`, then `orelse`, down to `loosest`.
    fn climb(&mut self, parts: &mut Parts<'_>, loosest: Rule) -> Result<ExprId> {
        let pair = parts.take_one();
        let first = span_of(&pair);
        let mut left = deep(|| self.operand(pair, parts))?;
        while let Some(rule) = parts.peek_rule() {
            let expr = match (rule, loosest) {
                (Rule::annotation, _) => Expr::Annotated(left, self.annotation(parts.take_one())?),
                (Rule::kw_andalso, Rule::kw_andalso | Rule::kw_orelse)
                | (Rule::kw_orelse, Rule::kw_orelse) => {
                    parts.take_one();
                    let (is_and, is_open) =
                        (rule == Rule::kw_andalso, parts.peek_rule() != Some(Rule::atoms));
                    let mut right = |this: &mut Self| {
                        this.climb(parts, if is_and { Rule::annotation } else { Rule::kw_andalso })
                    };
                    let right = if is_open { self.nested(first, right)? } else { right(self)? };
                    if is_and { Expr::AndAlso(left, right) } else { Expr::OrElse(left, right) }
                }
                _ => break,
            };
            left = self.expr(expr, first);
        }
        Ok(left)
    }

    fn operand(&mut self, pair: Pair<'_>, rest: &mut Parts<'_>) -> Result<ExprId> {
        let (rule, first, mut parts) = (pair.as_rule(), span_of(&pair), Parts::of(pair));
        let expr = match rule {
            Rule::if_else => {
                let (test, then) =
                    (self.expression(parts.after_token())?, self.expression(parts.after_token())?);
                Expr::If(test, then, self.climb(rest, Rule::kw_orelse)?)
            }
            Rule::while_do => Expr::While(
                self.expression(parts.after_token())?,
                self.nested(first, |this| this.climb(rest, Rule::kw_orelse))?,
            ),
            Rule::fn_match => Expr::Fn(self.rules(parts)?),
            Rule::case_match => Expr::Case(self.expression(parts.after_token())?, self.rules(parts)?),
            _ => return self.infix(&mut parts.peekable(), first, 0),
        };
        Ok(self.expr(expr, first))
    }

    fn rules(&mut self, parts: Parts<'_>) -> Result<Vec<Clause>> {
        let mut clauses = Vec::new();
        for mut rule in parts.all(Rule::arm).map(Parts::of) {
            clauses.push(Clause {
                patterns: vec![self.pattern(rule.take_one())?],
                body: self.expression(rule.after_token())?,
            });
        }
        Ok(clauses)
    }

    /// Applications, joined by the infix names that bind at least as tightly as `loosest`.
    fn infix(&mut self, atoms: &mut Peekable<Parts<'_>>, after: Span, loosest: u8) -> Result<ExprId> {
        let Some(pair) = atoms.next_if(|pair| precedence(pair).is_none()) else {
            let span = atoms.peek().map_or(after, span_of);
            let error = Error::syntax(span, "this infix operator lacks an operand");
            return Err(error.help("negation is written `~`, and `op +` is the function that `+` stands for; `if`, `fn` and `case` need parentheses as operands"));
        };
        let first = span_of(&pair);
        let mut left = self.atom(pair)?;
        while let Some(pair) = atoms.next_if(|pair| precedence(pair).is_none_or(|level| level >= loosest)) {
            let (level, span) = (precedence(&pair), span_of(&pair));
            let atom = self.atom(pair)?;
            let applied = match level {
                None => Expr::Apply(left, atom),
                Some(level) => {
                    let right = self.infix(atoms, span, level + 1)?;
                    Expr::Apply(atom, self.expr(Expr::Tuple(vec![left, right]), first))
                }
            };
            left = self.expr(applied, first);
        }
        Ok(left)
    }

    fn atom(&mut self, pair: Pair<'_>) -> Result<ExprId> {
        let (span, mut parts) = (span_of(&pair), Parts::of(pair.clone()));
        let expr = match pair.as_rule() {
            _ if let Some(constant) = constant(&pair)? => Expr::Constant(constant),
            Rule::prefixed => return self.atom(parts.after_token()),
            Rule::selector => {
                let position = parts
                    .after_token()
                    .as_str()
                    .parse::<usize>()
                    .ok()
                    .and_then(|position| position.checked_sub(1));
                Expr::Select(
                    position
                        .ok_or_else(|| Error::syntax(span, "the parts of a tuple are numbered from 1"))?,
                )
            }
            Rule::group | Rule::let_end => {
                let (mut declarations, mut items, mut is_tuple) = (Vec::new(), Vec::new(), false);
                for part in parts {
                    match part.as_rule() {
                        Rule::val | Rule::fun | Rule::open => declarations.push(self.declaration(part)?),
                        Rule::expression => items.push(self.expression(part)?),
                        rule => is_tuple |= rule == Rule::comma,
                    }
                }
                self.end = span.end;
                let body = match items[..] {
                    [only] => only,
                    _ => self.expr(
                        if is_tuple || items.is_empty() { Expr::Tuple(items) } else { Expr::Sequence(items) },
                        span,
                    ),
                };
                if declarations.is_empty() {
                    return Ok(body);
                }
                Expr::Let(declarations, body)
            }
            _ => Expr::Name(normalized(pair.as_str())),
        };
        self.end = span.end;
        Ok(self.expr(expr, span))
    }

    fn pattern(&mut self, pair: Pair<'_>) -> Result<PatternId> {
        let first = span_of(&pair);
        let (annotations, atoms): (Vec<_>, Vec<_>) =
            Parts::of(pair).partition(|pair| pair.as_rule() == Rule::annotation);
        let mut pattern = self.nested(first, |this| match &atoms[..] {
            [only] => this.pattern_atom(only.clone()),
            [constructor, content] if constructor.as_str() == "ref" => {
                let content = this.pattern_atom(content.clone())?;
                Ok(this.new_pattern(Pattern::Ref(content), first))
            }
            _ => {
                atoms
                    .iter()
                    .filter(|atom| atom.as_rule() == Rule::name && atom.as_str() != "ref")
                    .try_for_each(|atom| this.binder(atom).map(drop))?;
                Err(Error::syntax(span_of(&atoms[1]), "a pattern cannot go on here")
                    .help("only `ref` can be applied in a pattern; a function is declared with `fun`"))
            }
        })?;
        for annotation in annotations {
            let written = self.annotation(annotation)?;
            pattern = self.new_pattern(Pattern::Annotated(pattern, written), first);
        }
        Ok(pattern)
    }

    fn pattern_atom(&mut self, pair: Pair<'_>) -> Result<PatternId> {
        let span = span_of(&pair);
        let pattern = match pair.as_rule() {
            _ if let Some(constant) = constant(&pair)? => Pattern::Constant(constant),
            Rule::wildcard => Pattern::Wildcard,
            Rule::name => Pattern::Name(self.binder(&pair)?),
            _ => {
                let parts: Vec<PatternId> = Parts::of(pair)
                    .all(Rule::pattern)
                    .map(|part| self.pattern(part))
                    .collect::<Result<_>>()?;
                if let [only] = parts[..] {
                    self.end = span.end;
                    return Ok(only);
                }
                Pattern::Tuple(parts)
            }
        };
        self.end = span.end;
        Ok(self.new_pattern(pattern, span))
    }

    fn annotation(&mut self, pair: Pair<'_>) -> Result<TypeId> {
        self.type_expr(Parts::of(pair).after_token())
    }

    fn type_expr(&mut self, pair: Pair<'_>) -> Result<TypeId> {
        let mut products = Vec::new();
        for product in Parts::of(pair).all(Rule::product) {
            let first = span_of(&product);
            let factors = Parts::of(product)
                .all(Rule::applied)
                .map(|pair| self.nested(first, |this| this.applied_type(pair)));
            let factors: Vec<TypeId> = factors.collect::<Result<_>>()?;
            products.push(if let [only] = factors[..] {
                only
            } else {
                self.new_type(TypeExpr::Tuple(factors), first)
            });
        }
        let arrow = |result: TypeId, argument: TypeId| {
            self.new_type(TypeExpr::Function(argument, result), self.tree.types[argument].1)
        };
        Ok(products.into_iter().rev().reduce(arrow).expect("a type has a part"))
    }

    fn applied_type(&mut self, pair: Pair<'_>) -> Result<TypeId> {
        let (first, mut built) = (span_of(&pair), None);
        for part in Parts::of(pair) {
            self.end = span_of(&part).end;
            built = match part.as_rule() {
                Rule::type_expr => Some(self.type_expr(part)?),
                Rule::type_name => {
                    Some(self.new_type(TypeExpr::Named(normalized(part.as_str()), built), first))
                }
                Rule::type_variable => {
                    self.type_variables.push(normalized(part.as_str()));
                    Some(self.new_type(TypeExpr::Variable(normalized(part.as_str())), first))
                }
                _ => built,
            };
        }
        Ok(built.expect("a type has a part"))
    }
}

fn constant(pair: &Pair<'_>) -> Result<Option<Constant>> {
    Ok(match (pair.as_rule(), pair.as_str()) {
        (Rule::integer, text) => Some(Constant::Int(literals::integer(text, span_of(pair))?)),
        (Rule::string, text) => Some(Constant::Text(literals::string(text, span_of(pair))?)),
        (Rule::name, truth @ ("true" | "false")) => Some(Constant::Bool(truth == "true")),
        _ => None,
    })
}
