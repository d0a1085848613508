//! Whether a match covers every value, and whether each of its rules can be reached.
//!
//! Both ask whether some value fits one row of patterns and none of the rows above it. That is decided
//! one column at a time, by trying each constructor that the column could hold.

use super::{Inference, Use};
use crate::notations::sml::ast::{Clause, Pattern, PatternId, SmlConstant};
use crate::notations::sml::constructor_name;
use crate::notations::sml::types::{Constructor, TypeEntry};
use crate::source::limits::deep;
use crate::source::render::shortened;
use crate::source::{Diagnostic, Name, Span, Warning};

/// The question is a hard one in general. Past so many patterns visited in a program, nothing more is said.
pub(super) const MAX_WORK: usize = 2_000_000;

pub(super) enum PendingMatch<'t> {
    /// With its place, unless it is a handler, which need not cover every exception.
    Rules(&'t [Clause], Option<Span>),
    Binding(PatternId),
}

/// What a pattern asks of the top of a value.
#[derive(Clone, PartialEq)]
enum Head {
    Constant(SmlConstant),
    Variant(usize),
    Ref,
    Tuple,
    Record(Vec<Name>),
}

/// `None` fits anything. The first column is last.
type PatternRow = Vec<Option<PatternId>>;

struct OutOfWork;

impl Inference<'_> {
    pub(super) fn check_coverage(&mut self, rules: &PendingMatch<'_>) {
        let reversed = |clause: &Clause| clause.patterns.iter().rev().copied().map(Some).collect();
        let (rows, place, exception): (Vec<PatternRow>, _, _) = match *rules {
            PendingMatch::Rules(clauses, place) => (clauses.iter().map(reversed).collect(), place, "Match"),
            PendingMatch::Binding(pattern) => {
                (vec![vec![Some(pattern)]], Some(self.tree.patterns[pattern].1), "Bind")
            }
        };
        for (index, row) in rows.iter().enumerate().skip(1) {
            match self.example(&rows[..index], row) {
                Ok(None) => {
                    let first =
                        row.last().copied().flatten().map_or(Span::NONE, |first| self.tree.patterns[first].1);
                    let mut warning = Diagnostic::new(first, "this rule is redundant");
                    warning.label = "the rules before it match all that it does".to_owned();
                    warning.help.push("a name that is not a constructor matches every value, so check the spelling of those above".to_owned());
                    self.findings.warnings.push(Warning { kind: "redundant-rule", diagnostic: warning });
                }
                Ok(Some(_)) => {}
                Err(OutOfWork) => return,
            }
        }
        let Some(place) = place else { return };
        match (self.example(&rows, &vec![None; rows[0].len()]), rules) {
            (Ok(None), PendingMatch::Rules(clauses, _)) => {
                self.findings.exhaustive.extend(clauses.last().map(|last| last.body))
            }
            (Ok(Some(mut example)), _) => {
                example.reverse();
                let example = match &example[..] {
                    [only] => only.clone(),
                    several => several.iter().map(|it| operand(it)).collect::<Vec<_>>().join(" "),
                };
                let mut warning = Diagnostic::new(place, "this match is not exhaustive");
                warning.notes.push(match &*shortened(&example, 200) {
                    "_" => format!("any other value would raise `{exception}`"),
                    example => format!("nothing matches `{example}`, which would raise `{exception}`"),
                });
                self.findings.warnings.push(Warning { kind: "not-exhaustive", diagnostic: warning });
            }
            _ => {}
        }
    }

    /// With the patterns for the parts.
    fn head(&self, mut id: PatternId) -> Option<(Head, PatternRow)> {
        while let Pattern::Annotated(inner, _) | Pattern::Layered(_, inner) = self.tree.patterns[id].0 {
            id = inner;
        }
        let constructor = self.findings.constructors.get(&id);
        let constructor = constructor
            .map(|own| if let Use::Variant(index) = own { Head::Variant(*index) } else { Head::Ref });
        Some(match &self.tree.patterns[id].0 {
            Pattern::Constant(constant) => (Head::Constant(constant.clone()), Vec::new()),
            Pattern::Applied(_, argument) => (constructor?, vec![Some(*argument)]),
            Pattern::Tuple(items) => (Head::Tuple, items.iter().rev().copied().map(Some).collect()),
            Pattern::Record(fields, _) => {
                let of = self.findings.records[&id];
                let labels = self.types.labels(of)?;
                let part = |label| fields.iter().find(|(own, _)| own == label).map(|(_, field)| *field);
                let parts = labels.iter().rev().map(part).collect();
                let is_tuple = self.types.parts(of, &Constructor::Tuple).is_some();
                (if is_tuple { Head::Tuple } else { Head::Record(labels.to_vec()) }, parts)
            }
            _ => (constructor?, Vec::new()),
        })
    }

    /// All the heads of its type, each with how many parts it has, unless they have no end.
    fn kin(&self, head: &Head, parts: usize) -> Option<Vec<(Head, usize)>> {
        match head {
            Head::Constant(SmlConstant::Bool(_)) => {
                Some([true, false].map(|truth| (Head::Constant(SmlConstant::Bool(truth)), 0)).into())
            }
            Head::Constant(_) => None,
            Head::Variant(index) => {
                let variants = &self.types.variants;
                let TypeEntry::Applied(Constructor::Data(datatype), _) =
                    self.types.node(variants[*index].result)
                else {
                    return None;
                };
                let head =
                    |&index: &usize| (Head::Variant(index), usize::from(variants[index].argument.is_some()));
                Some(self.types.datatypes[*datatype].variants.iter().map(head).collect())
            }
            _ => Some(vec![(head.clone(), parts)]),
        }
    }

    /// Values that fit `row` and none of `above`, written as patterns, with the first last.
    fn example(&mut self, above: &[PatternRow], row: &PatternRow) -> Result<Option<Vec<String>>, OutOfWork> {
        self.work_for_matches =
            self.work_for_matches.checked_sub((above.len() + 1) * (row.len() + 1)).ok_or(OutOfWork)?;
        let Some((first, rest)) = row.split_last() else { return Ok(above.is_empty().then(Vec::new)) };
        let split = |row: &PatternRow| row.last().copied().flatten().and_then(|first| self.head(first));
        let heads: Vec<Option<(Head, PatternRow)>> = above.iter().map(split).collect();
        let is_listed = |head: &Head| heads.iter().flatten().any(|(own, _)| own == head);
        let kin = heads.iter().flatten().next().and_then(|(head, parts)| self.kin(head, parts.len()));
        // Each is a head to try with its parts, or else `None` for any head that no row above has.
        let tries: Vec<Option<(Head, PatternRow)>> = match (first.and_then(|first| self.head(first)), &kin) {
            (own @ Some(_), _) => vec![own],
            (None, Some(kin)) if kin.iter().all(|(head, _)| is_listed(head)) => {
                kin.iter().map(|(head, parts)| Some((head.clone(), vec![None; *parts]))).collect()
            }
            _ => vec![None],
        };
        for tried in tries {
            let parts = tried.as_ref().map_or(&[][..], |(_, parts)| parts);
            let fitting = above.iter().zip(&heads).filter_map(|(row, own)| match (own, &tried) {
                (None, _) => Some([&row[..rest.len()], &vec![None; parts.len()]].concat()),
                (Some((own, parts)), Some((head, _))) if own == head => {
                    Some([&row[..rest.len()], parts].concat())
                }
                _ => None,
            });
            let fitting: Vec<PatternRow> = fitting.collect();
            if let Some(mut found) = deep(|| self.example(&fitting, &[rest, parts].concat()))? {
                let shown = match (tried, kin.iter().flatten().find(|(head, _)| !is_listed(head))) {
                    (Some((head, _)), _) => self.written(&head, found.drain(rest.len()..).rev().collect()),
                    (None, Some((missing, parts))) => self.written(missing, vec!["_".to_owned(); *parts]),
                    (None, None) => match heads.iter().flatten().next() {
                        Some((Head::Constant(SmlConstant::Int(_)), _)) => {
                            let is_free =
                                |n: &i64| !is_listed(&Head::Constant(SmlConstant::Int((*n).into())));
                            (0..).find(is_free).unwrap_or_default().to_string()
                        }
                        _ => "_".to_owned(),
                    },
                };
                found.push(shown);
                return Ok(Some(found));
            }
        }
        Ok(None)
    }

    fn written(&self, head: &Head, parts: Vec<String>) -> String {
        let applied =
            |name: &str| parts.iter().fold(name.to_owned(), |name, part| format!("{name} {}", operand(part)));
        match head {
            Head::Constant(SmlConstant::Bool(truth)) => truth.to_string(),
            Head::Constant(_) => "_".to_owned(),
            Head::Variant(index) => match (constructor_name(&self.types.variants[*index].tag), &parts[..]) {
                ("nil", _) => "[]".to_owned(),
                ("::", [any]) if any == "_" => "_ :: _".to_owned(),
                ("::", [pair]) if let Some(rest) = pair.strip_prefix("(_, ") => {
                    format!("_ :: {}", &rest[..rest.len() - 1])
                }
                ("::", _) => applied("op ::"),
                (name, _) => applied(name),
            },
            Head::Ref => applied("ref"),
            Head::Tuple => format!("({})", shortened(&parts.join(", "), 400)),
            Head::Record(labels) => {
                let fields: Vec<String> =
                    labels.iter().zip(&parts).map(|(label, part)| format!("{label} = {part}")).collect();
                format!("{{{}}}", fields.join(", "))
            }
        }
    }
}

fn operand(pattern: &str) -> String {
    let is_bare = !pattern.contains(' ') || pattern.starts_with(['(', '{']);
    if is_bare { pattern.to_owned() } else { format!("({pattern})") }
}
