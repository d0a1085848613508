//! Shorthand for the translations that build L_Ref terms.

use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::{
    Binding, Builtin, Expr, Function, Kind, Located, Param, Pattern, PatternKind, Sugar, TypeExpr,
};
use super::grammar::is_reserved;
use crate::source::operator::{Level, Operator};
use crate::source::{Name, Span};

/// Builds terms that stand for the source text at one span.
#[derive(Clone, Copy)]
pub(crate) struct At(pub Span);

/// For terms that stand for nothing in the source.
pub(crate) const NOWHERE: At = At(Span::NONE);

const HOLE: Kind = Kind::Location(usize::MAX);

/// Stands for the last part of a step such as `let x = 1 in`, until what follows the step is known.
pub(crate) fn hole() -> Expr {
    NOWHERE.term(HOLE)
}

/// The steps, and then `last`: see [`At::sequence`].
pub(crate) fn after(steps: impl IntoIterator<Item = Expr>, last: Expr) -> Expr {
    NOWHERE.sequence(steps.into_iter().chain([last]).collect())
}

impl At {
    pub fn term(self, kind: Kind) -> Expr {
        Expr::new(kind, self.0)
    }

    pub fn unit(self) -> Expr {
        self.term(Kind::Unit)
    }

    pub fn int(self, value: i64) -> Expr {
        self.term(Kind::Int(value.into()))
    }

    pub fn text(self, text: &str) -> Expr {
        self.term(Kind::Str(text.into()))
    }

    pub fn var(self, name: &Name) -> Expr {
        self.term(Kind::Var(name.clone()))
    }

    /// `()` for no items, the item itself for one, and otherwise pairs that nest to the right.
    pub fn tuple(self, items: impl IntoIterator<Item = Expr, IntoIter: DoubleEndedIterator>) -> Expr {
        let mut items = items.into_iter().rev();
        let last = items.next().unwrap_or_else(|| self.unit());
        items.enumerate().fold(last, |rest, (index, item)| {
            self.term(Kind::Pair(item, if index > 0 { rest.sugared(Sugar::Rest) } else { rest }))
        })
    }

    pub fn call(
        self,
        callee: &Name,
        arguments: impl IntoIterator<Item = Expr, IntoIter: DoubleEndedIterator>,
    ) -> Expr {
        self.term(Kind::Apply(NOWHERE.var(callee), NOWHERE.tuple(arguments)))
    }

    pub fn builtin(self, builtin: Builtin, operand: Expr) -> Expr {
        self.term(Kind::Builtin(builtin, operand))
    }

    pub fn fail(self, message: &str) -> Expr {
        self.builtin(Builtin::Fail, NOWHERE.text(message))
    }

    pub fn let_in(self, name: &Name, annotation: Option<TypeExpr>, bound: Expr, body: Expr) -> Expr {
        self.term(Kind::Let(Binding { pattern: Pattern::name(name, self.0), annotation }.into(), bound, body))
    }

    /// `_` for no parts, the part itself for one, and otherwise a tuple.
    pub fn pattern(self, mut parts: Vec<Pattern>) -> Pattern {
        match parts.len() {
            0 => Pattern::name(&"_".into(), self.0),
            1 => parts.remove(0),
            _ => Pattern { kind: PatternKind::Tuple(parts.into()), span: self.0 },
        }
    }

    /// `let (x, y) = bound in body`
    pub fn let_all<'n>(self, names: impl IntoIterator<Item = &'n Name>, bound: Expr, body: Expr) -> Expr {
        let pattern = self.pattern(names.into_iter().map(|name| Pattern::name(name, self.0)).collect());
        self.term(Kind::Let(Binding { pattern, annotation: None }.into(), bound, body))
    }

    /// `a; b; c`, except that a step which ends in a [`hole`] has the later steps there.
    pub fn sequence(self, steps: Vec<Expr>) -> Expr {
        let join = |rest: Expr, step: Expr| match &step.kind {
            Kind::Let(.., last) | Kind::LetFun(_, last) | Kind::LetRec(_, last) | Kind::Seq(_, last)
                if last.kind == HOLE =>
            {
                step.edited(|node| node.kind.end_with(rest))
            }
            _ => self.term(Kind::Seq(step, rest)),
        };
        steps.into_iter().rev().reduce(join).unwrap_or_else(|| self.unit())
    }

    pub fn let_rec(self, functions: impl IntoIterator<Item = Function>) -> Expr {
        self.term(Kind::LetRec(functions.into_iter().collect(), hole()))
    }

    pub fn lambda(self, param: &Name, body: Expr) -> Expr {
        self.term(Kind::Lambda(self.param(param).into(), body))
    }

    pub fn binary(self, operator: Operator, left: Expr, right: Expr) -> Expr {
        self.term(Kind::Binary(operator, left, right))
    }

    pub fn record(self, fields: Vec<(Name, Expr)>) -> Expr {
        self.term(Kind::Record(fields))
    }

    /// Syntax that L_Ref lacks, only to be printed: each part after its text, and then `close`. A line may break
    /// after a comma that begins a text or at a tab that ends one,
    /// and breaks at all the line ends or at none.
    pub fn phrase(
        self,
        own: Level,
        of_parts: Level,
        parts: impl IntoIterator<Item = (Name, Expr)>,
        close: &str,
    ) -> Expr {
        let last = (Name::default(), self.var(&close.into()));
        self.record(parts.into_iter().chain([last]).collect()).sugared(Sugar::Phrase { own, of_parts })
    }

    /// `{x = x, y = y}`, with each name once.
    pub fn record_of<'n>(self, names: impl IntoIterator<Item = &'n Name>) -> Expr {
        let mut seen = FxHashSet::default();
        let names = names.into_iter().filter(|name| &***name != "_" && seen.insert(*name));
        self.record(names.map(|name| (name.clone(), self.var(name))).collect())
    }

    pub fn located(self, name: &Name) -> Located<Name> {
        Located { it: name.clone(), span: self.0 }
    }

    pub fn param(self, name: &Name) -> Param {
        Param { name: self.located(name), annotation: None }
    }

    pub fn function(self, name: &Name, params: &[Name], body: Expr) -> Function {
        let params = params.iter().map(|param| self.param(param)).collect();
        Function { name: self.located(name), type_params: Vec::new(), params, result: None, body }
    }
}

/// Hands out names that neither L_Ref nor the source program uses.
#[derive(Clone, Default)]
pub(crate) struct FreshNames {
    taken: FxHashSet<Name>,
    /// How many candidates have been tried for each wish.
    tried: FxHashMap<String, usize>,
}

impl FreshNames {
    pub fn avoid(&mut self, name: &Name) {
        self.taken.insert(name.clone());
    }

    pub fn fresh(&mut self, wish: &str) -> Name {
        let tried = self.tried.entry(wish.to_owned()).or_default();
        let name = loop {
            let name = match *tried {
                0 => wish.to_owned(),
                1 => format!("{wish}_"),
                n => format!("{wish}_{n}"),
            };
            *tried += 1;
            if !is_reserved(&name) && !self.taken.contains(name.as_str()) {
                break Name::from(name);
            }
        };
        self.avoid(&name);
        name
    }
}
