//! Types as the checker holds them: abbreviations expanded, and parts shared.
//!
//! A variable that a `forall` binds is a de Bruijn index, and one in scope has a number of its own,
//! so that equality ignores names and substitution cannot capture.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::lref::ast::{Base, Connective, Mutable, TypeExpr, TypeKind};
use crate::lref::print;
use crate::source::limits::{self, deep, drop_deep};
use crate::source::{Name, Result};

/// The most parts that a type may have when it is written out.
const MAX_TYPE_SIZE: usize = 1 << 20;

#[derive(Clone, Debug)]
pub(crate) struct Type(Arc<ShapeNode>);

#[derive(Debug)]
struct ShapeNode {
    shape: TypeShape,
    size: usize,
    /// How many `forall`s must be around it for it to be closed.
    open_binders: usize,
    /// The highest number of a variable in it, or 0.
    newest_variable: usize,
}

#[derive(Clone, Debug)]
pub(crate) enum TypeShape {
    Base(Base),
    Variable(usize, Name),
    Bound(usize),
    Mutable(Mutable, Type),
    Infix(Connective, Type, Type),
    Forall(Name, Type),
    Record(Fields),
}

/// In the order in which they were written.
#[derive(Clone, Debug)]
pub(crate) struct Fields {
    list: Vec<(Name, Type)>,
    by_label: Vec<usize>,
}

impl Fields {
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &(Name, Type)> {
        self.list.iter()
    }

    pub fn get(&self, label: &str) -> Option<&Type> {
        let found = self.by_label.binary_search_by(|&index| (*self.list[index].0).cmp(label));
        found.ok().map(|at| &self.list[self.by_label[at]].1)
    }
}

impl TypeShape {
    pub fn parts(&self) -> impl Iterator<Item = &Type> {
        let (two, fields): ([Option<&Type>; 2], &[(Name, Type)]) = match self {
            TypeShape::Base(_) | TypeShape::Variable(..) | TypeShape::Bound(_) => ([None, None], &[]),
            TypeShape::Mutable(_, only) | TypeShape::Forall(_, only) => ([Some(only), None], &[]),
            TypeShape::Infix(_, left, right) => ([Some(left), Some(right)], &[]),
            TypeShape::Record(fields) => ([None, None], &fields.list),
        };
        two.into_iter().flatten().chain(fields.iter().map(|(_, field)| field))
    }
}

impl Type {
    pub fn new(shape: TypeShape) -> Type {
        let size = shape.parts().fold(1usize, |size, part| size.saturating_add(part.0.size));
        let inner_binders = shape.parts().map(|part| part.0.open_binders).max().unwrap_or(0);
        let open_binders = match shape {
            TypeShape::Bound(index) => index + 1,
            TypeShape::Forall(..) => inner_binders.saturating_sub(1),
            _ => inner_binders,
        };
        let newest_variable = match shape {
            TypeShape::Variable(number, _) => number,
            _ => shape.parts().map(|part| part.0.newest_variable).max().unwrap_or(0),
        };
        Type(Arc::new(ShapeNode { shape, size, open_binders, newest_variable }))
    }

    pub fn base(base: Base) -> Type {
        Type::new(TypeShape::Base(base))
    }

    pub fn mutable(mutable: Mutable, content: Type) -> Type {
        Type::new(TypeShape::Mutable(mutable, content))
    }

    pub fn infix(connective: Connective, left: Type, right: Type) -> Type {
        Type::new(TypeShape::Infix(connective, left, right))
    }

    pub fn record(list: Vec<(Name, Type)>) -> Type {
        let mut by_label: Vec<usize> = (0..list.len()).collect();
        by_label.sort_by_key(|&index| &list[index].0);
        Type::new(TypeShape::Record(Fields { list, by_label }))
    }

    /// `unit` for none, and otherwise pairs that nest to the right.
    pub fn tuple(parts: Vec<Type>) -> Type {
        let pairs = parts.into_iter().rev().reduce(|rest, part| Type::infix(Connective::Product, part, rest));
        pairs.unwrap_or_else(|| Type::base(Base::Unit))
    }

    pub fn shape(&self) -> &TypeShape {
        &self.0.shape
    }

    pub fn size(&self) -> usize {
        self.0.size
    }

    pub fn is(&self, base: Base) -> bool {
        matches!(self.shape(), TypeShape::Base(own) if *own == base)
    }

    pub fn is_identical(&self, other: &Type) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// Both sides, if it is built by `connective`.
    pub fn sides(&self, connective: Connective) -> Option<(&Type, &Type)> {
        match self.shape() {
            TypeShape::Infix(own, left, right) if *own == connective => Some((left, right)),
            _ => None,
        }
    }

    pub fn field(&self, label: &str) -> Option<&Type> {
        if let TypeShape::Record(fields) = self.shape() { fields.get(label) } else { None }
    }

    pub fn content(&self, mutable: Mutable) -> Option<&Type> {
        match self.shape() {
            TypeShape::Mutable(own, content) if *own == mutable => Some(content),
            _ => None,
        }
    }

    /// What a cell or an array holds. Any other type holds nothing.
    pub fn held(&self) -> Type {
        if let TypeShape::Mutable(_, content) = self.shape() {
            content.clone()
        } else {
            Type::base(Base::Empty)
        }
    }

    pub fn within_limit(self) -> Result<Type> {
        if self.size() > MAX_TYPE_SIZE {
            return Err(limits::exceeded("a type is larger than the limit of 2^20 parts"));
        }
        Ok(self)
    }

    /// `forall variable. self`
    pub fn generalised(&self, variable: &Type) -> Type {
        let TypeShape::Variable(number, name) = variable.shape() else {
            unreachable!("only a variable can be generalised")
        };
        let replace = |part: &Type, depth: usize| match part.shape() {
            _ if part.0.newest_variable < *number => Some(part.clone()),
            TypeShape::Variable(own, _) if own == number => Some(Type::new(TypeShape::Bound(depth))),
            _ => None,
        };
        Type::new(TypeShape::Forall(name.clone(), self.rewritten(0, &replace, &mut FxHashMap::default())))
    }

    /// The body of a `forall`, with `argument` for its variable.
    pub fn instantiated(&self, argument: &Type) -> Type {
        let replace = |part: &Type, depth: usize| match part.shape() {
            _ if part.0.open_binders <= depth => Some(part.clone()),
            TypeShape::Bound(_) => Some(argument.clone()),
            _ => None,
        };
        self.rewritten(0, &replace, &mut FxHashMap::default())
    }

    fn rewritten(
        &self,
        depth: usize,
        replace: &impl Fn(&Type, usize) -> Option<Type>,
        done: &mut FxHashMap<(*const ShapeNode, usize), Type>,
    ) -> Type {
        let key = (Arc::as_ptr(&self.0), depth);
        if let Some(replaced) = replace(self, depth).or_else(|| done.get(&key).cloned()) {
            return replaced;
        }
        let mut part = |part: &Type, depth: usize| deep(|| part.rewritten(depth, replace, done));
        let result = match self.shape() {
            TypeShape::Base(_) | TypeShape::Variable(..) | TypeShape::Bound(_) => self.clone(),
            TypeShape::Mutable(mutable, content) => Type::mutable(*mutable, part(content, depth)),
            TypeShape::Infix(connective, left, right) => {
                Type::infix(*connective, part(left, depth), part(right, depth))
            }
            TypeShape::Forall(name, body) => {
                Type::new(TypeShape::Forall(name.clone(), part(body, depth + 1)))
            }
            TypeShape::Record(fields) => Type::record(
                fields.iter().map(|(label, field)| (label.clone(), part(field, depth))).collect(),
            ),
        };
        if Arc::strong_count(&self.0) > 1 {
            done.insert(key, result.clone());
        }
        result
    }

    /// As text, unless long labels that stand very many times make that too long.
    pub fn printed(&self) -> Result<String> {
        fn length(of: &Type) -> usize {
            let own = match of.shape() {
                TypeShape::Record(fields) => fields.iter().map(|(label, _)| label.len()).sum(),
                TypeShape::Variable(_, name) | TypeShape::Forall(name, _) => name.len(),
                _ => 0,
            };
            own + deep(|| of.shape().parts().map(length).sum::<usize>())
        }
        if length(self) > limits::MAX_PRINTED_BYTES {
            return Err(limits::too_long_to_print("the type"));
        }
        Ok(print::type_expr(&self.written()))
    }

    /// As it would be written. A `forall` is renamed where its name would capture another.
    pub fn written(&self) -> TypeExpr {
        self.written_under(&mut Vec::new(), &mut FxHashSet::default())
    }

    fn written_under(&self, binders: &mut Vec<Name>, in_use: &mut FxHashSet<Name>) -> TypeExpr {
        let mut part = |part: &Type| deep(|| part.written_under(binders, in_use));
        TypeExpr::generated(match self.shape() {
            TypeShape::Base(base) => TypeKind::Base(*base),
            TypeShape::Variable(_, name) => TypeKind::Name(name.clone()),
            TypeShape::Bound(index) => TypeKind::Name(binders[binders.len() - 1 - index].clone()),
            TypeShape::Mutable(mutable, content) => TypeKind::Mutable(*mutable, part(content)),
            TypeShape::Infix(connective, left, right) => {
                TypeKind::Infix(*connective, part(left), part(right))
            }
            TypeShape::Record(fields) => {
                TypeKind::Record(fields.iter().map(|(label, field)| (label.clone(), part(field))).collect())
            }
            TypeShape::Forall(name, body) => {
                let mut name = name.clone();
                while (in_use.contains(&name) || self.0.newest_variable > 0)
                    && self.mentions(&name, binders, 0)
                {
                    name = format!("{name}'").into();
                }
                let is_new = in_use.insert(name.clone());
                binders.push(name.clone());
                let body = deep(|| body.written_under(binders, in_use));
                binders.pop();
                if is_new {
                    in_use.remove(&name);
                }
                TypeKind::Forall(name, body)
            }
        })
    }

    /// Whether a variable from outside, `depth` binders up, occurs in it under this name.
    fn mentions(&self, name: &Name, binders: &[Name], depth: usize) -> bool {
        deep(|| match self.shape() {
            _ if self.0.open_binders <= depth && self.0.newest_variable == 0 => false,
            TypeShape::Variable(_, own) => own == name,
            TypeShape::Bound(index) => binders[binders.len() - 1 - (index - depth)] == *name,
            TypeShape::Forall(_, body) => body.mentions(name, binders, depth + 1),
            shape => shape.parts().any(|part| part.mentions(name, binders, depth)),
        })
    }
}

impl std::fmt::Display for Type {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.write_str(self.printed().as_deref().unwrap_or("..."))
    }
}

impl Drop for ShapeNode {
    fn drop(&mut self) {
        drop_deep(&mut self.shape, || TypeShape::Base(Base::Unit));
    }
}
