//! The types of patterns, and the types that a program writes.

use super::{Bound, Inference, Meaning, Use, type_of};
use crate::notations::sml::ast::{Pattern, PatternId, TypeExpr, TypeId};

use crate::notations::sml::syntax_errors;
use crate::notations::sml::types::{Constructor, GENERIC, Type};
use crate::source::limits::deep;
use crate::source::render::counted;
use crate::source::{Error, Name, Result, Span, hints};

impl Inference<'_> {
    /// If the name is that of a constructor or is `ref`: the type that it makes, and that of its argument.
    fn constructor(&mut self, id: PatternId, name: &Name) -> Option<(Type, Option<Type>)> {
        let Meaning::Special(own @ (Use::Variant(_) | Use::Primitive("ref", _)), of) =
            *self.values.get(name)?
        else {
            return None;
        };
        self.findings.constructors.insert(id, own);
        let of = self.instance(of);
        let parts = self.types.parts(of, &Constructor::Function);
        Some(parts.map_or((of, None), |parts| (parts[1], Some(parts[0]))))
    }

    pub(super) fn variable(&self, name: &Name, span: Span) -> Result<Name> {
        match self.values.get(name) {
            _ if self.is_library => Ok(name.clone()),
            Some(Meaning::Special(Use::Variant(_) | Use::Primitive("ref", _), _)) => {
                Err(Error::syntax(span, format!("`{name}` is a constructor, and a variable is needed here")))
            }
            Some(_) if name.contains('.') => Err(Error::syntax(
                span,
                format!("`{name}` is not a constructor, and a variable has no `.` in its name"),
            )),
            None if name.contains('.') => Err(self.unbound(name, span)),
            _ => Ok(name.clone()),
        }
    }

    pub(super) fn pattern(&mut self, id: PatternId, subject: Type, bound: &mut Bound) -> Result<()> {
        let (pattern, span) = &self.tree.patterns[id];
        let error = |message: String| Error::ill_typed(*span, message);
        let (own, inner): (Type, Vec<(PatternId, Type)>) = match pattern {
            Pattern::Wildcard => return Ok(()),
            Pattern::Name(name) => match self.constructor(id, name) {
                Some((own, None)) => (own, Vec::new()),
                Some(_) => {
                    let message = format!("the constructor `{name}` needs an argument");
                    return Err(error(message).help(format!("write `({name} x)`")));
                }
                None => {
                    bound.push((self.variable(name, *span)?, subject, *span));
                    return Ok(());
                }
            },
            Pattern::Applied(name, argument) => match self.constructor(id, name) {
                Some((own, Some(of_argument))) => (own, vec![(*argument, of_argument)]),
                Some(_) => return Err(error(format!("the constructor `{name}` takes no argument"))),
                None if name.contains('.') && self.values.get(name).is_none() => {
                    return Err(self.unbound(name, *span));
                }
                None => {
                    let message =
                        format!("`{name}` is not a constructor, so it cannot be applied in a pattern");
                    let help = hints::did_you_mean(name, self.values.names());
                    return Err(
                        error(message).help(help.as_deref().unwrap_or("a function is declared with `fun`"))
                    );
                }
            },
            Pattern::Layered(name, inner) => {
                bound.push((self.variable(name, *span)?, subject, *span));
                (subject, vec![(*inner, subject)])
            }
            Pattern::Constant(constant) => (type_of(constant), Vec::new()),
            Pattern::Annotated(inner, written) => (self.resolve(*written)?, vec![(*inner, subject)]),
            Pattern::Tuple(items) => {
                let parts: Vec<Type> = items.iter().map(|_| self.fresh()).collect();
                let inner = items.iter().copied().zip(parts.iter().copied()).collect();
                (self.types.applied(Constructor::Tuple, parts), inner)
            }
            Pattern::Record(fields, is_open) => {
                let parts: Vec<(Name, Type)> =
                    fields.iter().map(|(label, _)| (label.clone(), self.fresh())).collect();
                let inner =
                    fields.iter().zip(&parts).map(|((_, field), (_, part))| (*field, *part)).collect();
                self.findings.records.insert(id, subject);
                if *is_open {
                    (self.types.record_with(parts.into_iter().collect(), self.level, *span), inner)
                } else {
                    (self.types.record(parts), inner)
                }
            }
        };
        self.expect(*span, own, subject)?;
        inner.into_iter().try_for_each(|(inner, part)| deep(|| self.pattern(inner, part, bound)))
    }

    pub(super) fn resolve(&mut self, id: TypeId) -> Result<Type> {
        let (written, span) = &self.tree.types[id];
        let mut all = |parts: &[TypeId]| {
            deep(|| parts.iter().map(|part| self.resolve(*part)).collect::<Result<Vec<Type>>>())
        };
        Ok(match written {
            TypeExpr::Variable(name) => *self.type_variables.get(name).ok_or_else(|| {
                Error::ill_typed(*span, format!("the type variable `{name}` is not in scope"))
                    .help(format!("a declaration of a type can mention only its own parameters, as in `datatype {name} t = ...`"))
            })?,
            TypeExpr::Tuple(parts) => {
                all(parts).map(|parts| self.types.applied(Constructor::Tuple, parts))?
            }
            TypeExpr::Function(argument, result) => {
                all(&[*argument, *result]).map(|parts| self.types.function(parts[0], parts[1]))?
            }
            TypeExpr::Record(fields) => {
                let (labels, parts): (Vec<Name>, Vec<TypeId>) = fields.iter().cloned().unzip();
                all(&parts).map(|parts| self.types.record(labels.into_iter().zip(parts).collect()))?
            }
            TypeExpr::Named(name, arguments) => {
                let arguments = all(arguments)?;
                let (params, body) = self.type_names.get(name).cloned().ok_or_else(|| {
                    let unknown = Error::ill_typed(*span, format!("`{name}` is not a type here"));
                    syntax_errors::foreign(name, *span)
                        .unwrap_or(unknown.maybe_help(hints::did_you_mean(name, self.type_names.names())))
                })?.ok_or_else(|| syntax_errors::lacking(name, *span))?;
                if params.len() != arguments.len() {
                    let message = format!("the type `{name}` takes {}", counted(params.len() as u64, "argument"));
return Err(Error::ill_typed(*span, message).help("the arguments come first, as in `int list`"));
}
self.types.instantiate(body, GENERIC, &mut params.into_iter().zip(arguments).collect())
            }
        })
    }
}
