//! Shorthand for the translations that build L_Ref terms.

use rustc_hash::{FxHashMap, FxHashSet};

use super::ast::{Binding, Builtin, Expr, Function, Kind, Located, Param, Pattern, Sugar, TypeExpr};
use super::grammar::is_reserved;
use super::parse::parse;
use crate::source::limits::deep;
use crate::source::operator::{Level, Operator};
use crate::source::{Name, Span};

/// Builds terms that stand for the source text at one span.
#[derive(Clone, Copy)]
pub(crate) struct At(pub Span);

/// For terms that stand for nothing in the source.
pub(crate) const NOWHERE: At = At(Span::NONE);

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
        let pairs = items.into_iter().rev().enumerate().reduce(|(_, rest), (index, item)| {
            (index, self.term(Kind::Pair(item, if index > 1 { rest.sugared(Sugar::Rest) } else { rest })))
        });
        pairs.map_or_else(|| self.unit(), |(_, pairs)| pairs)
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

    /// `a; b; c`, for one step or more.
    pub fn sequence(self, steps: Vec<Expr>) -> Expr {
        steps
            .into_iter()
            .rev()
            .reduce(|rest, step| self.term(Kind::Seq(step, rest)))
            .unwrap_or_else(|| self.unit())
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

    pub fn param(self, name: &Name) -> Param {
        Param { name: Located { it: name.clone(), span: self.0 }, annotation: None }
    }

    pub fn function(self, name: &Name, params: &[Name], body: Expr) -> Function {
        let params = params.iter().map(|param| self.param(param)).collect();
        Function {
            name: Located { it: name.clone(), span: self.0 },
            type_params: Vec::new(),
            params,
            result: None,
            body,
        }
    }
}

/// Reads a helper that a translation holds as text, such as `(n: int): int = n + 1`.
pub(crate) fn helper(definition: &str) -> Function {
    fn placeless(expr: &Expr) -> Expr {
        NOWHERE.term(deep(|| expr.kind.map_children(placeless)))
    }
    match &placeless(&parse(&format!("let fun helper{definition} in ()")).expect("helpers parse")).kind {
        Kind::LetFun(function, _) => Function::clone(function),
        _ => unreachable!("the text is a `let fun`"),
    }
}

/// Puts `let fun name… in` around a program.
pub(crate) fn with_helper(name: &Name, helper: &Function, program: Expr) -> Expr {
    let function = Function { name: Located { it: name.clone(), span: Span::NONE }, ..helper.clone() };
    NOWHERE.term(Kind::LetFun(function.into(), program))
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
