//! What each declaration binds.

use rustc_hash::FxHashSet;

use super::matches::PendingMatch;
use super::{Bound, Inference, Meaning, Use, distinct};
use crate::notations::sml::ast::{
    self, Declaration, DeclarationKind, Expr, ExprId, Pattern, TypeBinding, TypeId,
};
use crate::notations::sml::types::{
    Constraint, Constructor, Datatype, EXN, GENERIC, Type, TypeEntry, Variant,
};
use crate::notations::sml::{library, syntax_errors};
use crate::source::limits::deep;
use crate::source::scope::Scope;
use crate::source::{Error, Name, Result, Span};

fn bind_members<T: Clone>(structure: &str, library: &Scope<T>, scope: &mut Scope<T>) {
    for (name, meaning) in library.iter() {
        if let Some(member) = name.strip_prefix(structure).and_then(|rest| rest.strip_prefix('.')) {
            scope.bind(&member.into(), meaning.clone());
        }
    }
}

impl<'i> Inference<'i> {
    /// Returns the variables that it binds.
    pub(super) fn declaration(&mut self, declaration: &'i Declaration) -> Result<Bound> {
        match &declaration.kind {
            DeclarationKind::Val(_) | DeclarationKind::Fun(_) => return self.values_of(declaration),
            DeclarationKind::Local(hidden, shown) => return deep(|| self.local(hidden, shown)),
            DeclarationKind::Types(datatypes, aliases) => self.type_declaration(datatypes, aliases)?,
            DeclarationKind::Exceptions(exceptions) => self.exceptions(exceptions)?,
            DeclarationKind::Open(structures) => {
                structures.iter().try_for_each(|(name, span)| self.open(name, *span))?
            }
        }
        Ok(Vec::new())
    }

    pub(super) fn declarations(&mut self, declarations: &'i [Declaration]) -> Result<Bound> {
        let bound: Result<Vec<Bound>> = declarations.iter().map(|it| self.declaration(it)).collect();
        Ok(bound?.concat())
    }

    fn local(&mut self, hidden: &'i [Declaration], shown: &'i [Declaration]) -> Result<Bound> {
        let outer = (self.values.mark(), self.type_names.mark());
        self.declarations(hidden)?;
        let inner = (self.values.mark(), self.type_names.mark());
        let mut bound = self.declarations(shown)?;
        self.values.hide(outer.0..inner.0);
        self.type_names.hide(outer.1..inner.1);
        let mut seen = FxHashSet::default();
        bound.reverse();
        bound.retain(|(name, ..)| seen.insert(name.clone()));
        bound.reverse();
        Ok(bound)
    }

    /// A member that the library lacks still hides what had its name.
    fn open(&mut self, name: &Name, span: Span) -> Result<()> {
        let known = library::STRUCTURES.iter().find(|it| *it.0 == **name);
        let (structure, values, types) = known.ok_or_else(|| syntax_errors::lacking(name, span))?;
        for name in values.split_whitespace() {
            self.values.bind(&name.into(), Meaning::Lacking(structure));
        }
        for name in types.split_whitespace() {
            self.type_names.bind(&name.into(), None);
        }
        bind_members(structure, &library::get().environment.values, self.values);
        bind_members(structure, &library::get().environment.type_names, self.type_names);
        Ok(())
    }

    /// There, `val x = y` is only another name, and `val x : t = raise Match` declares a primitive.
    pub(super) fn add_to_the_library(&mut self, declaration: &Declaration, bound: &Bound) {
        let [(name, of, span)] = &bound[..] else { return };
        let own = match &declaration.kind {
            DeclarationKind::Val(bindings) if let Expr::Raise(_) = self.tree.exprs[bindings[0].1].0 => {
                let width = |argument| self.types.parts(argument, &Constructor::Tuple).map_or(1, <[_]>::len);
                let operands =
                    self.types.parts(*of, &Constructor::Function).map_or(0, |parts| width(parts[0]));
                Some(Use::Primitive(library::TEXT[span.range()].trim_start_matches("op "), operands))
            }
            DeclarationKind::Val(bindings) => self.findings.uses.get(&bindings[0].1).copied(),
            _ => None,
        };
        self.values
            .bind(name, Meaning::Special(own.unwrap_or(Use::Library(self.findings.bindings.len())), *of));
    }

    fn values_of(&mut self, declaration: &'i Declaration) -> Result<Bound> {
        let (mark, mut written) = (self.type_variables.mark(), Vec::new());
        self.level += 1;
        for name in &declaration.type_variables {
            if self.type_variables.get(name).is_none() {
                let constraint = Constraint::Written(name.clone());
                let variable = self.types.variable(self.level, name.starts_with("''"), constraint);
                self.type_variables.bind(name, variable);
                written.push((name, variable));
            }
        }
        let (bound, restricted) = self.bindings(&declaration.kind)?;
        self.level -= 1;
        self.type_variables.restore(mark);
        distinct(&bound)?;
        for (name, of, _) in &bound {
            let meaning = if restricted.contains(name) {
                Meaning::Restricted(*of)
            } else if self.types.generalise(*of, self.level) {
                Meaning::Polymorphic(*of)
            } else {
                Meaning::Monomorphic(*of)
            };
            self.values.bind(name, meaning);
        }
        match written.iter().find(|(_, of)| matches!(self.types.node(*of), TypeEntry::Variable(it) if it.level <= self.level)) {
            Some((name, _)) => Err(Error::ill_typed(declaration.span, format!("the type variable `{name}` cannot be generalised here"))
                .note("by the value restriction, only a value such as a `fn` can be polymorphic, and only in types that are its own")),
            None => Ok(bound),
        }
    }

    /// What it binds, and which of those names the value restriction applies to.
    fn bindings(&mut self, kind: &'i DeclarationKind) -> Result<(Bound, FxHashSet<Name>)> {
        let (mut bound, mut restricted) = (Vec::new(), FxHashSet::default());
        if let DeclarationKind::Val(bindings) = kind {
            for (pattern, value) in bindings {
                let (first, wanted) = (bound.len(), self.fresh());
                self.pattern(*pattern, wanted, &mut bound)?;
                self.check(*value, wanted)?;
                // At the top level, a binding that fails is noticed at once.
                if self.level > 1 {
                    self.matches.push(PendingMatch::Binding(*pattern));
                }
                if !self.is_value(*value) && self.types.keep_within(wanted, self.level - 1) {
                    for (name, of, _) in &bound[first..] {
                        if self.types.keep_within(*of, self.level - 1) {
                            restricted.insert(name.clone());
                        }
                    }
                }
            }
        }
        if let DeclarationKind::Fun(functions) = kind {
            let (mark, mut signatures) = (self.values.mark(), Vec::new());
            for function in functions {
                let (arguments, result): (Vec<Type>, Type) =
                    (function.clauses[0].patterns.iter().map(|_| self.fresh()).collect(), self.fresh());
                let whole =
                    arguments.iter().rfold(result, |result, argument| self.types.function(*argument, result));
                match function.pattern {
                    Some(pattern) => {
                        for name in function.aliases.iter().chain([&function.name]) {
                            self.variable(name, function.span)?;
                        }
                        self.pattern(pattern, whole, &mut bound)?
                    }
                    None => bound.push((function.name.clone(), whole, function.span)),
                }
                signatures.push((arguments, result));
            }
            self.values.extend(bound.iter().map(|(name, of, _)| (name, Meaning::Monomorphic(*of))));
            for (function, (arguments, result)) in functions.iter().zip(signatures) {
                self.clauses(&function.clauses, &arguments, result, Some(function.span))?;
            }
            self.values.restore(mark);
        }
        Ok((bound, restricted))
    }

    /// Whether evaluating it can do nothing, and so cannot make a cell.
    fn is_value(&self, id: ExprId) -> bool {
        deep(|| match &self.tree.exprs[id].0 {
            Expr::Constant(_) | Expr::Name(_) | Expr::Select(_) | Expr::Fn(_) => true,
            Expr::Tuple(items) => items.iter().all(|item| self.is_value(*item)),
            Expr::Record(fields) => fields.iter().all(|(_, field)| self.is_value(*field)),
            Expr::Annotated(inner, _) => self.is_value(*inner),
            Expr::Apply(callee, argument) => {
                matches!(self.findings.uses.get(callee), Some(Use::Variant(_))) && self.is_value(*argument)
            }
            Expr::Raise(_) => self.is_library,
            _ => false,
        })
    }

    fn parameters(&mut self, names: &[Name]) -> Vec<Type> {
        let variable = |name: &Name| self.types.variable(GENERIC, name.starts_with("''"), Constraint::None);
        names.iter().map(variable).collect()
    }

    /// No other type variable is in scope there, or one datatype could hold values of several types.
    fn resolve_under(&mut self, names: &[Name], params: &[Type], written: TypeId) -> Result<Type> {
        let outer = std::mem::take(&mut self.type_variables);
        self.type_variables.extend(names.iter().zip(params.iter().copied()));
        let resolved = self.resolve(written);
        self.type_variables = outer;
        resolved
    }

    fn name_of(&self, constructor: &ast::ConBinding) -> (Name, Type, Span) {
        let (Pattern::Name(name), span) = &self.tree.patterns[constructor.name] else {
            unreachable!("a constructor has a name")
        };
        (name.clone(), EXN, *span)
    }

    fn new_variant(&mut self, variant: Variant) -> (usize, Meaning) {
        let of =
            variant.argument.map_or(variant.result, |argument| self.types.function(argument, variant.result));
        self.types.variants.push(variant);
        let index = self.types.variants.len() - 1;
        (index, Meaning::Special(Use::Variant(index), of))
    }

    /// The datatypes may mention each other and the aliases, and the aliases only the datatypes.
    fn type_declaration(
        &mut self,
        datatypes: &[TypeBinding<Vec<ast::ConBinding>>],
        aliases: &[TypeBinding<TypeId>],
    ) -> Result<()> {
        distinct(&datatypes.iter().flat_map(|it| &it.meaning).map(|it| self.name_of(it)).collect())?;
        let names = datatypes.iter().map(|it| (it.name.clone(), EXN, it.span));
        distinct(&names.chain(aliases.iter().map(|it| (it.name.clone(), EXN, it.span))).collect())?;
        let (first, mut made) = (self.types.datatypes.len(), Vec::new());
        for (index, TypeBinding { name, params, .. }) in (first..).zip(datatypes) {
            let params = self.parameters(params);
            made.push((params.clone(), self.types.applied(Constructor::Data(index), params.clone())));
            self.type_names.bind(name, Some(made[index - first].clone()));
            let datatype =
                Datatype { name: name.clone(), params, variants: Vec::new(), admits_equality: true };
            self.types.datatypes.push(datatype);
        }
        let mut meanings = Vec::new();
        for alias in aliases {
            let params = self.parameters(&alias.params);
            let meaning = self.resolve_under(&alias.params, &params, alias.meaning)?;
            meanings.push((&alias.name, Some((params, meaning))));
        }
        self.type_names.extend(meanings);
        let mut arguments = Vec::new();
        for ((index, datatype), (params, result)) in (first..).zip(datatypes).zip(made) {
            for constructor in &datatype.meaning {
                let resolve = |written| self.resolve_under(&datatype.params, &params, written);
                let argument = constructor.argument.map(resolve).transpose()?;
                let (tag, ..) = self.name_of(constructor);
                let (variant, meaning) =
                    self.new_variant(Variant { tag: tag.clone(), argument, result, is_local: false });
                self.values.bind(&tag, meaning);
                self.types.datatypes[index].variants.push(variant);
                arguments.extend(argument.map(|argument| (index, argument)));
            }
        }
        while let Some(&(index, _)) = arguments.iter().find(|&&(index, argument)| {
            self.types.datatypes[index].admits_equality && !self.types.needs_for_equality(argument).0
        }) {
            self.types.datatypes[index].admits_equality = false;
        }
        Ok(())
    }

    fn exceptions(&mut self, exceptions: &[(ast::ConBinding, Option<ExprId>)]) -> Result<()> {
        let (names, mut meanings): (Bound, _) =
            (exceptions.iter().map(|(it, _)| self.name_of(it)).collect(), Vec::new());
        distinct(&names)?;
        for ((constructor, old), (name, ..)) in exceptions.iter().zip(&names) {
            meanings.push(match old.map(|old| &self.tree.exprs[old]) {
                Some((Expr::Name(old), _))
                    if let Some(meaning @ Meaning::Special(Use::Variant(index), _)) =
                        self.values.get(old)
                        && self.types.variants[*index].result == EXN =>
                {
                    *meaning
                }
                Some((_, span)) => return Err(Error::ill_typed(*span, "this is not an exception")),
                None => {
                    let variants = &self.types.variants;
                    let is_taken =
                        variants.iter().any(|variant| variant.result == EXN && variant.tag == *name);
                    let short = name.rsplit('.').next().unwrap_or(name);
                    let tag =
                        if is_taken { format!("{short} {}", variants.len()).into() } else { short.into() };
                    let argument = constructor.argument.map(|written| self.resolve(written)).transpose()?;
                    let (index, meaning) =
                        self.new_variant(Variant { tag, argument, result: EXN, is_local: self.level > 0 });
                    self.findings.constructors.insert(constructor.name, Use::Variant(index));
                    meaning
                }
            });
        }
        self.values.extend(names.iter().map(|(name, ..)| name).zip(meanings));
        Ok(())
    }
}
