//! Numbers the variables, and refuses a declaration that looks as if it made a local one.

use rustc_hash::FxHashMap;

use crate::lwhile::ast::Var;
use crate::source::{Error, Name, Result, Span, syntax};

#[derive(Default)]
pub(super) struct Variables {
    pub names: Vec<Name>,
    numbers: FxHashMap<Name, Var>,
    /// For each variable, the outermost open block that declares or assigns it, and where it does.
    owners: Vec<Option<(usize, Span)>>,
    owned: Vec<Var>,
    /// For each open block, how much of `owned` is from before it.
    blocks: Vec<usize>,
}

impl Variables {
    pub fn named(&mut self, name: &str) -> Var {
        if let Some(var) = self.numbers.get(name) {
            return *var;
        }
        *self.numbers.entry(syntax::normalized(name)).or_insert_with_key(|name| {
            self.names.push(name.clone());
            self.owners.push(None);
            self.names.len() - 1
        })
    }

    pub fn assigned(&mut self, name: &str, span: Span) -> Var {
        let var = self.named(name);
        if self.owners[var].is_none() {
            self.owners[var] = Some((self.blocks.len(), span));
            self.owned.push(var);
        }
        var
    }

    pub fn declared(&mut self, name: &str, span: Span) -> Result<Var> {
        let var = self.assigned(name, span);
        match self.owners[var] {
            Some((depth, earlier)) if depth < self.blocks.len() => {
                Err(Error::syntax(span, format!("`{name}` cannot be declared again in an inner block"))
                    .label("this would change the outer variable")
                    .related(earlier, "the outer variable")
                    .note("L_While has no local variables: all variables are global")
                    .help("choose another name, or assign it without declaring it"))
            }
            _ => Ok(var),
        }
    }

    pub fn depth(&self) -> usize {
        self.blocks.len()
    }

    pub fn open_block(&mut self) {
        self.blocks.push(self.owned.len());
    }

    pub fn close_block(&mut self) {
        let before = self.blocks.pop().unwrap_or(0);
        self.owned.drain(before..).for_each(|var| self.owners[var] = None);
    }
}
