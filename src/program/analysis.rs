//! What can be said of a program without running it.

use std::fmt;

use super::{Options, Program, Tree};
use crate::lwhile::flow::{self, Kinds};
use crate::lwhile::{lints, state, warnings};
use crate::source::render::listed;
use crate::source::{Diagnostic, MOST_WARNINGS, Name, Result, Warning};
use crate::translate::forms;

/// What is known of a program without running it.
pub(crate) enum Analysis {
    /// What each L_While variable can hold, in words.
    Variables {
        holds: Vec<(Name, String)>,
        inputs: Vec<(Name, Kinds)>,
        warnings: Vec<Warning>,
    },
    Type(String),
    Bindings(Vec<(Name, String)>, Vec<Warning>),
    /// It is untyped.
    None,
}

impl Program {
    /// Of what is probably read otherwise than it was meant. `check` has more.
    pub(crate) fn warnings(&self, options: &Options) -> Vec<Warning> {
        in_order(match &self.tree {
            Tree::While(program, of_layout) | Tree::Extended(program, of_layout) => {
                [of_layout.clone(), lints::find(program, self.source.text(), &options.start)].concat()
            }
            Tree::Notation(lowered) => lowered.warnings.clone(),
            Tree::Ref(_) => Vec::new(),
        })
    }

    /// The variables that it may read before it assigns them.
    #[cfg(any(feature = "playground", not(feature = "cli")))]
    pub(crate) fn inputs(&self) -> Vec<(Name, Kinds)> {
        match (&self.tree, self.by_rules()) {
            (Tree::While(tree, _), _) => {
                let inputs = flow::inputs(tree, &Default::default());
                inputs.iter().map(|input| (tree.names[input.var].clone(), input.kind())).collect()
            }
            (_, Ok(Some(it))) => crate::rules::inputs::of(&it.rules, &it.term)
                .into_iter()
                .map(|name| (name, Kinds::INT))
                .collect(),
            _ => Vec::new(),
        }
    }

    /// That the translation has no values for the inputs, so that it fails where it reads one.
    pub(crate) fn warning_of_inputs(&self, options: &Options) -> Option<Warning> {
        let Tree::While(program, _) = &self.tree else { return None };
        let is_served = options.form != forms::Form::default() || options.start.unset_is_zero;
        let inputs = if is_served { Vec::new() } else { flow::inputs(program, &options.start) };
        let first = inputs.iter().min_by_key(|input| input.span.start)?;
        let (name, names) = (&program.names[first.var], inputs.iter().map(|input| &program.names[input.var]));
        let what = if inputs.len() == 1 { "is an input" } else { "are inputs" };
        let message =
            format!("{} {what}, and the translation fails where it reads one with no value", listed(names));
        let mut help = vec![
            "`--as-function` gives a function of the inputs".to_owned(),
            format!("`--set {name}={}` gives the translation for one value", first.kind().zero()),
        ];
        help.extend(state::meant_by(name));
        let label = "this may be read before it is assigned".to_owned();
        let diagnostic = Diagnostic { label, help, ..Diagnostic::new(first.span, message) };
        Some(Warning { kind: "inputs", diagnostic })
    }

    /// Where the plain translation is not exact.
    pub(crate) fn note_on_plainness(&self, options: &Options) -> Option<String> {
        let (Tree::While(program, _), true) = (&self.tree, options.form.is_plain) else { return None };
        let unset = forms::left_unset(program, &options.start, options.form);
        if unset.is_empty() {
            return None;
        }
        Some(format!(
            "note: where L_While has {} unset, the plain translation has 0 or `false`",
            listed(&unset)
        ))
    }

    pub(crate) fn analysis(&self, options: &Options) -> Result<Analysis> {
        self.accept(&Options { variance: options.variance, ..Options::default() })?;
        Ok(match &self.tree {
            Tree::While(program, _) => {
                let (start, inputs) = (&options.start, flow::inputs(program, &options.start));
                let flow = flow::analyse(program, start);
                let mut variables = match &inputs[..] {
                    [] => flow.variables.clone(),
                    inputs => flow::analyse_given(program, start, inputs).variables,
                };
                for input in &inputs {
                    let (variable, alone) = (&mut variables[input.var], flow.variables[input.var]);
                    let holds = if alone.holds == Kinds::NONE { variable.holds } else { alone.holds };
                    *variable = flow::FlowVariable { holds, ..alone };
                }
                let mut holds: Vec<_> =
                    program.names.iter().cloned().zip(variables.iter().map(describe)).collect();
                holds.sort();
                let inputs = inputs.iter().map(|it| (program.names[it.var].clone(), it.kind())).collect();
                let warnings = [self.warnings(options), warnings::of_operands(program, &flow, start)];
                Analysis::Variables { holds, inputs, warnings: in_order(warnings.concat()) }
            }
            Tree::Extended(..) => Analysis::None,
            Tree::Ref(_) => self.checked_type(options)?.map_or(Analysis::None, Analysis::Type),
            Tree::Notation(lowered) => lowered
                .binding_types()
                .map_or(Analysis::None, |types| Analysis::Bindings(types, self.warnings(options))),
        })
    }
}

fn in_order(mut warnings: Vec<Warning>) -> Vec<Warning> {
    warnings.sort_by_key(|warning| warning.diagnostic.span.start);
    warnings.truncate(MOST_WARNINGS);
    warnings
}

fn describe(variable: &flow::FlowVariable) -> String {
    match variable.holds.name() {
        _ if !variable.is_assigned => "never assigned".to_owned(),
        kinds if variable.may_end_unset || variable.may_be_read_unset => format!("{kinds}, may be unset"),
        kinds => kinds.to_owned(),
    }
}

impl Analysis {
    pub fn warnings(&self) -> &[Warning] {
        match self {
            Analysis::Variables { warnings, .. } | Analysis::Bindings(_, warnings) => warnings,
            _ => &[],
        }
    }
}

impl fmt::Display for Analysis {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Analysis::Variables { holds, inputs, .. } => {
                holds.iter().try_for_each(|(name, holds)| writeln!(formatter, "{name} : {holds}"))?;
                let inputs: Vec<_> =
                    inputs.iter().map(|(name, kind)| format!("{name} ({})", kind.name())).collect();
                if inputs.is_empty() { Ok(()) } else { writeln!(formatter, "inputs: {}", inputs.join(", ")) }
            }
            Analysis::Type(found) => writeln!(formatter, "{found}"),
            Analysis::Bindings(bindings, _) => {
                bindings.iter().try_for_each(|(name, found)| writeln!(formatter, "val {name} : {found}"))
            }
            Analysis::None => writeln!(formatter, "well formed; there are no types to check"),
        }
    }
}
