//! The templates of a course, from the habits that its programs show.

use std::collections::BTreeMap;

use super::layout::{is_in_parentheses, opener};
use super::like::Sample;
use crate::lwhile::ast::{Stmt, StmtKind, Style, Sugar};
use crate::lwhile::print::templates::{Fragment, fragments, key_of, ours};

/// Those that differ from ours.
pub(super) fn templates(samples: &[Sample<'_>]) -> BTreeMap<&'static str, String> {
    let habits = Habits::of(samples);
    let (test, end) = (habits.test(), habits.terminator());
    let (then, link) = if habits.style.is_like_c { ("", "") } else { (" then", " do") };
    let block = if habits.style.is_closed() { "$s" } else { habits.brackets() };
    let mut templates = BTreeMap::from([
        ("program", habits.program()),
        ("sequence", format!("$s1{}$s2", habits.separator())),
        ("block", block.to_owned()),
        ("assign", format!("$x {} $e{end}", habits.assignment_sign())),
        ("skip", format!("skip{end}")),
        (
            "if",
            format!("if {test}{then} {} else {}", habits.body("if", "$s1"), habits.last_body("if", "$s2")),
        ),
        ("one-armed-if", format!("if {test}{then} {}", habits.last_body("one-armed-if", "$s"))),
        ("while", format!("while {test}{link} {}", habits.last_body("while", "$s"))),
    ]);
    if habits.first_with_key("do-while").is_some() {
        templates.insert("do-while", format!("do {} while {test}{end}", habits.body("do-while", "$s")));
    }
    if let Some(head) = habits.head_of_a_range() {
        templates.insert("for", format!("{head}{link} {}", habits.last_body("for", "$s")));
    }
    if habits.always(is_tested, |stmt, text| text[stmt.span.range()].starts_with(char::is_uppercase)) {
        for template in templates.values_mut() {
            *template = in_capitals(template);
        }
    }
    templates.retain(|key, template| template != ours(key));
    templates.extend(habits.show().map(|show| ("show", show)));
    templates
}

fn is_tested(stmt: &Stmt) -> bool {
    matches!(stmt.kind, StmtKind::If(..) | StmtKind::While(..))
}

fn is_before(signs: &[char], stmt: &Stmt, text: &str) -> bool {
    text[stmt.span.end as usize..].trim_start().starts_with(signs)
}

fn first_word(text: &str) -> &str {
    text.split(|c: char| !c.is_alphabetic()).next().unwrap_or_default()
}

fn in_capitals(template: &str) -> String {
    let capitals = |fragment| match fragment {
        Fragment::Text(text) => text.to_uppercase(),
        Fragment::Hole(name) => format!("${name}"),
    };
    fragments(template).map(capitals).collect()
}

struct Habits<'h> {
    samples: &'h [Sample<'h>],
    /// Of all the programs together.
    style: Style,
}

impl<'h> Habits<'h> {
    fn of(samples: &'h [Sample<'h>]) -> Habits<'h> {
        let styles = || samples.iter().map(|(program, _)| program.style);
        let style = Style {
            loop_end: styles().find_map(|it| it.loop_end),
            if_end: styles().find_map(|it| it.if_end),
            is_like_c: styles().any(|it| it.is_like_c) && !styles().any(Style::is_closed),
            has_line_ends: styles().any(|it| it.has_line_ends),
        };
        Habits { samples, style }
    }

    /// The statements of all the programs that are of some sort, each with its program's text.
    fn each(&self, is_wanted: impl Fn(&Stmt) -> bool) -> impl Iterator<Item = (&'h Stmt, &'h str)> {
        let all = self.samples.iter().flat_map(|(program, text)| program.body.walk().map(|it| (it, *text)));
        all.filter(move |(stmt, _)| is_wanted(stmt))
    }

    fn first_with_key(&self, key: &str) -> Option<(&'h Stmt, &'h str)> {
        self.each(|stmt| key_of(stmt) == Some(key)).next()
    }

    /// Whether there are such statements, and this holds of them all.
    fn always(&self, is_wanted: fn(&Stmt) -> bool, holds: impl Fn(&Stmt, &str) -> bool) -> bool {
        self.each(is_wanted).next().is_some() && self.each(is_wanted).all(|(stmt, text)| holds(stmt, text))
    }

    /// The text of the first such statement, if every program has one.
    fn in_every_program(&self, is_wanted: fn(&Stmt) -> bool) -> Option<&'h str> {
        let is_everywhere = self.samples.iter().all(|(program, _)| program.body.walk().any(is_wanted));
        self.each(is_wanted).next().filter(|_| is_everywhere).map(|(stmt, text)| &text[stmt.span.range()])
    }

    fn test(&self) -> &'static str {
        let is_bracketed = |it: &Stmt, text: &str| it.expressions().all(|test| is_in_parentheses(test, text));
        if self.always(is_tested, is_bracketed) { "($e)" } else { "$e" }
    }

    /// Braces if any body has them, or else the first brackets that one has.
    fn brackets(&self) -> &'static str {
        let owners = self.each(|stmt| !stmt.is_block());
        let openers: Vec<&str> =
            owners.flat_map(|(stmt, text)| stmt.children().filter_map(|body| opener(body, text))).collect();
        match openers.first().filter(|_| !openers.contains(&"{")) {
            Some(&"(") => "( $s )",
            Some(_) => "begin $s end",
            None => "{ $s }",
        }
    }

    /// Beside closing words, a form that has none keeps its brackets in its own template.
    fn body(&self, key: &str, hole: &str) -> String {
        let keeps_brackets = self.style.is_closed() && self.style.closer(key).is_none();
        if keeps_brackets { self.brackets().replace("$s", hole) } else { hole.to_owned() }
    }

    /// With all that ends its statement.
    fn last_body(&self, key: &str, hole: &str) -> String {
        let closer = self.style.closer(key).map_or(String::new(), |word| format!(" {word}"));
        let is_terminated =
            self.style.is_closed() && self.always(is_tested, |stmt, text| is_before(&[';'], stmt, text));
        format!("{}{closer}{}", self.body(key, hole), if is_terminated { self.terminator() } else { "" })
    }

    /// Ours if any assignment has it, or else that of the first.
    fn assignment_sign(&self) -> &'static str {
        let sign_of = |(stmt, text): (&Stmt, &str)| {
            let own = &text[stmt.span.range()];
            let signs = [":=", "←", "≔", "="].into_iter().filter(|sign| own.contains(sign));
            signs.min_by_key(|sign| own.find(sign))
        };
        let is_plain = |stmt: &Stmt| matches!(stmt.kind, StmtKind::Assign(..)) && stmt.sugar == Sugar::None;
        let signs: Vec<&str> = self.each(is_plain).filter_map(sign_of).collect();
        match signs.first() {
            Some(first) if !signs.contains(&":=") => first,
            None if self.style.is_like_c => "=",
            _ => ":=",
        }
    }

    /// What follows each simple statement, even the last.
    fn terminator(&self) -> &'static str {
        let has_header = self.each(|stmt| matches!(stmt.kind, StmtKind::For(_))).next().is_some();
        let signs: &[char] = if has_header { &[';', ',', ')'] } else { &[';', ','] };
        let is_simple = |stmt: &Stmt| stmt.simple_rule().is_some() && stmt.sugar != Sugar::Step;
        if self.always(is_simple, |stmt, text| is_before(signs, stmt, text)) { ";" } else { "" }
    }

    fn separator(&self) -> &'static str {
        if !self.terminator().is_empty() {
            " "
        } else if self.style.has_line_ends && !self.samples.iter().any(|(_, text)| text.contains(';')) {
            "\n"
        } else {
            "; "
        }
    }

    fn head_of_a_range(&self) -> Option<String> {
        let (stmt, text) = self.first_with_key("for")?;
        let head = &text[stmt.span.start as usize..stmt.last_body()?.span.start as usize];
        Some(if !head.contains("..") {
            format!("for $x {} $e1 to $e2", self.assignment_sign())
        } else if head["for".len()..].trim_start().starts_with('(') {
            "for ($x in $e1..$e2)".to_owned()
        } else {
            "for $x in $e1..$e2".to_owned()
        })
    }

    fn program(&self) -> String {
        let declares = |stmt: &Stmt| matches!(stmt.sugar, Sugar::Declared(_) | Sugar::Default(_));
        match self.in_every_program(declares).map(first_word) {
            Some("var") => "var $variables;\n$s".to_owned(),
            Some(_) => "int $variables;\n$s".to_owned(),
            None => "$s".to_owned(),
        }
    }

    fn show(&self) -> Option<String> {
        let text = self.in_every_program(|stmt| matches!(stmt.kind, StmtKind::Print(_)))?;
        let word = first_word(text);
        let item = if text[word.len()..].starts_with('(') { "($x)" } else { " $x" };
        Some(format!("{word}{item}{}", self.terminator()))
    }
}
