//! What the command line gives to a program beside its text: an assumption, and the values to call it on.

use super::equiv::fields_of;
use super::{Language, Options, Program, Tree};
use crate::lref::ast::{Connective, Kind};
use crate::lref::build::At;
use crate::lref::types::{self, Type};
use crate::lwhile::ast::StmtKind;
use crate::lwhile::state::Start;
use crate::lwhile::{flow, warnings};
use crate::source::{Error, ErrorKind, Result, Source};
use crate::translate::forms;

impl Program {
    /// The program `assume CONDITION`.
    pub(crate) fn assuming(condition: &str) -> Result<Program> {
        let program =
            Program::parse(&Source::new("--assume", &format!("assume {condition}")), Language::While)?;
        let (tree, start) = (program.as_while("--assume")?, &Start::default());
        if !matches!(tree.body.kind, StmtKind::Claim(..)) {
            let message = format!("`--assume` takes one expression, and `{condition}` is not one");
            return Err(Error::usage(message));
        }
        let flow = flow::analyse_given(tree, start, &flow::inputs(tree, start));
        match warnings::of_operands(tree, &flow, start).into_iter().next() {
            Some(it) => {
                Err(Error::rejecting(it.diagnostic).with_kind(ErrorKind::IllTyped).within(&program.source))
            }
            None => Ok(program),
        }
    }

    /// An L_Ref function of a record, called on the values of `--set`, which it takes out of the options.
    pub(crate) fn called_on_what_is_set(self, options: &mut Options) -> Program {
        let (Tree::Ref(expr), false) = (&self.tree, options.start.state.is_empty()) else { return self };
        let takes_a_record =
            |found: Type| found.sides(Connective::Function).and_then(|it| fields_of(it.0)).is_some();
        if !types::type_of(expr).is_ok_and(takes_a_record) {
            return self;
        }
        let argument =
            forms::record(&std::mem::take(&mut options.start.state)).edited(|node| node.span = expr.span);
        Program { tree: Tree::Ref(At(expr.span).term(Kind::Apply(expr.clone(), argument))), ..self }
    }
}
