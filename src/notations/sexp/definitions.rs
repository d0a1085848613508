//! A program's `define`s. The functions may mention every name, and the values are computed in order.
//!
//! The values that need no function come first, then the functions, and then the other values. One of
//! those that is mentioned earlier than that is `Awaited`.

use rustc_hash::FxHashSet;

use super::forms::malformed;
use super::reader::Datum;
use super::{SexpLowering, SexpMeaning};
use crate::lref::ast::{Builtin, Expr, Kind};
use crate::lref::build::{At, NOWHERE, after, hole};
use crate::source::{Error, Name, Result, Span};

struct Definition<'t> {
    whole: Span,
    name: Datum<'t>,
    /// `None` for a value.
    params: Option<Vec<Datum<'t>>>,
    body: Vec<Datum<'t>>,
}

impl<'t> Definition<'t> {
    fn of(datum: &Datum<'t>) -> Result<Definition<'t>> {
        let (name, params, body) = match &datum.items()[..] {
            [_, header, body @ ..] if let ([name, params @ ..], [_, ..]) = (&header.items()[..], body) => {
                (name.clone(), Some(params.to_vec()), body.to_vec())
            }
            [_, name, value] if name.atom().is_some() => (name.clone(), None, vec![value.clone()]),
            _ => return Err(malformed(datum, "define")),
        };
        Ok(Definition { whole: datum.span(), name, params, body })
    }

    fn symbol(&self) -> &'t str {
        self.name.atom().unwrap_or_default()
    }

    fn mentions(&self) -> impl Iterator<Item = &'t str> {
        self.body.iter().flat_map(Datum::atoms)
    }
}

impl SexpLowering<'_> {
    /// The term, and the names that it defines for the rest of a session. `end` is that of the text.
    pub(super) fn program(
        &mut self,
        data: &[Datum<'_>],
        end: usize,
        is_entry: bool,
    ) -> Result<(Expr, Vec<Name>)> {
        let (written, rest) =
            data.split_at(data.iter().take_while(|datum| datum.head() == Some("define")).count());
        let definitions = written.iter().map(Definition::of).collect::<Result<Vec<_>>>()?;
        let (functions, values): (Vec<_>, Vec<_>) = definitions.iter().partition(|it| it.params.is_some());
        // In a session, `(define x (add1 x))` means the `x` of an earlier entry.
        let is_new = |it: &&Definition<'_>| it.params.is_some() || !is_entry || !self.is_bound(it.symbol());
        let mut undefined: FxHashSet<&str> =
            definitions.iter().filter(is_new).map(Definition::symbol).collect();
        let early = values.iter().take_while(|value| {
            let is_ready = !value.mentions().any(|atom| undefined.contains(atom));
            undefined.remove(value.symbol());
            is_ready
        });
        let (early, late) = values.split_at(early.count());
        let mut mentioned: FxHashSet<&str> = functions.iter().flat_map(|it| it.mentions()).collect();
        let mut awaited = Vec::new();
        for &value in late {
            mentioned.extend(value.mentions());
            if mentioned.contains(value.symbol()) {
                awaited.push(value);
            }
        }

        let mark = self.context.scope.mark();
        self.bind_all(definitions.iter().map(|it| (&it.name, SexpMeaning::Value(None))))?;
        self.context.scope.restore(mark);
        let mut steps = Vec::new();
        for value in early {
            steps.push(self.value_definition(value, false)?);
        }
        for name in self.bind_all(awaited.iter().map(|it| (&it.name, SexpMeaning::Awaited)))? {
            let cell = NOWHERE.builtin(Builtin::Ref, NOWHERE.builtin(Builtin::Right, NOWHERE.unit()));
            steps.push(NOWHERE.let_in(&name, None, cell, hole()));
        }
        let arities =
            functions.iter().map(|it| (&it.name, SexpMeaning::Value(it.params.as_ref().map(Vec::len))));
        let names = self.bind_all(arities)?;
        let group = names.iter().zip(&functions).map(|(name, it)| {
            self.function(At(it.name.span()), name, it.params.as_deref().unwrap_or_default(), &it.body)
        });
        let group = group.collect::<Result<Vec<_>>>()?;
        if !group.is_empty() {
            steps.push(NOWHERE.let_rec(group));
        }
        let awaited: FxHashSet<&str> = awaited.into_iter().map(Definition::symbol).collect();
        for value in late {
            steps.push(self.value_definition(value, awaited.contains(value.symbol()))?);
        }
        let defined: Vec<Name> =
            self.context.scope.since(mark).filter(|_| rest.is_empty()).cloned().collect();
        let last = match rest {
            [body] => self.value(body)?,
            [] if is_entry && !defined.is_empty() => NOWHERE.record_of(&defined),
            [] => {
                let message = "expected the expression that the program computes";
                return Err(Error::syntax(Span::new(end, end), message));
            }
            [_, second, ..] => {
                let message = "a program has one expression, after its definitions";
                return Err(Error::syntax(second.span(), message).help("join several with `(begin e e ...)`"));
            }
        };
        Ok((after(steps, last), defined))
    }

    /// As a step before the rest of the program.
    fn value_definition(&mut self, definition: &Definition<'_>, is_awaited: bool) -> Result<Expr> {
        let at = At(definition.whole);
        if is_awaited {
            let content = at.builtin(Builtin::Left, self.value(&definition.body[0])?);
            let cell = at.var(&self.context.names.of(definition.symbol()));
            return Ok(at.term(Kind::Seq(at.term(Kind::Assign(cell, content)), hole())));
        }
        let (value, arity) = self.bare(&definition.body[0])?;
        let name = self.bind(&definition.name, SexpMeaning::Value(arity))?;
        Ok(at.let_in(&name, None, value, hole()))
    }
}
