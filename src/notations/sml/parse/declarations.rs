//! Declarations.

use rustc_hash::FxHashSet;

use super::{Fixity, Pair, Parts, SmlBuilder, name_of};
use crate::notations::sml::ast::{
    Clause, ConBinding, Declaration, DeclarationKind, Expr, ExprId, FunBinding, Pattern, PatternId,
    TypeBinding,
};
use crate::notations::sml::grammar::Rule;
use crate::notations::sml::syntax_errors;
use crate::source::syntax::span_of;
use crate::source::{Error, Name, Result, Span};

fn type_params(pair: &Pair<'_>) -> Result<Vec<Name>> {
    let (mut names, mut seen) = (Vec::new(), FxHashSet::default());
    let lists = Parts::of(pair.clone()).all(Rule::type_params);
    for variable in lists.flat_map(|list| Parts::of(list).all(Rule::type_variable)) {
        let (name, span) = (name_of(&variable), span_of(&variable));
        if !seen.insert(name.clone()) {
            return Err(Error::syntax(span, format!("`{name}` stands twice among these parameters")));
        }
        names.push(name);
    }
    Ok(names)
}

impl SmlBuilder<'_> {
    pub(super) fn declarations(&mut self, pair: Pair<'_>) -> Result<Vec<Declaration>> {
        let parts = Parts::of(pair).filter(|part| part.as_rule() != Rule::semicolon);
        parts.map(|part| self.declaration(part)).collect()
    }

    pub(super) fn declaration(&mut self, pair: Pair<'_>) -> Result<Declaration> {
        let (first, rule) = (span_of(&pair), pair.as_rule());
        let all = |rule: Rule| Parts::of(pair.clone()).all(rule);
        // Those in an exception belong to the declaration around it.
        let params = type_params(&pair)?;
        let outer = match rule {
            Rule::exceptions | Rule::local => None,
            _ => Some(std::mem::replace(&mut self.type_variables, params)),
        };
        let kind = match rule {
            Rule::val => {
                let bindings = self.each(&pair, Rule::value_binding, Self::binding)?;
                match all(Rule::kw_rec).next().map(|keyword| span_of(&keyword)) {
                    Some(keyword) if keyword.start > self.tree.patterns[bindings[0].0].1.start => {
                        let construct = "bindings that are only in part recursive";
                        return Err(syntax_errors::outside(construct, "and rec", keyword));
                    }
                    Some(_) => DeclarationKind::Fun(
                        bindings.into_iter().map(|it| self.recursive(it)).collect::<Result<_>>()?,
                    ),
                    None => DeclarationKind::Val(bindings),
                }
            }
            Rule::fun => DeclarationKind::Fun(self.each(&pair, Rule::function, Self::function)?),
            Rule::datatypes | Rule::aliases => {
                let constructors = |this: &mut Self, parts: Parts<'_>| {
                    parts.all(Rule::constructor).map(|it| this.constructor(it)).collect()
                };
                let meaning = |this: &mut Self, mut parts: Parts<'_>| this.type_expr(parts.after_token());
                DeclarationKind::Types(
                    self.each(&pair, Rule::datatype, |this, pair| this.type_binding(pair, constructors))?,
                    self.each(&pair, Rule::alias, |this, pair| this.type_binding(pair, meaning))?,
                )
            }
            Rule::exceptions => {
                DeclarationKind::Exceptions(self.each(&pair, Rule::exception, Self::exception)?)
            }
            Rule::local => self.nested(first, |this| this.local(Parts::of(pair.clone())))?,
            Rule::fixity => {
                let (keyword, digit) = (Parts::of(pair.clone()).take_one(), all(Rule::precedence).next());
                let precedence = digit.and_then(|digit| digit.as_str().parse().ok()).unwrap_or(0);
                let fixity = Fixity { precedence, groups_to_the_right: keyword.as_str() == "infixr" };
                for name in all(Rule::name).chain(all(Rule::equals)) {
                    self.fixities
                        .bind(&name_of(&name), Some(fixity).filter(|_| keyword.as_str() != "nonfix"));
                }
                DeclarationKind::Open(Vec::new())
            }
            Rule::open => {
                DeclarationKind::Open(all(Rule::name).map(|name| (name_of(&name), span_of(&name))).collect())
            }
            _ => {
                let value = self.expression(pair)?;
                DeclarationKind::Val(vec![(self.new_pattern(Pattern::Name("it".into()), first), value)])
            }
        };
        let type_variables = match outer {
            Some(outer) => std::mem::replace(&mut self.type_variables, outer),
            None => Vec::new(),
        };
        Ok(Declaration { kind, type_variables, span: Span { end: self.end.max(first.start), ..first } })
    }

    /// `pattern = expression`, or the rule `pattern => expression`.
    pub(super) fn binding(&mut self, pair: Pair<'_>) -> Result<(PatternId, ExprId)> {
        let mut parts = Parts::of(pair);
        Ok((self.pattern(parts.take_one())?, self.expression(parts.after_token())?))
    }

    fn local(&mut self, mut parts: Parts<'_>) -> Result<DeclarationKind> {
        let outer = self.fixities.mark();
        let hidden = self.declarations(parts.after_token())?;
        let inner = self.fixities.mark();
        let shown = self.declarations(parts.after_token())?;
        self.fixities.hide(outer..inner);
        Ok(DeclarationKind::Local(hidden, shown))
    }

    fn type_binding<T>(
        &mut self,
        pair: Pair<'_>,
        meaning: impl Fn(&mut Self, Parts<'_>) -> Result<T>,
    ) -> Result<TypeBinding<T>> {
        let (params, mut parts) = (type_params(&pair)?, Parts::of(pair));
        parts.take_if(Rule::type_params);
        let name = parts.take_one();
        let (name, span) = (self.binder(&name)?, span_of(&name));
        Ok(TypeBinding { name, span, params, meaning: meaning(self, parts)? })
    }

    fn constructor(&mut self, pair: Pair<'_>) -> Result<ConBinding> {
        let mut parts = Parts::of(pair);
        let written = parts.take_one();
        let span = span_of(&written);
        self.end = span.end;
        if &*name_of(&written) == "it" {
            return Err(Error::syntax(span, "`it` names the last result, and cannot be a constructor"));
        }
        let name = self.new_pattern(Pattern::Name(self.binder(&written)?), span);
        Ok(ConBinding { name, argument: parts.last().map(|pair| self.type_expr(pair)).transpose()? })
    }

    fn exception(&mut self, pair: Pair<'_>) -> Result<(ConBinding, Option<ExprId>)> {
        let mut parts = Parts::of(pair);
        Ok((self.constructor(parts.take_one())?, parts.last().map(|old| self.atom(old)).transpose()?))
    }

    /// `val rec f = fn …`
    fn recursive(&mut self, (mut pattern, mut value): (PatternId, ExprId)) -> Result<FunBinding> {
        let (span, mut names, mut inner) = (self.tree.patterns[pattern].1, Vec::new(), Some(pattern));
        let malformed = || {
            Error::syntax(span, "`val rec` binds a name to a `fn`")
                .help("write `val rec f = fn x => ...`, or `fun f x = ...`")
        };
        while let Some(id) = inner.take() {
            match &self.tree.patterns[id].0 {
                Pattern::Wildcard => {}
                Pattern::Name(name) => names.push(name.clone()),
                Pattern::Annotated(rest, _) => inner = Some(*rest),
                Pattern::Layered(name, rest) => {
                    names.push(name.clone());
                    inner = Some(*rest);
                }
                _ => return Err(malformed()),
            }
        }
        while let Expr::Annotated(inner, written) = self.tree.exprs[value].0 {
            (pattern, value) = (self.new_pattern(Pattern::Annotated(pattern, written), span), inner);
        }
        let Expr::Fn(clauses) = &mut self.tree.exprs[value].0 else { return Err(malformed()) };
        // No name of the program begins with `_`.
        let name = if names.is_empty() { format!("_{}", span.start).into() } else { names.remove(0) };
        Ok(FunBinding {
            name,
            span,
            clauses: std::mem::take(clauses),
            pattern: Some(pattern),
            aliases: names,
        })
    }

    fn function(&mut self, pair: Pair<'_>) -> Result<FunBinding> {
        let (mut first, mut clauses) = (None, Vec::new());
        for mut parts in Parts::of(pair).all(Rule::clause).map(Parts::of) {
            let mut atoms = Vec::new();
            while !matches!(parts.peek_rule(), Some(Rule::annotation | Rule::equals)) {
                atoms.push(parts.take_one());
            }
            let (written, patterns) = self.header(&atoms)?;
            let (name, span) = (self.binder(&written)?, span_of(&written));
            let result = parts.take_if(Rule::annotation).map(|pair| self.annotation(pair)).transpose()?;
            let mut body = self.expression(parts.after_token())?;
            if let Some(result) = result {
                body = self.expr(Expr::Annotated(body, result), self.tree.exprs[body].1);
            }
            let shape = (name, patterns.len());
            let (first_shape, first_span) = first.get_or_insert((shape.clone(), span));
            if shape != *first_shape {
                let message = "all the clauses of a function have the same name and as many parameters";
                return Err(Error::syntax(span, message).related(*first_span, "the first clause"));
            }
            clauses.push(Clause { patterns, body });
        }
        let ((name, _), span) = first.expect("a function has a clause");
        Ok(FunBinding { name, span, clauses, pattern: None, aliases: Vec::new() })
    }

    /// The name and the parameters of `f a b`, of `a f b`, or of `(a f b) c`.
    fn header<'t>(&mut self, atoms: &[Pair<'t>]) -> Result<(Pair<'t>, Vec<PatternId>)> {
        let in_parentheses: Vec<Pair<'t>> = match &atoms[0] {
            group if group.as_rule() == Rule::pattern_group => {
                Parts::of(group.clone()).all(Rule::pattern).flat_map(Parts::of).collect()
            }
            _ => Vec::new(),
        };
        let (name, operands, rest) = match (atoms, &in_parentheses[..]) {
            ([left, name, right], _) if self.fixity(name).is_some() => (name, Some([left, right]), &[][..]),
            ([_, rest @ ..], [left, name, right]) if self.fixity(name).is_some() => {
                (name, Some([left, right]), rest)
            }
            ([name, _, ..], _)
                if matches!(name.as_rule(), Rule::name | Rule::prefixed) && self.fixity(name).is_none() =>
            {
                (name, None, &atoms[1..])
            }
            ([name], _) if name.as_rule() == Rule::name => {
                return Err(Error::syntax(span_of(name), "this function has no parameter")
                    .help("a function without parameters takes `()`; a value is declared with `val`"));
            }
            _ => {
                return Err(Error::syntax(span_of(&atoms[0]), "expected the name of the function")
                    .help("write `fun f x = ...`; a name that is infix stands between its parameters, or after `op`"));
            }
        };
        let mut patterns = Vec::new();
        if let Some([left, right]) = operands {
            let pair =
                Pattern::Tuple(vec![self.pattern_atom(left.clone())?, self.pattern_atom(right.clone())?]);
            patterns.push(self.new_pattern(pair, span_of(left)));
        }
        for atom in rest {
            if self.fixity(atom).is_some() {
                let message = format!("`{}` is infix, so this parameter needs parentheses", atom.as_str());
                return Err(
                    Error::syntax(span_of(atom), message).help("write it as in `fun f (x :: rest) = ...`")
                );
            }
            patterns.push(self.pattern_atom(atom.clone())?);
        }
        Ok((name.clone(), patterns))
    }

    /// A name that is being bound.
    pub(super) fn binder(&self, pair: &Pair<'_>) -> Result<Name> {
        let (name, span) = (name_of(pair), span_of(pair));
        match &*name {
            _ if self.is_library => Ok(name),
            "true" | "false" | "ref" | "nil" | "::" | "=" => {
                Err(Error::syntax(span, format!("`{name}` is built in, and cannot be declared again")))
            }
            _ if name.contains('.') => Err(syntax_errors::outside("modules", &name, span)),
            _ => Ok(name),
        }
    }
}
