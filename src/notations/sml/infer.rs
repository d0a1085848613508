//! Hindley-Milner inference, with the value restriction and equality types.

use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::{
    Clause, Constant, Declaration, DeclarationKind, Expr, ExprId, Pattern, PatternId, Tree, TypeExpr, TypeId,
};
use super::basis::{PRIMITIVES, Primitive};
use super::mistakes;
use super::show::TypePrinter;
use super::types::{BOOL, Clash, Constraint, Constructor, INT, Node, STRING, Type, Types, UNIT, Variable};
use crate::source::limits::deep;
use crate::source::render::shortened;
use crate::source::scope::Scope;
use crate::source::{Error, Name, Result, Span, hints};

#[derive(Clone, Copy)]
enum Meaning {
    Primitive(Primitive),
    Monomorphic(Type),
    /// It would be polymorphic, but for the value restriction.
    Restricted(Type),
    Polymorphic(Type),
}

#[derive(Clone)]
pub(super) struct Environment {
    pub types: Types,
    values: Scope<Meaning>,
}

impl Default for Environment {
    fn default() -> Environment {
        let mut values = Scope::default();
        PRIMITIVES
            .iter()
            .for_each(|(name, primitive)| values.bind(&Name::from(*name), Meaning::Primitive(*primitive)));
        Environment { types: Types::default(), values }
    }
}

/// What lowering needs to know.
#[derive(Default)]
pub(super) struct Findings {
    pub primitives: FxHashMap<ExprId, Primitive>,
    /// The type that each comparison compares, and that each selector selects from.
    pub subjects: FxHashMap<ExprId, Type>,
    /// What each top-level declaration binds.
    pub bindings: Vec<Vec<(Name, Type)>>,
}

pub(super) fn infer(tree: &Tree, environment: &mut Environment) -> Result<Findings> {
    let Environment { types, values } = environment;
    let mut inference = Inference {
        tree,
        types,
        values,
        type_variables: Scope::default(),
        level: 0,
        findings: Findings::default(),
        unsettled: Vec::new(),
        restricted: None,
    };
    tree.phrases.iter().try_for_each(|phrase| inference.phrase(phrase))?;
    Ok(inference.findings)
}

type Bound = Vec<(Name, Type, Span)>;

struct Inference<'i> {
    tree: &'i Tree,
    types: &'i mut Types,
    values: &'i mut Scope<Meaning>,
    type_variables: Scope<Type>,
    level: usize,
    findings: Findings,
    /// The comparisons and the selectors of this phrase.
    unsettled: Vec<(Type, Span)>,
    /// The last use of a name that the value restriction kept from being polymorphic.
    restricted: Option<(Name, Span)>,
}

impl Inference<'_> {
    fn phrase(&mut self, declarations: &[Declaration]) -> Result<()> {
        let first = self.findings.bindings.len();
        for declaration in declarations {
            let bound = self.declaration(declaration)?;
            self.findings.bindings.push(bound.into_iter().map(|(name, of, _)| (name, of)).collect());
        }
        for (subject, span) in std::mem::take(&mut self.unsettled) {
            match self.types.node(subject) {
                Node::Variable(Variable { constraint: Constraint::Ordered, .. }) => {
                    self.expect(span, subject, INT)?
                }
                Node::Variable(_) => {
                    return Err(Error::ill_typed(span, "it is not known how many parts this tuple has")
                        .help("give its type, as in `(p : int * int)`, or take it apart with a pattern"));
                }
                _ => {}
            }
        }
        self.findings.bindings[first..].iter().flatten().for_each(|(_, of)| self.types.close(*of));
        self.types.within_limit()
    }

    fn fresh(&mut self) -> Type {
        self.types.variable(Variable { level: self.level, ..Variable::default() })
    }

    fn expect(&mut self, span: Span, found: Type, wanted: Type) -> Result<()> {
        let outcome = self.types.unify(found, wanted);
        self.types.within_limit().map_err(|error| error.at(span))?;
        let Err(clash) = outcome else { return Ok(()) };
        let mut printer = TypePrinter::new(self.types, 400);
        let [wanted_text, found_text] =
            [wanted, found].map(|of| shortened(&printer.print(of), 200).into_owned());
        let error = Error::ill_typed(span, format!("expected `{wanted_text}`, found `{found_text}`"))
            .label(format!("this has type `{found_text}`"));
        let is_cell = |of: Type| self.types.parts(of, &Constructor::Ref).is_some();
        let restricted = self.restricted.as_ref().filter(|(_, used)| used.start.abs_diff(span.start) < 60);
        Err(match clash {
            Clash::Circular => error.note("a type cannot contain itself"),
            Clash::NoEquality => error.note("`=` needs an equality type, written `''a`, and a function has none"),
            Clash::Written(name) => error.note(format!("`{name}` stands for every type, so it cannot be made any particular one")),
            Clash::Differ if is_cell(found) && !is_cell(wanted) => error.help("this is a reference; `!` reads what it holds"),
            Clash::Differ if is_cell(wanted) && !is_cell(found) => error.help("a reference is needed; `ref ...` makes one"),
            Clash::Differ if let Some((name, _)) = restricted => {
                error.note(format!("by the value restriction `{name}` has only one type, as it is bound to the result of a computation"))
            }
            Clash::Differ => error,
        })
    }

    fn check(&mut self, id: ExprId, wanted: Type) -> Result<()> {
        let (expr, span) = &self.tree.exprs[id];
        // Part by part, so that an error points at the operand that is wrong.
        if let (Expr::Tuple(items), Some(parts)) = (expr, self.types.parts(wanted, &Constructor::Tuple))
            && items.len() == parts.len()
        {
            let parts: Vec<Type> = parts.into();
            return items.iter().zip(parts).try_for_each(|(item, part)| deep(|| self.check(*item, part)));
        }
        let found = self.infer(id)?;
        self.expect(*span, found, wanted)
    }

    fn infer(&mut self, id: ExprId) -> Result<Type> {
        let (expr, span) = &self.tree.exprs[id];
        deep(|| {
            Ok(match expr {
                Expr::Constant(constant) => type_of(constant),
                Expr::Name(name) => self.name(id, name, *span)?,
                Expr::Select(position) => {
                    let part = self.fresh();
                    let constraint = Constraint::Parts([(*position, part)].into());
                    let tuple =
                        self.types.variable(Variable { level: self.level, is_equality: false, constraint });
                    self.note_subject(id, tuple, *span);
                    self.types.function(tuple, part)
                }
                Expr::Tuple(items) => {
                    let parts = items.iter().map(|item| self.infer(*item)).collect::<Result<_>>()?;
                    self.types.applied(Constructor::Tuple, parts)
                }
                Expr::Sequence(items) => items.iter().try_fold(UNIT, |_, item| self.infer(*item))?,
                Expr::Let(declarations, body) => {
                    let mark = self.values.mark();
                    declarations
                        .iter()
                        .try_for_each(|declaration| self.declaration(declaration).map(drop))?;
                    let result = self.infer(*body)?;
                    self.values.restore(mark);
                    result
                }
                Expr::Apply(callee, argument) => self.application(*callee, *argument)?,
                Expr::Annotated(inner, written) => {
                    let wanted = self.resolve(*written)?;
                    self.check(*inner, wanted).map(|()| wanted)?
                }
                Expr::AndAlso(left, right) | Expr::OrElse(left, right) => {
                    self.check(*left, BOOL)?;
                    self.check(*right, BOOL).map(|()| BOOL)?
                }
                Expr::If(test, then, otherwise) => {
                    self.check(*test, BOOL)?;
                    let result = self.infer(*then)?;
                    self.check(*otherwise, result).map(|()| result)?
                }
                Expr::While(test, body) => {
                    self.check(*test, BOOL)?;
                    self.infer(*body).map(|_| UNIT)?
                }
                Expr::Case(subject, clauses) => {
                    let (subject, result) = (self.infer(*subject)?, self.fresh());
                    self.clauses(clauses, &[subject], result).map(|()| result)?
                }
                Expr::Fn(clauses) => {
                    let (argument, result) = (self.fresh(), self.fresh());
                    self.clauses(clauses, &[argument], result)?;
                    self.types.function(argument, result)
                }
            })
        })
    }

    fn note_subject(&mut self, id: ExprId, subject: Type, span: Span) {
        self.findings.subjects.insert(id, subject);
        self.unsettled.push((subject, span));
    }

    fn name(&mut self, id: ExprId, name: &Name, span: Span) -> Result<Type> {
        Ok(match self.values.get(name).copied().ok_or_else(|| self.unbound(name, span))? {
            Meaning::Monomorphic(of) => of,
            Meaning::Restricted(of) => {
                self.restricted = Some((name.clone(), span));
                of
            }
            Meaning::Polymorphic(of) => self.types.instantiate(of, self.level, &mut FxHashMap::default()),
            Meaning::Primitive(primitive) => {
                let (of, subject) = primitive.instance(self.types, self.level);
                self.findings.primitives.insert(id, primitive);
                if matches!(primitive, Primitive::Compare(_)) {
                    self.note_subject(id, subject, span);
                }
                of
            }
        })
    }

    fn unbound(&self, name: &str, span: Span) -> Error {
        let help = match name {
            "array" | "sub" | "update" => Some(format!("write `Array.{name}`, or `open Array` first")),
            "==" => Some("equality is written `=`".to_owned()),
            "!=" => Some("inequality is written `<>`".to_owned()),
            "&&" | "||" => Some("write `andalso` and `orelse`".to_owned()),
            "%" => Some("write `mod`".to_owned()),
            _ if !name.starts_with(char::is_alphabetic) => Some(
                "symbols that touch make one name: put a space between them, as in `r := !r` and `!(!r)`"
                    .to_owned(),
            ),
            _ => hints::did_you_mean(name, self.values.names().chain(["true", "false"])),
        };
        mistakes::foreign(name, span)
            .unwrap_or_else(|| Error::ill_typed(span, format!("`{name}` is not declared")).maybe_help(help))
    }

    fn application(&mut self, callee: ExprId, argument: ExprId) -> Result<Type> {
        let found = self.infer(callee)?;
        let (wanted, result) = match self.types.parts(found, &Constructor::Function) {
            Some(parts) => (parts[0], parts[1]),
            None => {
                // `r :=! r` applies `r` to an unknown name, which is the error to report.
                if let (Expr::Name(name), span) = &self.tree.exprs[argument]
                    && self.values.get(name).is_none()
                {
                    return Err(self.unbound(name, *span));
                }
                let (wanted, result) = (self.fresh(), self.fresh());
                let function = self.types.function(wanted, result);
                let applied =
                    |error: Error| error.related(self.tree.exprs[argument].1, "it is applied to this");
                self.expect(self.tree.exprs[callee].1, found, function).map_err(applied)?;
                (wanted, result)
            }
        };
        self.check(argument, wanted).map(|()| result)
    }

    fn clauses(&mut self, clauses: &[Clause], arguments: &[Type], result: Type) -> Result<()> {
        for clause in clauses {
            let (mark, mut bound) = (self.values.mark(), Vec::new());
            clause
                .patterns
                .iter()
                .zip(arguments)
                .try_for_each(|(pattern, of)| self.pattern(*pattern, *of, &mut bound))?;
            distinct(&bound)?;
            bound.iter().for_each(|(name, of, _)| self.values.bind(name, Meaning::Monomorphic(*of)));
            self.check(clause.body, result)?;
            self.values.restore(mark);
        }
        Ok(())
    }

    fn pattern(&mut self, id: PatternId, subject: Type, bound: &mut Bound) -> Result<()> {
        let (pattern, span) = &self.tree.patterns[id];
        let (own, inner): (Type, Vec<(PatternId, Type)>) = match pattern {
            Pattern::Wildcard => return Ok(()),
            Pattern::Name(name) => {
                bound.push((name.clone(), subject, *span));
                return Ok(());
            }
            Pattern::Constant(constant) => (type_of(constant), Vec::new()),
            Pattern::Annotated(inner, written) => (self.resolve(*written)?, vec![(*inner, subject)]),
            Pattern::Ref(inner) => {
                let content = self.fresh();
                (self.types.applied(Constructor::Ref, vec![content]), vec![(*inner, content)])
            }
            Pattern::Tuple(items) => {
                let parts: Vec<Type> = items.iter().map(|_| self.fresh()).collect();
                (
                    self.types.applied(Constructor::Tuple, parts.clone()),
                    items.iter().copied().zip(parts).collect(),
                )
            }
        };
        self.expect(*span, own, subject)?;
        inner.into_iter().try_for_each(|(inner, part)| deep(|| self.pattern(inner, part, bound)))
    }

    fn declaration(&mut self, declaration: &Declaration) -> Result<Bound> {
        let (mark, mut written) = (self.type_variables.mark(), Vec::new());
        self.level += 1;
        for name in &declaration.type_variables {
            if self.type_variables.get(name).is_none() {
                let constraint = Constraint::Written(name.clone());
                let variable = self.types.variable(Variable {
                    level: self.level,
                    is_equality: name.starts_with("''"),
                    constraint,
                });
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
        match written.iter().find(|(_, of)| matches!(self.types.node(*of), Node::Variable(it) if it.level <= self.level)) {
            Some((name, _)) => Err(Error::ill_typed(declaration.span, format!("the type variable `{name}` cannot be generalised here"))
                .note("by the value restriction, only a value such as a `fn` can be polymorphic, and only in types that are its own")),
            None => Ok(bound),
        }
    }

    /// What a declaration binds, and which of those names the value restriction applies to.
    fn bindings(&mut self, kind: &DeclarationKind) -> Result<(Bound, FxHashSet<Name>)> {
        let (mut bound, mut restricted) = (Vec::new(), FxHashSet::default());
        match kind {
            DeclarationKind::Val(bindings) => {
                for (pattern, value) in bindings {
                    let (first, wanted) = (bound.len(), self.fresh());
                    self.pattern(*pattern, wanted, &mut bound)?;
                    self.check(*value, wanted)?;
                    if !self.is_value(*value) {
                        for (name, of, _) in &bound[first..] {
                            restricted
                                .extend(self.types.keep_within(*of, self.level - 1).then(|| name.clone()));
                        }
                    }
                }
            }
            DeclarationKind::Fun(functions) => {
                let (mark, mut signatures) = (self.values.mark(), Vec::new());
                for function in functions {
                    let (arguments, result): (Vec<Type>, Type) =
                        (function.clauses[0].patterns.iter().map(|_| self.fresh()).collect(), self.fresh());
                    let whole = arguments
                        .iter()
                        .rfold(result, |result, argument| self.types.function(*argument, result));
                    self.values.bind(&function.name, Meaning::Monomorphic(whole));
                    bound.push((function.name.clone(), whole, function.span));
                    signatures.push((arguments, result));
                }
                functions.iter().zip(signatures).try_for_each(|(function, (arguments, result))| {
                    self.clauses(&function.clauses, &arguments, result)
                })?;
                self.values.restore(mark);
            }
            DeclarationKind::OpenArray => {
                let members = PRIMITIVES
                    .iter()
                    .filter_map(|(name, primitive)| Some((name.strip_prefix("Array.")?, *primitive)));
                members.for_each(|(name, primitive)| {
                    self.values.bind(&name.into(), Meaning::Primitive(primitive))
                });
            }
        }
        Ok((bound, restricted))
    }

    /// Whether evaluating it can do nothing, and so cannot make a cell.
    fn is_value(&self, id: ExprId) -> bool {
        deep(|| match &self.tree.exprs[id].0 {
            Expr::Constant(_) | Expr::Name(_) | Expr::Select(_) | Expr::Fn(_) => true,
            Expr::Tuple(items) => items.iter().all(|item| self.is_value(*item)),
            Expr::Annotated(inner, _) => self.is_value(*inner),
            _ => false,
        })
    }

    fn resolve(&mut self, id: TypeId) -> Result<Type> {
        let (written, span) = &self.tree.types[id];
        let (constructor, parts) = match written {
            TypeExpr::Variable(name) => {
                return Ok(*self.type_variables.get(name).expect("a declaration binds its type variables"));
            }
            TypeExpr::Tuple(parts) => (Constructor::Tuple, parts.clone()),
            TypeExpr::Function(argument, result) => (Constructor::Function, vec![*argument, *result]),
            TypeExpr::Named(name, argument) => match (&**name, argument) {
                ("int", None) => return Ok(INT),
                ("bool", None) => return Ok(BOOL),
                ("string", None) => return Ok(STRING),
                ("unit", None) => return Ok(UNIT),
                ("ref", Some(content)) => (Constructor::Ref, vec![*content]),
                ("array" | "Array.array", Some(content)) => (Constructor::Array, vec![*content]),
                _ => {
                    let unknown = Error::ill_typed(*span, format!("`{name}` is not a type here"))
                        .help("the types are written like `int`, `bool`, `string`, `unit`, `int ref` and `int array`");
                    return Err(mistakes::foreign(name, *span).unwrap_or(unknown));
                }
            },
        };
        let parts = deep(|| parts.into_iter().map(|part| self.resolve(part)).collect::<Result<_>>())?;
        Ok(self.types.applied(constructor, parts))
    }
}

fn type_of(constant: &Constant) -> Type {
    match constant {
        Constant::Int(_) => INT,
        Constant::Bool(_) => BOOL,
        Constant::Text(_) => STRING,
    }
}

fn distinct(bound: &Bound) -> Result<()> {
    let mut seen = FxHashSet::default();
    match bound.iter().find(|(name, ..)| !seen.insert(name)) {
        Some((name, _, span)) => Err(Error::ill_typed(*span, format!("`{name}` is bound twice here"))),
        None => Ok(()),
    }
}
