//! The layout of types, with the fewest parentheses.

use pretty::{Arena, DocAllocator, DocBuilder};

use crate::lref::ast::{BASES, Connective, TypeExpr, TypeKind};
use crate::source::Span;
use crate::source::limits::deep;

pub(super) type Doc<'a> = DocBuilder<'a, Arena<'a, Span>, Span>;

pub(super) fn layout<'a>(arena: &'a Arena<'a, Span>, type_expr: &'a TypeExpr) -> Doc<'a> {
    part(arena, type_expr, Connective::Function, true)
}

fn part<'a>(
    arena: &'a Arena<'a, Span>,
    type_expr: &'a TypeExpr,
    loosest: Connective,
    is_last: bool,
) -> Doc<'a> {
    deep(|| match &type_expr.kind {
        TypeKind::Base(base) => arena.text(BASES[*base as usize].1),
        TypeKind::Name(name) => arena.text(&**name),
        TypeKind::Mutable(mutable, content) => arena.text(mutable.name()) + layout(arena, content).brackets(),
        TypeKind::Infix(connective, ..) if *connective < loosest => layout(arena, type_expr).parens(),
        TypeKind::Infix(connective, left, right) => {
            let left = match left.kind {
                TypeKind::Infix(inner, ..) if inner == *connective => layout(arena, left).parens(),
                _ => part(arena, left, *connective, false),
            };
            left + [" -> ", " + ", " * "][*connective as usize] + part(arena, right, *connective, is_last)
        }
        TypeKind::Forall(..) if !is_last => layout(arena, type_expr).parens(),
        TypeKind::Forall(name, body) => arena.text("forall ") + &**name + ". " + layout(arena, body),
        TypeKind::Record(fields) => {
            let fields =
                fields.iter().map(|(label, field)| arena.text(&**label) + ": " + layout(arena, field));
            arena.intersperse(fields, ", ").braces()
        }
    })
}
