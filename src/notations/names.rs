//! An L_Ref name for each name of a notation: as like it as can be, and never the same for two.

use rustc_hash::FxHashMap;

use crate::lref::build::FreshNames;
use crate::lref::predefined::Predefined;
use crate::lwhile::parse::is_name;
use crate::source::{Name, syntax};

#[derive(Clone, Default)]
pub(super) struct Names {
    of_source: FxHashMap<Name, Name>,
    of_lowering: FxHashMap<String, Name>,
    fresh: FreshNames,
    /// For each function of a library: what the source calls it.
    pub of_library: FxHashMap<Name, Name>,
}

impl Names {
    pub fn of(&mut self, source_name: &str) -> Name {
        let name = self.of_source.entry(syntax::normalized(source_name));
        name.or_insert_with_key(|name| fresh_for(name, &mut self.fresh)).clone()
    }

    pub fn known(&self, source_name: &str) -> Option<&Name> {
        self.of_source.get(source_name)
    }

    pub fn known_own(&self, wish: &str) -> Option<&Name> {
        self.of_lowering.get(wish)
    }

    /// For each L_Ref name that stands for one of the source: that name.
    pub fn in_source(&self) -> FxHashMap<Name, Name> {
        self.of_source.iter().map(|(source, lowered)| (lowered.clone(), source.clone())).collect()
    }

    /// A name for the lowering's own use, which no name of the source can capture.
    pub fn own(&mut self, wish: &str) -> Name {
        self.of_lowering.entry(wish.to_owned()).or_insert_with(|| fresh_for(wish, &mut self.fresh)).clone()
    }
}

fn fresh_for(name: &str, names: &mut FreshNames) -> Name {
    let respell = |c: char| match c {
        '?' | '!' | '\'' => '\'',
        _ if c.is_ascii_alphanumeric() || !c.is_ascii() && is_name(c.encode_utf8(&mut [0; 4])) => c,
        _ => '_',
    };
    let spelt: String = name.chars().map(respell).collect();
    // A name that the source leaves unbound must not find a predefined function.
    if Predefined::named(&spelt).is_some() {
        names.avoid(&spelt.as_str().into());
    }
    names.fresh(&if spelt.starts_with(char::is_alphabetic) { spelt } else { format!("v{spelt}") })
}
