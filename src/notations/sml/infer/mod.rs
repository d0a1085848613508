//! Hindley-Milner inference, with the value restriction and equality types.

mod declarations;
mod matches;
mod patterns;

use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::{Clause, Declaration, Expr, ExprId, PatternId, SmlConstant, SmlTree};
use super::show::TypePrinter;
use super::syntax_errors;
use super::types::{
    BASES, BOOL, CHAR, Clash, Constraint, Constructor, EXN, GENERIC, INT, STRING, Type, TypeEntry, Types,
    UNIT,
};
use crate::source::limits::deep;
use crate::source::render::shortened;
use crate::source::scope::Scope;
use crate::source::{Diagnostic, Error, Name, Result, Span, Warning, hints};

/// What a name stands for, unless it is a variable of the program.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Use {
    /// A value that the library cannot write in Standard ML: its name, and how many parts its argument has.
    Primitive(&'static str, usize),
    /// The declaration of the library with this index.
    Library(usize),
    /// An index into [`Types::variants`].
    Variant(usize),
}

#[derive(Clone, Copy)]
enum Meaning {
    Monomorphic(Type),
    /// It would be polymorphic, but for the value restriction.
    Restricted(Type),
    Polymorphic(Type),
    Special(Use, Type),
    /// A member of this opened structure that the library does not have.
    Lacking(&'static str),
}

/// A type name: its parameters, and the type that it makes of them.
type TypeFunction = (Vec<Type>, Type);

#[derive(Clone)]
pub(super) struct Environment {
    pub types: Types,
    values: Scope<Meaning>,
    /// `None` for one that is lacking.
    type_names: Scope<Option<TypeFunction>>,
}

impl Environment {
    /// With the types that the library cannot declare.
    pub fn new() -> Environment {
        let (mut types, mut type_names) = (Types::default(), Scope::default());
        for name in BASES {
            let constructor = if name == "unit" { Constructor::Tuple } else { Constructor::Builtin(name) };
            type_names.bind(&name.into(), Some((Vec::new(), types.applied(constructor, Vec::new()))));
        }
        for name in ["ref", "array"] {
            let constructor = Constructor::Builtin(name);
            let content = types.fresh(GENERIC);
            type_names.bind(&name.into(), Some((vec![content], types.applied(constructor, vec![content]))));
        }
        Environment { types, values: Scope::default(), type_names }
    }

    /// Takes away the names that begin with this.
    pub fn forget(&mut self, prefix: &str) {
        let all = std::mem::take(&mut self.values);
        self.values
            .extend(all.iter().filter(|(name, _)| !name.starts_with(prefix)).map(|(name, it)| (name, *it)));
    }
}

/// What lowering needs to know.
#[derive(Default)]
pub(super) struct Inferred {
    pub uses: FxHashMap<ExprId, Use>,
    /// The patterns that are constructors or `ref`, and the exceptions that are declared.
    pub constructors: FxHashMap<PatternId, Use>,
    /// The type that each comparison compares, that each selector selects from, and of each record.
    pub subjects: FxHashMap<ExprId, Type>,
    pub records: FxHashMap<PatternId, Type>,
    /// The body of the last rule of each match that covers every value.
    pub exhaustive: FxHashSet<ExprId>,
    /// What each top-level declaration binds.
    pub bindings: Vec<Bound>,
    pub warnings: Vec<Warning>,
}

pub(super) fn infer(tree: &SmlTree, environment: &mut Environment, is_library: bool) -> Result<Inferred> {
    let Environment { types, values, type_names } = environment;
    let mut inference = Inference {
        tree,
        types,
        values,
        type_names,
        is_library,
        type_variables: Scope::default(),
        level: 0,
        findings: Inferred::default(),
        comparisons: Vec::new(),
        matches: Vec::new(),
        work_for_matches: matches::MAX_WORK,
        restricted: None,
    };
    tree.phrases.iter().try_for_each(|phrase| inference.phrase(phrase))?;
    Ok(inference.findings)
}

pub(super) type Bound = Vec<(Name, Type, Span)>;

struct Inference<'i> {
    tree: &'i SmlTree,
    types: &'i mut Types,
    values: &'i mut Scope<Meaning>,
    type_names: &'i mut Scope<Option<TypeFunction>>,
    is_library: bool,
    type_variables: Scope<Type>,
    level: usize,
    findings: Inferred,
    /// These two wait for the end of the phrase, when their types are known.
    comparisons: Vec<(Type, Span)>,
    matches: Vec<matches::PendingMatch<'i>>,
    work_for_matches: usize,
    /// The last use of a name that the value restriction kept from being polymorphic.
    restricted: Option<(Name, Span)>,
}

impl<'i> Inference<'i> {
    fn phrase(&mut self, declarations: &'i [Declaration]) -> Result<()> {
        let first = self.findings.bindings.len();
        for declaration in declarations {
            let bound = self.declaration(declaration);
            self.types.within_limit().map_err(|error| error.at(declaration.span))?;
            let bound = bound?;
            if self.is_library {
                self.add_to_the_library(declaration, &bound);
            }
            self.findings.bindings.push(bound);
        }
        self.types.settle_records().map_err(|span| {
            let message = "it is not known which parts this tuple or record has, or it lacks this one";
            Error::ill_typed(span, message)
                .help("give its type, as in `(p : int * int)`, or take it apart with a pattern")
        })?;
        for (subject, span) in std::mem::take(&mut self.comparisons) {
            if let TypeEntry::Variable(_) = self.types.node(subject) {
                self.expect(span, subject, INT)?;
            }
        }
        for (name, of, span) in self.findings.bindings[first..].concat() {
            // What has any type at all, as `raise e` does, never gives a value.
            let gives_a_value = !matches!(self.types.node(of), TypeEntry::Variable(_));
            if self.types.close(of) && gives_a_value {
                let shown = TypePrinter::new(self.types, 200).print(of);
                let message = format!("by the value restriction, `{name}` gets the type `{shown}`");
                let mut warning = Diagnostic::new(span, message);
                warning.notes.push("it is the result of a computation, so it cannot be polymorphic, and `_a` is a type that has no values".to_owned());
                warning.help.push("give it the type that you need, as in `val r : int list ref = ref []`, or declare a function with `fun`".to_owned());
                self.findings.warnings.push(Warning { kind: "value-restriction", diagnostic: warning });
            }
        }
        for rules in std::mem::take(&mut self.matches) {
            self.check_coverage(&rules);
        }
        self.types.within_limit()
    }

    fn fresh(&mut self) -> Type {
        self.types.fresh(self.level)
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
        let is_cell = |of: Type| self.types.parts(of, &Constructor::Builtin("ref")).is_some();
        let restricted = self.restricted.as_ref().filter(|(_, used)| used.start.abs_diff(span.start) < 60);
        Err(match clash {
            Clash::Circular => error.note("a type cannot contain itself"),
            Clash::NoEquality => error.note("`=` needs an equality type, written `''a`, and a function or an exception has none"),
            Clash::Written(name) => error.note(format!("`{name}` stands for every type, so it cannot be made any particular one")),
            Clash::Younger(name) => Error::ill_typed(span, format!("the datatype `{name}` would be used outside its scope"))
                .label(format!("this has type `{found_text}`, where `{wanted_text}` is expected"))
                .note(format!("the type of something that is older than `{name}`, such as a cell or a parameter, cannot mention it"))
                .help(format!("declare `{name}` earlier")),
            Clash::Differ if wanted_text == found_text => error.note("a type was declared twice under one name, and the two are different types"),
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
        let tree = self.tree;
        let (expr, span) = &tree.exprs[id];
        deep(|| {
            Ok(match expr {
                Expr::Constant(constant) => type_of(constant),
                Expr::Name(name) => self.name(id, name, *span)?,
                Expr::Select(label) => {
                    let part = self.fresh();
                    let record = self.types.record_with([(label.clone(), part)].into(), self.level, *span);
                    self.findings.subjects.insert(id, record);
                    self.types.function(record, part)
                }
                Expr::Record(fields) => {
                    let typed = fields.iter().map(|(label, field)| Ok((label.clone(), self.infer(*field)?)));
                    let fields = typed.collect::<Result<_>>()?;
                    let record = self.types.record(fields);
                    self.findings.subjects.insert(id, record);
                    record
                }
                Expr::Tuple(items) => {
                    let parts = items.iter().map(|item| self.infer(*item)).collect::<Result<_>>()?;
                    self.types.applied(Constructor::Tuple, parts)
                }
                Expr::Sequence(items) => items.iter().try_fold(UNIT, |_, item| self.infer(*item))?,
                Expr::Let(declarations, body) => {
                    let marks = (self.values.mark(), self.type_names.mark());
                    let first_own = self.types.datatypes.len();
                    self.declarations(declarations)?;
                    let result = self.infer(*body)?;
                    self.values.restore(marks.0);
                    self.type_names.restore(marks.1);
                    if let Err(name) = self.types.keep_older(result, first_own) {
                        let message =
                            format!("the datatype `{name}` cannot leave the `let` that declares it");
                        return Err(Error::ill_typed(tree.exprs[*body].1, message)
                            .help("declare it before the `let`"));
                    }
                    result
                }
                Expr::Apply(callee, argument) => self.application(*callee, *argument)?,
                Expr::Annotated(inner, written) => {
                    let wanted = self.resolve(*written)?;
                    self.check(*inner, wanted).map(|()| wanted)?
                }
                Expr::Logic(_, left, right) => {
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
                    self.clauses(clauses, &[subject], result, Some(*span)).map(|()| result)?
                }
                Expr::Fn(clauses) => {
                    let (argument, result) = (self.fresh(), self.fresh());
                    self.clauses(clauses, &[argument], result, Some(*span))?;
                    self.types.function(argument, result)
                }
                Expr::Raise(exception) => self.check(*exception, EXN).map(|()| self.fresh())?,
                Expr::Handle(body, clauses) => {
                    let result = self.infer(*body)?;
                    self.clauses(clauses, &[EXN], result, None).map(|()| result)?
                }
            })
        })
    }

    fn instance(&mut self, of: Type) -> Type {
        self.types.instantiate(of, self.level, &mut FxHashMap::default())
    }

    fn name(&mut self, id: ExprId, name: &Name, span: Span) -> Result<Type> {
        Ok(match self.values.get(name).copied().ok_or_else(|| self.unbound(name, span))? {
            Meaning::Lacking(structure) => {
                return Err(syntax_errors::lacking(&format!("{structure}.{name}"), span));
            }
            Meaning::Monomorphic(of) => of,
            Meaning::Restricted(of) => {
                self.restricted = Some((name.clone(), span));
                of
            }
            Meaning::Polymorphic(of) => self.instance(of),
            Meaning::Special(own @ Use::Primitive("<" | "<=" | ">" | ">=", _), _) => {
                let subject = self.types.variable(self.level, false, Constraint::Ordered);
                self.findings.uses.insert(id, own);
                self.findings.subjects.insert(id, subject);
                self.comparisons.push((subject, span));
                let operands = self.types.applied(Constructor::Tuple, vec![subject; 2]);
                self.types.function(operands, BOOL)
            }
            Meaning::Special(own, of) => {
                self.findings.uses.insert(id, own);
                self.instance(of)
            }
        })
    }

    fn unbound(&self, name: &str, span: Span) -> Error {
        let help = match name {
            _ if let Some(long) =
                self.values.names().find(|long| long.split_once('.').is_some_and(|(_, own)| own == name)) =>
            {
                Some(format!("write `{long}`, or `open` its structure first"))
            }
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
        syntax_errors::foreign(name, span)
            .unwrap_or_else(|| Error::ill_typed(span, format!("`{name}` is not declared")).maybe_help(help))
    }

    fn application(&mut self, callee: ExprId, argument: ExprId) -> Result<Type> {
        let found = self.infer(callee)?;
        if let Some(&[wanted, result]) = self.types.parts(found, &Constructor::Function) {
            return self.check(argument, wanted).map(|()| result);
        }
        let (written, span) = &self.tree.exprs[argument];
        // `r :=! r` applies `r` to an unknown name, which is the error to report.
        if let Expr::Name(name) = written
            && self.values.get(name).is_none()
        {
            return Err(self.unbound(name, *span));
        }
        let (wanted, result) = (self.fresh(), self.fresh());
        let function = self.types.function(wanted, result);
        let applied = |error: Error| error.related(*span, "it is applied to this");
        self.expect(self.tree.exprs[callee].1, found, function).map_err(applied)?;
        self.check(argument, wanted).map(|()| result)
    }

    /// `place` is that of a match that should cover every value.
    fn clauses(
        &mut self,
        clauses: &'i [Clause],
        arguments: &[Type],
        result: Type,
        place: Option<Span>,
    ) -> Result<()> {
        for clause in clauses {
            let (mark, mut bound) = (self.values.mark(), Vec::new());
            for (pattern, of) in clause.patterns.iter().zip(arguments) {
                self.pattern(*pattern, *of, &mut bound)?;
            }
            distinct(&bound)?;
            self.values.extend(bound.iter().map(|(name, of, _)| (name, Meaning::Monomorphic(*of))));
            self.check(clause.body, result)?;
            self.values.restore(mark);
        }
        self.matches.push(matches::PendingMatch::Rules(clauses, place));
        Ok(())
    }
}

fn type_of(constant: &SmlConstant) -> Type {
    match constant {
        SmlConstant::Int(_) => INT,
        SmlConstant::Bool(_) => BOOL,
        SmlConstant::Text(_) => STRING,
        SmlConstant::Character(_) => CHAR,
    }
}

fn distinct(bound: &Bound) -> Result<()> {
    let mut seen = FxHashSet::default();
    match bound.iter().find(|(name, ..)| !seen.insert(name)) {
        Some((name, _, span)) => Err(Error::ill_typed(*span, format!("`{name}` is bound twice here"))),
        None => Ok(()),
    }
}
