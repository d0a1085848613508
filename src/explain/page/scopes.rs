//! The names in scope, grouped by call.
//!
//! The stepper has no environment, as it substitutes. But a name that a step binds is in scope just
//! until the term that the step gives has a value, which is when the context gets shorter than it was.

use rustc_hash::FxHashMap;
use serde_json::{Value as Json, json};

use super::boxes::Held;
use crate::source::{Name, Span};

/// How far back a name looks for one that it hides for good.
const NEAR: usize = 64;

enum ScopeItem {
    Call,
    /// A call of a function that only the translation has, from this place.
    Helper(Span),
    /// The name is `None` if it is not shown.
    Binding(Option<Name>, Option<usize>),
}

#[derive(Default)]
pub(super) struct Scopes {
    /// Each with the depth of the context in which it began, and how many of those up to it are shown.
    items: Vec<(ScopeItem, usize, usize)>,
    /// The positions of the calls among them.
    calls: Vec<usize>,
    /// The identities of the values of the program's outermost names.
    outermost: FxHashMap<Name, usize>,
    /// How many that were shown at the last step are left, and what is new since.
    kept: usize,
    added: Vec<Json>,
}

impl Scopes {
    pub fn len(&self) -> usize {
        self.items.len()
    }

    fn shown(&self) -> usize {
        self.items.last().map_or(0, |(.., shown)| *shown)
    }

    fn push(&mut self, item: ScopeItem, depth: usize, shown: Option<Json>) {
        self.items.push((item, depth, self.shown() + usize::from(shown.is_some())));
        self.added.extend(shown);
    }

    fn truncate(&mut self, length: usize) {
        self.items.truncate(length);
        self.calls.truncate(self.calls.partition_point(|position| *position < length));
        self.kept = self.kept.min(self.shown());
        self.added.truncate(self.shown() - self.kept);
    }

    /// A value has been found at this depth.
    pub fn leave(&mut self, depth: usize) {
        self.truncate(self.items.partition_point(|(_, own, _)| *own < depth));
    }

    /// The outermost names stay, so that the last picture has them.
    pub fn end(&mut self) {
        self.leave(1);
        self.truncate(self.calls.first().copied().unwrap_or(usize::MAX));
    }

    fn innermost_call(&self) -> Option<&(ScopeItem, usize, usize)> {
        self.calls.last().map(|position| &self.items[*position])
    }

    /// Where the helper that is running was called.
    pub fn helper(&self) -> Option<Span> {
        if let Some((ScopeItem::Helper(place), ..)) = self.innermost_call() { Some(*place) } else { None }
    }

    /// Whether a value at this depth is what a call returns.
    pub fn returns_at(&self, depth: usize) -> bool {
        self.innermost_call().is_some_and(|(item, own, _)| *own == depth && matches!(item, ScopeItem::Call))
    }

    /// A call in tail position takes the place of its caller. A helper has no title, and leaves its caller shown.
    pub fn call(&mut self, title: Option<String>, place: Span, depth: usize) {
        while let Some((item, own, _)) = self.innermost_call()
            && *own == depth
            && (title.is_some() || matches!(item, ScopeItem::Helper(_)))
        {
            self.truncate(self.calls[self.calls.len() - 1]);
        }
        self.calls.push(self.items.len());
        let item = if title.is_some() { ScopeItem::Call } else { ScopeItem::Helper(place) };
        self.push(item, depth, title.map(|title| json!({"call": title})));
    }

    pub fn is_outermost(&self, name: &Name, identity: usize) -> bool {
        self.outermost.get(name) == Some(&identity)
    }

    /// The name comes with the identity of its value, if it is shown.
    pub fn bind(&mut self, name: Option<(&Name, usize)>, held: &Held, depth: usize, is_captured: bool) {
        let name = name.filter(|_| self.helper().is_none());
        if let (Some((name, identity)), 0, true) = (name, depth, self.calls.is_empty()) {
            self.outermost.insert(name.clone(), identity);
        }
        let name = name.map(|(name, _)| name);
        let near = self.items.iter_mut().rev().take(NEAR);
        let mut same_scope = near.map_while(|(item, own, _)| match item {
            ScopeItem::Binding(name, to) if *own == depth => Some((name, to)),
            _ => None,
        });
        let hidden = same_scope.find(|(own, _)| name.is_some() && own.as_ref() == name);
        let replaces = hidden.is_some();
        if let Some((_, to)) = hidden {
            *to = None;
        }
        let shown = name.map(
            |name| json!({"name": held.labelled(name), "isCaptured": is_captured, "replaces": replaces}),
        );
        self.push(ScopeItem::Binding(name.cloned(), held.to), depth, shown);
    }

    /// The boxes that names point to: those that are shown, or the others.
    pub fn roots(&self, are_shown: bool) -> impl Iterator<Item = usize> {
        self.items.iter().filter_map(move |(item, ..)| match item {
            ScopeItem::Binding(name, to) if name.is_some() == are_shown => *to,
            _ => None,
        })
    }

    /// How many of the calls and names of the last step are left, and the new ones.
    pub fn changes(&mut self) -> (usize, Vec<Json>) {
        let kept = self.kept;
        self.kept = self.shown();
        (kept, std::mem::take(&mut self.added))
    }
}
